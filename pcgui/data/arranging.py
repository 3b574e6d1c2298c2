"""Which rows of a table are shown, and in what order."""

import re
from collections.abc import Callable
from typing import NamedTuple

from pcgui.running.background import report_progress
from solver_core.tables import Table, name_key
from solver_core.tables.names import search_key
from solver_core.tables.store import Cells


class Arrangement(NamedTuple):
    search: str = ""
    column: int = -1  # To sort by, if any.
    descending: bool = False


def arranged(table: Table, arrangement: Arrangement, last_cell: Callable[[Cells], str]) -> list[int]:
    """Row indices. If no cell has the whole phrase that is sought, its words may be in different cells.

    `last_cell` gives the text of a column that is shown after the table's own.
    """
    rows = list(range(len(table)))
    if arrangement == Arrangement():
        return rows
    shown = [(*cells, last_cell(cells)) for cells in table.rows]
    if words := [name_key(word) for word in search_key(arrangement.search).split()]:
        keys = [search_key("\0".join(map(name_key, filter(None, cells)))) for cells in shown]
        phrase = "".join(words)
        found = [row for row in rows if phrase in keys[row]]
        rows = found or [row for row in rows if all(word in keys[row] for word in words)]
    report_progress()
    if arrangement.column < 0:
        return rows
    groups: dict[str, list[int]] = {}
    for row in rows:
        groups.setdefault(shown[row][arrangement.column], []).append(row)
    blank = groups.pop("", [])
    texts = sorted(groups, key=_natural_key, reverse=arrangement.descending)
    return [row for text in texts for row in groups[text]] + blank


def _natural_key(text: str) -> str:
    """Puts 9 before 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), text.casefold())
