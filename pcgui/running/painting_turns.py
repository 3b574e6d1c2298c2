"""Makes other threads' slow Python wait while a window paints."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from solver_core.foreground import begin_turn, end_turn


class PaintingTurns(QObject):
    """A filter, since overriding `event` would hold the interpreter's lock through Qt's own share of the painting."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._painted = QTimer(self, singleShot=True, interval=0)
        self._painted.timeout.connect(end_turn)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.UpdateRequest:  # All of a window's painting is done within this one event.
            begin_turn()
            self._painted.start()
        return False
