"""The one moment of a run that everything in the watching layout shows."""

import time
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Self

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from pcgui.document import Document
from pcgui.plots.scales import EpochAxis
from pcgui.solve.controller import FRAME_MS
from solver_core.foreground import in_foreground
from solver_core.model import UNMET, Timetable
from solver_core.project.matching import fitted_time
from solver_core.solving import Frame, History, Stage, Status

READING_SECONDS = 0.2  # Figures that changed with every frame could not be read, and would slow the plots.
_EPOCH = attrgetter("epoch")


@dataclass(frozen=True, eq=False)
class Moment:
    history: History = field(default_factory=History)
    row: int = -1  # In the trace.
    epoch: int = 0
    stage: Stage | None = None
    frame: Frame | None = None
    timetable: Timetable | None = None  # The one on show. A stage's has no enrolments.
    is_present: bool = True  # The timetable is the document's own, and not a stage's.
    is_rewound: bool = False
    is_passing: bool = False  # Only the pictures show it. Words and figures keep to the last moment that was not.

    @property
    def has_live_frame(self) -> bool:
        """Whether the search was using distributions at this epoch."""
        trace = self.history.trace
        return (
            self.frame is not None
            and self.row >= 0
            and (self.frame.epoch == self.epoch or not np.isnan(trace["entropy"][self.row]))
        )


class Playhead(QObject):
    """Follows the newest epoch until it is moved back. It rests while nothing shows it."""

    moved = Signal()
    playing_changed = Signal()

    @classmethod
    def of(cls, document: Document) -> Self:
        return document.findChild(cls) or cls(document)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.moment = Moment()
        self.seconds = 15.0  # That playing the whole run takes.
        self.is_shown = False
        self._document = document
        self._epoch: float | None = None  # None follows the newest.
        self._built: tuple[Stage, Timetable] | None = None
        self._blank: Stage | None = None
        self._played_at = 0.0
        self._read: tuple[object, float, float] = None, 0.0, 0.0  # Of the last moment that was not passing.
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._play_on)
        document.problem_changed.connect(self._forget)
        document.busy_changed.connect(self.follow)
        document.changed.connect(self._take_change)
        document.snapshot_changed.connect(self._take_snapshot)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def set_shown(self, shown: bool) -> None:
        self.is_shown = shown
        self.follow()

    def follow(self) -> None:
        self._set_playing(False)
        self._epoch = None
        self._refresh()
        if not self.is_shown:
            self.moment, self._read = Moment(), (None, 0.0, 0.0)
            self._document.show_frame(None)
            self.moved.emit()

    def seek(self, epoch: float) -> None:
        """At the last epoch it follows the run again."""
        self._set_playing(False)
        self._go_to(epoch)

    def step(self, rows: int) -> None:
        epochs = self.moment.history.trace["epoch"]
        if len(epochs):
            self.seek(int(epochs[min(max(0, self.moment.row + rows), len(epochs) - 1)]))

    def toggle_playing(self) -> None:
        if not self.is_playing and self._epoch is None:
            self._go_to(0)
        self._played_at = time.monotonic()
        self._set_playing(not self.is_playing and self._epoch is not None)

    def play_for(self, seconds: float) -> None:
        """It moves evenly along the plots' axis, so that a short phase is not over in a blink."""
        if self._epoch is not None:
            axis = EpochAxis(self._document.history.trace)
            self._go_to(float(axis.epoch_at(axis.share(self._epoch) + seconds / self.seconds)))
        if self._epoch is None:
            self._set_playing(False)

    def _play_on(self) -> None:
        last, self._played_at = self._played_at, time.monotonic()
        with in_foreground():
            self.play_for(self._played_at - last)

    def _set_playing(self, playing: bool) -> None:
        if playing != self.is_playing:
            self._timer.start() if playing else self._timer.stop()
            self.playing_changed.emit()

    def _go_to(self, epoch: float) -> None:
        epochs = (self._document.history if self._document.is_open else History()).trace["epoch"]
        self._epoch = max(0, epoch) if len(epochs) and epoch < epochs[-1] else None
        self._refresh()

    def _forget(self) -> None:
        self._built = self._blank = None
        self.follow()

    def _take_change(self) -> None:
        document, moment = self._document, self.moment
        if document.is_open and not document.busy and document.history is not moment.history:
            self.follow()
        else:
            self._refresh()

    def _take_snapshot(self) -> None:
        snapshot = self._document.snapshot
        self._refresh(may_pass=bool(snapshot and snapshot.status is Status.RUNNING))

    def _is_passing(self, moment: Moment, may_pass: bool) -> bool:
        """A new timetable or phase is always told at once, so that all the figures agree."""
        trace, (told, told_seconds, told_at), now = moment.history.trace, self._read, time.monotonic()
        phase, seconds = (trace["phase"][moment.row], trace["seconds"][-1]) if len(trace) else (None, 0.0)
        news = moment.stage, moment.is_present, moment.has_live_frame, phase
        if may_pass and news == told and max(abs(seconds - told_seconds), now - told_at) < READING_SECONDS:
            return True
        self._read = news, float(seconds), now
        return False

    def _refresh(self, *, may_pass: bool = False) -> None:
        if self.is_shown:
            moment = self._find_moment() if self._document.is_open else Moment()
            self.moment = replace(moment, is_passing=self._is_passing(moment, may_pass))
            self._document.show_frame(self.moment.frame)
            self.moved.emit()

    def _find_moment(self) -> Moment:
        document, rewound = self._document, self._epoch is not None
        history = document.history if document.snapshot or not document.busy else History()
        epochs, stages, frames = history.trace["epoch"], history.stages, history.frames
        row = len(epochs) - 1
        if self._epoch is not None:
            row = min(row, max(0, int(np.searchsorted(epochs, int(self._epoch), "right")) - 1))
        epoch = int(epochs[row]) if row >= 0 else 0
        frames_so_far, stages_so_far = (bisect_right(each, epoch, key=_EPOCH) for each in (frames, stages))
        frame = frames[frames_so_far - 1] if frames_so_far else None
        stage = stages[stages_so_far - 1] if stages_so_far else None
        if stage is None and row >= 0 and (len(stages) > 1 or document.busy):
            # Where a timetable is found but not yet built, what is on show stays a moment longer.
            is_building = not stages and self.moment.is_present and not np.isnan(history.trace["distance"][row])
            stage = None if is_building else self._blank_stage()
        if stage is None or not (document.busy or rewound):
            return Moment(history, row, epoch, stage, frame, document.timetable, True, rewound)
        return Moment(history, row, epoch, stage, frame, self._timetable_of(stage), False, rewound)

    def _blank_stage(self) -> Stage:
        """For the epochs before the first timetable."""
        if self._blank is None:
            problem = self._document.problem
            empty, unplaced = Timetable.empty(problem), sum(not event.tba for event in problem.events)
            distance = sum(request.priority for request in problem.requests)
            self._blank = Stage(0, 0, distance, len(problem.requests), unplaced, 0, empty.meeting_times, empty.rooms)
        return self._blank

    def _timetable_of(self, stage: Stage) -> Timetable:
        if self._built is None or self._built[0] is not stage:
            problem = self._document.problem
            unseated = self._built[1].enrolments if self._built else (UNMET,) * len(problem.requests)
            times = (fitted_time(problem, event, time) for event, time in enumerate(stage.meeting_times))
            self._built = stage, Timetable.of(problem, times, stage.rooms, unseated)
        return self._built[1]
