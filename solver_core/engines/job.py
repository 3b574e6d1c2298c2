"""What a search is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass

from solver_core.engines.settings import Mode, Settings
from solver_core.model import NOWHERE, Locks, Problem, Timetable
from solver_core.rules import make_valid


@dataclass(frozen=True)
class Job:
    problem: Problem
    settings: Settings
    mode: Mode
    locks: Locks
    start: Timetable  # Valid and true to the locks. In a fresh run it places only locked events.
    given: Timetable  # As given, so perhaps invalid. A repair counts its moves from this.
    checkpoint: Callable[[], None] = lambda: None  # Set-up calls it often. It raises when the run must end.

    @property
    def pinned(self) -> frozenset[int]:
        """Locked events that are placed at the start. They must never become unplaced."""
        return frozenset(event for event in self.locks.events if self.start.meeting_times[event])


def make_job(problem: Problem, settings: Settings, mode: Mode, given: Timetable | None, locks: Locks) -> Job:
    if given is None:
        given, mode = Timetable.empty(problem), Mode.FRESH
    locked = locks.events
    if mode is Mode.FRESH and not locked:
        return Job(problem, settings, mode, locks, Timetable.empty(problem), given)
    dropped = [
        event
        for event, place in enumerate(zip(given.meeting_times, given.rooms, strict=True))
        if not locks.allow(event, *place) or (mode is Mode.FRESH and event not in locked)
    ]
    start, _ = make_valid(problem, given.changed(dict.fromkeys(dropped, NOWHERE)), locked)
    return Job(problem, settings, mode, locks, start, given)
