import random
from dataclasses import replace

import pytest

from solver_core.advice.costs import costs_by_goal, event_costs
from solver_core.advice.drop_map import DropMap, Verdict
from solver_core.advice.edits import Editor
from solver_core.errors import InputError
from solver_core.model import NO_ROOM, UNMET, UNPLACED, Locks
from solver_core.rules import score
from tests.advice.situations import NAMES, WEEK, assert_promise_kept, hour, school, situation, starts


@pytest.mark.parametrize("name", NAMES)
def test_every_cell_of_the_drop_map_says_what_the_move_does(name):
    editor, rng = situation(name), random.Random(1)
    problem, seen = editor.problem, set()
    for event in {*rng.sample(range(len(problem.events)), 7), *editor.locks.events}:
        drop_map = DropMap(editor, event)
        seen.add(drop_map.of_place(*editor.timetable.place(event)).verdict)
        cells = [(*start, room) for start in starts(problem) for room in range(-1, len(problem.rooms))]
        rng.shuffle(cells)
        quick = DropMap(editor, event)
        for day, minute, room in cells[:70]:
            assert quick.verdicts(day, minute).get(room, Verdict.BARRED) is drop_map.at(day, minute, room).verdict
        for drop in dict.fromkeys(drop for cell in cells[:70] for drop in drop_map.ways(*cell)):
            seen.add(drop.verdict)
            assert drop_map.explain(drop).endswith(".")
            if drop.verdict is Verdict.BARRED:
                with pytest.raises(InputError):
                    editor.move(event, drop.time, drop.room)
            elif drop.verdict is not Verdict.HERE:
                proposal = editor.move(event, drop.time, drop.room)
                assert drop.effect in (None, proposal.effect)
                assert tuple(move.event for move in proposal.moves[1:]) == drop.displaced
                if drop.effect:
                    assert drop.lost == sum(not change.new for change in proposal.seat_changes)
                if rng.random() < 0.3:
                    assert_promise_kept(problem, editor.timetable, editor.locks, proposal)
    assert {Verdict.HERE, Verdict.DISPLACES, Verdict.BARRED} <= seen


@pytest.mark.parametrize("name", NAMES)
def test_unplacing_and_moving_students_keep_their_promises(name):
    editor = situation(name)
    problem, timetable = editor.problem, editor.timetable
    movable = [event for event, time in enumerate(timetable.meeting_times) if time and event not in editor.locks.events]
    proposals = [editor.unplace(movable[start : start + 2]) for start in range(0, len(movable), 3)]
    for request in range(0, len(problem.requests), 3) if not problem.policy.whole_events else ():
        for section in problem.enrolments_for(request):
            try:
                proposals.append(editor.move_student(request, section))
            except InputError as refusal:
                assert any(words in str(refusal) for words in ("is full", "not fully placed", "at the same time"))
            else:
                assert proposals[-1].timetable.enrolments[request] == section
    for proposal in proposals:
        assert_promise_kept(problem, timetable, editor.locks, proposal)


@pytest.mark.parametrize("name", ["quarter-1", "tim-1", "itc-1"])
def test_an_events_cost_is_what_its_removal_saves(name):
    editor = situation(name)
    problem, timetable = editor.problem, editor.timetable
    whole, totals = score(problem, timetable), event_costs(problem, timetable)
    for event in range(len(problem.events)):
        if not editor.base.section_placed[problem.events[event].section]:
            continue
        events = (*problem.events[:event], replace(problem.events[event], tba=True), *problem.events[event + 1 :])
        rest = score(replace(problem, events=events), timetable.changed({event: (UNPLACED, NO_ROOM)}))
        saved = {
            goal: weight * (whole.soft[goal] - rest.soft[goal]) for goal, weight in problem.weights.items() if weight
        }
        assert costs_by_goal(editor, event) == saved
        assert totals[event] == sum(saved.values())


def test_a_student_who_would_clash_changes_section():
    editor = school(
        [("A", hour(0), 0, None), ("A", hour(1), 0, None), ("B", hour(2), 1, None)], [(0, "A", 0), (0, "B", 2)]
    )
    for event, time, room in ((2, hour(0), 1), (0, hour(2), 0)):
        proposal = editor.move(event, time, room)
        assert proposal.timetable.seats == (1, 2)
        assert proposal.steps[-1] == "Student S0 changes from A-1 to A-2."


