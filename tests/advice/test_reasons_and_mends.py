import pytest

from solver_core.advice.edits import Editor
from solver_core.advice.locking import without_locks
from solver_core.advice.mends import mend_event, mend_request
from solver_core.advice.reasons import Reasons
from solver_core.model import NO_ROOM, UNMET, UNPLACED, Booking, Instructor, Locks, TimeSet, Timetable, changed_problem
from solver_core.model.tim import tim_problem
from tests.advice.situations import NAMES, WEEK, assert_promise_kept, hour, school, situation


def reasons(editor):
    return Reasons(editor.problem, editor.timetable, editor.locks)


def assert_mends_hold(editor, mends):
    assert mends
    for mend in mends:
        if mend.proposal:
            problem, locks = changed_problem(editor.problem, mend.changes), without_locks(editor.locks, mend.unlocks)
            assert_promise_kept(problem, editor.timetable, locks, mend.proposal, editor.problem)


@pytest.mark.parametrize("name", NAMES)
def test_everything_unplaced_or_unmet_has_a_reason_and_a_mend_that_keeps_its_promise(name):
    editor = situation(name)
    problem, timetable, why = editor.problem, editor.timetable, reasons(editor)
    for event in range(len(problem.events)):
        mends = mend_event(editor, event)
        assert bool(why.of_event(event)) == bool(mends) != timetable.is_placed(problem, event)
        if mends:
            assert_mends_hold(editor, mends)
            assert all(mend.proposal.timetable.meeting_times[event] for mend in mends if mend.proposal)
    assert [bool(why.of_request(request)) for request in range(len(timetable.enrolments))] == [
        seat == UNMET for seat in timetable.enrolments
    ]
    unmet = [request for request, seat in enumerate(timetable.enrolments) if seat == UNMET]
    for request in unmet[:: 50 if problem.policy.whole_events else 6]:
        mends = mend_request(editor, request)
        assert_mends_hold(editor, mends)
        for mend in (mend for mend in mends if mend.proposal):
            assert (mend.proposal.timetable.enrolments[request] == UNMET) == mend.title.startswith("First step: ")


def tim(times=(UNPLACED,), **data):
    plain = {"room_seats": [2], "room_features": [[]], "event_features": [[]] * len(times), "attendance": [[0]]}
    problem = tim_problem(**(plain | data))
    return Editor(problem, Timetable.of_whole_events(problem, times, [0 if time else NO_ROOM for time in times]))


def unplaced(details, *others, wishes=((0, "A", UNMET),), **extra):
    return school([("A", UNPLACED, NO_ROOM, None, details), *others], list(wishes), **extra)


FIRST_HOUR = {"time_choices": {hour(0): 0}}
TAUGHT = {"instructors": (0,)}
EVENT_CASES = [
    (tim(event_features=[[3]]), "It fits no room: none has feature 3.", "Let Event 0 do without feature 3"),
    (
        tim(attendance=[[0]] * 3),
        "It fits no room: it has 3 students, and no room that suits it seats so many.",
        "Raise the seats of Room 0 from 2 to 3",
    ),
    (
        tim(room_seats=[], room_features=[]),
        "It fits no room: there are no rooms.",
        "Add a room with 1 seat, free at a time such as Mon 0800 (slot 0)",
    ),
    (tim(available=[0]), "It fits no time: it is allowed none.", "Allow Event 0 on Mon 0800 (slot 0)"),
    (
        tim(precedence=[(0, 0)]),
        "It fits no time: Event 0 must come after itself.",
        "Drop the rule that Event 0 comes after itself",
    ),
    (
        tim((UNPLACED, hour(1), hour(2)), precedence=[(0, 1), (1, 2), (2, 0)]),
        "Its required order is a circle (Event 0 after Event 2 after Event 1 after Event 0), "
        "so one of these must stay unplaced.",
        "Drop the rule that Event 0 comes after Event 2",
    ),
    (
        tim(
            (UNPLACED, hour(0)),
            attendance=[[0, 1], [0]],
            available=[1, 1],
            room_seats=[2, 2],
            room_features=[[], []],
        ),
        "Its only possible time is not free: on Mon 0800 (slot 0) in Room 0, 1 of its students is at Event 1.",
        "Allow Event 0 on Mon 0900",
    ),
    (tim(attendance=[]), "It could go to Mon 0800 (slot 0) in Room 0, which is free.", "Place Event 0"),
    (
        unplaced(TAUGHT, instructors=(Instructor("I. Quinn", TimeSet([WEEK.teaching_time])),)),
        "It fits no time: I. Quinn is unavailable at each of its times.",
        "Make I. Quinn available on Mon 0800",
    ),
    (
        unplaced(FIRST_HOUR, rooms=(30,), bookings=(Booking(0, TimeSet([hour(0)]), "Seminar"),)),
        "Every room that suits it (GL-101) is booked whenever it may meet.",
        "Lift the booking of GL-101 (Seminar) on Mon 0800",
    ),
    (
        unplaced(FIRST_HOUR | TAUGHT, ("B", hour(0), 0, None, TAUGHT)),
        "Its only possible time is not free: on Mon 0800 in GL-101, I. Quinn teaches B-1 lecture.",
        "Place A-1 lecture and move B-1 lecture",
    ),
    (
        unplaced(FIRST_HOUR | TAUGHT, ("B", hour(0), 1, None, TAUGHT), locks=Locks({1: hour(0)})),
        "Its only possible time is not free: on Mon 0800 in GL-101, I. Quinn teaches B-1 lecture; "
        "B-1 lecture is locked.",
        "Unlock B-1 lecture",
    ),
    (
        unplaced({"within": TimeSet([hour(1)])}, locks=Locks({0: hour(0)})),
        "It is locked to Mon 0800, but that is outside its allowed times.",
        "Unlock A-1 lecture",
    ),
    (
        unplaced(
            FIRST_HOUR | TAUGHT | {"within": TimeSet()}, ("B", hour(0), 1, None, TAUGHT), locks=Locks({1: hour(0)})
        ),
        "It fits no time: it is allowed none.",
        "Unlock B-1 lecture",
    ),
]


