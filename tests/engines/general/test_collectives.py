"""The distributions, against energies that the reference rules count."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from solver_core.engines.general.chances import WHOLE_FRAMES, Chances
from solver_core.examples.term import example_term
from solver_core.model import Instructor, Request, Time, TimeSet
from solver_core.rules import score
from solver_core.solving import Method, Phase, Run, Settings
from solver_core.tables import build_quarter
from tests.engines.general.test_annealing import started
from tests.engines.general.test_awkward import ANY_HOUR, WEEK, Event, single_events
from tests.engines.general.test_runs import solve
from tests.random_problems import random_quarter

HURRIED = SimpleNamespace(watched=(), is_hurried=True)

TEMPERATURE, MULTIPLIER = 4.0, 3.0


@pytest.fixture
def annealer():
    """One event may move, among three that are fixed and share its students."""
    fixed = [WEEK.block([0, 2], 1, 2), WEEK.block([0], 4, 1), WEEK.block([1, 2], 3, 1)]
    events = [Event(0, ANY_HOUR, instructors=(0,)), *(Event(at, {time: 0}) for at, time in enumerate(fixed, 1))]
    taken = [(0, 1), (0, 1, 2), (0, 3), (0, 2)]
    problem = single_events(
        events,
        [30] * 4,
        students=tuple("abcd"),
        requests=tuple(Request(student, course) for student, own in enumerate(taken) for course in own),
        instructors=(Instructor("Ada", avoid_times=TimeSet([Time.on("F", 480, 240)])),),
    )
    annealer = started(problem)
    annealer.control["relaxed"], annealer.control["strict_share"] = True, 0
    annealer.search.multipliers[:] = MULTIPLIER
    annealer.anneal(TEMPERATURE, 0.005)
    assert annealer.totals["distance"] == annealer.totals["unplaced"] == 0
    return annealer


def boltzmann(annealer, times):
    problem, timetable = annealer.layout.problem, annealer.layout.timetable(annealer.current())
    energies = []
    for time in times:
        others = (problem.requests[each].course for own in problem.student_requests for each in own)
        clashes = sum(time.overlaps(timetable.meeting_times[other]) for other in others if other)
        energies.append(score(problem, timetable.changed({0: (time, 0)})).soft_cost + MULTIPLIER * clashes)
    weights = np.exp((min(energies) - np.array(energies)) / TEMPERATURE)
    return weights / weights.sum()


def test_the_distribution_shown_is_boltzmanns_and_the_search_draws_from_it(annealer):
    collectives = Chances(HURRIED, annealer)()
    shown = collectives.of(0)
    expected = boltzmann(annealer, [collectives.choices.table[time] for time in shown.times])
    assert shown.probabilities == pytest.approx(expected, abs=1e-4)
    assert expected.max() > 5 * expected.min()
    drawn = []
    for _ in range(6000):
        annealer.anneal(TEMPERATURE, 2e-5)
        drawn.append(annealer.search.event_times[0])
    assert [drawn.count(time) / len(drawn) for time in shown.times] == pytest.approx(expected, abs=0.014)


def test_pressure_falls_on_the_events_that_must_clash():
    events = [Event(index, {WEEK.slots[index // 2]: 0}, instructors=(index,)) for index in range(3)]
    problem = single_events(events, [30] * 2, students=("a",), requests=tuple(Request(0, each) for each in range(3)))
    annealer = started(replace(problem, instructors=tuple(map(Instructor, "xyz"))))
    annealer.control["relaxed"], annealer.control["multiplier_step"] = True, 0.01
    annealer.anneal(1.0, 0.001)
    pressure = Chances(HURRIED, annealer)().pressure
    assert np.flatnonzero(pressure.events).tolist() == np.flatnonzero(pressure.instructors).tolist() == [0, 1]


def test_the_default_has_distributions_to_the_last_epoch():
    history = solve(random_quarter(1)).history
    assert {Phase.COLLECTIVES, Phase.POLISHING} <= set(history.trace["phase"])
    assert history.frames[-1].epoch == len(history.trace) - 1
    assert history.frames[-1].collectives.of(0).probabilities.sum() == pytest.approx(1, abs=0.01)
    assert not solve(random_quarter(1), Method.ANNEALING).history.frames


def test_the_collectives_alone_meet_every_request_at_about_the_cost_of_annealing():
    problem = build_quarter(example_term(students=300)[0])[0]
    alone, annealed = (
        np.sum([solve(problem, method, work=1, seed=seed).score.rank for seed in (1, 2, 3)], axis=0)
        for method in (Method.COLLECTIVES, Method.ANNEALING)
    )
    assert alone[:2].tolist() == [0, 0]
    assert alone[2] < 1.1 * annealed[2]


def test_watched_events_are_exact_in_every_frame_and_the_others_in_turn():
    annealer = started(random_quarter(2, courses=24))
    chances, count = Chances(SimpleNamespace(watched=(7,), is_hurried=True), annealer), len(annealer.events)
    for _ in range(WHOLE_FRAMES):
        chances()
    annealer.anneal(3, 0.001)

    def exact(frame):
        whole = Chances(HURRIED, annealer)()
        return {
            event for event in range(count) if (frame.of(event).probabilities == whole.of(event).probabilities).all()
        }

    assert 7 in (at_first := exact(chances())) and len(at_first) < count
    assert exact([chances() for _ in range(count)][-1]) == set(range(count))


def test_watching_does_not_change_the_result():
    problem = random_quarter(2, courses=24)
    run = Run(problem, Settings(work=0.3, threads=1), paused=True)
    run.watch([0, 5, 10**6])
    run.resume()
    assert run.result().timetable == solve(problem, work=0.3).timetable
