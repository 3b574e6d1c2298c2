"""Where the events are, and what stands in the way of moving one. Seats are the Draft's concern."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import islice
from typing import Self

from solver_core.advice.editing.counts import Counting
from solver_core.model import NO_ROOM, NOWHERE, Constraint, Enrolment, Locks, Place, Problem, Time
from solver_core.rules import GROUP_RULES, Conflict, Occupancy, PairRule, rulebook
from solver_core.rules.days import MostDays, MostHoursADay, MostHoursInARow
from solver_core.rules.groups import Members
from solver_core.wording import listed

_EASED_BY_LEAVING = PairRule, MostDays, MostHoursADay, MostHoursInARow
MOST_WAYS = 60  # To meet one request, that are compared.


class Options:
    """What the rules and the locks allow each event and request, whatever else is placed."""

    def __init__(self, problem: Problem, locks: Locks) -> None:
        self.problem = problem
        self.locks = locks
        self.locked = locks.events
        self.book = rulebook(problem)
        self.counting = problem.derived(Counting)
        self.rooms = cache(self._rooms)
        self.depends_on_room = cache(self.book.depends_on_room)
        self.day_rules = cache(self._day_rules)
        self._ways: dict[tuple[object, ...], tuple[Enrolment, ...]] = {}

    def times(self, event: int) -> tuple[Time, ...]:
        times, locked = self.book.times(event), self.locks.times.get(event)
        return times if locked is None else (locked,) * (locked in times)

    def _rooms(self, event: int) -> tuple[int, ...]:
        """The cheapest first; then those with the fewest features to spare; then the smallest."""
        book, problem = self.book, self.problem
        rooms = [room for room in book.rooms(event) if self.locks.rooms.get(event, room) == room]
        if len(rooms) > 1 and (times := book.times(event)):
            costs = {room: book.room_cost(event, times[0], room, problem.rooms[room].seats) for room in rooms}
            rooms.sort(key=lambda room: (costs[room], book.spare_features(event, room), problem.rooms[room].seats))
        return tuple(rooms)

    def _day_rules(self, event: int) -> list[Constraint]:
        """Those of its hard constraints that its leaving might break."""
        return [
            each
            for each in self.book.hard_constraints[event]
            if not isinstance(GROUP_RULES[each.rule], _EASED_BY_LEAVING)
        ]

    def holds(self, room: int, students: int) -> bool:
        return room < 0 or self.problem.rooms[room].seats >= students or not self.problem.policy.rooms_limit_seats

    def ways(self, request: int) -> tuple[Enrolment, ...]:
        """The first MOST_WAYS ways to meet it."""
        key = self.problem.requests[request][1:]
        if key not in self._ways:
            self._ways[key] = tuple(islice(self.problem.enrolments_for(request), MOST_WAYS))
        return self._ways[key]

    def faults(self, event: int, time: Time, room: int) -> Iterator[str]:
        """Why the event may not have this place."""
        problem, locks = self.problem, self.locks
        if locks.times.get(event, time) != time:
            yield f"it is locked to {problem.time_name(locks.times[event])}"
        if locks.rooms.get(event, room) not in (room, NO_ROOM):
            yield f"it is locked to {problem.rooms[locks.rooms[event]].name}"
        yield from self.book.time_faults(event, time)
        yield from self.book.room_faults(event, time, room)


class Layout:
    """A working copy of the events' places. It never changes: `moved` makes another."""

    def __init__(self, options: Options, occupancy: Occupancy) -> None:
        self.options = options
        self.problem = options.problem
        self.meeting_times = list(occupancy.meeting_times)
        self.rooms = list(occupancy.rooms)
        self.room_events = list(occupancy.room_events)

    def place(self, event: int) -> Place:
        return Place(self.meeting_times[event], self.rooms[event])

    def moved(self, places: Mapping[int, tuple[Time, int]]) -> Self:
        fork = copy.copy(self)
        fork.meeting_times, fork.rooms = self.meeting_times.copy(), self.rooms.copy()
        fork.room_events = in_room = self.room_events.copy()
        for event, (time, room) in places.items():
            if (old := self.rooms[event]) >= 0:
                in_room[old] = [other for other in in_room[old] if other != event]
            if room >= 0:
                in_room[room] = [*in_room[room], event]
            fork.meeting_times[event], fork.rooms[event] = time, room
        return fork

    def members(self, constraint: Constraint, event: int = -1, place: Place = NOWHERE) -> Members:
        """Its placed events, perhaps with one in another place."""
        places = ((each, place if each == event else self.place(each)) for each in constraint.events)
        return [member for member in places if member[1].time.days]

    def time_conflicts(self, event: int, time: Time) -> Iterator[Conflict]:
        """Those that it has if it meets then, in whichever room."""
        for conflict in self.options.book.constraint_conflicts(self, event, time, NO_ROOM):
            rule, other = conflict.rule, self.meeting_times[conflict.other]
            if not (isinstance(rule, PairRule) and rule.about_rooms) or rule.breaks(time, other):
                yield conflict

    def time_obstacles(self, event: int, time: Time) -> set[int]:
        return {conflict.other for conflict in self.time_conflicts(event, time)}

    def room_obstacles(self, event: int, time: Time, room: int) -> list[int]:
        """Together with its time's obstacles, these are all that it conflicts with."""
        book = self.options.book
        if not self.options.depends_on_room(event):
            return book.occupants(self, event, time, room)
        return [conflict.other for conflict in book.conflicts(self, event, time, room)]

    def obstacles(self, event: int, time: Time, room: int) -> list[int]:
        """The events that must give way for it to have this place."""
        direct = {conflict.other for conflict in self.options.book.conflicts(self, event, time, room)}
        return self.with_stranded(direct, {event: Place(time, room)})

    def with_stranded(self, leaving: Iterable[int], places: Mapping[int, Place]) -> list[int]:
        """Add those that cannot stay once these leave, as when a gap opens between classes that are back to back."""
        gone = set(leaving)
        unchecked = list(filter(self.options.day_rules, gone))
        while unchecked:
            for constraint in self.options.day_rules(unchecked.pop()):
                left = [(each, places.get(each) or self.place(each)) for each in constraint.events if each not in gone]
                if members := [member for member in left if member[1].time]:
                    staying = max(dict(members), key=lambda each: (each in places, each in self.options.locked))
                    stranded = GROUP_RULES[constraint.rule].obstacles(self.problem, constraint, members, staying)
                    gone.update(stranded)
                    unchecked += stranded
        return sorted(gone)

    def free_rooms(self, event: int, time: Time) -> Iterator[int]:
        for room in self.options.rooms(event):
            if not self.options.book.is_booked(time, room) and not self.room_obstacles(event, time, room):
                yield room

    def obstacles_clause(self, event: int, time: Time, room: int) -> str:
        """All its obstacles at once. A rule that puts several in its way is spelt out for the first."""
        clauses, told = [], set()
        for other, words in self.conflict_words(event, time, room).items():
            name = self.problem.event_name(other)
            rest = words.removeprefix(name)
            clauses.append(f"so is {name}" if rest in told else words)
            told.add(rest if rest.startswith(" is in the way") else "")
        return listed(clauses)

    def conflict_words(self, event: int, time: Time, room: int) -> dict[int, str]:
        """Why each of its obstacles is one."""
        problem, words = self.problem, dict[int, str]()
        for conflict in self.options.book.conflicts(self, event, time, room):
            if conflict.other not in words:
                words[conflict.other] = conflict.words(problem)
        stranded = "{} would then break a rule of its own"
        obstacles = self.with_stranded(words, {event: Place(time, room)})
        return {other: words.get(other) or stranded.format(problem.event_name(other)) for other in obstacles}