@pytest.mark.parametrize(("editor", "reason", "title"), EVENT_CASES)
def test_an_unplaced_event_is_explained_and_mended(editor, reason, title):
    assert reasons(editor).of_event(0) == reason
    mends = mend_event(editor, 0)
    assert mends[0].title.startswith(title)
    assert_mends_hold(editor, mends)


CLASH = [(0, "A", UNMET), (0, "B", 1)]
FULL = [(0, "A", UNMET), (1, "A", 0)]
REQUEST_CASES = [
    (school([], [(0, "A", UNMET)]), "A is not offered.", "Correct or remove A in the requests table"),
    (
        school([("A", hour(0), 0, None)], [(0, "A", UNMET)]),
        "Nothing stands in the way: there is a seat in A-1, when the student is free.",
        "Seat student S0 in A-1",
    ),
    (school([("A", hour(0), 0, 1)], FULL), "A-1 is full (its limit is 1).", "Raise the seat limit of A-1 from 1 to 2"),
    (school([("A", hour(0), 0, None)], FULL, rooms=(1, 2)), "A-1 is full (GL-101 seats 1).", "Move A-1 lecture"),
    (
        school([("A", hour(0), 0, None, FIRST_HOUR), ("B", hour(0), 1, None)], CLASH),
        "A-1 clashes with B-1 lecture (Mon 0800).",
        "Move B-1 lecture",
    ),
    (
        school([("A", hour(0), 0, None, FIRST_HOUR), ("B", hour(0), 1, None, FIRST_HOUR)], CLASH),
        "A-1 clashes with B-1 lecture (Mon 0800).",
        "Give up B-1 for it",
    ),
    (
        school([("A", hour(0), 0, 1), ("A", hour(1), 0, 1)], [(0, "A", UNMET, 0), (1, "A", 0, 0)]),
        "A-1 is full (its limit is 1); the request is held to that section.",
        "Stop holding student S0 to A-1",
    ),
    (
        school([("A", hour(0), 0, None, FIRST_HOUR), ("B", hour(0), 1, None, {"within": TimeSet([hour(0)])})], CLASH),
        "A-1 clashes with B-1 lecture (Mon 0800).",
        "Allow B-1 lecture on Mon 0900",
    ),
    (
        school([("A", hour(0), 0, 1, FIRST_HOUR), ("B", hour(0), 1, None)], [*CLASH, (1, "A", 0)]),
        "A-1 clashes with B-1 lecture (Mon 0800) and is full (its limit is 1).",
        "Raise the seat limit of A-1 from 1 to 2",
    ),
    (
        school([("A", hour(0), 0, 1, FIRST_HOUR), ("B", hour(0), 1, None, FIRST_HOUR)], [*CLASH, (1, "A", 0)]),
        "A-1 clashes with B-1 lecture (Mon 0800) and is full (its limit is 1).",
        "Raise the seat limit of A-1 from 1 to 2 in the sections table, and then try Repair",
    ),
    (
        unplaced({"features": frozenset(["lab"])}),
        "A-1 lecture is not placed: it fits no room: none has lab.",
        "Let A-1 lecture do without lab",
    ),
]


@pytest.mark.parametrize(("editor", "reason", "title"), REQUEST_CASES)
def test_an_unmet_request_is_explained_and_mended(editor, reason, title):
    assert reasons(editor).of_request(0) == reason
    mends = mend_request(editor, 0)
    assert mends[0].title.startswith(title)
    assert_mends_hold(editor, mends)
    assert mends[0].proposal is None or mends[0].proposal.timetable.enrolments[0] != UNMET


def test_a_full_section_that_clashes_is_mended_in_one_step_where_a_move_will_do():
    editor = school([("A", hour(0), 0, 1, FIRST_HOUR), ("B", hour(0), 1, None)], [*CLASH, (1, "A", 0)])
    mend = mend_request(editor, 0)[0]
    assert (len(mend.changes), len(mend.proposal.moves), mend.proposal.effect.unmet) == (1, 1, -1)
