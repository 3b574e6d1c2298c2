"""Reading the sections table into courses, sections and events."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial

from solver_core.errors import InputError
from solver_core.model import NO_TIMES, Course, Event, Section, Time
from solver_core.model.problem import Groups
from solver_core.tables.cells import code, items, whole_number, yes_or_no
from solver_core.tables.names import Names, name_key, section_key
from solver_core.tables.notes import RowReader, quoted
from solver_core.tables.patterns import Patterns, is_not_timetabled
from solver_core.tables.resources import Context
from solver_core.tables.store import Table
from solver_core.tables.weeks import Weeks

DEFAULT_SECTION, DEFAULT_PART = "1", "lecture"


@dataclass
class Catalogue:
    """What is offered. `codes` numbers the courses, and `other_codes` their cross-listed codes."""

    codes: Names = field(default_factory=Names)
    other_codes: Names = field(default_factory=Names)
    course_of_other_code: list[int] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    section_index: dict[int, dict[str, int]] = field(default_factory=dict)  # By course, then by `section_key`.
    events: list[Event] = field(default_factory=list)
    mains: dict[int, tuple[int, ...]] = field(default_factory=dict)  # By linked section, those that it goes with.

    def find_sections(self, course: int, text: str) -> list[int]:
        """Those that a cell such as "1; L2" lists."""
        known = self.section_index[course]
        names = [text] if section_key(code(text)) in known else items(text, ";,") or [text]
        for name in names:
            if section_key(code(name)) not in known:
                others = ", ".join(self.sections[each].name for each in list(known.values())[:12])
                raise InputError(f"{self.codes.spellings[course]} has no section {quoted(name)}. It has {others}.")
        return list(dict.fromkeys(known[section_key(code(name))] for name in names))

    def go_together(self, sections: Collection[int]) -> bool:
        """Whether one student can take all of these sections of a course."""
        mains = [set(self.mains.get(section, (section,))) for section in sections]
        return len({self.sections[each].linked_part for each in sections}) == len(mains) and bool(
            set.intersection(*mains)
        )

    def find_course(self, text: str) -> int | None:
        course = self.codes.find(text)
        if course is not None:
            self.codes.prefer_if_tidier(course, text)
            return course
        other = self.other_codes.find(text)
        return None if other is None else self.course_of_other_code[other]

    def courses(self) -> tuple[Course, ...]:
        others: dict[int, list[str]] = {}
        for spelling, course in zip(self.other_codes.spellings, self.course_of_other_code, strict=True):
            others.setdefault(course, []).append(spelling)
        return tuple(
            Course(name, tuple(others.get(index, ())), self._configurations(index))
            for index, name in enumerate(self.codes.spellings)
        )

    def _configurations(self, course: int) -> tuple[Groups, ...]:
        sections = self.section_index.get(course, {}).values()
        if self.mains.keys().isdisjoint(sections):
            return ()
        parts: dict[int, dict[str, list[int]]] = {section: {} for section in sections if section not in self.mains}
        for section in sections:
            for main in self.mains.get(section, ()):
                parts[main].setdefault(self.sections[section].linked_part, []).append(section)
        return tuple(((main,), *map(tuple, linked.values())) for main, linked in parts.items())


class _TimeChoices:
    """Events with the same pattern and weeks share one mapping."""

    def __init__(self, patterns: Patterns, context: Context) -> None:
        self._patterns, self._context = patterns, context
        self._known: dict[tuple[str, Weeks], dict[Time, int]] = {}

    def of(self, row: RowReader, weeks: Weeks) -> dict[Time, int]:
        if choices := self._known.get((row["pattern"], weeks)):
            return choices
        times = row.read("pattern", self._patterns.times, None) or ()
        choices = self._known[row["pattern"], weeks] = weeks.of_classes(times, self._context.calendar)
        if times and not choices:
            row.error("weeks", f"{quoted(row['weeks'])} has none of the days on which this may meet.")
        return choices


def read_sections(table: Table, patterns: Patterns, context: Context) -> Catalogue:
    catalogue, choices = Catalogue(), _TimeChoices(patterns, context)
    rows: list[RowReader] = []
    parts: dict[int, dict[str, int]] = {}  # Events by section, then by the key of their part.
    commonest = Counter(filter(None, map(_part, table.column("part")))).most_common()
    part_names = Names(name for name, _ in commonest)
    for row in context.rows(table):
        named = row.has("course", "the course code")
        expected, seats = row.read("expected", whole_number, 0), row.read("seats", whole_number, None)
        section = _section(row, catalogue, seats, expected) if named else -1
        event = _event(row, section, seats, context, choices, part_names)
        if not named:
            continue
        index = parts.setdefault(section, {}).setdefault(part_key(event.part), len(rows))
        if index == len(rows):
            catalogue.events.append(event)
            rows.append(row)
        elif row.cells == rows[index].cells:
            row.warn("course", f"This repeats row {rows[index].number}, and counts once.")
        else:
            message = (
                f"Row {rows[index].number} has the same course, section and part. "
                "If it is another meeting, name its part, such as lab."
            )
            row.error("section", message)
    _link(rows, parts, catalogue)
    probably_several = cache(partial(_probably_several, context.instructors))
    for index, row in enumerate(rows):
        event = catalogue.events[index]
        if row["after"]:
            sections = (event.section, *catalogue.mains.get(event.section, ()))
            catalogue.events[index] = replace(
                event, after=_earlier_parts(row, index, [parts[each] for each in sections])
            )
        if row["cross_listed"]:
            _cross_list(row, catalogue, catalogue.sections[event.section].course)
        for name in probably_several(row["instructors"]):
            row.warn("instructors", f"{quoted(name)} is read as one person. Put ; between the names of several.")
    return catalogue


@lru_cache(maxsize=1024)
def _part(text: str) -> str:
    return code(text).rstrip(".")


@lru_cache(maxsize=1024)
def part_key(text: str) -> str:
    return name_key(_part(text) or DEFAULT_PART)


def _event(
    row: RowReader, section: int, seats: int | None, context: Context, choices: _TimeChoices, part_names: Names
) -> Event:
    weeks, tba = context.weeks(row), is_not_timetabled(row["pattern"])
    row.has("pattern", "the ways it may meet, such as MWx2; TRx2 or TBA")
    return Event(
        section=section,
        time_choices={} if tba else choices.of(row, weeks),
        room_choices=_room_choices(row, context),
        within=context.times(row, "times", inward=True),
        part=part_names.usual(_part(row["part"])) if _part(row["part"]) else DEFAULT_PART,
        title=row["title"],
        department=context.department(row),
        instructors=context.teachers(row),
        features=context.features(row),
        online=row.read("online", yes_or_no, False),
        tba=tba,
        preferred_times=context.times(row, "preferred_times", inward=True) or NO_TIMES,
        preferred_rooms=frozenset(context.room_list(row, "preferred_rooms") if row["preferred_rooms"] else ()),
        dates=weeks.dates,
        seat_limit=seats,
    )


def _room_choices(row: RowReader, context: Context) -> dict[int, int] | None:
    if not row["rooms"]:
        return None
    noted = len(context.notes)
    rooms = context.room_list(row, "rooms")
    if not rooms:
        del context.notes[noted:]
        hint = context.rooms.hint(row["rooms"])
        row.error("rooms", f"There is no room {quoted(row['rooms'])}. Name one that exists, or leave this blank.{hint}")
    return dict.fromkeys(rooms, 0)


def _section(row: RowReader, catalogue: Catalogue, seats: int | None, expected: int) -> int:
    """The row's section, which is added if it is new. It has the least seats and the most expected of its rows."""
    course = catalogue.codes.add(written := code(row["course"]))
    catalogue.codes.prefer_if_tidier(course, written)
    name = code(row["section"]) or DEFAULT_SECTION
    index = catalogue.section_index.setdefault(course, {}).setdefault(section_key(name), len(catalogue.sections))
    if index == len(catalogue.sections):
        catalogue.sections.append(Section(course, name, seats, expected=expected))
    else:
        known = catalogue.sections[index]
        limit = min((each for each in (seats, known.seat_limit) if each is not None), default=None)
        catalogue.sections[index] = replace(known, seat_limit=limit, expected=max(expected, known.expected))
    return index