def test_a_classmate_makes_room_in_a_full_section():
    sections = [("A", hour(0), 0, 1), ("A", hour(1), 0, 1), ("B", hour(2), 1, None)]
    editor = school(sections, [(0, "A", 0), (0, "B", 2), (1, "A", 1)])
    assert editor.move(0, hour(2), 0).timetable.seats == (1, 2, 0)
    assert editor.move_student(0, (1,)).timetable.seats == (1, 2, 0)


def test_waiting_students_are_seated_once_there_is_time_or_room():
    clash = school([("A", hour(0), 0, None), ("B", hour(0), 1, None)], [(0, "A", 0), (0, "B", UNMET)])
    assert clash.move(0, hour(1), 0).effect.unmet == clash.move(1, hour(1), 1).effect.unmet == -1
    full = school([("A", hour(0), 0, None)], [(0, "A", 0), (1, "A", UNMET), (2, "A", UNMET)], rooms=(1, 2, 3))
    assert [DropMap(full, 0).at(0, 480, room).effect.unmet for room in (1, 2)] == [-1, -2]


def test_a_small_room_is_marked_with_the_seats_it_lacks():
    editor = school([("A", hour(0), 0, None)], [(student, "A", 0) for student in range(5)], rooms=(5, 3))
    assert DropMap(editor, 0).at(0, 540, 1).label == "2 short"
    assert editor.move(0, hour(1), 1).effect.unmet == 2


def test_a_cell_stands_for_the_pattern_that_keeps_the_shape_and_the_others_are_one_step_away():
    four_days, two_days = (
        [WEEK.block(days, start, length) for start in range(7)] for days, length in (((0, 1, 2, 3), 1), ((0, 2), 2))
    )
    patterns = {"time_choices": dict.fromkeys((*four_days, *two_days), 0)}
    tuesday = WEEK.block([1], 4, 1)
    sections = [("A", four_days[0], 0, None, patterns), ("B", tuesday, 0, None, {"time_choices": {tuesday: 0}})]
    drop_map = DropMap(school(sections, []), 0)
    assert drop_map.at(0, 600, 0).time == four_days[2]
    ways = [way[:2] for way in drop_map.ways(0, 720, 0)]
    assert ways == [(Verdict.DISPLACES, four_days[4]), (Verdict.FREE, two_days[4])]
    assert drop_map.at(0, 720, None)[:3] == (Verdict.FREE, four_days[4], 1)
    assert drop_map.at(1, 720, 0).displaced == (1,)
    assert drop_map.at(4, 720, 0)[:2] == (Verdict.BARRED, UNPLACED)
    assert drop_map.explain(drop_map.at(4, 720, 0)) == (
        "A-1 lecture cannot start then. It meets Mon Tue Wed Thu for 1 hour, starting from 0800 to 1400; "
        "or Mon Wed for 2 hours, starting from 0800 to 1400."
    )
    assert len(drop_map.starts()) == 4 * 7
    assert {drop.time for drop in drop_map.best(20)} == {*four_days, *two_days}


def test_locks_refuse_edits_by_name():
    editor = school([("A", hour(0), 0, None), ("B", hour(1), 1, None)], [], locks=Locks({0: hour(0)}, {1: 1}))
    with pytest.raises(InputError, match="it is locked to Mon 0800"):
        editor.move(0, hour(2), 0)
    with pytest.raises(InputError, match="it is locked to GL-102"):
        editor.move(1, hour(2), 0)
    with pytest.raises(InputError, match="Unlock A-1 lecture first"):
        editor.unplace([0])
    assert editor.move(0, hour(0), 2).timetable.rooms == (2, 1)
    with pytest.raises(InputError, match="GL-101 holds A-1 lecture, which is locked"):
        Editor(editor.problem, editor.timetable, Locks({0: hour(0)})).move(1, hour(0), 0)


def test_related_events_share_students_or_instructors():
    taught = {"instructors": (0,)}
    sections = [
        ("A", hour(0), 0, None, taught),
        ("B", hour(1), 0, None, taught),
        ("C", hour(2), 0, None),
        ("D", hour(3), 0, None),
    ]
    assert school(sections, [(0, "A", 0), (0, "C", 2), (1, "D", 3)]).related(0) == {1, 2}
