"""What lies in each column of a grid, and when. Nothing here knows of pixels, or of which way the grid is turned."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from pcgui.grid.axis import Axis
from pcgui.grid.words import block_names, instructor_names
from solver_core.model import Problem, Time, Timetable

COLUMN_STRIDE = 1 << 14  # More minutes than any axis has.


class Cell(NamedTuple):
    column: int
    position: int


class Column(NamedTuple):
    title: str
    facts: tuple[str, ...] = ()  # Lines under the title, each a list joined by " · ".
    tip: str = ""
    band: str = ""  # The heading that it shares with its neighbours.
    short: str = ""  # What is left of its title under that heading.


class Block(NamedTuple):
    """One meeting. Blocks that overlap share their column's breadth, in lanes."""

    event: int
    column: int
    position: int
    length: int
    lane: int
    lanes: int

    def shares_minutes(self, other: "Block") -> bool:
        return self.position < other.position + other.length and other.position < self.position + self.length


EVENT, COLUMN, POSITION, LENGTH, LANE, LANES = range(len(Block._fields))


class Hatch(NamedTuple):
    """Minutes that cannot be used."""

    position: int
    length: int
    reason: str
    some_weeks: bool


class Sheet(ABC):
    """`table` has a row for each Block, so that a thousand rooms are laid out and culled at array speed."""

    columns: Sequence[Column]
    table: np.ndarray
    bright: frozenset[int] | None = None  # If given, the other events are faded.
    spells_every_name = False  # Rather than shrink until a name is lost, the grid scrolls.

    def __init__(self, problem: Problem, timetable: Timetable, axis: Axis, week: int | None) -> None:
        self.problem, self.timetable, self.axis, self.week = problem, timetable, axis, week

    @abstractmethod
    def moment(self, cell: Cell) -> tuple[int, int]:
        """The weekday and the minute."""

    @abstractmethod
    def room_at(self, column: int) -> int | None:
        """A room, NO_ROOM among the classes that have none, or None where the column stands for no particular room."""

    @abstractmethod
    def column_for(self, room: int) -> int | None:
        """Where a class in that room would be drawn. Any column will do where they are days."""

    @abstractmethod
    def stretch(self, day: int, start: int, length: int, column: int) -> tuple[Cell, int] | None:
        """The first cell and the length of a meeting chosen in this column, if it is on the sheet."""

    @abstractmethod
    def hatches(self, column: int) -> Sequence[Hatch]: ...

    @property
    def closed(self) -> Sequence[Hatch]:
        """Those that run across all the columns."""
        return ()

    @cached_property
    def bands(self) -> list[tuple[str, int, int]]:
        """Each shared heading, with its first column and the one after its last."""
        columns = self.columns
        firsts = [at for at, column in enumerate(columns) if not at or column.band != columns[at - 1].band]
        ends = [*firsts[1:], len(columns)]
        return [(columns[first].band, first, end) for first, end in zip(firsts, ends, strict=False)]

    @cached_property
    def lanes(self) -> np.ndarray:
        """By column, the most blocks that stand side by side."""
        most = np.ones(len(self.columns))
        np.maximum.at(most, self.table[:, COLUMN], self.table[:, LANES])
        return most

    @abstractmethod
    def breadths(self, *, named: bool) -> np.ndarray:
        """Of each column, where a plain one has 1. `named` says whether blocks should have room for their names."""

    def spans(self, time: Time, column: int) -> Iterator[tuple[Cell, int]]:
        days = self.problem.calendar.in_week_order(time.weekdays)
        return filter(None, (self.stretch(day, time.start, time.length, column) for day in days))

    def blocks(self, chosen: np.ndarray | slice = slice(None)) -> list[Block]:
        return list(map(Block._make, self.table[chosen].tolist()))

    def blocks_of(self, event: int) -> list[Block]:
        return self.blocks(self.table[:, EVENT] == event)

    def blocks_at(self, cell: Cell, length: int = 1) -> list[Block]:
        column, first = self.table[:, COLUMN], self.table[:, POSITION]
        during = (first < cell.position + length) & (cell.position < first + self.table[:, LENGTH])
        return self.blocks((column == cell.column) & during)

    def names(self, event: int) -> tuple[str, ...]:
        """From the fullest to the shortest. A block shows the first that fits."""
        return block_names(self.problem, event)

    def details(self, event: int) -> list[str]:
        """Lines under a block's name, the most needed first."""
        problem, time = self.problem, self.timetable.meeting_times[event]
        lines = problem.calendar.week_names(time), instructor_names(problem, event), problem.events[event].title
        return [line for line in lines if line]

    def _meetings(self, events: Iterable[int]) -> tuple[np.ndarray, np.ndarray]:
        """A table of the events' meetings in the week on show, with minutes as positions, and each one's weekday.

        Those of earlier weeks come first, and so take the first lanes.
        """
        times, week = self.timetable.meeting_times, self.week
        shown = [event for event in events if times[event].days and (week is None or times[event].meets_in(week))]
        if self.problem.calendar.weeks > 1:
            shown.sort(key=lambda event: times[event].week_numbers[:1])
        days = [times[event].weekdays for event in shown]
        table = np.zeros((len(shown), len(Block._fields)), np.int64)
        table[:, EVENT] = shown
        table[:, POSITION] = [times[event].start for event in shown]
        table[:, LENGTH] = [times[event].length for event in shown]
        return table.repeat(list(map(len, days)), axis=0), np.fromiter(chain.from_iterable(days), np.int64)


def in_lanes(table: np.ndarray) -> np.ndarray:
    """The table in order, with the lanes filled in. Blocks that are linked by overlaps share a number of lanes."""
    starts = table[:, COLUMN] * COLUMN_STRIDE + table[:, POSITION]
    order = starts.argsort(kind="stable")
    table, starts = table[order], starts[order]
    ends = starts + table[:, LENGTH]
    table[:, LANE], table[:, LANES] = 0, 1
    bounds = np.flatnonzero(np.r_[True, starts[1:] >= np.maximum.accumulate(ends)[:-1], True])
    for group in np.flatnonzero(np.diff(bounds) > 1):
        rows, lanes, lane_ends = slice(*bounds[group : group + 2]), [], list[int]()
        for start, end in zip(starts[rows].tolist(), ends[rows].tolist(), strict=True):
            lanes.append(next((lane for lane, busy in enumerate(lane_ends) if busy <= start), len(lane_ends)))
            lane_ends[lanes[-1] : lanes[-1] + 1] = [end]
        table[rows, LANE], table[rows, LANES] = lanes, len(lane_ends)
    return table


def hatches_of(problem: Problem, axis: Axis, week: int | None, time: Time, reason: str, day: int) -> Iterator[Hatch]:
    """One weekday of a booking or an absence. `day` is the axis's own."""
    weeks = problem.calendar.week_names(time)
    if (week is None or time.meets_in(week)) and (stretch := axis.stretch(day, time.start, time.length)):
        yield Hatch(*stretch, f"{reason} ({weeks})" if weeks else reason, bool(weeks) and week is None)
