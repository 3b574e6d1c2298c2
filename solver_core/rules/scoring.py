"""Scoring a timetable, and cutting an invalid one down to a valid one."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from solver_core.foreground import giving_way
from solver_core.model import NOWHERE, UNMET, Problem, Timetable
from solver_core.rules.book import rulebook
from solver_core.rules.occupancy import Occupancy, may_overlap
from solver_core.rules.placement import RoomRule, TimeRule
from solver_core.rules.registry import AS_WRITTEN, GOALS, GROUP_RULES, ROOM_CLASH, SEATING_RULES
from solver_core.rules.violation import Violation


@dataclass(frozen=True)
class Score:
    requests: int
    distance: int  # Unmet requests: the paper's distance to feasibility.
    unplaced: int
    soft_cost: float
    soft: Mapping[str, int]  # Each goal's count, before its weight.
    violations: tuple[Violation, ...] = ()
    extra_priority: int = 0  # By how much the unmet requests' priorities pass 1, summed.

    @property
    def weighted_distance(self) -> int:
        return self.distance + self.extra_priority

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def feasible(self) -> bool:
        return self.valid and not self.distance and not self.unplaced

    @property
    def rank(self) -> tuple[int, int, float]:
        """Lower is better."""
        return self.weighted_distance, self.unplaced, self.soft_cost


def score(problem: Problem, timetable: Timetable) -> Score:
    """Count a timetable's unmet requests, unplaced events, soft cost and broken rules."""
    return score_of(Occupancy(problem, timetable))


def score_of(occupancy: Occupancy) -> Score:
    problem = occupancy.problem
    soft = {name: GOALS[name].count(occupancy) for name in giving_way(problem.weights)}
    return Score(
        requests=len(problem.requests),
        distance=len(occupancy.unmet),
        unplaced=sum(not occupancy.timetable.is_placed(problem, event) for event in range(len(problem.events))),
        soft_cost=round(sum(problem.weights[name] * count for name, count in soft.items()), 6),
        soft=soft,
        violations=tuple(violations(occupancy)),
        extra_priority=sum(problem.requests[request].priority - 1 for request in occupancy.unmet),
    )


def violations(occupancy: Occupancy) -> Iterator[Violation]:
    yield from (Violation(AS_WRITTEN, fault) for fault in occupancy.timetable.faults)
    yield from _unsuitable_places(occupancy)
    yield from _broken_constraints(occupancy)
    for rule in giving_way(SEATING_RULES):
        yield from rule.violations(occupancy)


def _unsuitable_places(occupancy: Occupancy) -> Iterator[Violation]:
    problem, book = occupancy.problem, rulebook(occupancy.problem)
    for event, (time, room) in enumerate(zip(occupancy.meeting_times, occupancy.rooms, strict=True)):
        if not time.days:
            continue
        if faults := "; ".join(book.time_faults(event, time, alone=False)):
            message = f"{problem.event_name(event)} cannot meet on {problem.time_name(time)}: {faults}."
            yield Violation(TimeRule.code, message, (event,))
        if faults := "; ".join(book.room_faults(event, time, room)):
            yield Violation(RoomRule.code, f"{problem.event_name(event)} has no suitable room: {faults}.", (event,))


def _broken_constraints(occupancy: Occupancy) -> Iterator[Violation]:
    problem, times = occupancy.problem, occupancy.meeting_times
    if occupancy.timetable.is_empty:  # A run that is stopped in its set-up should not wait for them to be listed.
        return
    rooms = (
        ROOM_CLASH.of(problem, room, tuple(events))
        for room, events in enumerate(occupancy.room_events)
        if may_overlap(times[event] for event in events)
    )
    for constraint in (*rulebook(problem).constraints, *rooms):
        if constraint.weight is None:
            rule = GROUP_RULES[constraint.rule]
            for events in rule.conflicts(problem, constraint, occupancy.members(constraint)):
                members = [(event, occupancy.timetable.place(event)) for event in events]
                yield Violation(rule.code, rule.message(problem, constraint, members), events)


def make_valid(
    problem: Problem,
    timetable: Timetable,
    favoured: frozenset[int] = frozenset(),
    favoured_requests: frozenset[int] = frozenset(),
) -> tuple[Timetable, tuple[Violation, ...]]:
    """Unplace events and unseat students until no rule is broken. Also returns the rules that were.

    Of two events in conflict one stays: a favoured one, else the one in fewer conflicts, else the larger.
    """
    occupancy = Occupancy(problem, timetable)
    found = list(violations(occupancy))
    if not found:
        return timetable, ()
    timetable = Timetable.of(problem, timetable.meeting_times, timetable.rooms, timetable.enrolments)
    broken = [each for each in found if each.events and not each.requests and each.rule != SEATING_RULES[-1].code]
    while broken:  # A rule on a whole day names one conflict at a time, and an event that leaves may open a gap.
        timetable = timetable.changed(dict.fromkeys(_to_unplace(occupancy, broken, favoured), NOWHERE))
        broken = list(_broken_constraints(Occupancy(problem, timetable)))
        found += broken
    if problem.policy.whole_events:
        return Timetable.of_whole_events(problem, timetable.meeting_times, timetable.rooms), tuple(found)
    for rule in SEATING_RULES:
        unseated = (
            request
            for each in rule.violations(Occupancy(problem, timetable, favoured_requests))
            for request in each.requests
        )
        timetable = timetable.changed(enrolments=dict.fromkeys(unseated, UNMET))
    return timetable, tuple(found)


def _to_unplace(occupancy: Occupancy, broken: list[Violation], favoured: frozenset[int]) -> set[int]:
    conflicts = [set(violation.events) for violation in broken]
    involvement = Counter(event for events in conflicts for event in events)
    dropped: set[int] = set()
    for events in sorted(conflicts, key=len):
        if not events & dropped:
            dropped.add(min(events, key=lambda each: (each in favoured, -involvement[each], occupancy.size(each))))
    return dropped
