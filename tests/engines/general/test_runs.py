import json
import subprocess
import sys
from dataclasses import replace
from itertools import product

import pytest

from solver_core.errors import InputError
from solver_core.formats.opening import open_input
from solver_core.formats.result_folder import write_result_folder
from solver_core.model import (
    UNMET,
    Booking,
    Calendar,
    Course,
    Event,
    Locks,
    Problem,
    Request,
    Room,
    Section,
    TimeSet,
    Timetable,
)
from solver_core.rules import DEFAULT_WEIGHTS, score
from solver_core.solving import Method, Mode, Phase, Run, Settings
from tests.random_problems import random_quarter

METHODS = [Method.AUTO, Method.COLLECTIVES, Method.ANNEALING]


def solve(problem, method=Method.AUTO, work=0.1, seed=1, threads=1, **options):
    result = Run(problem, Settings(method=method, work=work, seed=seed, threads=threads), **options).result()
    assert result.score == score(problem, result.timetable)
    assert result.score.valid
    return result


def beyond_the_seats(problem):
    seats = [[problem.sections[section].seat_limit or 999 for section in own] for own in problem.course_sections]
    return sum(max(0, len(own) - sum(limits)) for own, limits in zip(problem.course_requests, seats, strict=True))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_every_request_that_can_be_met(method):
    problem = random_quarter(1)
    assert solve(problem, method).score.rank[:2] == (beyond_the_seats(problem), 0)


def test_the_collectives_alone_use_no_local_search():
    history = solve(random_quarter(1), Method.COLLECTIVES).history
    assert set(history.trace["phase"]) == {Phase.COLLECTIVES}
    assert history.frames[-1].collectives.of(0).probabilities.sum() == pytest.approx(1, abs=0.01)


def test_the_papers_method_says_that_it_takes_only_tim_instances():
    with pytest.raises(InputError, match=r"only \.tim"):
        Run(random_quarter(1), Settings(method=Method.PAPER))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_with_a_work_budget_repeats_exactly(threads):
    problem = random_quarter(2, courses=24, per_student=5)
    first, second, other = (solve(problem, seed=seed, threads=threads).timetable for seed in (5, 5, 6))
    assert first == second != other


def test_a_tiny_quarter_reaches_the_optimum_found_by_enumeration():
    week = Calendar("MT", 11, 3)
    times = {week.block([day], hour, 2): 0 for day in (0, 1) for hour in (0, 1)}
    problem = Problem(
        rooms=(Room("Small", 1), Room("Large", 2, department="MA")),
        courses=(Course("A"), Course("B")),
        sections=(Section(0, "1"), Section(0, "2"), Section(1)),
        events=tuple(Event(section, times) for section in range(3)),
        students=("1", "2", "3"),
        requests=(Request(0, 0), Request(1, 0), Request(2, 0), Request(0, 1), Request(1, 1)),
        weights=DEFAULT_WEIGHTS,
        calendar=week,
    )
    everything = product(
        product(times, repeat=3), product((0, 1), repeat=3), product(*[[(0,), (1,)]] * 3, *[[(2,)]] * 2)
    )
    scores = (score(problem, Timetable.of(problem, *parts)) for parts in everything)
    assert solve(problem).score.rank == min(each.rank for each in scores if each.valid)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "change",
    [
        lambda problem: {"requests": (), "students": ()},
        lambda problem: {
            "rooms": (),
            "bookings": (),
            "instructors": tuple(replace(each, avoid_rooms=frozenset()) for each in problem.instructors),
        },
        lambda problem: {"events": (), "sections": (), "requests": (Request(0, 0),)},
        lambda problem: {"bookings": (Booking(None, TimeSet([problem.calendar.teaching_time])),)},
        lambda problem: {"rooms": tuple(replace(room, seats=0) for room in problem.rooms)},
        lambda problem: {"sections": tuple(replace(section, seat_limit=1) for section in problem.sections)},
        lambda problem: {"weights": dict.fromkeys(problem.weights, 0)},
        lambda problem: {"weights": {name: weight * 1234.5 for name, weight in problem.weights.items()}},
        lambda problem: {
            "events": tuple(
                replace(each, after=(index ^ 1,) if index < 2 else ()) for index, each in enumerate(problem.events)
            )
        },
    ],
    ids=["no students", "no rooms", "nothing offered", "closed", "no seats", "one seat", "no goals", "heavy", "cycle"],
)
def test_a_degenerate_quarter_gives_a_valid_timetable(change, method):
    problem = random_quarter(3)
    problem = replace(problem, **change(problem))
    assert solve(problem, method, work=0.02).score.rank <= score(problem, Timetable.empty(problem)).rank


