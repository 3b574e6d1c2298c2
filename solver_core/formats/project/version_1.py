"""Turns the JSON of a version 1 project, whose times are masks of whole hours, into that of version 2."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any

from solver_core import limits
from solver_core.formats.project import json_text
from solver_core.formats.project.problem_json import problem_from_json, problem_to_json
from solver_core.formats.project.work_json import work_from_json
from solver_core.model import EVERY_WEEK, UNPLACED, Calendar, Problem, Time, TimeSet
from solver_core.model.tim import ALL_SLOTS, tim_problem
from solver_core.model.time import MAX_WEEKS
from solver_core.project.contents import Project
from solver_core.project.published import Published
from solver_core.project.term_ids import version_1_term_id
from solver_core.rules import DEFAULT_WEIGHTS
from solver_core.validation import (
    Malformed,
    check_indices,
    check_length,
    check_range,
    require,
    validated,
)


@dataclass(frozen=True)
class _Term:
    first_day: date | None
    last_day: date | None
    holidays: tuple[date, ...]
    time_zone: str


@dataclass(frozen=True)
class _Instance:
    room_seats: list[int]
    room_features: list[list[int]]
    event_features: list[list[int]]
    attendance: list[list[int]]
    available: list[int]
    precedence: list[tuple[int, int]]
    name: str


@contextmanager
def _in_its_form() -> Iterator[None]:
    """Whatever is converted is checked in full afterwards, so here it is enough not to fail on a wrong shape."""
    try:
        yield
    except (AttributeError, LookupError, TypeError, OverflowError) as error:
        raise Malformed("", f"it is not in the form of version 1 ({error})") from None


def _as_read(document: Any) -> Any:
    return json.loads(json_text.encode(document))


def problem_from_version_1(stored: Any) -> Problem:
    with _in_its_form():
        term = validated(_Term, stored["term"])
        require(stored["kind"] in ("tim", "quarter"), "kind", "tim or quarter")
        converted = _instance(stored, term) if stored["kind"] == "tim" else _quarter(stored, term)
    return problem_from_json(_as_read(converted))


def _instance(stored: Any, term: _Term) -> dict[str, Any]:
    instance = validated(_Instance, stored)
    events = len(instance.event_features)
    require(events <= limits.MAX_TIM_EVENTS, "event_features", f"at most {limits.MAX_TIM_EVENTS:,} items")
    check_length("available", instance.available, events)
    check_range("available", instance.available, 0, ALL_SLOTS)
    check_indices("precedence", (event for pair in instance.precedence for event in pair), events)
    problem = tim_problem(**vars(instance))
    return problem_to_json(replace(problem, calendar=replace(problem.calendar, **vars(term))))


def _quarter(stored: Any, term: _Term) -> dict[str, Any]:
    week = stored["week"]
    calendar = replace(validated(Calendar, week | {"lunch": [60 * hour for hour in week["lunch"]]}), **vars(term))
    if term.first_day and term.last_day:
        calendar = replace(calendar, weeks=max(1, min(MAX_WEEKS, calendar.week_of(term.last_day) + 1)))

    @cache
    def times(mask: int) -> TimeSet:
        return TimeSet(span._replace(weeks=EVERY_WEEK) for span in calendar.times_in_mask(mask))

    every_slot, sections, requests = (1 << calendar.slot_count) - 1, stored["sections"], stored["requests"]
    numbers = {mask: number for number, mask in enumerate({mask: 0 for each in stored["patterns"] for mask in each})}
    held = enumerate(zip(requests["student"], requests["course"], requests["section"], strict=True))
    return {
        **{key: stored[key] for key in ("name", "rooms", "courses", "sections", "students")},
        "calendar": calendar,
        "weights": DEFAULT_WEIGHTS | stored["weights"],
        "bookings": [each | {"times": times(each["times"])} for each in stored["bookings"]],
        "instructors": [
            each | {key: times(each[key]) for key in ("unavailable", "avoid_times")} for each in stored["instructors"]
        ],
        "events": [
            each
            | {
                "time_choices": {},
                "within": None if each["within"] == every_slot else times(each["within"]),
                "seat_limit": sections[each["section"]]["seat_limit"],
            }
            for each in stored["events"]
        ],
        "packed": {
            "times": [_time(calendar, mask) for mask in numbers],
            "choices": [([numbers[mask] for mask in each], [0] * len(each)) for each in stored["patterns"]],
            "event_choices": [each["patterns"] for each in stored["events"]],
            "request_students": requests["student"],
            "request_courses": requests["course"],
            "other_requests": {at: (*asked, [section]) for at, (*asked, section) in held if section is not None},
            "travel": [],
        },
    }


def _time(calendar: Calendar, mask: int) -> Time:
    return next(iter(calendar.times_in_mask(mask)), UNPLACED)


def work_from_version_1(stored: Any, problem: Problem) -> Project:
    time = cache(lambda mask: _time(problem.calendar, mask))
    ways = [[], *([section] for section in range(len(problem.sections)))]

    def timetable(old: Any) -> dict[str, Any] | None:
        if old is None:
            return None
        seats = [section + 1 for section in old["seats"]]
        return {"times": list(map(time, old["times"])), "rooms": old["rooms"], "ways": ways, "enrolments": seats}

    with _in_its_form():
        converted = {
            "timetable": timetable(stored["timetable"]),
            "displaced": timetable(stored["displaced"]),
            "as_written": timetable(stored["published"]),  # Only to have it checked.
            "alternatives": [each | {"timetable": timetable(each["timetable"])} for each in stored["alternatives"]],
            "locks": {
                "times": {each["event"]: time(each["time"]) for each in stored["locks"]["times"]},
                "rooms": {each["event"]: each["room"] for each in stored["locks"]["rooms"]},
            },
            "settings": stored["settings"],
            "term_id": version_1_term_id(problem.calendar),
        }
        converted = _as_read(converted)
    project = work_from_json(converted, problem)
    published = Published.of_version_1(problem, project.as_written) if project.as_written else None
    return replace(project, published=published, as_written=None)
