"""The week by the rooms, building by building, and then the classes that have no room."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pcgui.grid.axis import Axis, axis_for
from pcgui.grid.sheet import COLUMN, EVENT, LANE, LANES, POSITION, Cell, Column, Hatch, Sheet, hatches_of, in_lanes
from pcgui.grid.words import building_of, event_texts, matching, room_facts, room_texts
from solver_core.model import NO_ROOM, Naming, Problem, Room, Timetable
from solver_core.wording import counted

LANE_SHARE = 0.8  # Of a plain column, for each of the classes that stand side by side.
BROADEST = 3.2


def roomless_name(problem: Problem) -> str:
    """The heading of the classes that need no room."""
    return "Online" if problem.policy.naming is Naming.PART else "Need no room"


@dataclass(frozen=True)
class RoomFilter:
    """What depends only on the problem and the filter, and so is kept from one timetable to the next."""

    problem: Problem
    department: str = ""
    building: str = ""
    search: str = ""
    week: int | None = None
    _hatches: dict[Axis, dict[int | None, list[Hatch]]] = field(default_factory=dict, compare=False)

    @property
    def terms(self) -> tuple[str, str, str, int | None]:
        return self.department, self.building, self.search, self.week

    @cached_property
    def in_building(self) -> list[int]:
        columns, firsts = self.problem.derived(room_columns), dict[str, int]()
        rooms = sorted(range(len(columns)), key=lambda room: firsts.setdefault(columns[room].band, room))
        return [room for room in rooms if self.building in ("", columns[room].band)]

    @cached_property
    def named(self) -> tuple[frozenset[int], frozenset[int]] | None:
        """The rooms and the events that the search names. None if it names neither, as when it is for a student."""
        if not self.search:
            return None
        rooms, events = (matching(self.search, self.problem.derived(texts)) for texts in (room_texts, event_texts))
        return (frozenset(rooms), frozenset(events)) if rooms or events else None

    def passes(self, event: int, room: int) -> bool:
        in_department = self.department in ("", self.problem.events[event].department)
        return in_department and (self.named is None or room in self.named[0] or event in self.named[1])

    @property
    def narrows(self) -> bool:
        """A search for classes only dims the others, and leaves every room to drag them to."""
        return bool(self.department or (self.named and not self.named[1]))

    def shows_empty(self, room: int) -> bool:
        in_department = self.department in ("", self.problem.rooms[room].department)
        return in_department and (self.named is None or room in self.named[0])

    def hatches(self, axis: Axis) -> dict[int | None, list[Hatch]]:
        if axis not in self._hatches:
            found = self._hatches[axis] = {}
            for booking in self.problem.bookings:
                for time in booking.times:
                    for day in time.weekdays:
                        hatches = hatches_of(self.problem, axis, self.week, time, booking.reason or "Booked", day)
                        found.setdefault(booking.room, []).extend(hatches)
        return self._hatches[axis]


def room_columns(problem: Problem) -> list[Column]:
    return list(map(_column, problem.rooms))


def _column(room: Room) -> Column:
    building = building_of(room)
    seats = " · ".join(filter(None, (counted(room.seats, "seat"), room.department)))
    features = " · ".join(sorted(room.features)).replace(" · feature ", " · ")
    short = room.name.removeprefix(building).lstrip(" -_./")
    return Column(
        room.name,
        (seats, features) if features else (seats,),
        "\n".join((room.name, *room_facts(room))),
        building,
        short,
    )


class RoomSheet(Sheet):
    def __init__(self, chosen: RoomFilter, timetable: Timetable, least_roomless: int = 0) -> None:
        """`least_roomless` columns are kept for classes without a room, so that a run's picture holds still."""
        problem, self.filter = chosen.problem, chosen
        super().__init__(problem, timetable, axis_for(problem, timetable.meeting_times), chosen.week)
        rooms = np.maximum(np.array(timetable.rooms, np.int64), NO_ROOM)
        self.rooms, events = chosen.in_building, range(len(problem.events))
        shown: Sequence[int] = events
        if chosen.department or chosen.named:
            self.bright = frozenset(event for event in events if chosen.passes(event, timetable.rooms[event]))
        if narrowed := chosen.narrows:
            passing = self.bright or frozenset()
            used = {timetable.rooms[event] for event in passing}
            self.rooms = [room for room in self.rooms if room in used or chosen.shows_empty(room)]
            shown = [event for event in events if timetable.rooms[event] > NO_ROOM or event in passing]
        name = roomless_name(problem)
        count, has_roomless = len(self.rooms), chosen.building in ("", name)
        self._columns = np.full(len(problem.rooms) + 1, -1)  # By room. NO_ROOM is the last.
        self._columns[self.rooms], self._columns[NO_ROOM] = np.arange(count), count if has_roomless else -1
        table, days = self._meetings(shown)
        offsets = np.zeros(7, np.int64)
        for span in self.axis.spans:
            offsets[span.day] = span.position - span.opens
        table[:, POSITION] += offsets[days]
        table[:, COLUMN] = self._columns[rooms[table[:, EVENT]]]
        self.table = table = in_lanes(table[table[:, COLUMN] >= 0])
        roomless = table[:, COLUMN] == count
        table[roomless, COLUMN] += table[roomless, LANE]
        table[roomless, LANE], table[roomless, LANES] = 0, 1
        is_wanted = has_roomless and not narrowed and any(event.online for event in problem.events)
        self.roomless = max(least_roomless, is_wanted, int(table[roomless, COLUMN].max(initial=-1)) + 1 - count)
        columns = problem.derived(room_columns)
        others = Column(name, (), "Classes that take time but no room", name)
        self.columns = [columns[room] for room in self.rooms] + [others] * self.roomless
        self._hatches = chosen.hatches(self.axis)

    def breadths(self, *, named: bool) -> np.ndarray:
        return np.clip(self.lanes * LANE_SHARE, 1, BROADEST if named else 1)

    def moment(self, cell: Cell) -> tuple[int, int]:
        return self.axis.moment(cell.position)

    def room_at(self, column: int) -> int:
        return self.rooms[column] if column < len(self.rooms) else NO_ROOM

    def column_for(self, room: int) -> int | None:
        column = int(self._columns[max(room, NO_ROOM)])
        return column if 0 <= column < len(self.columns) else None

    def stretch(self, day: int, start: int, length: int, column: int) -> tuple[Cell, int] | None:
        found = self.axis.stretch(day, start, length)
        return found and (Cell(column, found[0]), found[1])

    def hatches(self, column: int) -> Sequence[Hatch]:
        return self._hatches.get(self.room_at(column), ())

    @property
    def closed(self) -> Sequence[Hatch]:
        return self._hatches.get(None, ())
