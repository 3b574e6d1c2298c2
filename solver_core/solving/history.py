"""Records a run's epochs in bounded memory."""

import numpy as np

from solver_core.engines.distributions import Collectives
from solver_core.solving.snapshots import TRACE_ROW, Frame, History, Phase

MAX_ROWS = 1 << 16
MAX_FRAMES = 200
MIN_FRAMES = 12
FRAME_BYTES = 48 << 20
SUMMARY_ROWS = 400

_ROW_BYTES = np.dtype((np.void, TRACE_ROW.itemsize))  # NumPy copies these far faster than rows with fields.


def thinned(trace: np.ndarray) -> np.ndarray:
    """A few hundred rows, closer together at the start, where most happens."""
    if len(trace) <= SUMMARY_ROWS:
        return trace.copy()
    return trace[np.unique(np.rint(np.linspace(0, 1, SUMMARY_ROWS) ** 2 * (len(trace) - 1)).astype(int))]


class Recorder:
    """Keeps every row and frame until full, then drops every other one and halves its rate. Not thread-safe.

    Only the phase with the most rows is thinned, so that a short phase stays whole beside a long one.
    """

    def __init__(self) -> None:
        self.epochs = 0
        self._rows = np.empty(MAX_ROWS, TRACE_ROW)  # Histories share these rows, so one is never written twice.
        self._row_count = 0
        self._row_strides = dict.fromkeys(Phase, 1)
        self._phase_epochs = dict.fromkeys(Phase, 0)
        self._last_row: tuple[float, ...] | None = None
        self._frames: list[Frame] = []
        self._frame_stride = 1
        self._epochs_with_frames = 0
        self._last_frame: Frame | None = None
        self._history: History | None = None

    def add_row(self, seconds: float, phase: Phase, *values: float) -> None:
        """Count an epoch. The values are the rest of TRACE_ROW's."""
        self._last_row = (self.epochs, seconds, phase, *values)
        self._history = None
        if self._phase_epochs[phase] % self._row_strides[phase] == 0:
            self._rows[self._row_count] = self._last_row
            self._row_count += 1
            if self._row_count == len(self._rows):
                self._thin_rows()
        self._phase_epochs[phase] += 1
        self.epochs += 1

    def _thin_rows(self) -> None:
        phases = self._rows["phase"]
        longest = Phase(int(np.bincount(phases).argmax()))
        kept = np.delete(self._rows.view(_ROW_BYTES), np.flatnonzero(phases == longest)[1::2])
        self._rows = np.empty_like(self._rows)
        self._rows.view(_ROW_BYTES)[: len(kept)] = kept
        self._row_count = len(kept)
        self._row_strides[longest] *= 2

    def frame_is_due(self) -> bool:
        """Count an epoch that has distributions, and say whether to keep them."""
        self._epochs_with_frames += 1
        return (self._epochs_with_frames - 1) % self._frame_stride == 0

    def add_frame(self, epoch: int, collectives: Collectives, *, keep: bool) -> None:
        self._last_frame = Frame(epoch, collectives)
        self._history = None
        if self._frames and self._frames[-1].epoch == epoch:
            self._frames[-1] = self._last_frame
        elif keep:
            self._frames.append(self._last_frame)
            capacity = max(MIN_FRAMES, min(MAX_FRAMES, FRAME_BYTES // max(1, collectives.probabilities.nbytes)))
            if len(self._frames) > capacity:
                self._frames = self._frames[::2]
                self._frame_stride *= 2

    def amend_best(self, distance: float, soft_cost: float) -> None:
        """Show in the newest row a timetable found since."""
        if self._last_row:
            self._last_row = (*self._last_row[:-2], distance, soft_cost)
            self._history = None

    def history(self) -> History:
        """The same object until something more is recorded."""
        if self._history is None:
            frames = tuple(self._frames)
            if self._last_frame and not (frames and frames[-1] is self._last_frame):
                frames += (self._last_frame,)
            self._history = History(self._trace(), frames)
        return self._history

    def _trace(self) -> np.ndarray:
        trace = self._rows[: self._row_count]
        if self._last_row:
            newest = np.array([self._last_row], TRACE_ROW)
            if trace[-1:].tobytes() != newest.tobytes():
                older = trace[:-1] if trace["epoch"][-1] == self._last_row[0] else trace
                trace = np.concatenate((older.view(_ROW_BYTES), newest.view(_ROW_BYTES))).view(TRACE_ROW)
        trace.flags.writeable = False
        return trace
