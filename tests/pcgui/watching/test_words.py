from dataclasses import replace

import numpy as np
import pytest

from pcgui.plots.event_choices import EventChoices
from pcgui.watching.narration import narrate
from pcgui.watching.playhead import Moment
from pcgui.watching.whereabouts import whereabouts
from pcgui.watching.worth_watching import worth_watching
from solver_core.engines.distributions import Collectives
from solver_core.model import NOWHERE, Course, Request, Timetable
from solver_core.model.policy import ITC2019, QUARTER
from solver_core.model.tim import tim_problem
from solver_core.solving import TRACE_ROW, Frame, History, Method, Mode, Phase, RunSummary, Snapshot, Stage, Status
from tests.solving.scripted import choices_of, leaning

# Events 0 and 1 are large, and 0 alone shares students with the rest.
ATTENDANCE = [[0, 2]] * 3 + [[0, 3]] * 3 + [[1]] * 6
PROBLEM = tim_problem(room_seats=[9, 9], room_features=[[], []], event_features=[[]] * 4, attendance=ATTENDANCE)
CHOICES, SLOTS = choices_of(PROBLEM), PROBLEM.calendar.slots


def moment_with(places, *, epoch=5, found=5, thread=0):
    """At epoch 5 every event leans to the first slot and room."""
    timetable = Timetable.empty(PROBLEM).changed(places)
    trace = np.array([(epoch, 1, Phase.POLISHING, 1, 1, np.nan, 0, 0)], TRACE_ROW)
    stage = Stage(found, thread, 0, 0, 0, 0, timetable.meeting_times, timetable.rooms)
    return Moment(History(trace), 0, epoch, stage, Frame(5, leaning(CHOICES, 0.6)), timetable, is_present=False)


@pytest.mark.parametrize(
    ("moment", "words"),
    [
        (moment_with({0: (SLOTS[0], 0)}), "Placed at Mon 0800 in Room 0, its likeliest choice."),
        (
            moment_with({0: (SLOTS[1], 1)}),
            "Placed at Mon 0900 in Room 1. Its likeliest choice is Mon 0800 in Room 0 (60%)",
        ),
        (moment_with({0: (SLOTS[1], 1), 1: (SLOTS[0], 0)}), "Event 1"),
        (moment_with({0: NOWHERE, 2: (SLOTS[0], 1)}), "Event 2"),
        (moment_with({0: NOWHERE, 2: (SLOTS[0], 1)}, found=2), "Event 2 in this timetable, from epoch 2"),
        (moment_with({0: (SLOTS[1], 1)}, found=2), "dates from epoch 2"),
        (moment_with({0: (SLOTS[1], 1)}, thread=1), "the grid from another"),
        (moment_with({0: (SLOTS[1], 1)}, epoch=9, found=9), "directly since epoch 5"),
    ],
)
def test_an_event_away_from_its_likeliest_choice_says_why(moment, words):
    assert words in whereabouts(PROBLEM, 0, moment, EventChoices(PROBLEM, CHOICES, 0))


def test_the_default_event_is_large_contested_and_slow_to_settle():
    undecided = leaning(CHOICES, 0)
    assert worth_watching(PROBLEM, [Frame(0, undecided)])[0] == 0
    probabilities, own = undecided.probabilities.copy(), slice(CHOICES.offsets[1])
    probabilities[own] = leaning(CHOICES, 1).probabilities[own]
    assert worth_watching(PROBLEM, [Frame(0, Collectives(CHOICES, probabilities))])[-1] == 0


