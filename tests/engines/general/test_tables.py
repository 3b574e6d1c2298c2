import random
from dataclasses import replace

import numba
import numpy as np
import pytest

from solver_core.engines.general.tables.building import make_tables
from solver_core.engines.general.tables.kernels import group_cost, group_excess, pair_broken, room_is_open
from solver_core.engines.general.tables.references import Reference
from solver_core.model import NO_LOCKS, NO_ROOM, Locks, Problem, Timetable
from solver_core.rules import GROUP_RULES, Occupancy, rulebook
from solver_core.rules.registry import Wishes
from tests.itc_cases import GROUP_TYPES, PAIR_TYPES, itc_problem
from tests.random_problems import random_term


@numba.njit
def recount(rules, group_count, times, rooms):
    """The wishes' cost, whether a hard constraint is broken, and the events in a booked room."""
    cost, hard, booked = 0.0, 0, 0
    for event in range(len(times)):
        booked += times[event] >= 0 and not room_is_open(rules, rooms[event], times[event])
        for link in range(rules.link_offsets[event], rules.link_offsets[event + 1]):
            other = rules.link_events[link]
            if pair_broken(rules, rules.link_rules[link], times[event], rooms[event], times[other], rooms[other]):
                cost += max(0.0, rules.link_weights[link] / 2)
                hard += rules.link_weights[link] < 0
    for group in range(group_count):
        excess = group_excess(rules, group, times, -1, -1)
        if rules.group_weights[group] < 0:
            hard += excess
        else:
            cost += group_cost(rules, group, excess)
    return cost, hard > 0, booked


@pytest.mark.parametrize("seed", range(8))
def test_the_tables_agree_with_the_rules(seed):
    problem = random_term(seed) if seed % 2 else itc_problem(seed, wishes=3, hard=PAIR_TYPES + GROUP_TYPES)
    tables, book, chance = make_tables(problem, NO_LOCKS), rulebook(problem), random.Random(seed)
    events = range(len(problem.events))
    for share in (0.1, 0.2, 0.3, 0.6, 1, 1, 1, 1):
        timetable = Timetable.empty(problem).changed(
            {
                event: (chance.choice(book.times(event)), chance.choice(book.rooms(event)))
                for event in events
                if book.times(event) and book.rooms(event) and chance.random() < share
            }
        )
        members = [(each, Occupancy(problem, timetable).members(each)) for each in book.constraints]
        cost = book.wish_rate * sum(Wishes.cost(problem, *each) for each in members)
        hard = any(GROUP_RULES[each.rule].breaches(problem, each, own) for each, own in members if each.weight is None)
        booked = sum(book.is_booked(*timetable.place(event)) for event in events)
        places = tables.numbers(timetable), np.array(timetable.rooms, np.int32)
        counted = recount(Reference(tables.rules), len(tables.rules.group_kinds), *places)
        assert counted == (pytest.approx(cost), hard, booked)


@pytest.mark.parametrize("problem", [random_term(1), random_term(2), random_term(3, rooms=40), itc_problem(1)])
def test_domains_have_the_rulebooks_choices_and_costs(problem):
    weights = {name: weight for name, weight in problem.weights.items() if name != "oversized_room"}
    problem = replace(problem, weights=weights)
    tables, book = make_tables(problem, NO_LOCKS), rulebook(problem)
    domains = tables.domains
    for event in range(len(problem.events)):
        times, own = range(*domains.time_offsets[event : event + 2]), domains.rooms_of(event)
        assert sorted(tables.meeting_times(domains.times[times])) == sorted(book.times(event))
        assert own.rooms.tolist() == sorted(book.rooms(event))
        for at in times[::3]:
            time, hours = tables.times[domains.times[at]], tables.rules.busy_hours[domains.times[at]]
            costs = domains.time_costs[at] + own.costs + hours * own.hour_costs
            assert costs.tolist() == pytest.approx([book.place_cost(event, time, room, 0) for room in own.rooms])


def test_events_that_name_a_few_rooms_still_share_a_list():
    problem = random_term(3, rooms=40)
    model = next(event for event in problem.events if event.needs_room and event.room_choices is None)
    events = [replace(model, features=frozenset(), preferred_rooms=frozenset([room])) for room in range(40)]
    domains = make_tables(replace(problem, events=tuple(events), constraints=()), NO_LOCKS).domains
    assert [len(each.rooms) > 16 for each in domains.room_lists] == [True]
    assert len({domains.rooms_of(event).costs.tobytes() for event in range(40)}) > 16


def test_a_lock_leaves_one_choice_or_none():
    problem = itc_problem(1)
    book = rulebook(problem)
    event = next(event for event in range(1, len(problem.events)) if NO_ROOM not in book.rooms(event))
    time, room = book.times(event)[1], book.rooms(event)[1]
    tables = make_tables(problem, Locks({event: time, 0: time._replace(start=5)}, {event: room}))
    domains = tables.domains
    assert tables.meeting_times(domains.times[slice(*domains.time_offsets[event : event + 2])]) == [time]
    assert domains.rooms_of(event).rooms.tolist() == [room]
    assert domains.time_offsets[1] == 0


def test_an_empty_problem_has_tables():
    assert make_tables(Problem(), NO_LOCKS).times == ()
