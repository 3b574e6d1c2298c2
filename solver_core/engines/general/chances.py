"""The distributions that a term's events draw from, as they are shown."""

from functools import cached_property

import numpy as np

from solver_core.engines.distributions import Choices, Collectives, Pressure, narrowed
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.keeping import list_probabilities
from solver_core.engines.worker import Worker
from solver_core.model import NO_ROOM

WHOLE_FRAMES = 24  # At the start of a run, where they change fastest.
SHARE = 0.02  # Of the search's work, for the events that nobody watches.


class Chances:
    """Listing every event's takes as long as an epoch. So in a run at full speed, those not watched take turns."""

    def __init__(self, worker: Worker, annealer: Annealer) -> None:
        self.worker, self.annealer, self._problem = worker, annealer, annealer.layout.problem
        self._probabilities = np.zeros(len(annealer.search.choices), np.float32)
        self._narrowed = np.zeros(len(annealer.search.choices), np.float16)
        self._frames = self._turn = self._listed_at = 0
        self._steps_each = 1.0
        self._pressures: Pressure | None = None

    def __call__(self) -> Collectives:
        annealer, steps, events = self.annealer, int(self.annealer.control["steps"]), self.annealer.events
        if self._frames >= WHOLE_FRAMES and self.worker.is_hurried:
            events = events[self._turn :][: 1 + int(SHARE * (steps - self._listed_at) / self._steps_each)]
            self._turn = (self._turn + len(events)) % max(1, len(annealer.events))
        else:
            self._turn = 0
        # In one call and small pieces: after each that frees the GIL, the search must wait for a window to paint.
        watched, offsets = self.worker.watched, self._choices.offsets
        listed = np.concatenate((events, np.array(watched, np.int32)))
        taken = list_probabilities(annealer.reference, listed, self._probabilities)
        for first, last in [*zip(events[:1], events[-1:], strict=True), *zip(watched, watched, strict=True)]:
            own = slice(offsets[first], offsets[last + 1])
            self._narrowed[own] = narrowed(self._probabilities[own])
        if not self._frames:
            self._steps_each = max(1.0, taken / max(1, len(listed)))
        if not self._turn or self._pressures is None:
            self._pressures = self._pressure()
        self._frames, self._listed_at = self._frames + 1, steps
        return Collectives(self._choices, self._narrowed.copy(), self._pressures)

    @cached_property
    def _choices(self) -> Choices:
        """An event draws a time, and then takes the best room that is free."""
        search = self.annealer.search
        offsets = np.append(0, search.events["times_end"]).astype(np.int64)
        rooms = np.full(len(search.choices), NO_ROOM, np.int32)
        return Choices(offsets, np.array(search.choices["time"]), rooms, self.annealer.layout.times)

    def _pressure(self) -> Pressure:
        """Requests pass their multipliers to their sections' events, and events to their instructors and rooms."""
        search, problem = self.annealer.search, self._problem
        so_far = np.append(0, np.cumsum(np.maximum(search.multipliers - search.floors, 0), dtype=np.float64))
        excess = np.diff(so_far[np.append(search.seats["pairs"], len(search.floors))])
        by_option = np.bincount(search.seats["option"], excess, len(search.options))
        (options, sections), (teachers, taught) = self._memberships
        by_event = np.bincount(sections, by_option[options], len(search.sections))[search.events["section"]]
        rooms = np.bincount(search.events["room"] + 1, by_event, len(problem.rooms) + 1)[1:]
        return Pressure(by_event, np.bincount(teachers, by_event[taught], len(problem.instructors)), rooms)

    @cached_property
    def _memberships(self) -> tuple[np.ndarray, ...]:
        lists = self.annealer.layout.options.enrolments, self._problem.instructor_events
        pairs = ([(owner, member) for owner, own in enumerate(each) for member in own] for each in lists)
        return tuple(np.array(each, np.int64).reshape(-1, 2).T for each in pairs)
