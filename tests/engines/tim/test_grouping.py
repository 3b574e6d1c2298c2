from dataclasses import replace

import numpy as np
import pytest

from solver_core.engines.tim import auto
from solver_core.engines.tim.search import grouping
from solver_core.engines.tim.search.affinity import pair_costs
from solver_core.engines.tim.search.instance import NONE, SLOTS
from solver_core.model import Locks
from tests.random_problems import random_tim
from tests.tim_cases import assert_matches_the_rules, context_of, plain_tim, solve

ROOMS = 6


def planted(students, load):
    """Every place is taken, by event slot × ROOMS + room, and each event has that one room."""
    rng = np.random.default_rng(0)
    weeks = [rng.choice(SLOTS, load, replace=False) * ROOMS + rng.integers(ROOMS, size=load) for _ in range(students)]
    own_room = [[event % ROOMS] for event in range(SLOTS * ROOMS)]
    attendance = [sorted(week.tolist()) for week in weeks]
    return plain_tim(attendance, len(own_room), ROOMS, room_features=own_room[:ROOMS], event_features=own_room)


def regrouped(instance, seed, temperature, sweeps):
    generator = np.random.default_rng(seed)
    state = grouping.new_grouping(instance, generator)
    return state, grouping.regroup(state, grouping.draw_allowances(generator, temperature), sweeps)


@pytest.mark.parametrize("seed", range(3))
def test_the_loads_equal_a_recount_and_decoding_is_valid(seed):
    problem = random_tim(seed, events=150, students=60, per_student=12)
    context = context_of(replace(problem, events=tuple(replace(event, after=()) for event in problem.events)))
    instance = context.instance
    state, made = regrouped(instance, seed, 0.3, 50)

    present = state.slots == np.arange(SLOTS)[:, None]
    costs = np.rint(grouping.CLASH * pair_costs(instance))
    assert made > 500
    np.testing.assert_array_equal(state.loads[:, :150], present @ costs + grouping.OWN * present)
    assert (instance.open_slots >> state.slots & 1)[instance.open_slots != 0].all()
    placement = grouping.decode(instance, state)
    assert_matches_the_rules(context, placement)
    placed = placement.slots != NONE
    assert 75 < placed.sum() < 150 and (placement.slots == state.slots)[placed].all()


def test_events_of_one_planted_slot_cost_least():
    costs, slots = pair_costs(context_of(planted(150, 30)).instance), np.arange(SLOTS * ROOMS) // ROOMS
    together = (slots == slots[:, None]) & ~np.eye(len(slots), dtype=bool)
    np.testing.assert_allclose(costs, costs.T, atol=1e-9)
    assert costs[together].mean() < 0 < np.median(costs[~together & (costs < 1)])


@pytest.mark.parametrize("attendance", [[[0, 1, 2]], [[0], [1], [2]], [[]]], ids=["all clash", "none", "no one"])
def test_costs_are_finite_without_any_affinity(attendance):
    costs = pair_costs(context_of(plain_tim(attendance, 3)).instance)
    assert (costs[~np.eye(3, dtype=bool)] > 0).all() and (costs <= 1).all()


def test_a_locked_event_keeps_its_place_against_those_that_want_its_room():
    problem = plain_tim([[0], [1], [2]], 3, rooms=1, slots=[[4]] * 3)
    given = context_of(problem).timetable(grouping.Places(*np.array([[NONE, NONE, 4], [NONE, NONE, 0]])))
    instance = context_of(problem, Locks(rooms={2: 0}), given).instance
    state, _ = regrouped(instance, 0, 1.0, 5)
    assert grouping.decode(instance, state).slots.tolist() == [NONE, NONE, 4]


def test_grouping_places_more_than_packing_alone(monkeypatch):
    problem = planted(40, 36)

    def unplaced():
        return sum(solve(problem, work=0.5, seed=seed).score.rank[1] for seed in range(1, 5))

    with_grouping = unplaced()
    monkeypatch.setattr(auto, "suits_grouping", lambda instance, span: False)
    assert with_grouping < unplaced() / 2
