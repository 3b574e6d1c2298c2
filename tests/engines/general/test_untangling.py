import numpy as np
import pytest

from solver_core.engines.general.reports import Reporter
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.layout import Layout
from solver_core.engines.general.untangling import _untangle, untangle_requests
from solver_core.engines.job import make_job
from solver_core.model import NO_LOCKS, UNMET, Event, Locks, Request, Timetable
from solver_core.rules import score
from solver_core.solving import Mode, Settings
from solver_core.solving.workers import RunState, RunWorker
from tests.engines.general.test_awkward import WEEK, single_events
from tests.engines.general.test_runs import solve
from tests.random_problems import random_term

LENGTH = 30


def reporter_on(problem, start, locks=NO_LOCKS, work=0.3):
    settings = Settings(work=work, threads=1)
    worker = RunWorker(RunState(settings), 0)
    annealer = Annealer(Layout(make_job(problem, settings, Mode.CONTINUE, start, locks)), worker.random)
    annealer.set_price(100)
    annealer.load(annealer.layout.start)
    return Reporter(worker, annealer)


def row_of_clashes():
    """Each course shares a student with the next, and has two hours. The first has one, so all the rest must change."""
    hours = WEEK.slots[:2]
    events = [Event(at, dict.fromkeys(hours[: 2 if at else 1], 0)) for at in range(LENGTH)]
    requests = tuple(Request(student, student + step) for student in range(LENGTH - 1) for step in (0, 1))
    problem = single_events(events, [30] * LENGTH, students=tuple(map(str, range(LENGTH - 1))), requests=requests)
    times = [hours[0], *(hours[(at + 1) % 2] for at in range(1, LENGTH))]
    seats = [UNMET, *((request.course,) for request in requests[1:])]
    return problem, Timetable.of(problem, times, range(LENGTH), seats)


def test_far_more_events_change_at_once_than_a_chain_can_move():
    problem, start = row_of_clashes()
    reporter = reporter_on(problem, start)
    annealer = reporter.annealer
    request = -1 - int(annealer.search.troubles[0])
    _untangle(reporter, request, {request}, 1.0)
    found = annealer.layout.timetable(annealer.current())
    assert (score(problem, start).distance, score(problem, found).feasible) == (1, True)
    assert sum(map(tuple.__ne__, found.meeting_times, start.meeting_times)) == LENGTH - 1


def test_a_lock_that_forbids_it_holds_and_the_search_ends_at_its_mark():
    problem, start = row_of_clashes()
    locks = Locks(times={LENGTH - 1: start.meeting_times[-1]})
    reporter = reporter_on(problem, start, locks, work=1.0)
    untangle_requests(reporter, 0.05)
    assert 0.05 <= reporter.worker.work < 0.08
    found = reporter.annealer.layout.timetable(reporter.annealer.best)
    assert (score(problem, found).distance, found.meeting_times[-1]) == (1, start.meeting_times[-1])


def checked_attempts(seed):
    """Returns how many of them moved something."""
    problem = random_term(seed)
    reporter = reporter_on(problem, solve(problem, work=0.02).timetable, work=0.2)
    annealer, moved = reporter.annealer, 0
    search = annealer.search
    could_be_met = np.flatnonzero(search.requests["options"] < search.requests["options_end"])
    for request in np.random.default_rng(seed).choice(could_be_met, 25).tolist():
        before = annealer.current()
        _untangle(reporter, request, {request}, 0.05)
        moved += (before.times != search.event_times).any()
        counted = score(problem, annealer.layout.timetable(annealer.current()))
        assert counted.violations == ()
        assert counted.rank[:2] == (annealer.totals["distance"], annealer.totals["unplaced"])
        assert counted.soft_cost == pytest.approx(reporter.exact_cost(), abs=1e-3)
    return moved


def test_the_totals_equal_a_recount_after_each_attempt():
    assert sum(map(checked_attempts, range(4))) >= 4
