"""In a scheduler's words: what the solver is doing, whether things are improving, and whether to wait."""

from typing import NamedTuple

import numpy as np

from pcgui.grid.words import classes
from pcgui.plots.phases import words_for
from pcgui.watching.playhead import Moment
from pcgui.widgets.labels import counted, figure
from solver_core.model import Problem
from solver_core.project.edits_since_run import any_has_moved
from solver_core.solving import Mode, Phase, Snapshot, Stage, Status

RECENT_SHARE, LEAST_RECENT_SECONDS = 0.2, 2.0  # Gains are judged over this much of the run so far.
WORTHWHILE_GAIN = 0.005
STALLED_PROGRESS = 0.6
SHORT_RUN_SECONDS = 5
CUT_SHORT = 0.9  # Of the time limit. Gains come late, so a quiet stretch before then says little.


class Narration(NamedTuple):
    headline: str
    doing: str
    outlook: str = ""
    role: str = "muted"  # Of the outlook.


COMPILING = Narration(
    "Getting ready",
    "Compiling the solver for this computer, which happens only once and can take a minute.",
    "The run then begins by itself, with its full time. Meanwhile you can look at the timetable.",
)


def clock_time(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"


def span(seconds: float) -> str:
    if seconds >= 180:
        return f"{seconds / 3600:.1f} hours" if seconds >= 5400 else f"{seconds / 60:.0f} min"
    return f"{seconds:.0f} s" if seconds >= 1.95 else f"{seconds:.1f} s"


def narrate(problem: Problem, moment: Moment, snapshot: Snapshot | None, *, busy: bool, limit: float) -> Narration:
    if moment.row < 0:
        if busy:
            return Narration("Getting ready", "Working out the times and rooms that each class may have.")
        return Narration(
            "No run to show", "Press Solve to watch a timetable take shape, or Step to go an epoch at a time."
        )
    row = moment.history.trace[moment.row]
    phase, (gain, improving) = words_for(row["phase"]), _recent_gain(problem, moment)
    phase = phase._replace(doing=_doing(problem, moment))
    if moment.is_rewound:
        gain = gain if moment.stage else "This run's timetables were not kept, so the grid shows the present one."
        return Narration(f"Playback: {phase.name.lower()}", phase.doing, gain)
    if not (busy and snapshot):
        return _after_the_run(problem, moment, improving, limit)
    if snapshot.status is Status.PAUSED:
        return Narration(
            f"Paused: {phase.name.lower()}", phase.doing, "Step runs one more epoch, and Resume carries on."
        )
    left, stage = span(max(0, limit - snapshot.seconds)), moment.stage
    if stage is None or not _is_complete(problem, stage):
        wait = f"Wait: not everything fits yet, and the search has up to {left} left."
        if row["phase"] == Phase.REPAIRING:
            wait = "It ends by itself in a few seconds if nothing more fits, and then lists what is left out."
        elif not improving and snapshot.progress > STALLED_PROGRESS:
            wait = f"The rest may be impossible. The search has up to {left} left, or stop to see why."
        return Narration(phase.name, phase.doing, f"{gain} {wait}", "warning")
    advice = f"and the remaining {left} should improve it further."
    if row["phase"] == Phase.REPAIRING:
        advice = "and it ends by itself once it finds no smaller change."
    elif limit - snapshot.seconds < LEAST_RECENT_SECONDS:
        advice = "and the run is about to end."
    elif not improving:  # A quiet stretch says little, since the search is still cooling.
        advice = f"so it can be used now. Gains often come late, so wait the remaining {left} if you can."
    return Narration(phase.name, phase.doing, f"{gain} {_all_fits(problem, stage.unmet)}, {advice}", "good")


def _is_complete(problem: Problem, stage: Stage) -> bool:
    return not stage.unplaced and stage.unmet <= problem.derived(_not_offered)


def _doing(problem: Problem, moment: Moment) -> str:
    phase = moment.history.trace["phase"][moment.row]
    if phase == Phase.PLACING and moment.stage and _is_complete(problem, moment.stage):
        return "Fitting the last ones into a fresh attempt. The grid keeps the best timetable so far."
    if phase == Phase.POLISHING and problem.policy.clashes_priced:
        return "Trying small changes. Later it reheats one part at a time, so the temperature jumps."
    return words_for(phase).doing


def _not_offered(problem: Problem) -> int:
    """Requests that no timetable can meet, since the course has no sections."""
    wanting = (
        each
        for own, offered in zip(problem.course_requests, problem.course_sections, strict=True)
        if not offered
        for each in own
    )
    alternatives = (problem.requests[request].alternative for request in wanting)
    return sum(course is None or not problem.course_sections[course] for course in alternatives)


def _all_fits(problem: Problem, unmet: float) -> str:
    if problem.policy.clashes_priced:
        return "Every class is placed"  # Students may still have clashes.
    return "Everything that is offered fits" if unmet else "Everything fits"


def _after_the_run(problem: Problem, moment: Moment, improving: bool, limit: float) -> Narration:
    last, stage = moment.history.trace[-1], moment.stage
    seconds = moment.history.runs[-1].seconds if moment.history.runs else float(last["seconds"])
    headline, role = f"Ran for {span(seconds)}", "good"
    if stage and moment.timetable and any_has_moved(problem, stage, moment.timetable):
        return Narration(headline, "The timetable has been changed since.", "Replay shows the run as it was.")
    unmet = stage.unmet if stage else last["distance"]
    if unmet > problem.derived(_not_offered) or (stage and stage.unplaced):
        doing, role = "Not everything fits.", "warning"
        outlook = (
            "Continue may fit in more." if improving else "Click the figures above to see what is left out, and why."
        )
    elif not last["soft_cost"]:
        doing, outlook = f"{_all_fits(problem, unmet)}, at no soft cost.", "No timetable can be better."
    else:
        doing = f"{_all_fits(problem, unmet)}."
        if problem.policy.clashes_priced and problem.requests:
            doing += " Students' clashes are allowed here, and count in the soft cost."
        outlook = (
            "It was still improving, so Continue may gain more." if improving else "It had all but stopped improving."
        )
        if not improving and seconds < CUT_SHORT * limit and last["phase"] != Phase.REPAIRING:
            outlook = "It ended before its time limit, so Continue may gain more."
    ranks = [(run.unmet, run.unplaced, run.soft_cost) for run in moment.history.runs[-2:]]
    if ranks[1:] and ranks[0] < ranks[1] and moment.history.runs[-1].mode is Mode.FRESH:
        outlook, role = "The run before it did better. Solve ▸ Alternatives has the timetable from before.", "warning"
    if seconds < SHORT_RUN_SECONDS:
        outlook += " Press Replay to watch it slowly."
    return Narration(headline, doing, outlook, role)


def _recent_gain(problem: Problem, moment: Moment) -> tuple[str, bool]:
    """A sentence, and whether the gain is worth waiting for."""
    trace = moment.history.trace[: moment.row + 1]
    now = trace[-1]
    distance, cost = (
        (moment.stage.distance, moment.stage.soft_cost) if moment.stage else (now["distance"], now["soft_cost"])
    )
    recent = max(LEAST_RECENT_SECONDS, RECENT_SHARE * now["seconds"])
    then = trace[min(len(trace) - 1, int(np.searchsorted(trace["seconds"], now["seconds"] - recent)))]
    lately = f"in the last {span(recent)}" if now["seconds"] > recent else "so far"
    if len(trace) < 2 or np.isnan(then["distance"]):
        return "The first timetables are taking shape.", True
    if distance < then["distance"]:
        fall = int(then["distance"] - distance)
        gain = f"distance down by {fall:,}" if problem.policy.whole_events else f"{counted(fall, 'more request')} met"
        return f"Improving: {gain} {lately}{', at some soft cost' * bool(cost > then['soft_cost'])}.", True
    earlier = [stage for stage in moment.history.stages if stage.epoch <= then["epoch"]]
    if earlier and moment.stage and (placed := earlier[-1].unplaced - moment.stage.unplaced) > 0:
        return f"Improving: {classes(placed)} placed {lately}.", True
    if distance == then["distance"] and cost < then["soft_cost"]:
        worthwhile = bool(then["soft_cost"] - cost >= WORTHWHILE_GAIN * then["soft_cost"])
        verdict = "Improving" if worthwhile else "Improving slowly"
        return f"{verdict}: soft cost down by {figure(then['soft_cost'] - cost)} {lately}.", worthwhile
    return f"Nothing better {lately}.", False
