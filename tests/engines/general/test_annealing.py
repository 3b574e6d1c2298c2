from dataclasses import replace

import numpy as np
import pytest

from solver_core.engines.general.reports import Reporter
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.layout import Layout
from solver_core.engines.general.search.multipliers import ROOM_FLOOR
from solver_core.engines.general.search.passes import FIND_ROOM, SEAT
from solver_core.engines.job import make_job
from solver_core.engines.settings import Mode, Settings
from solver_core.model import NO_LOCKS, Calendar, Constraint
from solver_core.rules import GOALS, GROUP_RULES, score
from tests.random_problems import random_quarter, random_term

CALENDARS = [Calendar(), Calendar("MTWR", 6, 16, (660, 840)), Calendar("MTWRFSU", 9, 5, (720, 780))]


def started(problem, seed=0):
    layout = Layout(make_job(problem, Settings(), Mode.FRESH, None, NO_LOCKS))
    annealer = Annealer(layout, np.random.default_rng(seed))
    annealer.set_price(100)
    annealer.control["block_price"], annealer.search.events["room_price"] = 20, ROOM_FLOOR
    annealer.load(layout.start)
    return annealer


def with_every_rule_and_goal(seed):
    problem, generator = random_term(seed, rooms=(2, 3, 30, 5)[seed % 4]), np.random.default_rng(seed)
    timed = [index for index, event in enumerate(problem.events) if not event.tba]
    more = [
        Constraint(name, tuple(generator.choice(timed, size, replace=False).tolist()), rule.values(), weight)
        for name, rule in GROUP_RULES.items()
        for size, weight in [(3, 7), (2, None)]
        if not rule.in_tables and (weight or generator.random() < 0.2)
    ]
    events = [
        replace(
            event,
            time_choices={time: time.start % 3 for time in event.time_choices},
            room_choices=event.room_choices and {room: room for room in event.room_choices},
        )
        for event in problem.events
    ]
    weights = dict.fromkeys(GOALS, 1.5) | problem.weights
    return replace(problem, events=tuple(events), constraints=(*problem.constraints, *more), weights=weights)


def check_totals(problem, seed, relaxed):
    annealer, seen = started(problem, seed), set()
    reporter, control = Reporter(None, annealer), annealer.control
    control["relaxed"], control["multiplier_step"], control["multiplier_decay"] = relaxed, 0.5, 0.01
    for temperature in np.geomspace(200, 0.5, 6):
        annealer.load(annealer.current())
        annealer.anneal(temperature, 0.002)
        running = annealer.totals.item()
        annealer.load(annealer.current())
        assert running[:-1] == pytest.approx(annealer.totals.item()[:-1])  # The last, the penalty, lags its prices.
        annealer.raise_prices(0.1, 0.9)
        with annealer.aside():
            if relaxed:
                annealer.visit(annealer.events, FIND_ROOM)
                annealer.visit(annealer.students, SEAT)
            timetable, totals = annealer.layout.timetable(annealer.current()), annealer.totals
            counted = score(problem, timetable)
            assert counted.violations == ()
            assert counted.rank == (totals["distance"], totals["unplaced"], pytest.approx(reporter.exact_cost()))
        seen.add(timetable)
    assert len(seen) > 3


@pytest.mark.parametrize("relaxed", [False, True], ids=["clashes barred", "clashes priced"])
@pytest.mark.parametrize("seed", range(12))
def test_running_totals_equal_a_recount_under_every_rule_and_goal(seed, relaxed):
    check_totals(with_every_rule_and_goal(seed), seed, relaxed)


@pytest.mark.parametrize("calendar", CALENDARS, ids=["usual", "long days", "seven short days"])
@pytest.mark.parametrize("seed", range(3))
def test_running_totals_equal_a_recount_in_a_crowded_quarter(seed, calendar):
    problem = random_quarter(seed, courses=20, rooms=1 + seed, per_student=3 + 2 * seed, calendar=calendar)
    check_totals(problem, seed, seed % 2)
