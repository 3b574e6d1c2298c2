"""The rules and goals as they apply to one problem. The advice and the engines ask here, and restate none of them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

from solver_core.model import NO_ROOM, Constraint, DataChange, Day, Place, Problem, Time
from solver_core.rules.goals import DayGoal, Goal, RoomGoal, TimeGoal
from solver_core.rules.groups import GroupRule, PairRule
from solver_core.rules.placement import Bookings, PlacementRule, least_seats
from solver_core.rules.registry import GOALS, GROUP_RULES, ROOM_CLASH, ROOM_RULES, STUDENT_CLASH, TIME_RULES, Wishes
from solver_core.rules.seating import Capacity

NO_LIMIT = 1 << 30
Condition = tuple[PlacementRule, Hashable]
Shape = TypeVar("Shape", bound=Goal)


class Layout(Protocol):
    """Where the events are: an Occupancy, or a working copy."""

    @property
    def meeting_times(self) -> Sequence[Time]: ...
    @property
    def rooms(self) -> Sequence[int]: ...
    @property
    def room_events(self) -> Sequence[Sequence[int]]: ...


class Conflict(NamedTuple):
    """Under a hard constraint, `event` cannot have a place while `other` has its own."""

    constraint: Constraint
    event: int
    other: int

    @property
    def rule(self) -> GroupRule:
        return GROUP_RULES[self.constraint.rule]

    def words(self, problem: Problem) -> str:
        return self.rule.obstacle_words(problem, *self)


def rulebook(problem: Problem) -> "Rulebook":
    return problem.derived(Rulebook)


class Rulebook:
    """Everything is worked out when first asked for, and kept."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._filtered: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        self._lists: dict[tuple[Any, ...], tuple[Any, ...]] = {}  # Equal results are one object.
        self._times: dict[int, tuple[Time, ...]] = {}
        self._rooms: dict[int, tuple[int, ...]] = {}
        self._shared_students: dict[int, Counter[int]] = {}
        self._day_costs: dict[tuple[Day, bool], float] = {}
        self._every_room = range(len(problem.rooms))

    # One event, whatever else is placed.

    def times(self, event: int) -> tuple[Time, ...]:
        """Those that it may have. Events that are allowed the same ones often get the same object."""
        if event not in self._times:
            details = self.problem.events[event]
            times = () if details.tba else self._allowed(details.time_choices, self.conditions(event, TIME_RULES))
            if self._on_its_own(event):
                times = tuple(time for time in times if not self.broken_alone(event, time))
            self._times[event] = times
        return self._times[event]

    def rooms(self, event: int) -> tuple[int, ...]:
        """Those that it may have, bookings aside. For an event that takes no room, that is NO_ROOM alone."""
        if event not in self._rooms:
            details = self.problem.events[event]
            offered = self._every_room if details.room_choices is None else details.room_choices
            conditions = self.conditions(event, ROOM_RULES)
            self._rooms[event] = self._allowed(offered, conditions) if details.needs_room else (NO_ROOM,)
        return self._rooms[event]

    def conditions(self, event: int, rules: Iterable[PlacementRule]) -> tuple[Condition, ...]:
        return tuple([(rule, each) for rule in rules for each in rule.conditions(self.problem, event)])

    def _allowed(self, choices: Iterable[Any], conditions: tuple[Condition, ...]) -> tuple[Any, ...]:
        """`choices` must live as long as the problem."""
        key = id(choices), *conditions
        if key not in self._filtered:
            if conditions:
                rule, condition = conditions[-1]
                earlier = self._allowed(choices, conditions[:-1])
                kept = tuple([each for each in earlier if not rule.breaks(self.problem, condition, each)])
                self._filtered[key] = earlier if len(kept) == len(earlier) else self._lists.setdefault(kept, kept)
            else:
                self._filtered[key] = tuple(choices)
        return self._filtered[key]

    def _on_its_own(self, event: int) -> list[Constraint]:
        """The hard constraints that it might break with nothing else placed."""
        return [
            each
            for each in self.hard_constraints[event]
            if not isinstance(GROUP_RULES[each.rule], PairRule) or each.events.count(event) > 1
        ]

    def broken_alone(self, event: int, time: Time) -> list[Constraint]:
        """Such as a limit of two days for a pattern of three."""
        member = event, Place(time, NO_ROOM)
        return [
            each
            for each in self._on_its_own(event)
            if GROUP_RULES[each.rule].breaches(self.problem, each, [member] * each.events.count(event))
        ]

    def is_booked(self, time: Time, room: int) -> bool:
        return room >= 0 and self.problem.booked_times[room].overlaps(time)

    def least_seats(self, event: int) -> int:
        return least_seats(self.problem, event)

    def _broken(self, event: int, rules: Iterable[PlacementRule], choice: Any) -> list[Condition]:
        return [(rule, each) for rule, each in self.conditions(event, rules) if rule.breaks(self.problem, each, choice)]

    def time_faults(self, event: int, time: Time, *, alone: bool = True) -> Iterator[str]:
        """Why it may never meet then. `alone` includes the constraints that it would break by itself."""
        problem = self.problem
        if time not in problem.events[event].time_choices or problem.events[event].tba:
            yield "that is not one of its meeting patterns"
        yield from (rule.fault(problem, each, time) for rule, each in self._broken(event, TIME_RULES, time))
        if alone:
            yield from (GROUP_RULES[each.rule].describe(problem, each) for each in self.broken_alone(event, time))

    def room_faults(self, event: int, time: Time, room: int) -> Iterator[str]:
        """Why it may never use the room then, however few attend."""
        problem, needs_room = self.problem, self.problem.events[event].needs_room
        if room < 0:
            if room != NO_ROOM or needs_room:
                yield "it needs a room" if room == NO_ROOM else "there is no such room"
            return
        if not needs_room:
            yield "it takes no room"
        yield from (rule.fault(problem, each, room) for rule, each in self._broken(event, ROOM_RULES, room))
        if self.is_booked(time, room):
            yield Bookings.fault(problem, room, time)

    def relax_time(self, event: int, time: Time) -> Iterator[DataChange]:
        """What would lift its time's faults, if the time is one of its choices."""
        for rule, condition in self._broken(event, TIME_RULES, time):
            yield from rule.relax(self.problem, event, condition, time)
        for constraint in self.broken_alone(event, time):
            yield from GROUP_RULES[constraint.rule].relax(self.problem, constraint)

    def relax_room(self, event: int, time: Time, room: int) -> Iterator[DataChange]:
        if room >= 0:
            for rule, condition in self._broken(event, ROOM_RULES, room):
                yield from rule.relax(self.problem, event, condition, room)
            yield from Bookings.relax(self.problem, room, time)

    def last_condition(self, event: int, rules: Sequence[PlacementRule]) -> Condition | None:
        """Taking TIME_RULES or ROOM_RULES in turn, the condition after which it has no choice left."""
        choices = self.problem.events[event].time_choices if rules is TIME_RULES else self._every_room
        conditions = self.conditions(event, rules)
        return next(
            (last for at, last in enumerate(conditions, 1) if not self._allowed(choices, conditions[:at])), None
        )

    # Several events.

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        """Those that follow from the instructors, sections and `after`, and then the problem's own."""
        implied = (each for rule in GROUP_RULES.values() for each in rule.implied(self.problem))
        return (*implied, *(each for each in self.problem.constraints if each.events and each.weight != 0))

    @cached_property
    def hard_constraints(self) -> list[list[Constraint]]:
        """By event."""
        return self._by_event(each for each in self.constraints if each.weight is None)

    @cached_property
    def wishes(self) -> list[list[Constraint]]:
        """By event."""
        return self._by_event(each for each in self.constraints if each.weight is not None)

    def _by_event(self, constraints: Iterable[Constraint]) -> list[list[Constraint]]:
        found: list[list[Constraint]] = [[] for _ in self.problem.events]
        for constraint in constraints:
            for event in set(constraint.events):
                found[event].append(constraint)
        return found

    def shared_students(self, event: int) -> Counter[int]:
        """Under `Policy.whole_events`, how many students it has in common with each other event. Otherwise none."""
        problem = self.problem
        if event not in self._shared_students:
            requests = problem.course_requests[event] if problem.policy.whole_events else ()
            theirs = (problem.student_requests[problem.requests[request].student] for request in requests)
            shared = self._shared_students[event] = Counter(
                problem.requests[each].course for own in theirs for each in own
            )
            del shared[event]
        return self._shared_students[event]

    def depends_on_room(self, event: int) -> bool:
        """Whether its constraints, hard or not, may be kept in one room and broken in another."""
        rules = (GROUP_RULES[each.rule] for each in (*self.hard_constraints[event], *self.wishes[event]))
        return any(isinstance(rule, PairRule) and rule.about_rooms for rule in rules)

    @staticmethod
    def _members(layout: Layout, constraint: Constraint, event: int, place: Place) -> list[tuple[int, Place]]:
        times, rooms = layout.meeting_times, layout.rooms
        places = ((each, place if each == event else Place(times[each], rooms[each])) for each in constraint.events)
        return [member for member in places if member[1].time.days]

    def constraint_conflicts(self, layout: Layout, event: int, time: Time, room: int) -> Iterator[Conflict]:
        """With the events that must give way for it to have this place, apart from those in the room."""
        for constraint in self.hard_constraints[event]:
            members = self._members(layout, constraint, event, Place(time, room))
            for other in GROUP_RULES[constraint.rule].obstacles(self.problem, constraint, members, event):
                yield Conflict(constraint, event, other)
        for other, students in self.shared_students(event).items():
            if time.overlaps(layout.meeting_times[other]):
                yield Conflict(STUDENT_CLASH.of((event, other), students), event, other)

    @staticmethod
    def occupants(layout: Layout, event: int, time: Time, room: int) -> list[int]:
        """The other events that are in the room then."""
        others, times = layout.room_events[room] if room >= 0 else (), layout.meeting_times
        return [
            other
            for other in others
            if time.days & times[other].days and other != event and time.overlaps(times[other])
        ]

    def room_conflicts(self, layout: Layout, event: int, time: Time, room: int) -> Iterator[Conflict]:
        for other in self.occupants(layout, event, time, room):
            yield Conflict(ROOM_CLASH.of(self.problem, room, (event, other)), event, other)

    def conflicts(self, layout: Layout, event: int, time: Time, room: int) -> Iterator[Conflict]:
        yield from self.constraint_conflicts(layout, event, time, room)
        yield from self.room_conflicts(layout, event, time, room)

    def capacity(self, section: int, rooms: Sequence[int]) -> int:
        """The most students that it can seat, or NO_LIMIT. `rooms` are by event."""
        return min((seats for seats, _ in Capacity.limits(self.problem, section, rooms)), default=NO_LIMIT)

    # Costs. They are weighted but not rounded, so over several weeks their sum may pass the score's by a little.

    def goals(self, shape: type[Shape]) -> list[tuple[Shape, float]]:
        """Those of a shape that have a weight, each with the cost of one unit of its `total`."""
        return [(goal, rate) for goal, rate in self._rates if isinstance(goal, shape)]

    @cached_property
    def _rates(self) -> list[tuple[Goal, float]]:
        weights = self.problem.weights.items()
        return [(GOALS[name], weight / GOALS[name].divisor(self.problem)) for name, weight in weights if weight]

    @cached_property
    def _time_goals(self) -> list[tuple[TimeGoal, float]]:
        return self.goals(TimeGoal)

    @cached_property
    def _room_goals(self) -> list[tuple[RoomGoal, float]]:
        return self.goals(RoomGoal)

    @cached_property
    def wish_rate(self) -> float:
        """The weight on all constraints' weights."""
        return sum(rate for _, rate in self.goals(Wishes))

    def time_cost(self, event: int, time: Time) -> float:
        return sum(rate * goal.of_time(self.problem, event, time) for goal, rate in self._time_goals)

    def room_cost(self, event: int, time: Time, room: int, size: int) -> float:
        return sum(rate * goal.of_place(self.problem, event, time, room, size) for goal, rate in self._room_goals)

    def place_cost(self, event: int, time: Time, room: int, size: int) -> float:
        """Of the goals on one event, with `size` students seated."""
        return self.time_cost(event, time) + self.room_cost(event, time, room, size) if time else 0.0

    def wish_cost(self, layout: Layout, event: int, time: Time, room: int) -> float:
        """Of all the wishes that the event is in, if it had this place."""
        problem, place = self.problem, Place(time, room)
        costs = (Wishes.cost(problem, each, self._members(layout, each, event, place)) for each in self.wishes[event])
        return self.wish_rate * sum(costs)

    def day_cost(self, day: Day, *, instructor: bool = False) -> float:
        """Of one date of one person."""
        if (day, instructor) not in self._day_costs:
            goals = self.goals(DayGoal)
            counts = (
                rate * goal.of_day(self.problem.calendar, day)
                for goal, rate in goals
                if goal.of_instructors or not instructor
            )
            self._day_costs[day, instructor] = sum(counts)
        return self._day_costs[day, instructor]

    def person_cost(self, times: Sequence[Time], *, instructor: bool = False) -> float:
        """Of the goals on a person's days, with these classes."""
        days = self.problem.calendar.days_of(times)
        return sum(repeats * self.day_cost(day, instructor=instructor) for day, repeats in days)

    def spare_features(self, event: int, room: int) -> int:
        """Those of the room that it does not need. Between rooms of equal cost the fewest wins, to keep labs free."""
        return len(self.problem.rooms[room].features - self.problem.events[event].features) if room >= 0 else 0
