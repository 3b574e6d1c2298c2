"""Names in the sections table that are allowed, yet are so close to a known one that they are probably slips."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from solver_core.limits import MAX_FEATURES, check_count
from solver_core.model import Room
from solver_core.tables.cells import items
from solver_core.tables.names import Names, name_key, without_accents
from solver_core.tables.notes import RowReader, quoted
from solver_core.tables.resources import Context, is_nobody
from solver_core.tables.store import Tables

_RARE = 2  # Rows. A name that more rows use is taken to be meant.
_SHORTEST_WITH_A_SLIP = 4  # Letters.


def check_spellings(tables: Tables, rooms: Sequence[Room], context: Context) -> None:
    table = tables.sections
    features = Names(sorted({feature for room in rooms for feature in room.features}))
    check_count("rooms", "features", len(features), MAX_FEATURES)
    owners = Names(room.department for room in rooms if room.department)
    departments = Counter(map(name_key, table.column("department")))
    slips = _instructor_slips(tables)
    known = frozenset(features.spellings)
    doubtful = {text for text in set(table.column("instructors")) if any(name_key(it) in slips for it in items(text))}
    columns = map(table.column, ("features", "department", "instructors"))
    for number, needed, department, teachers in zip(table.numbers, *columns, strict=True):
        warn = RowReader(context.notes, table.name, number).warn
        for feature in sorted(context.features_in(needed) - known):
            if hint := features.hint(feature):
                warn("features", f"No room has {quoted(feature)}, so this fits no room.{hint}")
        rare = department and departments[name_key(department)] <= _RARE and owners.find(department) is None
        if rare and (hint := owners.hint(department, cutoff=0.8)):
            warn("department", f"{quoted(department)} owns no room.{hint}")
        for name in items(teachers) if teachers in doubtful else ():
            if meant := slips.get(name_key(name)):
                warn("instructors", f"{quoted(name)} is read as a new person. Did you mean {meant}?")


def _instructor_slips(tables: Tables) -> dict[str, str]:
    """By the key of a name that few sections have, a name that is a slip away. A row of its own settles it."""
    sections: dict[str, set[tuple[str, ...]]] = {}
    spellings: dict[str, str] = {}
    by_cell: dict[str, set[tuple[str, ...]]] = {}
    for cells, text in zip(tables.sections.rows, tables.sections.column("instructors"), strict=True):
        by_cell.setdefault(text, set()).add(cells[:2])
    for text, taught in by_cell.items():
        for name in items(text):
            if not is_nobody(name):
                sections.setdefault(name_key(name), set()).update(taught)
                spellings.setdefault(name_key(name), name)
    listed = set(map(name_key, tables.instructors.column("instructor")))
    staff = Names(name for key, name in spellings.items() if key in listed)
    first_with: dict[object, str] = {}
    slips = {}
    for key in sorted(sections, key=lambda key: (key not in listed, -len(sections[key]))):
        name, doubtful = spellings[key], key not in listed and len(sections[key]) <= _RARE
        near = [other for form in _forms(name) if (other := first_with.setdefault(form, name)) != name]
        if doubtful and near and (len(sections[key]) == 1 or name_key(near[0]) in listed):
            slips[key] = near[0]
        elif doubtful and (nearest := staff.nearest(name, cutoff=0.84)) and _marks(nearest) == _marks(name):
            slips[key] = nearest
    return slips


@lru_cache(maxsize=4096)
def _forms(name: str) -> list[tuple[str, str]]:
    """Two names share one if they differ only in accents, in the order of their words, or by a letter.

    Names that differ in their initials or their numbers belong to different people, and so may Li and Lu.
    """
    plain = without_accents(name[:80].casefold())
    words = sorted(re.findall(r"[^\W\d_]+|\d+", plain))
    forms = [("", " ".join(words))]
    for index, word in enumerate(words):
        if len(word) >= _SHORTEST_WITH_A_SLIP and not word.isdecimal():
            others = " ".join(words[:index] + words[index + 1 :])
            forms += [(others, word), *((others, word[:at] + word[at + 1 :]) for at in range(len(word)))]
    return forms


def _marks(name: str) -> list[str]:
    return [word[0].casefold() for word in name.split()] + [digit for digit in name if digit.isdigit()]
