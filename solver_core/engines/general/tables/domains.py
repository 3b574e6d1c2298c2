"""Each event's times and rooms, with their costs."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver_core.engines.general.tables.times import joined, offsets_of
from solver_core.model import Locks, Problem, Time
from solver_core.rules import RoomGoal, TimeGoal, rulebook
from solver_core.rules.goals import NamedRoomGoal

FEW_ROOMS = 16  # An event with no more to choose from shares no list.


class RoomList(NamedTuple):
    rooms: np.ndarray  # In ascending order. NO_ROOM alone for an event that takes none.
    costs: np.ndarray  # Paid once. The goals that depend on the number seated are left out.
    hour_costs: np.ndarray  # Paid for each of the time's busy hours.


NO_ROOMS = RoomList(np.zeros(0, np.int32), np.zeros(0), np.zeros(0))


class Domains(NamedTuple):
    """Event e's times are time_offsets[e]:time_offsets[e + 1], in ascending order.

    Its rooms are those of a list that it shares with events that are alike, and its named ones, whose costs take the
    place of the list's. With a whole list for each, set-up would grow as events × rooms.
    """

    time_offsets: np.ndarray
    times: np.ndarray
    time_costs: np.ndarray
    room_lists: list[RoomList]
    list_numbers: np.ndarray  # By event.
    named_rooms: list[RoomList]  # By event.

    def rooms_of(self, event: int) -> RoomList:
        shared, named = self.room_lists[self.list_numbers[event]], self.named_rooms[event]
        if not len(shared.rooms):
            return named
        own, places = RoomList(*(each.copy() for each in shared)), np.searchsorted(shared.rooms, named.rooms)
        own.costs[places], own.hour_costs[places] = named.costs, named.hour_costs
        return own


def allowed(choices: tuple[Any, ...], locks: Mapping[int, Any], event: int) -> tuple[Any, ...]:
    return tuple([each for each in choices if each == locks[event]]) if event in locks else choices


def make_domains(
    problem: Problem,
    locks: Locks,
    times: Sequence[tuple[Time, ...]],
    number: Mapping[Time, int],
    checkpoint: Callable[[], None],
) -> Domains:
    """`times` are by event, after the locks."""
    book, rooms = rulebook(problem), _RoomPricer(problem)
    time_goals = book.goals(TimeGoal)

    def priced_times(event: int) -> tuple[np.ndarray, ...]:
        own = sorted(times[event], key=number.__getitem__)
        costs = np.zeros(len(own))
        for goal, rate in time_goals:
            costs += rate * np.array([goal.of_time(problem, event, time) for time in own])
        return np.array([number[time] for time in own], np.int32), costs

    by_time, list_numbers, named_rooms = [], [], []
    known: dict[Hashable, tuple[np.ndarray, ...]] = {}
    for event in range(len(problem.events)):
        checkpoint()
        key = id(times[event]), *(goal.reads(problem, event) for goal, _ in time_goals)
        by_time.append(known.get(key) or known.setdefault(key, priced_times(event)))
        choices = allowed(book.rooms(event), locks.rooms, event)
        shared = choices if len(choices) > FEW_ROOMS else ()
        list_numbers.append(rooms.list_number(event, shared))
        named_rooms.append(rooms.priced(event, rooms.named_among(event, shared) if shared else choices))
    return Domains(
        offsets_of([len(each) for each in times]),
        joined((each[0] for each in by_time), np.int32),
        joined((each[1] for each in by_time), np.float64),
        rooms.lists,
        np.array(list_numbers, np.int64),
        named_rooms,
    )


class _RoomPricer:
    """Its tuples of rooms must live as long as it does, as the rulebook's do."""

    def __init__(self, problem: Problem) -> None:
        self.lists: list[RoomList] = []
        self._problem = problem
        self._goals = [(goal, rate) for goal, rate in rulebook(problem).goals(RoomGoal) if not goal.by_size]
        self._naming = [goal for goal, _ in self._goals if isinstance(goal, NamedRoomGoal)]
        self._numbers: dict[Hashable, int] = {}
        self._sets: dict[int, frozenset[int]] = {}
        self._columns: dict[Hashable, np.ndarray] = {}

    def list_number(self, event: int, rooms: tuple[int, ...]) -> int:
        problem = self._problem
        reads = [goal.reads(problem, event) for goal, _ in self._goals if rooms]
        number = self._numbers.setdefault((id(rooms), problem.events[event].features, *reads), len(self.lists))
        if number == len(self.lists):
            own = np.sort(np.array(rooms, np.int32))
            costs = np.zeros((2, len(own)))
            for (goal, rate), read in zip(self._goals, reads, strict=False):
                costs[int(goal.weekly)] += rate * (read if goal in self._naming else self._column(goal, event)[own])  # type: ignore[operator]
            self.lists.append(RoomList(own, *costs))
        return number

    def _column(self, goal: RoomGoal, event: int) -> np.ndarray:
        problem = self._problem
        if (key := (goal, goal.reads(problem, event))) not in self._columns:
            self._columns[key] = np.array([goal.of_room(problem, event, room, 0) for room in range(len(problem.rooms))])
        return self._columns[key]

    def named_among(self, event: int, rooms: tuple[int, ...]) -> Collection[int]:
        named = frozenset([room for goal in self._naming for room in goal.named(self._problem, event)])
        if named and id(rooms) not in self._sets:
            self._sets[id(rooms)] = frozenset(rooms)
        return named and named & self._sets[id(rooms)]

    def priced(self, event: int, rooms: Collection[int]) -> RoomList:
        if not rooms:
            return NO_ROOMS
        own, costs = sorted(rooms), np.zeros((2, len(rooms)))
        for goal, rate in self._goals if self._problem.events[event].needs_room else ():
            costs[int(goal.weekly)] += [rate * goal.of_room(self._problem, event, room, 0) for room in own]
        return RoomList(np.array(own, np.int32), *costs)
