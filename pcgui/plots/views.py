"""The pyqtgraph views inside the plots. This module is imported late, and off the GUI thread.

Every view runs from 0 to 1, and is given shares and ticks. Changing a range costs several times a frame's drawing.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsItem,
    QGraphicsLineItem,
    QGraphicsRectItem,
    QGraphicsView,
    QWidget,
)

from pcgui.plots.scales import Ticks
from pcgui.widgets.theme import blend, colours

GAP = 4  # Between plots.
FEWEST_ROWS = 8  # Qt draws nothing of an image whose one row is stretched over a whole plot.
INSET = 5  # Pixels inside a plot's top and bottom, so that the labels of neighbouring plots keep apart.
Line = tuple[np.ndarray, np.ndarray, np.ndarray]  # Across, up, and whether each point joins the next.


class Curve(pyqtgraph.PlotCurveItem):
    """Its bounds are the view's. Working them out from the data takes longer than drawing it."""

    BOUNDS = QRectF(-0.01, -0.1, 1.02, 1.2)

    def boundingRect(self) -> QRectF:
        return self.BOUNDS

    def informViewBoundsChanged(self) -> None:
        pass


class View(pyqtgraph.GraphicsView):
    """It takes its colours when it is built. The plot that holds it handles the pointer."""

    paintEvent = QGraphicsView.paintEvent  # pyqtgraph's own is Python, and would hold the GIL while Qt paints.

    def __init__(self, parent: QWidget, font: QFont) -> None:
        super().__init__(parent, background=colours().base)
        self.plots: list[pyqtgraph.ViewBox] = []
        self.scales: list[pyqtgraph.AxisItem] = []
        self.ticks: dict[pyqtgraph.AxisItem, Ticks] = {}
        self._font = font
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.cursor = QGraphicsLineItem()
        self.cursor.setPen(QPen(QColor(colours().text), 1))
        self.cursor.setZValue(1)
        self.addItem(self.cursor)

    def add_plot(self) -> pyqtgraph.ViewBox:
        """A bare view box and an axis. A PlotItem takes several times as long to build, and to lay out."""
        plot = pyqtgraph.ViewBox(enableMenu=False, enableMouse=False)
        plot.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        plot.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        self.addItem(plot)
        self.plots.append(plot)
        self.scales.append(self._add_axis("left", plot))
        return plot

    def add_epoch_axis(self) -> None:
        self._epochs = self._add_axis("bottom", self.plots[-1])

    def _add_axis(self, side: str, plot: pyqtgraph.ViewBox) -> pyqtgraph.AxisItem:
        axis = pyqtgraph.AxisItem(side, colours().line, colours().muted, linkView=plot)
        axis.setStyle(tickFont=self._font, tickLength=3, tickTextOffset=2, hideOverlappingLabels=False, tickAlpha=255)
        axis.setStyle(textFillLimits=[(0, 99)])
        axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)  # Its painting is Python, and slow.
        self.mark(axis, [])
        self.addItem(axis)
        return axis

    def place(self, areas: Sequence[QRectF]) -> None:
        """The areas are in the parent's pixels. The axes take the room to the left of them and under the last."""
        self._areas = areas = [area.translated(-self.pos().toPointF()) for area in areas]
        for plot, scale, area in zip(self.plots, self.scales, areas, strict=True):
            plot.setGeometry(area)
            scale.setWidth(area.left())
            scale.setGeometry(QRectF(0, area.top(), area.left(), area.height()))
        last = areas[-1]
        self._epochs.setHeight(self.height() - last.bottom())
        self._epochs.setGeometry(QRectF(last.left(), last.bottom(), last.width(), self.height() - last.bottom()))
        self._fit()
        self.scene().prepareForPaint()  # Only a change of size needs it, so painting leaves it out.

    def _fit(self) -> None:
        """Suit the rest to `_areas`."""

    def mark(self, axis: pyqtgraph.AxisItem, ticks: Ticks) -> None:
        if self.ticks.get(axis) != ticks:
            self.ticks[axis] = ticks
            axis.setTicks([ticks])

    def show_epochs(self, ticks: Ticks, cursor: float | None) -> None:
        whole = self._areas[0].united(self._areas[-1])
        self.mark(self._epochs, ticks)
        across = round(whole.left() + whole.width() * (cursor or 0)) + 0.5
        self.cursor.setLine(across, whole.top(), across, whole.bottom())
        self.cursor.setVisible(cursor is not None)

    def paint_with(self, painter: QPainter) -> None:
        """At the painter's own resolution."""
        for axis in self.ticks:
            axis.setCacheMode(QGraphicsItem.CacheMode.NoCache)
        self.scene().render(painter, QRectF(self.geometry()), QRectF(self.rect()))
        for axis in self.ticks:
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)


