"""The collectives, when there are not rooms enough."""

import pytest

from solver_core.engines.general.collectives import make_valid
from solver_core.engines.general.search.multipliers import ROOM_FLOOR
from solver_core.engines.general.search.passes import PLACE
from solver_core.model import Constraint, Course, Event, Locks, Problem, Request, Room, Section, Timetable
from solver_core.rules import DEFAULT_WEIGHTS, score
from solver_core.solving import Method, Mode
from tests.engines.general.test_annealing import started
from tests.engines.general.test_awkward import WEEK, single_events
from tests.engines.general.test_runs import solve

FIRST, SECOND = WEEK.slots[:2]


def overbooked(problem):
    annealer = started(problem)
    annealer.control["relaxed"], annealer.control["multiplier_step"] = True, 1
    annealer.visit(annealer.events, PLACE)
    return annealer


def test_an_event_holds_a_time_without_a_room_at_a_rising_price_and_is_never_offered_so():
    problem = single_events([Event(index, {FIRST: 0}) for index in range(3)], [30, 30])
    annealer = overbooked(problem)
    assert (annealer.totals["roomless"], annealer.totals["unplaced"]) == (1, 0)
    annealer.search.events["price"] = 1e9  # Of having no time either.
    annealer.anneal(1.0, 0.001)
    assert (annealer.search.events["room_price"] > ROOM_FLOOR).all()
    assert score(problem, annealer.layout.timetable(annealer.best)).valid
    annealer.control["relaxed"] = False
    make_valid(annealer)
    counted = score(problem, annealer.layout.timetable(annealer.current()))
    assert counted.valid and counted.rank[1] == 1


def test_an_event_under_a_hard_rule_on_days_never_lacks_a_room():
    events = [Event(index, {FIRST: 0, SECOND: 0}) for index in range(3)]
    problem = single_events(events, constraints=(Constraint("most days", (0, 1, 2), (1,), None),))
    annealer = overbooked(problem)
    for _ in range(20):
        annealer.anneal(30.0, 1e-4)
        assert annealer.totals["roomless"] == 0


@pytest.mark.parametrize("method", [Method.AUTO, Method.COLLECTIVES])
def test_the_sections_that_can_be_spared_give_up_the_rooms(method):
    """Ten hours of one room, for ten courses of which five have a second section that nobody needs."""
    courses, hours = [*range(10), *range(5)], dict.fromkeys(WEEK.slots[:10], 0)
    problem = Problem(
        rooms=(Room("R", 30),),
        courses=tuple(Course(f"C{index}") for index in range(10)),
        sections=tuple(map(Section, courses)),
        events=tuple(Event(section, hours) for section in range(len(courses))),
        students=tuple("abcdefgh"),
        requests=tuple(Request(student, course) for student in range(8) for course in range(10)),
        weights=DEFAULT_WEIGHTS,
    )
    assert solve(problem, method).score.rank[:2] == (0, 5)


def test_a_locked_event_keeps_its_place_against_larger_classes():
    events = [Event(index, {FIRST: 0}) for index in range(2)]
    problem = single_events(events, students=("a", "b"), requests=(Request(0, 1), Request(1, 1)))
    start = Timetable.empty(problem).changed({0: (FIRST, 0)})
    found = solve(problem, Method.COLLECTIVES, start=start, locks=Locks(times={0: FIRST}), mode=Mode.CONTINUE)
    assert found.timetable.rooms == start.rooms
