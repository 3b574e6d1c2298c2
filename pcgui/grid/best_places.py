"""The best free places for the class that is being moved. It can be dropped on one, wherever the room is."""

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from pcgui.document import Document
from pcgui.grid.mover import Mover
from pcgui.grid.words import brief_days
from pcgui.widgets.drawing import CENTRE, draw_text
from pcgui.widgets.theme import blend, colours
from solver_core.advice.drop_map import Drop
from solver_core.model import EVERY_WEEK

GAP = 6
TITLE = "Best free places"


class BestPlaces(QWidget):
    def __init__(self, document: Document, mover: Mover) -> None:
        super().__init__()
        self._document, self._mover = document, mover
        self.setAccessibleName(TITLE)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        mover.changed.connect(self.update)
        mover.pointer_moved.connect(self._follow)

    def targets(self) -> list[tuple[QRect, str, Drop]]:
        """As many as there is room for. One at the time of the last gives only its room."""
        found, width = list[tuple[QRect, str, Drop]](), self.fontMetrics().horizontalAdvance
        left, last_time = width(TITLE) + 3 * GAP, None
        for number, drop in enumerate(self._mover.best or (), 1):
            problem = self._document.problem
            choices = problem.events[self._mover.event_carried].time_choices
            time = drop.time if len({each.weeks for each in choices}) > 1 else drop.time._replace(weeks=EVERY_WEEK)
            room = problem.rooms[drop.room].name if drop.room >= 0 else ""
            when = "" if room and drop.time == last_time else brief_days(problem.calendar.describe(time))
            where = ", ".join(filter(None, (when, room))) if when else f"or in {room}"
            cost = f"  cost {drop.label}" if drop.label != "0" else ""
            words = f"{number}:  {where}{cost}"
            rect = QRect(left, 2, min(width(words) + 3 * GAP, self.width() - width(TITLE) - 4 * GAP), self.height() - 4)
            if rect.right() > self.width():
                break
            found.append((rect, words, drop))
            left, last_time = rect.right() + GAP, drop.time
        return found

    def _follow(self, pointer: QPoint) -> None:
        if self.isVisible():
            point = self.mapFromGlobal(pointer)
            self._mover.pick(next((drop for rect, _, drop in self.targets() if rect.contains(point)), None))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._follow(event.globalPosition().toPoint())
        self._mover.drop()

    def paintEvent(self, event: QPaintEvent) -> None:
        shades, best = colours(), self._mover.best
        title = "Looking for the best free places…" if best is None else TITLE if best else "No other place is free"
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_text(painter, self.rect().adjusted(GAP + 2, 0, 0, 0), title, shades.muted)
            for rect, words, drop in self.targets():
                picked = drop is self._mover.picked
                painter.setPen(QColor(shades.good))
                painter.setBrush(QColor(shades.good) if picked else blend(shades.base, shades.good, 0.14))
                painter.drawRoundedRect(QRectF(rect).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
                painter.setPen(QColor(shades.base if picked else shades.text))
                shown = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, rect.width() - GAP)
                painter.drawText(rect, int(CENTRE) | int(Qt.TextFlag.TextSingleLine), shown)
