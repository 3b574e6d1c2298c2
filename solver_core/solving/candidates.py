"""The timetables that searches offer: checking them, and choosing the few worth showing beside the best."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import takewhile
from operator import ne

from solver_core.engines.job import Job
from solver_core.engines.worker import Rank
from solver_core.model import Timetable
from solver_core.rules import score
from solver_core.solving.snapshots import Scored

MAX_ALTERNATIVES = 3
CLEAR_DIFFERENCE = 0.1  # The share of events at another time.


@dataclass(frozen=True, order=True)
class Candidate:
    """A valid timetable, built only if someone looks. Ties go to the earlier find, so that a work budget repeats."""

    rank: Rank
    work: float
    worker: int
    build: Callable[[], Timetable] = field(compare=False)


def verified(job: Job, claimed: Rank, timetable: Timetable) -> Scored:
    """No timetable leaves a run on a kernel's word alone."""
    counted = score(job.problem, timetable)
    if counted.violations:
        raise RuntimeError(f"The solver made an invalid timetable: {counted.violations[0].message}")
    cost_error = abs(claimed.soft_cost - counted.soft_cost)
    if claimed[:2] != counted.rank[:2] or cost_error > 1e-3 + 1e-6 * counted.soft_cost:
        raise RuntimeError(f"The solver counted {claimed}, and the rules count {counted.rank}.")
    pinned = job.pinned
    for event in job.locks.events:
        place = timetable.place(event)
        if (place.time or event in pinned) and not (place.time and job.locks.allow(event, *place)):
            raise RuntimeError(f"The solver broke the lock on {job.problem.event_name(event)}.")
    return Scored(timetable, counted)


def pick_alternatives(
    job: Job, best: Timetable, candidates: Iterable[Candidate], seconds: float = math.inf
) -> tuple[Scored, ...]:
    """It looks at no further candidate once it has had `seconds` of the processor."""
    picked, deadline = list[Scored](), time.thread_time() + seconds
    for candidate in takewhile(lambda _: time.thread_time() < deadline, sorted(set(candidates))):
        timetable = candidate.build()
        if all(_differ(timetable, other) for other in (best, *(each.timetable for each in picked))):
            picked.append(verified(job, candidate.rank, timetable))
        if len(picked) == MAX_ALTERNATIVES:
            break
    return tuple(picked)


def _differ(first: Timetable, second: Timetable) -> bool:
    moved = sum(map(ne, first.meeting_times, second.meeting_times))
    return moved >= max(1, CLEAR_DIFFERENCE * len(first.meeting_times))
