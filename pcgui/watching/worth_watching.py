"""Chooses the events to watch by default: large, contested and slow to settle."""

import heapq
from collections.abc import Sequence

import numpy as np

from pcgui.widgets.labels import counted
from solver_core.model import Problem, Timetable
from solver_core.solving import Frame

WATCHED = 4
SHORTLIST = 60
ENOUGH_CHOICES = 20
SAMPLED_STUDENTS, SAMPLED_FRAMES = 200, 12


def expected_size(problem: Problem, event: int) -> int:
    """Its share of its course's students, which is known before any are seated."""
    section = problem.events[event].section
    requests = len(problem.course_requests[problem.sections[section].course])
    return round(requests / _rival_sections(problem, event)) or problem.sections[section].expected


def _rival_sections(problem: Problem, event: int) -> int:
    """The sections among which its course's students are shared out, its own included."""
    section, configurations = problem.events[event].section, problem.configurations[problem.course_of(event)]
    own = next((len(part) for parts in configurations for part in parts if section in part), 1)
    return own * max(1, len(configurations))


def size_in_words(problem: Problem, event: int) -> str:
    size = expected_size(problem, event)
    return ("about " if _rival_sections(problem, event) > 1 else "") + counted(size, "student") if size else ""


def worth_watching(problem: Problem, frames: Sequence[Frame], start: Timetable | None = None) -> tuple[int, ...]:
    """The best first, and no two of one course. Those that a run's `start` leaves out go before all."""
    events = [event for event, details in enumerate(problem.events) if not details.tba]
    if start:
        events = [event for event in events if not start.meeting_times[event]] or events
    events = [event for event in events if problem.events[event].needs_room] or events
    if frames:
        counts = np.diff(frames[-1].collectives.choices.offsets)
        events = [event for event in events if counts[event] > 1] or events
    largest = heapq.nlargest(SHORTLIST, events, key=lambda event: expected_size(problem, event))
    sampled = frames[:: max(1, len(frames) // SAMPLED_FRAMES)]

    def interest(event: int) -> float:
        return float(
            (1 + expected_size(problem, event)) * (1 + _contest(problem, event)) ** 0.5 * _doubt(sampled, event)
        )

    by_course: dict[int, int] = {}
    for event in sorted(largest, key=interest, reverse=True):
        by_course.setdefault(problem.course_of(event), event)
    return tuple(by_course.values())[:WATCHED]


def _contest(problem: Problem, event: int) -> int:
    """The courses that want some of its students, and the events that want its instructors."""
    requests = problem.course_requests[problem.course_of(event)][:SAMPLED_STUDENTS]
    theirs = (each for request in requests for each in problem.student_requests[problem.requests[request].student])
    taught = sum(len(problem.instructor_events[each]) for each in problem.events[event].instructors)
    return len({problem.requests[each].course for each in theirs}) + taught


def _doubt(frames: Sequence[Frame], event: int) -> float:
    """The mean chance, through the run, that it is not at its likeliest time. Few choices count for less."""
    doubts = []
    for frame in frames:
        choices = frame.collectives.choices
        own = slice(choices.offsets[event], choices.offsets[event + 1])
        doubts.append(1 - np.bincount(choices.times[own], frame.collectives.probabilities[own], 1).max())
    if not doubts:
        return 1
    return (0.02 + max(0.0, float(np.mean(doubts)))) * min(1, (own.stop - own.start) / ENOUGH_CHOICES) ** 0.5
