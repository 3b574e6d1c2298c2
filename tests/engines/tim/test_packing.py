from dataclasses import replace

import numpy as np
import pytest

from solver_core.engines.tim.search import packing
from solver_core.engines.tim.search.instance import NONE, SLOTS
from solver_core.engines.tim.search.placement import MISSING
from solver_core.solving import Phase
from tests.random_problems import random_tim
from tests.tim_cases import assert_matches_the_rules, context_of, plain_tim, solve


@pytest.mark.parametrize("seed", range(3))
def test_the_timetable_stays_valid_and_the_tables_equal_a_recount(seed):
    problem = random_tim(seed, events=150, students=60, per_student=12)
    context = context_of(replace(problem, events=tuple(replace(event, after=()) for event in problem.events)))
    instance, made = context.instance, 0
    state = packing.new_packing(instance, context.nowhere, np.random.default_rng(seed))
    for _ in range(20):
        made += packing.pack(instance, state, 0.3, 200)
        packing.reweigh(state, 0.05, 10)

    now, totals, slots = context.placement(state.places), state.totals[0], state.places.slots
    assert_matches_the_rules(context, now)
    assert made > 500 and (state.weights > state.resting_weights + 2).any()
    assert totals["missing"] == now.counts[MISSING] > 0
    waiting = np.flatnonzero((slots == NONE) & (instance.open_slots != 0))
    assert sorted(state.waiting[: totals["waiting"]]) == waiting.tolist()
    np.testing.assert_array_equal(state.occupants.T, now.matching.occupants)
    rivalry = np.unpackbits(state.rivalry.view(np.uint8), axis=1, bitorder="little")
    present = slots == np.arange(SLOTS)[:, None]
    np.testing.assert_array_equal(state.loads, present * state.weights @ rivalry)
    best = context.placement(state.best)
    assert_matches_the_rules(context, best)
    assert totals["best"] == best.counts[MISSING] <= totals["missing"]


def test_a_crowded_instance_is_placed():
    """Every place is taken, and each event has one room."""
    rng, rooms = np.random.default_rng(0), 6
    attendance = [
        sorted(rng.choice(SLOTS, 14, replace=False) * rooms + rng.integers(rooms, size=14)) for _ in range(260)
    ]
    own_room = [[event % rooms] for event in range(SLOTS * rooms)]
    problem = plain_tim(
        [list(map(int, own)) for own in attendance],
        len(own_room),
        rooms,
        room_features=own_room[:rooms],
        event_features=own_room,
    )
    result = solve(problem, work=1)
    placing = result.history.trace[result.history.trace["phase"] == Phase.PLACING]
    assert result.score.feasible and np.isfinite(placing["temperature"]).any()
