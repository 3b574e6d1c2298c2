"""A Problem as JSON. It is stored beside its tables, so that a project never depends on how they are imported."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from solver_core import limits
from solver_core.foreground import giving_way
from solver_core.formats.project.json_text import fields_of
from solver_core.model import EVERY_WEEK, ITC2007, Problem, Request, Time
from solver_core.model.tim import TIM_CALENDAR
from solver_core.model.time import DAY_MINUTES, EVERY_DAY
from solver_core.rules import GOALS, GROUP_RULES
from solver_core.validation import check_indices, check_length, check_range, require, validated

_LARGEST = 2**31 - 1


@dataclass(frozen=True)
class _Packed:
    """What would be too long, or has keys that JSON cannot hold, if it were stored as it is in the Problem."""

    times: tuple[Time, ...]
    choices: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]  # Places in `times`, and their costs.
    event_choices: tuple[int, ...]
    request_students: tuple[int, ...]
    request_courses: tuple[int, ...]
    other_requests: dict[int, Request]  # Those with more than a student and a course.
    travel: tuple[tuple[int, int, int], ...]


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """Records, sets and dates are left for the encoder."""
    times: dict[Time, int] = {}
    choices: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
    numbers: dict[int, int] = {}
    for own in (event.time_choices for event in problem.events):
        if id(own) not in numbers:
            places = tuple([times.setdefault(time, len(times)) for time in own])
            numbers[id(own)] = choices.setdefault((places, tuple(own.values())), len(choices))
    packed = _Packed(
        tuple(times),
        tuple(choices),
        tuple([numbers[id(event.time_choices)] for event in problem.events]),
        tuple([request.student for request in problem.requests]),
        tuple([request.course for request in problem.requests]),
        {at: request for at, request in enumerate(giving_way(problem.requests)) if request != Request(*request[:2])},
        tuple((*rooms, minutes) for rooms, minutes in problem.travel.items()),
    )
    events: list[dict[str, Any]] = [fields_of(event) | {"time_choices": {}} for event in giving_way(problem.events)]
    stored = fields_of(problem) | {"events": events, "packed": fields_of(packed)}
    return {key: value for key, value in stored.items() if key not in ("requests", "travel")}


@dataclass(frozen=True, kw_only=True)
class _Stored(Problem):
    packed: _Packed


def problem_from_json(stored: Any) -> Problem:
    read = validated(_Stored, stored)
    packed = read.packed
    check_times("packed/times", packed.times, read.calendar.all_weeks)
    check_length("packed/event_choices", packed.event_choices, len(read.events))
    check_indices("packed/event_choices", packed.event_choices, len(packed.choices))
    check_length("packed/request_courses", packed.request_courses, len(packed.request_students))
    for places, costs in packed.choices:
        check_indices("packed/choices", places, len(packed.times))
        check_range("packed/choices", costs, 0, _LARGEST)
        check_length("packed/choices", costs, len(places))
    choices = [{packed.times[at]: cost for at, cost in zip(*each, strict=True)} for each in packed.choices]
    pairs = enumerate(zip(packed.request_students, packed.request_courses, strict=True))
    unpacked: dict[str, Any] = {
        "events": tuple(
            replace(it, time_choices=choices[at]) for it, at in zip(read.events, packed.event_choices, strict=True)
        ),
        "requests": tuple([packed.other_requests.get(at) or Request(*pair) for at, pair in pairs]),
        "travel": {(first, second): minutes for first, second, minutes in packed.travel},
    }
    problem = Problem(**{key: value for key, value in fields_of(read).items() if key != "packed"} | unpacked)
    for check in (_check_sizes, _check_indices, _check_values, _check_courses, _check_constraints, _check_whole_events):
        check(problem)
    return problem


def check_times(place: str, times: Iterable[Time], weeks: int = EVERY_WEEK) -> None:
    """An ITC2019 class may run on past midnight."""
    for time in times:
        in_day = 0 <= time.start <= DAY_MINUTES and 0 <= time.length <= DAY_MINUTES
        require(
            0 < time.days <= EVERY_DAY and in_day and time.weeks > 0 == time.weeks & ~weeks, place, "times in the term"
        )


def _check_sizes(problem: Problem) -> None:
    most = {
        "rooms": limits.MAX_ROOMS,
        "events": limits.MAX_TIM_EVENTS if problem.policy.whole_events else limits.MAX_EVENTS,
        "students": limits.MAX_STUDENTS,
        "requests": limits.MAX_REQUESTS,
    }
    for name, limit in most.items():
        require(len(getattr(problem, name)) <= limit, name, f"at most {limit:,} items")


def _check_indices(problem: Problem) -> None:
    rooms, events, requests, every = problem.rooms, problem.events, problem.requests, chain.from_iterable
    indices: list[tuple[str, Iterable[int | None], tuple[Any, ...]]] = [
        ("sections/course", (each.course for each in problem.sections), problem.courses),
        ("sections/parent", (each.parent for each in problem.sections), problem.sections),
        ("courses/configurations", every(every(every(it.configurations for it in problem.courses))), problem.sections),
        ("events/section", (each.section for each in events), problem.sections),
        ("events/instructors", every(each.instructors for each in events), problem.instructors),
        ("events/after", every(each.after for each in events), events),
        ("events/rooms", every((*(each.room_choices or ()), *each.preferred_rooms) for each in events), rooms),
        ("instructors/avoid_rooms", every(each.avoid_rooms for each in problem.instructors), rooms),
        ("bookings/room", (each.room for each in problem.bookings), rooms),
        ("travel", every(problem.travel), rooms),
        ("constraints/events", every(each.events for each in problem.constraints), events),
        ("student_details", problem.student_details, problem.students),
        ("requests/student", (each.student for each in requests), problem.students),
        ("requests/course", every((each.course, each.alternative) for each in requests), problem.courses),
        ("requests/held_to", every(each.held_to for each in requests), problem.sections),
    ]
    for place, values, things in indices:
        check_indices(place, values, len(things))


def _check_values(problem: Problem) -> None:
    calendar, events, every = problem.calendar, problem.events, chain.from_iterable
    check_range("rooms/seats", (each.seats for each in problem.rooms), 0, _LARGEST)
    check_range("sections/seats", every((each.seat_limit, each.expected) for each in problem.sections), 0, _LARGEST)
    check_range("events/seats", (each.seat_limit for each in events), 0, _LARGEST)
    check_range("events/room_choices", every((each.room_choices or {}).values() for each in events), 0, _LARGEST)
    check_range("requests/priority", (each.priority for each in problem.requests), 0, _LARGEST)
    check_range("travel", problem.travel.values(), 0, _LARGEST)
    check_range("calendar", (*calendar.lunch, *every(calendar.periods), calendar.start_every - 1), 0, DAY_MINUTES)
    check_range("calendar/shift_days", (weekday for _, weekday in calendar.shift_days), 0, 6)
    for name, weight in problem.weights.items():
        require(name in GOALS and 0 <= weight <= 1e12, f"weights/{name}", "a known goal, and a number from 0 to 1e12")
    check_times("events", every(each for it in events for each in (it.within or (), it.preferred_times)))
    check_times("instructors", every(each for it in problem.instructors for each in (it.unavailable, it.avoid_times)))
    check_times("bookings", every(each.times for each in problem.bookings))


def _check_courses(problem: Problem) -> None:
    """What the kernels take for granted beyond indices being in range."""
    sections = problem.sections
    require(all(problem.section_events), "sections", "an event in every section")
    wanted = [(it.student, each) for it in problem.requests for each in (it.course, it.alternative) if each is not None]
    require(len(set(wanted)) == len(wanted), "requests", "one request for each student and course")
    held = (sections[section].course == request.course for request in problem.requests for section in request.held_to)
    require(all(held), "requests", "a request held to a section of its own course")
    for number, course in enumerate(problem.courses):
        own = (sections[each].course == number for parts in course.configurations for part in parts for each in part)
        require(all(own) and all(course.configurations), f"courses/{number}", "configurations of its own sections")
    for number, event in enumerate(problem.events):
        require(len(set(event.instructors)) == len(event.instructors), f"events/{number}", "no repeated instructor")
        related = (problem.course_of(earlier) == problem.course_of(number) for earlier in event.after)
        require(problem.policy.whole_events or all(related), f"events/{number}", "it to follow parts of its own course")


def _check_constraints(problem: Problem) -> None:
    for number, constraint in enumerate(problem.constraints):
        rule, place = GROUP_RULES.get(constraint.rule), f"constraints/{number}"
        require(rule and (rule.in_tables or rule.itc_name), place, "a known rule")
        assert rule
        check_length(place, constraint.values, len(rule.values(1 if rule.value else None)))
        check_range(place, (*constraint.values, constraint.weight), 0, _LARGEST)
        require(rule.divisor(problem, constraint), place, "a unit above 0")


def _check_whole_events(problem: Problem) -> None:
    """The .tim engine takes only what a .tim file can say."""
    if not problem.policy.whole_events:
        return
    events, slots = problem.events, dict.fromkeys(TIM_CALENDAR.slots, 0)
    plain = all(
        event.section == problem.sections[number].course == number and event.needs_room and event.time_choices == slots
        for number, event in enumerate(events)
    )
    extras = problem.instructors or problem.bookings or problem.constraints
    alike = problem.calendar.slots == TIM_CALENDAR.slots and len(problem.courses) == len(events)
    require(problem.policy == ITC2007 and plain and alike and not extras, "policy", "a .tim instance")
