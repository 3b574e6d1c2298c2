"""A scrolling, zooming picture of a scene."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from pcgui.grid.blocks import LOCK, TEXT_MARGIN, text_pixels
from pcgui.grid.geometry import Geometry
from pcgui.grid.headers import Headers
from pcgui.grid.painting import GridPainter
from pcgui.grid.scene import Scene, audience
from pcgui.grid.sheet import Block, Cell, Sheet
from pcgui.grid.words import instructor_names, whereabouts
from pcgui.widgets.drawing import sized
from pcgui.widgets.labels import counted, tooltip
from pcgui.widgets.theme import colours

WHOLE = 0.0  # The zoom that shows everything.
ZOOM_STEP = 1.3
CLOSEST = 4.0
LEGIBLE = 0.55
FEW_COLUMNS = 40  # With more, the whole picture is the better place to start from.
WIDEST_STRETCH = 2.5
NAMES_MEASURED = 60
LONGEST_HOUR = 420  # Pixels, however short a class is beside its name.


class _Layer(NamedTuple):
    source: object
    picture: QPixmap
    grid: GridPainter


class Canvas(QAbstractScrollArea):
    laid_out = Signal()
    zoomed = Signal()  # By the user.

    def __init__(self, name: str) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.headers: Headers | None = None
        self.empty_text = ""
        self.zoom = WHOLE
        self.turned = False
        self.chooses_zoom = False  # At its next painting, when its size is known.
        self._name_width = 0
        self._background: tuple[object, QPixmap] | None = None  # With its source. It has the headers too.
        self._classes: _Layer | None = None  # All but the marks.
        self._least = 0.0, 0.0  # The breadth and the hour, in pixels, below which a name would be lost.
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_scene(self, scene: Scene | None) -> None:
        self.scene = scene = scene if scene and scene.sheet.columns else None
        if scene is None:
            self._classes = None  # It holds the problem.
        else:
            self.headers = Headers(scene.sheet, self.font(), turned=self.turned)
            self._name_width = self._usual_name_width(scene.sheet)
            self._least = self._least_sizes(scene.sheet) if scene.sheet.spells_every_name else (0, 0)
        self._lay_out()

    def _usual_name_width(self, sheet: Sheet) -> int:
        """Of a block that would hold most classes' names, with a padlock."""
        count, metrics = (
            len(sheet.problem.events),
            QFontMetrics(sized(self.font(), text_pixels(self.font()), bold=True)),
        )
        names = sorted((sheet.names(event)[-2] for event in range(0, count, count // NAMES_MEASURED + 1)), key=len)
        usual = metrics.horizontalAdvance(names[len(names) * 9 // 10]) + TEXT_MARGIN + LOCK if names else 0
        least = metrics.horizontalAdvance("MN3110-2 lab") + TEXT_MARGIN // 2
        return min(max(usual, least), 2 * least)

    def _least_sizes(self, sheet: Sheet) -> tuple[float, float]:
        metrics = QFontMetrics(sized(self.font(), text_pixels(self.font()), bold=True))
        lengths = {block.event: block.length for block in sheet.blocks()}
        widths = {event: metrics.horizontalAdvance(sheet.names(event)[1]) + TEXT_MARGIN + LOCK for event in lengths}
        line = metrics.height() + 3
        if self.turned:
            return line, min(LONGEST_HOUR, max((60 * widths[each] / lengths[each] for each in lengths), default=0))
        return max(widths.values(), default=0), min(LONGEST_HOUR, 60 * line / min(lengths.values(), default=60))

    def set_zoom(self, zoom: float, anchor: QPoint | None = None) -> None:
        """What lies under `anchor` stays there. By default that is the cursor, or else the top left."""
        self.chooses_zoom = False
        if self.scene is None:
            self.zoom = zoom
            return
        before, cursor = self.cells, self.focus_cell
        if anchor is None:
            spot = before.rect(cursor).topLeft() if cursor else before.corner
            anchor = spot if before.body.contains(spot) else before.corner
        self.zoom = min(zoom, CLOSEST) if zoom > self._whole_zoom() else WHOLE
        self._lay_out()
        shift = before.carry(anchor, self.cells) - self.cells.corner - (anchor - before.corner)
        for bar, pixels in ((self.horizontalScrollBar(), shift.x()), (self.verticalScrollBar(), shift.y())):
            bar.setValue(bar.value() + pixels)

    def zoom_by(self, steps: float, anchor: QPoint | None = None) -> None:
        if self.scene:
            self.set_zoom(max(self.zoom, self._whole_zoom()) * ZOOM_STEP**steps, anchor)
            self.zoomed.emit()

    def toggle_whole(self, anchor: QPoint | None = None) -> None:
        """Between everything at once and blocks that can be read."""
        if self.scene:
            self.set_zoom(WHOLE if self.zoom else max(1.0, self._whole_zoom() * ZOOM_STEP), anchor)
            self.zoomed.emit()

    @property
    def shows_names(self) -> bool:
        return self.scene is None or min(self._scales(self.zoom)) >= LEGIBLE

    @property
    def focus_cell(self) -> Cell | None:
        """The one whose headers are lit."""
        scene = self.scene
        if scene and scene.carried and scene.carried.ghost:
            return scene.carried.ghost[0][0]
        return scene.cursor if scene else None

    def _natural_sizes(self) -> tuple[float, float]:
        """The breadth and the hour at a zoom of 1."""
        assert self.scene
        metrics, fine = self.fontMetrics(), 1.1 if self.scene.sheet.axis.step < 60 else 1
        width, height = self._name_width, metrics.height() + 3
        return (height, width * fine) if self.turned else (width, height * fine)

    def _whole_zoom(self) -> float:
        """The closest zoom that shows as much as WHOLE does."""
        return min(self._scales(WHOLE))

    def _scales(self, zoom: float) -> tuple[float, float]:
        cells, natural = self._geometry(zoom), self._natural_sizes()
        return cells.breadth / natural[0], cells.hour / natural[1]

    @property
    def cells(self) -> Geometry:
        """There must be a scene."""
        return self._geometry(self.zoom)

    def _geometry(self, zoom: float) -> Geometry:
        assert self.scene and self.headers
        sheet, view, natural = self.scene.sheet, self.viewport().size(), self._natural_sizes()
        across, along = (view.height(), view.width()) if self.turned else (view.width(), view.height())
        breadths = sheet.breadths(named=zoom >= LEGIBLE)
        breadth = max(1, across - self.headers.time_depth - 1) / breadths.sum()
        if not sheet.spells_every_name:
            breadth = min(breadth, natural[0] * WIDEST_STRETCH * (2 if self.turned else 1))
        breadth = max(breadth, natural[0] * zoom, self._least[0])
        depths = self.headers.time_depth, self.headers.column_depth(breadth)
        hour = max(max(1, along - depths[1] - 1) * 60 / sheet.axis.length, natural[1] * zoom, self._least[1])
        corner = QPoint(*(depths[::-1] if self.turned else depths))
        scroll = QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        return Geometry(sheet, view, corner, scroll, self.turned, breadths, float(breadth), hour)

    def cell_at(self, point: QPoint) -> Cell | None:
        return self.cells.cell_at(point) if self.scene else None

    def block_at(self, point: QPoint) -> Block | None:
        if not (self.scene and (cell := self.cell_at(point))):
            return None
        cells = self.cells
        reach = int(60 / cells.hour) + 1  # The minutes in a pixel.
        blocks = self.scene.sheet.blocks_at(Cell(cell.column, cell.position - reach), 2 * reach)
        return next((block for block in blocks if cells.block_rect(block).contains(point)), None)

    def reveal(self, rect: QRect, *, centre: bool = False) -> None:
        """Scroll as little as shows it, or else so that it is in the middle."""
        body = self.cells.body
        for bar, before, after in (
            (self.horizontalScrollBar(), rect.left() - body.left(), rect.right() - body.right()),
            (self.verticalScrollBar(), rect.top() - body.top(), rect.bottom() - body.bottom()),
        ):
            if before < 0 or after > 0:
                bar.setValue(
                    bar.value() + min(before, (before + after) // 2 if centre else max(after, before * (before < 0)))
                )

    def _lay_out(self) -> None:
        if self.scene:  # Between scenes, as after a change of data, the view keeps its place.
            cells = self.cells
            for bar, size, room in (
                (self.horizontalScrollBar(), cells.whole.width(), cells.body.width()),
                (self.verticalScrollBar(), cells.whole.height(), cells.body.height()),
            ):
                bar.setRange(0, max(0, size - room))
                bar.setPageStep(room)
                bar.setSingleStep(24)
        self.viewport().update()
        self.laid_out.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chooses_zoom and self.scene:
            is_large = len(self.scene.sheet.columns) > FEW_COLUMNS or self.scene.sheet.timetable.is_empty
            self.set_zoom(WHOLE if is_large or self._whole_zoom() >= LEGIBLE else 1.0)
        with QPainter(self.viewport()) as painter:
            if self.scene and self.headers:
                self._paint_scene(painter, self.scene, self.headers)
            else:
                painter.fillRect(self.viewport().rect(), QColor(colours().base))
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)

    def _paint_scene(self, painter: QPainter, scene: Scene, headers: Headers) -> None:
        """Most frames change only the marks, and the rest mostly the classes. So each layer below is kept."""
        scrolled = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        look = self.viewport().size(), self.devicePixelRatioF(), colours(), self.font(), self.turned
        source = id(scene), scene.under_marks, headers, self.zoom, scrolled, look
        if self._classes is None or self._classes.source != source:
            grid = GridPainter(scene, self.cells, self.font())
            self._classes = _Layer(source, self._background_of(grid, headers, look).copy(), grid)
            with QPainter(self._classes.picture) as own:
                grid.draw_classes(own)
        painter.drawPixmap(0, 0, self._classes.picture)
        grid = self._classes.grid
        grid.draw_marks(painter)
        if focus := self.focus_cell:
            painter.setClipping(False)
            headers.light(painter, grid.geometry, focus)

    def _background_of(self, grid: GridPainter, headers: Headers, look: object) -> QPixmap:
        source = grid.background_source, look
        if self._background is None or self._background[0] != source:
            ratio = self.devicePixelRatioF()
            picture = QPixmap(self.viewport().size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(QColor(colours().base))
            with QPainter(picture) as own:
                grid.draw_background(own)
                own.setFont(self.font())
                headers.draw(own, grid.geometry)
            self._background = source, picture
        return self._background[1]

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(event.angleDelta().y() / 120, event.position().toPoint())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.verticalScrollBar().maximum():
            bar, turn = self.horizontalScrollBar(), event.angleDelta()
            bar.setValue(bar.value() - (turn.x() or turn.y()))
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(self.words_at(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def words_at(self, point: QPoint) -> str:
        if self.scene is None or self.scene.carried:
            return ""
        sheet = self.scene.sheet
        if block := self.block_at(point):
            return _describe(self.scene, block.event)
        if cell := self.cell_at(point):
            hatches = (*sheet.closed, *sheet.hatches(cell.column))
            return "\n".join(each.reason for each in hatches if 0 <= cell.position - each.position < each.length)
        column = self.cells.header_at(point)
        return "" if column is None else sheet.columns[column].tip


def _describe(scene: Scene, event: int) -> str:
    problem, timetable = scene.sheet.problem, scene.sheet.timetable
    details, size = problem.events[event], len(audience(problem, timetable, event))
    locked = [what for what, locks in (("time", scene.locks.times), ("room", scene.locks.rooms)) if event in locks]
    lines = (
        problem.event_name(event),
        details.title,
        whereabouts(problem, timetable, event),
        instructor_names(problem, event),
        " · ".join(filter(None, (counted(size, "student") if problem.requests else "", details.department))),
        f"Locked: {' and '.join(locked)}" if locked else "",
        scene.flags[event][1] if event in scene.flags else "",
    )
    return "\n".join(filter(None, lines))
