"""Slow work off the GUI thread. The work must not touch widgets; its callbacks run on the GUI thread."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget
from shiboken6 import isValid

from pcgui.running.errors import show_error
from pcgui.widgets.labels import plain_label
from solver_core.foreground import give_way, in_foreground

Outcome = TypeVar("Outcome")
Failed = Callable[[Exception], object]

PROGRESS_SECONDS = 0.05
DIALOG_DELAY_MS = 300
LONGEST_HOLD_SECONDS = 0.25


class Cancelled(BaseException):
    """Unwinds cancelled work. It is no Exception, so that the work's own error handling lets it through."""


@dataclass(eq=False)
class _Job:
    owner: "Background"
    work: Callable[[], Any]
    done: Callable[[Any], object] | None
    failed: Failed | None
    cancelled: bool = False
    outcome: Any = None
    error: Exception | None = None
    next_report: float = 0.0
    released: threading.Event = field(default_factory=threading.Event)


_jobs: dict[threading.Thread, _Job] = {}  # Only the GUI thread adds and removes, so Qt objects die on it.


class _Courier(QObject):
    """Outlives every Background, so a worker never signals a deleted object."""

    ended = Signal(object)
    progressed = Signal(object, int, int)

    def __init__(self) -> None:
        super().__init__()
        self.ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.progressed.connect(self._relay, Qt.ConnectionType.QueuedConnection)

    def release_after_painting(self, job: _Job) -> None:
        """Sharing the GIL would slow the rest of this turn, and the painting in the next, several times over."""
        QTimer.singleShot(1, self, lambda: QTimer.singleShot(1, self, job.released.set))

    def _deliver(self, thread: threading.Thread) -> None:
        thread.join()
        if (job := _jobs.pop(thread, None)) and isValid(job.owner):
            with in_foreground():
                job.owner._conclude(job)

    def _relay(self, thread: threading.Thread, done: int, total: int) -> None:
        if (job := _jobs.get(thread)) and not job.cancelled and isValid(job.owner):
            job.owner.progressed.emit(done, total)


_courier = cache(_Courier)


def _work() -> None:
    thread = threading.current_thread()
    job = _jobs[thread]
    job.released.wait(LONGEST_HOLD_SECONDS)
    try:
        job.outcome = job.work()
    except Cancelled:
        pass
    except Exception as error:
        job.error = error
    _courier().ended.emit(thread)


def report_progress(done: int = 0, total: int = 0) -> None:
    """For work to call now and then. Raises Cancelled once its result is no longer wanted."""
    thread = threading.current_thread()
    if job := _jobs.get(thread):
        give_way()
        if job.cancelled:
            raise Cancelled
        if total and time.monotonic() >= job.next_report:
            job.next_report = time.monotonic() + PROGRESS_SECONDS
            _courier().progressed.emit(thread, done, total)


class Background(QObject):
    """Does one piece of work at a time. The newest wins: starting cancels what is running or waiting."""

    progressed = Signal(int, int)
    idle = Signal()  # Comes just before the last piece's callback.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: _Job | None = None
        self._waiting: _Job | None = None

    @property
    def busy(self) -> bool:
        return self._running is not None

    def start(
        self, work: Callable[[], Outcome], done: Callable[[Outcome], object] | None = None, failed: Failed | None = None
    ) -> None:
        """An exception goes to `failed`, or else is shown."""
        self.cancel()
        self._waiting = _Job(self, work, done, failed)
        if self._running is None:
            self._advance()

    def cancel(self) -> None:
        """No callback follows."""
        self._waiting = None
        if self._running:
            self._running.cancelled = True

    def _advance(self) -> None:
        self._running, self._waiting = self._waiting, None
        if self._running is None:
            self.idle.emit()
            return
        _courier().release_after_painting(self._running)
        thread = threading.Thread(target=_work, name="background", daemon=True)
        _jobs[thread] = self._running
        thread.start()

    def _conclude(self, job: _Job) -> None:
        self._advance()
        if job.cancelled:
            return
        if job.error is None:
            if job.done:
                job.done(job.outcome)
        elif job.failed:
            job.failed(job.error)
        else:
            show_error(job.error)


def run_with_progress(
    parent: QWidget,
    label: str,
    work: Callable[[], Outcome],
    done: Callable[[Outcome], object] | None = None,
    failed: Failed | None = None,
    *,
    cancellable: bool = True,
) -> None:
    """Do the work, showing a modal progress dialog if it lasts. Returns at once."""
    dialog = QProgressDialog(parent)
    dialog.setWindowTitle("Please wait")
    dialog.setLabel(plain_label(label))
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumWidth(360)
    dialog.setAutoReset(False)
    dialog.setRange(0, 0)
    dialog.setMinimumDuration(DIALOG_DELAY_MS)
    dialog.setValue(0)
    background = Background(dialog)
    if cancellable:
        dialog.canceled.connect(background.cancel)
    else:
        dialog.setCancelButton(None)

    def show_progress(count: int, total: int) -> None:
        dialog.setMaximum(total)
        dialog.setValue(count)

    background.progressed.connect(show_progress)
    background.idle.connect(dialog.reset)
    background.idle.connect(dialog.deleteLater)
    background.start(work, done, failed)


def all_idle() -> bool:
    return not _jobs


def join_all() -> None:
    """Cancel all work and wait for its threads, as the window must before it closes."""
    for job in _jobs.values():
        if isValid(job.owner):
            job.owner.cancel()
        job.cancelled = True
        job.released.set()
    for thread in list(_jobs):
        thread.join()
