"""The whole timetable at once, for watching a run."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent

from pcgui.document import Document
from pcgui.grid.canvas import Canvas
from pcgui.grid.colouring import Colouring, standing_colouring
from pcgui.grid.glow import Glow
from pcgui.grid.room_sheet import RoomFilter, RoomSheet
from pcgui.grid.scene import Scene
from pcgui.widgets.theme import theme
from solver_core.model import Timetable

LOWEST_NAMED = 16  # Smaller names could not be read under the glow.


class Overview(Canvas):
    """It shows what it is given, which must fit the document's problem."""

    event_clicked = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__("The whole timetable")
        self._document = document
        self._filter: RoomFilter | None = None
        self._colouring = Colouring()
        self._roomless = 0
        self._watched: tuple[int | None, Glow | None] = None, None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.viewport().setMouseTracking(True)
        document.problem_changed.connect(self._forget)
        theme().changed.connect(self.viewport().update)

    def _forget(self) -> None:
        if not (self._document.is_open and self._filter and self._filter.problem is self._document.problem):
            self._filter, self._watched = None, (None, None)
            self.show_scene(None)

    def show_timetable(self, timetable: Timetable) -> None:
        problem = self._document.problem
        if self._filter is None or self._filter.problem is not problem:
            self._filter, self._colouring, self._roomless = RoomFilter(problem), standing_colouring(problem), 0
        elif self.scene and self.scene.sheet.timetable is timetable:
            return
        sheet = RoomSheet(self._filter, timetable, self._roomless)
        self._roomless = sheet.roomless
        self.show_scene(Scene(sheet, self._colouring, self._document.project.locks, lowest_named=LOWEST_NAMED))
        self.show_glow(*self._watched)

    def show_glow(self, event: int | None, glow: Glow | None) -> None:
        """Outline the event where it is, and light the places that it may go to."""
        self._watched = event, glow
        if self.scene:
            self.scene.selected = frozenset(() if event is None else (event,))
            self.scene.glow = glow.on(self.scene.sheet, event) if glow else ()
            self.viewport().update()

    def set_zoom(self, zoom: float, anchor: QPoint | None = None) -> None:
        """It always shows everything."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (block := self.block_at(event.position().toPoint())):
            self.event_clicked.emit(block.event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over_block = self.block_at(event.position().toPoint()) is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if over_block else Qt.CursorShape.ArrowCursor)
