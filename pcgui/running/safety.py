"""Keeps the process sound: no exception goes unseen, and no Qt object dies on a worker thread."""

import gc
import math
import sys
import threading
import time
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from pcgui.running.errors import show_error

QUIET_SECONDS = 30
COLLECT_MS = 250
COLLECTIONS_PER_OLDER = 3
IDLE_TICKS = 12
LONGEST_WAIT = 200  # Collections of the middle generation.


class Safety(QObject):
    """Takes over the exception hooks and the garbage collector, for as long as the application runs."""

    _raised = Signal(object)

    def __init__(self, application: QObject) -> None:
        super().__init__(application)
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)  # Never from within a paint.
        self._last_place: object = None
        self._quiet_until = 0.0
        self._idle_ticks = 0
        sys.excepthook = self._catch
        threading.excepthook = self._catch_from_thread
        gc.disable()
        timer = QTimer(self, interval=COLLECT_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        self._raised.emit(error)

    def _catch_from_thread(self, caught: threading.ExceptHookArgs) -> None:
        if caught.exc_value:
            self._catch(caught.exc_type, caught.exc_value, caught.exc_traceback)

    def _show(self, error: BaseException) -> None:
        """A fault in painting recurs as soon as its message closes, which must not leave the user trapped."""
        place = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if place != self._last_place or time.monotonic() > self._quiet_until:
            self._last_place, self._quiet_until = place, math.inf
            show_error(error)
            self._quiet_until = time.monotonic() + QUIET_SECONDS

    def _collect(self) -> None:
        """A full collection stalls the window, so as a rule it waits until nothing has been made for a while."""
        young, middle, old = gc.get_count()
        self._idle_ticks = 0 if young > gc.get_threshold()[0] else self._idle_ticks + 1
        if old >= LONGEST_WAIT or (old >= COLLECTIONS_PER_OLDER and self._idle_ticks >= IDLE_TICKS):
            gc.collect(2)
        elif not self._idle_ticks:
            gc.collect(1 if middle >= COLLECTIONS_PER_OLDER else 0)