@pytest.mark.parametrize(
    ("method", "mode"), [*product(METHODS, [Mode.FRESH, Mode.CONTINUE]), (Method.AUTO, Mode.REPAIR)]
)
def test_locks_hold(method, mode):
    problem = random_quarter(4, rooms=2, per_student=5)
    start = solve(problem, work=0.01).timetable
    placed = [event for event, time in enumerate(start.meeting_times) if time and problem.events[event].needs_room]
    locks = Locks(
        {each: start.meeting_times[each] for each in placed[::2]}, {each: start.rooms[each] for each in placed[::3]}
    )
    timetable = solve(problem, method, work=0.05, seed=9, start=start, mode=mode, locks=locks).timetable
    assert {event: timetable.meeting_times[event] for event in locks.times} == locks.times
    assert {event: timetable.rooms[event] for event in locks.rooms} == locks.rooms


def test_continuing_never_gives_a_worse_timetable():
    problem = random_quarter(5, per_student=5)
    first = solve(problem)
    assert solve(problem, work=0.001, seed=2, start=first.timetable).score.rank <= first.score.rank


def test_a_repair_moves_only_the_events_of_a_booked_room():
    problem = random_quarter(1, rooms=9)
    before = solve(problem)
    room = max(range(1, 9), key=before.timetable.rooms.count)
    booked = replace(problem, bookings=(*problem.bookings, Booking(room, TimeSet([problem.calendar.teaching_time]))))
    after = solve(booked, work=0.3, start=before.timetable, mode=Mode.REPAIR)
    evicted = [event for event, place in enumerate(before.timetable.rooms) if place == room]
    assert after.timetable.moved_from(before.timetable) == evicted != []
    assert after.score.rank[:2] == before.score.rank[:2]


def test_a_repair_seats_a_new_request_and_leaves_the_rest_alone():
    problem = random_quarter(1)
    before = solve(problem).timetable
    waiting = before.changed(
        enrolments={next(index for index, seat in enumerate(before.enrolments) if seat != UNMET): UNMET}
    )
    after = solve(problem, work=50, start=waiting, mode=Mode.REPAIR)
    assert after.timetable.moved_from(before) == []
    assert after.score.distance == beyond_the_seats(problem)
    assert after.work < 5


def test_the_independent_scorer_agrees(shared, tmp_path):
    folder = shared / "data/quarters/small"
    problem = open_input(folder).project.problem
    result = solve(problem, work=1)
    write_result_folder(problem, result.timetable, tmp_path / "result")
    command = [sys.executable, shared / "tools/check_term.py", folder, tmp_path / "result"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (report["distance"], report["unplaced"], report["soft_cost"]) == result.score.rank
    assert report["soft"] == result.score.soft
    assert result.score.feasible


def test_the_thread_on_show_ends_on_the_best_timetable():
    problem = random_quarter(3, courses=40, rooms=12, students=200)
    for seed in range(4):
        result = solve(problem, work=0.6, seed=seed, threads=2)
        assert result.history.trace["utility"][-1] == pytest.approx(result.score.soft_cost, rel=0.01)
