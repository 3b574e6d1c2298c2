"""What the plots share: words that fit their place, and a pyqtgraph view that is built without stalling."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from types import ModuleType
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QHelpEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from pcgui.running.background import Background, all_idle
from pcgui.running.late_imports import late_import, make_qt_classes
from pcgui.widgets.drawing import shaped
from pcgui.widgets.labels import tooltip
from pcgui.widgets.theme import colours, theme
from solver_core.foreground import in_foreground

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
NARROWEST_PLOT = 190  # For small screens. From 1366 pixels up, each has 300 or more.
TEXTS_KEPT = 256
BUILDING_REST_MS = 15
_colour = cache(QColor)


class Type:
    """A font with its measurements."""

    def __init__(self, size: float, *, bold: bool = False) -> None:
        self.font = QFont(QApplication.font())
        self.font.setPointSizeF(self.font.pointSizeF() * size)
        self.font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        self.metrics = QFontMetricsF(self.font)
        self.height = round(self.metrics.height())
        self.width: Callable[[str], float] = lru_cache(TEXTS_KEPT)(self.metrics.horizontalAdvance)
        self.name = self.font.toString()


class Plot(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.small, self.plain, self.bold = Type(0.85), Type(0.95), Type(0.95, bold=True)
        self.texts: list[tuple[str, QRectF]] = []  # What was last written, and where.
        theme().changed.connect(self.update)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.update()

    def describe(self, point: QPointF) -> str:
        """The tooltip there."""
        return ""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(self.describe(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def paint_all_with(self, painter: QPainter) -> None:
        self._paint_with(painter)

    def _paint_with(self, painter: QPainter) -> None:
        self.texts = []
        painter.fillRect(self.rect(), QColor(colours().base))
        self.draw(painter)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_with(painter)

    def write(self, painter: QPainter, box: QRectF, words: str, style: Type, colour: str, align: float = LEFT) -> None:
        """One line in the middle of the box's height, cut short if need be."""
        words = " ".join(words.split())
        if (width := style.width(words)) > box.width():
            words = style.metrics.elidedText(words, Qt.TextElideMode.ElideMiddle, box.width())
            width = style.width(words)
        left = box.left() + align * (box.width() - width)
        top = box.center().y() - style.height / 2
        painter.setFont(style.font)
        painter.setPen(_colour(colour))
        painter.drawStaticText(round(left), round(top), shaped(words, style.name)[0])
        self.texts.append((words, QRectF(left, top, width, style.height)))


class ViewedPlot(Plot):
    """Words around a pyqtgraph view, which is loaded and built a step at a time, and again for a new theme."""

    built = Signal()

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.view: Any = None
        self._views: ModuleType | None = None
        self._steps: Iterator[None] = iter(())
        self._unfinished: Any = None
        self._loader = Background(self)
        self._builder = QTimer(self, interval=BUILDING_REST_MS)
        self._builder.timeout.connect(self._build_on)
        theme().changed.connect(self._begin_building)

    def make_view(self, views: ModuleType) -> tuple[Any, Iterator[None]]:
        """The view, and the steps that build it."""
        raise NotImplementedError

    def place_view(self) -> None:
        raise NotImplementedError

    def fill_view(self) -> None:
        raise NotImplementedError

    def prepare(self) -> None:
        """Call it before the plot is wanted."""
        if not (self._views or self._loader.busy):
            make_qt_classes()
            self._loader.start(_import_views, self._take_views)

    def refresh(self) -> None:
        self.refresh_view()
        self.update()

    def refresh_view(self) -> None:
        """The words stay as they are."""
        if self.view and self.isVisible():
            self.fill_view()

    def _take_views(self, views: ModuleType) -> None:
        self._views = views
        self._begin_building()

    def _begin_building(self) -> None:
        if self._views:
            for old in filter(None, (self.view, self._unfinished)):
                old.hide()
                old.deleteLater()
            self.view = None
            self._unfinished, self._steps = self.make_view(self._views)
            self._builder.start()

    def _build_on(self) -> None:
        if not (self.isVisible() or all_idle()):
            return  # Sharing the interpreter would make each step several times as long.
        with in_foreground():
            is_built = next(self._steps, True)
        if is_built:
            self._builder.stop()
            self.view, self._unfinished = self._unfinished, None
            self.view.show()
            self.place_view()
            self.refresh()
            self.built.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self.prepare()
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.view:
            self.place_view()
        self.refresh()

    def paint_all_with(self, painter: QPainter) -> None:
        super().paint_all_with(painter)
        if self.view:
            self.fill_view()
            self.view.paint_with(painter)


def _import_views() -> ModuleType:
    with late_import():
        from pcgui.plots import views
    return views
