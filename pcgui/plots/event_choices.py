"""One event's distributions, arranged for drawing and put into words."""

import math
from collections.abc import Sequence

import numpy as np

from pcgui.grid.words import room_name
from solver_core.engines.distributions import Choices
from solver_core.model import NO_ROOM, Place, Problem, clock
from solver_core.project.matching import fitted_time
from solver_core.solving import Frame
from solver_core.wording import counted


class EventChoices:
    """Its choices are numbered in the order of the week."""

    def __init__(self, problem: Problem, choices: Choices, event: int) -> None:
        self.problem, self.choices, self.event = problem, choices, event
        own = np.arange(choices.offsets[event], choices.offsets[event + 1])
        numbers, inverse = np.unique(choices.times[own], return_inverse=True)
        # The term's weeks may have changed since the run.
        self._table = {number: fitted_time(problem, event, choices.table[number]) for number in numbers.tolist()}
        self._numbers = {time: number for number, time in self._table.items()}
        first_weekday, times = problem.calendar.first_weekday, list(self._table.values())
        days = np.array([min(((day - first_weekday) % 7 for day in time.weekdays), default=0) for time in times], int)
        starts = np.array([time.start for time in times], int)
        order = np.lexsort((choices.rooms[own], inverse, starts[inverse], days[inverse]))
        self._own = own[order]
        self.times, self.rooms = choices.times[self._own], choices.rooms[self._own]
        self.starts = starts[inverse][order]
        self.first_days = (days[inverse][order] + first_weekday) % 7
        self.have_more_days = np.array([len(time.weekdays) > 1 for time in times], bool)[inverse][order]
        self.are_of_times = problem.events[event].needs_room and bool((self.rooms == NO_ROOM).all())  # Not of rooms.

    def __len__(self) -> int:
        return len(self._own)

    def probabilities(self, frame: Frame) -> np.ndarray:
        return frame.collectives.probabilities[self._own].astype(np.float32)

    def by_choice_and_frame(self, frames: Sequence[Frame]) -> np.ndarray:
        return np.array([frame.collectives.probabilities.take(self._own) for frame in frames]).T

    def place(self, choice: int) -> Place:
        return Place(self._table[int(self.times[choice])], int(self.rooms[choice]))

    def find(self, place: Place) -> int | None:
        """A choice with no room stands for its time in any room."""
        at_time = self.times == self._numbers.get(place.time, -1)
        found = np.flatnonzero(at_time & ((self.rooms == place.room) | (self.rooms == NO_ROOM)))
        return int(found[0]) if len(found) else None

    def name(self, choice: int) -> str:
        return name_of(self.problem, self.event, self.place(choice))

    def short_name(self, choice: int) -> str:
        """Such as "MW 0900 wk 1–5, GL-104"."""
        time, room = self.place(choice)
        weeks = self.problem.calendar.week_names(time).partition(" ")[2]
        when = f"{time.day_letters} {clock(time.start)}" + (f" wk {weeks}" if weeks else "")
        return when if room == NO_ROOM else f"{when}, {room_name(self.problem, self.event, room)}"

    def spread(self, frame: Frame) -> str:
        if len(self) == 1:
            return "it has only one choice"
        shares = self.probabilities(frame).astype(np.float64)
        shares = shares[shares > 0] / max(shares.sum(), 1e-30)
        open_choices = round(math.exp(-shares @ np.log(shares)))
        words = "settled on one" if open_choices <= 1 else f"open to about {open_choices:,}"
        return f"{words} of {counted(len(self), 'choice')}"

    def likeliest(self, frame: Frame, most: int) -> list[int]:
        return np.argsort(-self.probabilities(frame), kind="stable")[:most].tolist()


def name_of(problem: Problem, event: int, place: Place) -> str:
    """Without a .tim slot's number, which would crowd the plots."""
    when = problem.calendar.describe(place.time)
    return when if place.room == NO_ROOM else f"{when} in {room_name(problem, event, place.room)}"


def percentage(share: float) -> str:
    if 0 < share < 0.001:
        return "<0.1%"
    return f"{share:.1%}" if 0 < share < 0.0995 else f"{share:.0%}"