class StackedPlots(View):
    """Stacked on one epoch axis, over the phases' bands."""

    def build(self, hues: Sequence[int], dashes: Sequence[Qt.PenStyle]) -> Iterator[None]:
        """In steps, between which the window can answer."""
        shades = colours()
        self._lines: list[list[Curve]] = []
        self._gaps: list[QGraphicsRectItem] = []
        self._notes: list[Any] = []
        self._dots: list[QGraphicsEllipseItem] = []
        self._bands = pyqtgraph.BarGraphItem(x0=[], x1=[], y0=0, y1=1, pen=pyqtgraph.mkPen(None))
        self._backdrop = pyqtgraph.ViewBox(enableMenu=False)
        self._backdrop.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        self._backdrop.addItem(self._bands)
        self._backdrop.setZValue(-200)
        self._shown_bands: object = None
        self.addItem(self._backdrop)
        for hue in hues:
            yield
            plot, colour = self.add_plot(), shades.series[hue]
            pens = [
                *(pyqtgraph.mkPen(shades.text, style=style) for style in dashes),
                pyqtgraph.mkPen(blend(shades.base, colour, 0.5)),
                pyqtgraph.mkPen(colour, width=1.6),
            ]
            pens[-1].setCapStyle(Qt.PenCapStyle.FlatCap)
            self._gaps.append(self.scene().addRect(QRectF(), QPen(Qt.PenStyle.NoPen), QColor(shades.base)))
            self._gaps[-1].setZValue(-150)
            self._lines.append([Curve(pen=pen, antialias=True) for pen in pens])
            self._lines[-1][-1].setSegmentedLineMode("on")  # A thick path takes many times as long.
            dot = QGraphicsEllipseItem(-3, -3, 6, 6)
            dot.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
            dot.setPen(Qt.PenStyle.NoPen)
            dot.setBrush(QColor(colour))
            self._dots.append(dot)
            for item in (*self._lines[-1], dot):
                plot.addItem(item, ignoreBounds=True)
        yield
        self.add_epoch_axis()
        self.setAntialiasing(True)

    def _fit(self) -> None:
        self._backdrop.setGeometry(self._areas[0].united(self._areas[-1]))
        for plot, area, gap in zip(self.plots, self._areas, self._gaps, strict=True):
            gap.setRect(area.left(), area.top() - GAP, area.width() + 1, GAP)
            plot.setYRange(0, 1, padding=INSET / max(1, area.height() - 2 * INSET))

    def show_bands(self, bands: list[tuple[float, float, QColor]]) -> None:
        if bands != self._shown_bands:
            self._shown_bands = bands
            self._bands.setVisible(bool(bands))
            if bands:
                lefts, rights, fills = zip(*bands, strict=True)
                self._bands.setOpts(x0=np.array(lefts), x1=np.array(rights), brushes=fills)

    def show_notes(self, notes: list[tuple[int, float, str, bool]]) -> None:
        """Each is in a plot, and begins at its share of the way across, at the top or else at the foot."""
        while len(self._notes) < len(notes):
            self._notes.append(self.scene().addSimpleText("", self._font))
            self._notes[-1].setBrush(QColor(colours().muted))
            self._notes[-1].setZValue(2)
            backing, fill = QGraphicsRectItem(self._notes[-1]), QColor(colours().base)
            fill.setAlphaF(0.8)
            backing.setBrush(fill)
            backing.setPen(Qt.PenStyle.NoPen)
            backing.setFlag(QGraphicsItem.GraphicsItemFlag.ItemStacksBehindParent)
        for place, item in enumerate(self._notes):
            item.setVisible(place < len(notes))
        for item, (plot, share, words, is_on_top) in zip(self._notes, notes, strict=False):
            area = self._areas[plot]
            item.setText(words)
            item.childItems()[0].setRect(item.boundingRect().adjusted(-2, 0, 2, 0))
            top = area.top() if is_on_top else area.bottom() - item.boundingRect().height()
            item.setPos(round(area.left() + share * area.width()) + 4, round(top))

    def show_lines(self, plot: int, ticks: Ticks, lines: Sequence[Line | None]) -> None:
        """The runs laid over, then the part still to be played, and last the run so far."""
        self.mark(self.scales[plot], ticks)
        for curve, line in zip(self._lines[plot], lines, strict=True):
            curve.setVisible(line is not None and len(line[0]) > 1)
            if line and curve.isVisible():
                curve.setData(line[0], line[1], connect=line[2], skipFiniteCheck=True)
        newest = lines[-1]
        self._dots[plot].setVisible(bool(newest and len(newest[0])))
        if newest and len(newest[0]):
            self._dots[plot].setPos(newest[0][-1], newest[1][-1])


class Heatmap(View):
    """Its first row is at the top."""

    def build(self) -> Iterator[None]:
        yield
        plot = self.add_plot()
        plot.invertY()
        self.add_epoch_axis()
        self._image = pyqtgraph.ImageItem(axisOrder="row-major")
        plot.addItem(self._image, ignoreBounds=True)
        self._arrow = pyqtgraph.ArrowItem(angle=0, headLen=8, tipAngle=55, pen=None, brush=colours().text)
        plot.addItem(self._arrow, ignoreBounds=True)

    def show_shades(self, shades: np.ndarray, palette: np.ndarray, rows: Ticks, marked: float | None) -> None:
        self._arrow.setVisible(marked is not None)
        self._arrow.setPos(1.003, marked or 0)
        shades = shades.repeat(-(-FEWEST_ROWS // len(shades)), axis=0)
        self._image.setImage(shades, autoLevels=False, levels=None, lut=palette)
        self._image.setRect(QRectF(0, 0, 1, 1))
        self.mark(self.scales[0], rows)