@pytest.mark.parametrize(
    ("distances", "costs", "outlook"),
    [
        ((9, 9, 4), (50, 50, 90), "Improving: distance down by 5 in the last 2 s, at some soft cost. Wait:"),
        (
            (0, 0, 0),
            (900, 900, 800),
            "Improving: soft cost down by 100 in the last 2 s. Everything fits, and the remaining 50 s",
        ),
        (
            (0, 0, 0),
            (900, 900, 899),
            "Improving slowly: soft cost down by 1 in the last 2 s. Everything fits, so it can be used",
        ),
        ((3, 0, 0), (900, 800, 800), "Nothing better in the last 2 s. Everything fits, so it can be used"),
    ],
)
def test_the_outlook_says_whether_it_improves_and_whether_to_wait(distances, costs, outlook):
    told = told_of(PROBLEM, distances, costs)
    assert (told.headline, told.outlook[: len(outlook)]) == ("Polishing", outlook)


def test_the_outlook_uses_the_words_of_its_kind_of_problem():
    term, priced = (replace(PROBLEM, policy=policy) for policy in (QUARTER, ITC2019))
    assert told_of(term, (9, 9, 4), (50, 50, 50)).outlook.startswith("Improving: 5 more requests met in the last 2 s.")
    assert "Every class is placed, and" in told_of(priced, (0, 0, 0), (900, 900, 800)).outlook


def test_a_fresh_attempt_is_not_said_to_be_fitting_in_what_the_grid_already_has():
    assert "fresh attempt" in told_of(PROBLEM, (0, 0, 0), (9, 9, 9), Phase.PLACING).doing
    assert "fresh attempt" not in told_of(PROBLEM, (1, 1, 1), (9, 9, 9), Phase.PLACING).doing


def test_a_run_that_was_cut_short_is_not_said_to_have_stopped_improving():
    early, full = (told_of(PROBLEM, (0, 0, 0), (9, 9, 9), busy=False, limit=limit).outlook for limit in (60, 10))
    assert (early, full) == (
        "It ended before its time limit, so Continue may gain more.",
        "It had all but stopped improving.",
    )


def test_a_run_that_did_worse_than_the_last_says_so():
    moment = moment_with({})
    runs = [RunSummary(1, Method.AUTO, Mode.FRESH, 1, 9, 0, 0, cost, moment.history.trace) for cost in (7, 9)]
    worse, better = (
        narrate(PROBLEM, replace(moment, history=replace(moment.history, runs=order)), None, busy=False, limit=9)
        for order in (runs, runs[::-1])
    )
    assert worse.outlook.startswith("The run before it did better") and worse.role == "warning"
    assert better.role == "good"


def told_of(problem, distances, costs, phase=Phase.POLISHING, *, busy=True, limit=60):
    rows = [(at, at, phase, 1, 1, np.nan, *best) for at, *best in zip((0, 8, 10), distances, costs, strict=True)]
    history, moment = History(np.array(rows, TRACE_ROW)), moment_with({})
    stage = replace(moment.stage, distance=distances[-1], unmet=distances[-1], soft_cost=costs[-1])
    snapshot = Snapshot(Status.RUNNING, Phase.POLISHING, 10, 0.2, None, history)
    return narrate(problem, replace(moment, history=history, row=2, stage=stage), snapshot, busy=busy, limit=limit)


def test_nobody_is_told_to_wait_for_a_course_that_is_not_offered():
    problem = replace(PROBLEM, courses=(*PROBLEM.courses, Course("Gone")), requests=(*PROBLEM.requests, Request(0, 4)))
    moment = moment_with({})
    snapshot = Snapshot(Status.RUNNING, Phase.POLISHING, 10, 0.2, None, moment.history)
    outlooks = [
        narrate(
            problem, replace(moment, stage=replace(moment.stage, unmet=unmet)), snapshot, busy=True, limit=60
        ).outlook
        for unmet in (1, 2)
    ]
    assert "Everything that is offered fits" in outlooks[0]
    assert "Wait:" in outlooks[1]


def test_a_class_that_lost_its_place_is_watched_first():
    start = Timetable.empty(PROBLEM).changed({event: (SLOTS[event], 0) for event in range(3)})
    assert worth_watching(PROBLEM, [Frame(0, leaning(CHOICES, 0))], start) == (3,)
