"""A grid that answers to the mouse and the keyboard."""

from itertools import islice

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from pcgui.document import Document
from pcgui.grid.canvas import WHOLE, Canvas
from pcgui.grid.mover import Mover
from pcgui.grid.scene import Outlook, Scene
from pcgui.grid.sheet import Block, Cell
from pcgui.grid.words import whereabouts
from pcgui.widgets.labels import plain_label
from pcgui.widgets.menus import FreeCell
from solver_core.model import DAY_NAMES, clock

Key = Qt.Key
ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
HINT_GAP = 6
COLOURS = {Outlook.FREE: " (green)", Outlook.LOSES: " (amber)"}  # Small cells have no room for the signs.
MOVING_HELP = "     ".join(f"{each.sign} {each.words}{COLOURS.get(each, '')}" for each in Outlook) + (
    "          Arrows or number keys choose a place, Enter drops, Esc cancels. Drop on the list to unplace."
)


class GridView(Canvas):
    menu_requested = Signal(QPoint)  # For the selection.
    cell_menu_requested = Signal(QPoint, object)  # With a FreeCell.
    room_menu_requested = Signal(QPoint, int)
    released = Signal()

    def __init__(self, name: str, document: Document, mover: Mover) -> None:
        super().__init__(name)
        self.is_held = False  # A button is down, so nothing should move the grid under the pointer.
        self._document, self._mover = document, mover
        self._cursor = Cell(0, 0)
        self._pressed: tuple[QPoint, int, int] | None = None  # Where, which event, and how many minutes into it.
        self._dragging = False
        self.hint = plain_label(role="hint", wrap=True)
        self.hint.setParent(self.viewport())
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hint.hide()
        mover.changed.connect(self._show_move)
        document.opened.connect(self._start_afresh)

    def _start_afresh(self) -> None:
        self._cursor = Cell(0, 0)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setValue(0)

    def show_scene(self, scene: Scene | None) -> None:
        if self.scene and self.scene.carried:
            self._mover.cancel()
        super().show_scene(scene)
        self._set_cursor(self._cursor)

    def show_event(self, event: int) -> None:
        """Scroll to it, unless one of its meetings is in view."""
        if not (self.scene and (blocks := self.scene.sheet.blocks_of(event))):
            return
        cells, sheet = self.cells, self.scene.sheet
        others = [block for other in islice(self.scene.selected - {event}, 2) for block in sheet.blocks_of(other)]
        blocks = [block for block in blocks if any(map(block.shares_minutes, others))] or blocks  # As in a clash.
        at_cursor = (block for block in self._blocks_at_cursor() if block in blocks)
        in_view = (block for block in blocks if cells.body.contains(cells.block_rect(block)))
        if (block := next(at_cursor, None)) is None:
            block = next(in_view, blocks[0])
            self._set_cursor(Cell(block.column, block.position))
        if not self.is_held:
            self.reveal(cells.block_rect(block), centre=True)

    def pick_up(self, event: int) -> None:
        """Start a move from the keyboard."""
        if self.scene:
            self.show_event(event)
            held = (Cell(block.column, block.position) for block in self._blocks_at_cursor() if block.event == event)
            self._mover.begin(event, self, next(held, self._cursor))

    def _blocks_at_cursor(self) -> list[Block]:
        assert self.scene
        return self.scene.sheet.blocks_at(self._cursor, self.scene.sheet.axis.step)

    def _set_cursor(self, cell: Cell) -> None:
        if self.scene:
            sheet = self.scene.sheet
            position = _clamp(cell.position, sheet.axis.length) // sheet.axis.step * sheet.axis.step
            self._cursor = Cell(_clamp(cell.column, len(sheet.columns)), position)
            self.scene.cursor = self._cursor if self.hasFocus() else None
            self.viewport().update()

    def _show_move(self) -> None:
        if self.scene is None:
            return
        was_carrying, carried = self.scene.carried, self._mover.carried(self)
        self.scene.carried = carried
        self.viewport().update()
        cell = (self._mover.cell or carried.ghost[0][0]) if carried and carried.ghost else None
        self.hint.setVisible(cell is not None)
        if cell:
            self._set_cursor(cell)
            self._place_hint(cell)
        if bool(was_carrying) != bool(carried):
            self._document.announced.emit("" if was_carrying else MOVING_HELP)

    def _place_hint(self, cell: Cell) -> None:
        """Along the bottom, or along the top when the event is carried near it."""
        text, spot, body = self._mover.explanation(), self.cells.rect(cell), self.cells.body
        self.hint.setText(text)
        self.setAccessibleDescription(text)
        width = min(body.width() - 2 * HINT_GAP, self.hint.fontMetrics().horizontalAdvance(text) + 24)
        self.hint.resize(width, self.hint.heightForWidth(width))
        low = body.bottom() - HINT_GAP - self.hint.height()
        top = low if spot.bottom() + 2 * spot.height() < low else body.top() + HINT_GAP
        self.hint.move(body.center().x() - width // 2, top)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, left = event.position().toPoint(), event.button() == Qt.MouseButton.LeftButton
        if self._mover.active:
            if left:
                self._mover.follow(event.globalPosition().toPoint())
                self._mover.drop()
            self._mover.cancel()
            return
        if (cell := self.cell_at(point)) is None:
            return
        block, chosen = self.block_at(point), self._document.selection.events
        self.is_held = True
        self._set_cursor(cell)
        if event.modifiers() & ADDING:
            if block:
                others = [each for each in chosen if each != block.event]
                self._document.select(*(others if block.event in chosen else [*others, block.event]))
        elif block is None:
            if left:
                self._document.select()
        elif left or block.event not in chosen:
            self._document.select(block.event)
            self._pressed = (point, block.event, cell.position - block.position) if left else None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.scene and self.zoom == WHOLE and not self.shows_names and not event.modifiers():
            self.toggle_whole()  # About the cursor, since the first click may have opened the inspector.
        else:
            self.mousePressEvent(event)  # A drag often starts just after the click that selected.

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed
        if pressed and (event.position().toPoint() - pressed[0]).manhattanLength() >= QApplication.startDragDistance():
            self._pressed, self._dragging = None, True
            self._mover.begin(pressed[1], self, held=pressed[2])
        if self._dragging:
            self._mover.follow(event.globalPosition().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._mover.drop()
        self._let_go()

    def _let_go(self) -> None:
        self._dragging, self._pressed, self.is_held = False, None, False
        self.released.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.scene is None:
            return
        sheet, cells, by_mouse = self.scene.sheet, self.cells, event.reason() == QContextMenuEvent.Reason.Mouse
        point = event.pos() if by_mouse else cells.rect(self._cursor).center()
        where, header = self.viewport().mapToGlobal(point), cells.header_at(point)
        if header is not None:
            if (room := sheet.room_at(header)) is not None and room >= 0:
                self.room_menu_requested.emit(where, room)
        elif self.block_at(point) if by_mouse else self._blocks_at_cursor():
            self.menu_requested.emit(where)
        elif cell := cells.cell_at(point):
            (day, minute), room = sheet.moment(cell), sheet.room_at(cell.column)
            room = None if room is None or room < 0 else room
            self.cell_menu_requested.emit(where, FreeCell(day, minute - minute % sheet.axis.step, room, sheet.week))
        self._let_go()  # The menu takes the button's release.

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Key.Key_Tab and self._mover.active:
            if event.type() == QEvent.Type.KeyPress:
                self._mover.next_pattern()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        mover, selected, key = self._mover, self._document.selection.event, event.key()
        if self.scene is None:
            super().keyPressEvent(event)
        elif step := self._step_of(key):
            self._go(*step, adding=bool(event.modifiers() & ADDING))
        elif key in (Key.Key_Return, Key.Key_Enter, Key.Key_Space):
            if mover.active:
                mover.drop()
            elif selected is not None:
                self.pick_up(selected)
        elif mover.best and 0 <= key - Key.Key_1 < len(mover.best):
            mover.pick(mover.best[key - Key.Key_1])
        elif key == Key.Key_Escape and mover.active:
            mover.cancel()
        elif key == Key.Key_Escape:
            self._document.set_preview(None) if self._document.preview else self._document.select()
        else:
            super().keyPressEvent(event)

    def _step_of(self, key: int) -> tuple[int, int, int] | None:
        """Columns, cells along and days."""
        assert self.scene
        arrows: dict[int, tuple[int, int]] = {
            Key.Key_Left: (-1, 0),
            Key.Key_Right: (1, 0),
            Key.Key_Up: (0, -1),
            Key.Key_Down: (0, 1),
        }
        if key in arrows:
            x, y = arrows[key]
            return (y, x, 0) if self.turned else (x, y, 0)
        count = len(self.scene.sheet.columns)
        jumps: dict[int, tuple[int, int, int]] = {
            Key.Key_PageUp: (0, 0, -1),
            Key.Key_PageDown: (0, 0, 1),
            Key.Key_Home: (-count, 0, 0),
            Key.Key_End: (count, 0, 0),
        }
        return jumps.get(key)

    def _go(self, columns: int, steps: int, days: int, *, adding: bool) -> None:
        assert self.scene
        sheet, mover, chosen = self.scene.sheet, self._mover, self._document.selection
        beside = [block.event for block in self._blocks_at_cursor()][:: -1 if columns < 0 else 1]
        if abs(columns) == 1 and not mover.active and chosen.event in beside[:-1]:
            self._choose(beside[beside.index(chosen.event) + 1], adding=adding)
            return
        cell, axis = mover.cell or self._cursor, sheet.axis
        today = axis.span_at(cell.position)
        day = axis.spans[_clamp(axis.spans.index(today) + days, len(axis.spans))]
        position = day.position + _clamp(axis.moment(cell.position)[1] - day.opens, day.length) + steps * axis.step
        target = Cell(_clamp(cell.column + columns, len(sheet.columns)), position)
        target = mover.next_start(cell, steps) if mover.active and steps else target
        self._set_cursor(target)
        self.reveal(self.cells.rect(self._cursor))
        if mover.active:
            mover.hover(target)
        elif here := self._blocks_at_cursor():
            self._choose(here[-1 if columns < 0 else 0].event, adding=adding)
        else:
            weekday, minute = sheet.moment(self._cursor)
            self.setAccessibleDescription(f"{DAY_NAMES[weekday]} {clock(minute)}, free")

    def _choose(self, event: int, *, adding: bool) -> None:
        assert self.scene
        sheet, others = self.scene.sheet, [each for each in self._document.selection.events if adding and each != event]
        words = f"{sheet.problem.event_name(event)}, {whereabouts(sheet.problem, sheet.timetable, event)}"
        self._document.select(*others, event)
        self.setAccessibleDescription(words)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._set_cursor(self._cursor)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.scene and self.scene.carried:
            self._mover.cancel()
        self._set_cursor(self._cursor)


def _clamp(index: int, count: int) -> int:
    return min(max(index, 0), count - 1)
