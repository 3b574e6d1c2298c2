"""Where the watched event is, and why, if that is not its likeliest choice."""

from collections.abc import Sequence

from pcgui.grid.words import room_name
from pcgui.plots.event_choices import EventChoices, name_of, percentage
from pcgui.watching.playhead import Moment
from solver_core.model import NO_ROOM, Place, Problem, Timetable
from solver_core.project.edits_since_run import has_moved
from solver_core.rules import rulebook

AS_LIKELY = 0.98


def whereabouts(problem: Problem, event: int, moment: Moment, choices: EventChoices | None) -> str:
    assert moment.timetable
    place, frame = moment.timetable.place(event), moment.frame
    if problem.events[event].tba:
        return "It is not timetabled, so it has no time or room to choose."
    where = f"Placed at {name_of(problem, event, place)}" if place.time else "Not placed"
    if not (choices and frame):
        return f"{where}."
    shares, held = choices.probabilities(frame), choices.find(place)
    top = int(shares.argmax())
    if held is not None and shares[held] >= AS_LIKELY * shares[top]:
        alone = (shares >= AS_LIKELY * shares[top]).sum() == 1
        return f"{where}, {'its likeliest choice' if alone else 'one of its likeliest choices'}."
    wanted, chance = choices.place(top), percentage(shares[top])
    reason, verb = _why_not(problem, event, moment, wanted), "is" if moment.has_live_frame else "was"
    if wanted.time == place.time and wanted.room != NO_ROOM:
        room = room_name(problem, event, wanted.room)
        return f"{where}, its likeliest time. Its likeliest room {verb} {room} ({chance}), but {reason}."
    return f"{where}. Its likeliest choice {verb} {choices.name(top)} ({chance}), but {reason}."


def _why_not(problem: Problem, event: int, moment: Moment, wanted: Place) -> str:
    stage, frame, timetable = moment.stage, moment.frame, moment.timetable
    assert frame and timetable
    if stage and moment.is_present and has_moved(problem, stage, timetable, event):
        return "it was moved after the run"
    if not moment.has_live_frame:
        return f"the search has moved classes directly since epoch {frame.epoch:,}"
    if stage and stage.thread:
        return "these chances are from one search, and the grid from another that did better"
    layout, older = _Layout(timetable, wanted.room), stage if stage and stage.epoch != frame.epoch else None
    if conflict := next(rulebook(problem).conflicts(layout, event, *wanted), None):
        return conflict.words(problem).rstrip(".") + (
            f" in this timetable, from epoch {older.epoch:,}" if older else ""
        )
    if older:
        return f"this timetable, the best so far, dates from epoch {older.epoch:,}"
    return "the search also tries less likely choices"


class _Layout:
    """Enough for the rules to judge a place in one room."""

    def __init__(self, timetable: Timetable, room: int) -> None:
        self.meeting_times, self.rooms = timetable.meeting_times, timetable.rooms
        there = [event for event, each in enumerate(self.rooms) if each == room]
        self.room_events: Sequence[Sequence[int]] = [there] * (room + 1)