def _link(rows: list[RowReader], parts: dict[int, dict[str, int]], catalogue: Catalogue) -> None:
    """A section's first row says whether it is linked, and its later rows may only repeat that."""
    first_rows = {section: next(iter(events.values())) for section, events in parts.items()}
    for index, row in enumerate(rows):
        if not row["goes_with"]:
            continue
        event = catalogue.events[index]
        section, first = catalogue.sections[event.section], rows[first_rows[event.section]]
        mains = sorted(row.read("goes_with", partial(catalogue.find_sections, section.course), None) or ())
        if linked := [catalogue.sections[main].name for main in mains if rows[first_rows[main]]["goes_with"]]:
            row.error(
                "goes_with", f"Section {linked[0]} is itself linked. Name main sections, whose goes_with is blank."
            )
        elif mains and first is row:
            catalogue.mains[event.section] = tuple(mains)
            catalogue.sections[event.section] = replace(section, linked_part=event.part)
        elif mains and tuple(mains) != catalogue.mains.get(event.section):
            row.error(
                "goes_with",
                f"Row {first.number} is in the same section, and differs here. "
                "Give a linked section a name of its own, such as L1.",
            )


def _earlier_parts(row: RowReader, event: int, sections: list[dict[str, int]]) -> tuple[int, ...]:
    """`sections` has the parts of its own section, and of each that it goes with."""
    earlier: set[int] = set()
    for name in items(row["after"]):
        found = {parts[part_key(name)] for parts in sections if part_key(name) in parts}
        if found == {event}:
            row.error("after", "A part cannot come after itself. Name another part, or leave this blank.")
        elif not found:
            known = Names(part for parts in sections for part in parts)
            row.error("after", f"This section has no part {quoted(name)}.{known.hint(name, cutoff=0.4)}")
        earlier |= found - {event}
    return tuple(sorted(earlier))


def _cross_list(row: RowReader, catalogue: Catalogue, course: int) -> None:
    for name in map(code, items(row["cross_listed"], ";,")):
        own = catalogue.codes.find(name)
        if own is None:
            other = catalogue.other_codes.add(name)
            if other == len(catalogue.course_of_other_code):
                catalogue.course_of_other_code.append(course)
            elif (owner := catalogue.course_of_other_code[other]) != course:
                message = f"{name} is cross-listed with {catalogue.codes.spellings[owner]} too. Keep one of the two."
                row.error("cross_listed", message)
        elif own != course:
            row.error(
                "cross_listed",
                f"{name} has sections of its own, which meet otherwise. Give them one pattern, or take it out here.",
            )


def _probably_several(instructors: Names, text: str) -> list[str]:
    """A name such as "Quinn, I." has a comma, but "I. Quinn, V. Ueda" is probably two people."""
    return [
        name
        for name in items(text)
        if len(pieces := items(name, ",&")) > 1
        and any(" " in piece and instructors.find(piece) is not None for piece in pieces)
    ]
