"""Reading the rooms, bookings and instructors tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from solver_core.model import NO_TIMES, Booking, Calendar, Instructor, Problem, Room, Time, TimeSet
from solver_core.tables.cells import code, day_comes_first, items, whole_number, yes_or_no
from solver_core.tables.names import Names, name_key
from solver_core.tables.notes import Note, RowReader, Severity, quoted
from solver_core.tables.store import Table, Tables
from solver_core.tables.times import format_time, format_times, parse_times
from solver_core.tables.weeks import Weeks, format_weeks, parse_weeks
from solver_core.wording import listed

_ADDRESS = re.compile(r"[^\s@<>(),;:\"\[\]\\]{1,64}@[\w-]{1,63}(\.[\w-]{1,63})+")
_NOBODY = {"staff", "tba", "tbd", "thestaff", "-"}


def is_nobody(name: str) -> bool:
    return name_key(name).replace(".", "") in _NOBODY


def is_address(text: str) -> bool:
    return bool(_ADDRESS.fullmatch(text))


def week_cells(tables: Tables) -> list[str]:
    return [*tables.sections.column("weeks"), *tables.bookings.column("weeks")]


class Context:
    """What the readers of all the tables share: the calendar, the notes so far, and the names seen so far."""

    def __init__(self, tables: Tables, calendar: Calendar, notes: list[Note]) -> None:
        self.calendar, self.notes = calendar, notes
        self._day_first = day_comes_first({*week_cells(tables), *tables.settings.column("value")})
        self._odd_times: list[tuple[RowReader, str, TimeSet]] = []
        self.rooms, self.instructors, self.departments, self._features = Names(), Names(), Names(), Names()
        # Many rows repeat a cell.
        self.features_in, self._teachers_in = cache(self._read_features), cache(self._read_teachers)
        self._weeks_in = cache(partial(parse_weeks, calendar=calendar, day_first=self._day_first))
        self._all_weeks = Weeks(calendar.all_weeks)

    def rows(self, table: Table) -> Iterator[RowReader]:
        return (RowReader(self.notes, table.name, number, cells) for number, cells in table.records())

    def features(self, row: RowReader) -> frozenset[str]:
        return self.features_in(row["features"])

    def _read_features(self, text: str) -> frozenset[str]:
        features = (feature.lower().rstrip(".") for feature in items(text, ";,"))
        return frozenset(self._features.usual(feature) for feature in features if feature)

    def teachers(self, row: RowReader) -> tuple[int, ...]:
        return self._teachers_in(row["instructors"])

    def _read_teachers(self, text: str) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.instructors.add(code(name)) for name in items(text) if not is_nobody(name)))

    def department(self, row: RowReader) -> str:
        return self.departments.usual(code(row["department"]))

    def times(self, row: RowReader, column: str, inward: bool = False) -> TimeSet | None:
        """None where the cell is blank."""
        if not row[column]:
            return None
        times = row.read(column, partial(parse_times, calendar=self.calendar, inward=inward), None)
        if times is not None and not times.overlaps(self.calendar.teaching_time):
            self._odd_times.append((row, column, times))
        return times

    def warn_of_unused_times(self, class_times: set[Time]) -> None:
        """Times outside the teaching week are probably slips, unless a class may meet then."""
        week = format_time(self.calendar.teaching_time, self.calendar)
        unused = {
            times for times in {times for *_, times in self._odd_times} if not any(map(times.overlaps, class_times))
        }
        for row, column, times in self._odd_times:
            if times in unused:
                row.warn(column, f"{quoted(row[column])} has no hour of the teaching week, which is {week}.")

    def weeks(self, row: RowReader) -> Weeks:
        return row.read("weeks", self._weeks_in, self._all_weeks)

    def room_list(self, row: RowReader, column: str) -> list[int]:
        names = (
            name
            for item in items(row[column])
            for name in ([item] if self.rooms.find(code(item)) is not None else items(item, ","))
        )
        found = [self.find_room(row, column, name, "it is left out of this list") for name in names]
        return [room for room in dict.fromkeys(found) if room is not None]

    def find_room(self, row: RowReader, column: str, name: str, outcome: str) -> int | None:
        room = self.rooms.find(code(name))
        if room is None:
            row.warn(column, f"There is no room {quoted(name)}, so {outcome}.{self.rooms.hint(name)}")
        return room


def read_rooms(table: Table, context: Context) -> tuple[Room, ...]:
    rooms: list[Room] = []
    numbers: list[int] = []
    for row in context.rows(table):
        named = row.has("room", "the room's name")
        row.has("seats", "the number of seats")
        seats, exclusive = row.read("seats", whole_number, 0), row.read("exclusive", yes_or_no, False)
        if not named:
            continue
        index = context.rooms.add(code(row["room"]))
        room = Room(context.rooms.spellings[index], seats, context.features(row), context.department(row), exclusive)
        if index == len(rooms):
            rooms.append(room)
            numbers.append(row.number)
            if exclusive and not room.department:
                row.warn("exclusive", f"{room.name} is exclusive but has no department, so anyone may use it.")
        elif room == rooms[index]:
            row.warn("room", f"This repeats row {numbers[index]}, and counts once.")
        else:
            row.error("room", f"Row {numbers[index]} also describes {room.name}. Keep one of the two rows.")
    return tuple(rooms)


def read_booking(row: RowReader, context: Context) -> Booking | None:
    row.has("times", "the times that are booked")
    weekly = context.times(row, "times") or NO_TIMES
    times = context.weeks(row).of_booking(weekly, context.calendar)
    if weekly and not times:
        row.warn(
            "weeks", f"{quoted(row['weeks'])} has none of the days in {quoted(row['times'])}, so nothing is booked."
        )
    room = context.find_room(row, "room", row["room"], "this booking is left out") if row["room"] else None
    return Booking(room, times, row["reason"]) if times and (room is not None or not row["room"]) else None


def booking_records(booking: Booking, problem: Problem) -> list[dict[str, str]]:
    """Rows of the bookings table that say the same. There is one for each set of weeks."""
    by_weeks: dict[str, list[Time]] = {}
    for span in booking.times:
        by_weeks.setdefault(format_weeks(span, problem.calendar), []).append(span)
    room = "" if booking.room is None else problem.rooms[booking.room].name
    return [
        {"room": room, "times": format_times(spans, problem.calendar), "reason": booking.reason, "weeks": weeks}
        for weeks, spans in by_weeks.items()
    ]


def read_instructors(table: Table, context: Context) -> tuple[Instructor, ...]:
    """Everyone who teaches, whom the sections have named already, and then the others. One person's rows add up."""
    names = context.instructors
    instructors = [Instructor(name) for name in names.spellings]
    with_rows = {names.find(code(name)) for name in table.column("instructor")}
    unlisted = Names(name for index, name in enumerate(names.spellings) if index not in with_rows)
    idle: dict[str, int] = {}
    for row in context.rows(table):
        named = row.has("instructor", "the instructor's name")
        unavailable, avoided = context.times(row, "unavailable"), context.times(row, "avoid_times")
        rooms = frozenset(context.room_list(row, "avoid_rooms"))
        name = code(row["instructor"])
        if named and is_nobody(name):
            row.warn("instructor", f"{quoted(name)} stands for nobody, so this row is left out.")
        if not named or is_nobody(name):
            continue
        index = names.find(name)
        if index is None:
            index = names.add(name)
            instructors.append(Instructor(name))
            if hint := unlisted.hint(name, cutoff=0.75):
                row.warn("instructor", f"No section is taught by {quoted(name)}, so this row has no effect.{hint}")
            else:
                idle[name] = row.number
        known = instructors[index]
        instructors[index] = replace(
            known,
            unavailable=known.unavailable | (unavailable or ()),
            avoid_times=known.avoid_times | (avoided or ()),
            avoid_rooms=known.avoid_rooms | rooms,
            email=known.email or _email(row),
        )
    if idle:
        context.notes.append(
            Note(Severity.INFO, f"No section is taught by {listed(idle)}.", table.name, min(idle.values()))
        )
    return tuple(instructors)


def _email(row: RowReader) -> str:
    if row["email"] and not is_address(row["email"]):
        row.warn("email", f"{quoted(row['email'])} is not one e-mail address, and is left out.")
        return ""
    return row["email"]


def with_unavailable(tables: Tables, instructor: str, times: str) -> Tables:
    """A copy in which these are all the times when the instructor is unavailable."""
    table, known = tables.instructors, Names([instructor])
    rows = [row for row, name in enumerate(table.column("instructor")) if known.find(code(name)) is not None]
    if not rows:
        return tables.with_table(table.with_rows([{"instructor": instructor, "unavailable": times}]))
    column = table.schema.position("unavailable")
    return tables.with_table(table.with_cells({(row, column): times if row == rows[0] else "" for row in rows}))
