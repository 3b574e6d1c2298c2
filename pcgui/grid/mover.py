"""Carries an event to another place, by mouse or keyboard."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from time import monotonic

from PySide6.QtCore import QObject, QPoint, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pcgui.document import Document
from pcgui.grid.canvas import Canvas
from pcgui.grid.scene import Carried, Mark, Outlook
from pcgui.grid.sheet import Cell, Sheet
from pcgui.grid.showing import Showing
from pcgui.inspector import editing
from pcgui.inspector.advising import may_advise
from pcgui.running.background import Background
from solver_core.advice.drop_map import Drop, DropMap, Verdict
from solver_core.model.time import STEP

MAP_SECONDS = 0.04  # At a stretch, so that the window stays alive.
SCROLL_MS = 30
SCROLL_MARGIN = 18
SNAP_MINUTES = 45  # A block jumps this far to a time at which it may start.
BEST_PLACES = 5
_MARKED = None, Outlook.FREE, Outlook.LOSES, Outlook.DISPLACES, Outlook.NEVER  # By verdict.


class Mover(QObject):
    changed = Signal()
    pointer_moved = Signal(QPoint)  # In screen coordinates.
    hovering_list = Signal(bool)

    def __init__(self, document: Document, showing: Showing, parent: QWidget) -> None:
        super().__init__(parent)
        self.unplace_target: QWidget | None = None
        self.cell: Cell | None = None
        self.best: Sequence[Drop] | None = None  # The best free places in any room, once they are found.
        self.picked: Drop | None = None  # One of those, in place of a cell.
        self._document, self._showing, self._parent = document, showing, parent
        self._canvas: Canvas | None = None
        self._map: DropMap | None = None
        self._way = 0
        self._marks: dict[tuple[int, bool], Sequence[Mark]] = {}
        self._verdicts: dict[int, list[tuple[dict[int, Verdict], list[Mark]]]] = {}  # By the id of a list of starts.
        self._starts: dict[int, list[tuple[int, int]]] = {}
        self._held = 0  # Minutes from the block's start to where the pointer holds it.
        self._pointer: QPoint | None = None
        self._deadline: float | None = None
        self._scroller = QTimer(self, interval=SCROLL_MS)
        self._scroller.timeout.connect(self._scroll_at_edges)
        self._map_timer = QTimer(self, singleShot=True, interval=0)
        self._map_timer.timeout.connect(self._continue_map)
        self._unmapped: dict[tuple[int, bool], None] = {}  # Columns on screen that a painting had no time for.
        self.is_mapped = False  # Whether every cell on screen has been painted since the class was picked up.
        self._searching = Background(self)
        for signal in (showing.changed, showing.search_changed, document.changed):
            signal.connect(self.cancel)

    @property
    def active(self) -> bool:
        return self._map is not None

    @property
    def event_carried(self) -> int:
        assert self._map
        return self._map.event

    def begin(self, event: int, canvas: Canvas, cell: Cell | None = None, held: int | None = None) -> None:
        document = self._document
        if refusal := self._refusal(event):
            document.announced.emit(refusal)
            return
        document.select(event)
        document.set_preview(None)
        if canvas.scene is None:
            return
        self._map, self._canvas = DropMap(document.editor, event), canvas
        self._held = canvas.scene.sheet.axis.step // 2 if held is None else held
        self.cell, self._way, self._marks, self._starts = cell, 0, {}, {}
        self.is_mapped, self._unmapped, self._verdicts = False, {}, {}
        may_advise.clear()
        canvas.setFocus()
        self.changed.emit()

    def _take_best(self, best: Sequence[Drop]) -> None:
        self.best = best
        self.changed.emit()

    def _refusal(self, event: int) -> str:
        document = self._document
        name, details = document.problem.event_name(event), document.problem.events[event]
        locks = document.project.locks
        if document.busy:
            return "Stop the solver before moving classes."
        if self._showing.as_written:
            return "This is the schedule as the file has it. Choose “Show the working copy” to move classes."
        if details.tba:
            return f"{name} is TBA, so it is not timetabled."
        if (
            document.timetable.meeting_times[event]
            and event in locks.times
            and (event in locks.rooms or details.online)
        ):
            return f"{name} is locked. Unlock it to move it."
        return ""

    def hover(self, cell: Cell | None) -> None:
        if cell != self.cell or (cell and self.picked):
            self.cell, self._way, self.picked = cell, 0, None
            self.changed.emit()

    def pick(self, drop: Drop | None) -> None:
        """Choose one of the best places, and bring it into view."""
        if drop is self.picked or self._canvas is None:
            return
        self.picked, self.cell = drop, None
        if ghost := self._ghost():
            self._canvas.reveal(self._canvas.cells.rect(*ghost[0]), centre=True)
        self.changed.emit()

    def next_pattern(self) -> None:
        self._way += 1
        self.changed.emit()

    def next_start(self, cell: Cell, direction: int) -> Cell:
        """The nearest later, or earlier, place in the column at which it may start."""
        starts = [start for start, _ in self._starts_in(cell.column)][::direction]
        beyond = (start for start in starts if (start - cell.position) * direction > 0)
        return cell._replace(position=next(beyond, cell.position))

    def follow(self, pointer: QPoint) -> None:
        """The pointer is given in screen coordinates, since a drag crosses widgets."""
        if self._canvas is None:
            return
        self._pointer = pointer
        if not self._scroller.isActive():
            self._scroller.start()
        cell = self._canvas.cell_at(self._canvas.viewport().mapFromGlobal(pointer))
        self.hovering_list.emit(self._would_unplace())
        self.hover(cell and self._snapped(cell))
        self.pointer_moved.emit(pointer)

    def _snapped(self, cell: Cell) -> Cell:
        axis = self._sheet().axis
        day = axis.span_at(cell.position)
        wanted = max(day.position, cell.position - self._held)
        starts = (start for start, _ in self._starts_in(cell.column) if axis.span_at(start) is day)
        nearest = min(starts, key=lambda start: abs(start - wanted), default=None)
        if nearest is None or abs(nearest - wanted) > SNAP_MINUTES:
            nearest = min(round(wanted / axis.step) * axis.step, day.position + day.length - axis.step)
        return cell._replace(position=nearest)

    def drop(self) -> None:
        if self._map is None:
            return
        document, event, chosen, unplacing = self._document, self._map.event, self._chosen(), self._would_unplace()
        explanation = self.explanation()
        self.cancel()
        if unplacing:
            editing.unplace(document, [event])
        elif chosen and chosen.verdict is Verdict.BARRED:
            document.announced.emit(explanation)
        elif chosen and (chosen.time, chosen.room) != document.timetable.place(event):
            editing.drop(document, self._parent, event, chosen.time, chosen.room)

    def cancel(self) -> None:
        if self.active:
            self._map = self._canvas = self._pointer = self.cell = self.best = self.picked = None
            may_advise.set()
            self._scroller.stop()
            self._searching.cancel()
            self.hovering_list.emit(False)
            self.changed.emit()

    def carried(self, canvas: Canvas) -> Carried | None:
        if not (self._map and canvas is self._canvas and canvas.scene):
            return None
        chosen = self._chosen()
        outlook = (_MARKED[chosen.verdict] or Outlook.FREE) if chosen else Outlook.NEVER
        return Carried(self._map.event, self._marks_in, self._ghost(), outlook)

    def _ghost(self) -> list[tuple[Cell, int]]:
        sheet, chosen, cell = self._sheet(), self._chosen(), self.cell
        if chosen is None:
            return []
        column = cell.column if cell else sheet.column_for(chosen.room)
        spans = [] if column is None else list(sheet.spans(chosen.time, column))
        return spans or ([(cell, sheet.axis.step)] if cell else [])

    def explanation(self) -> str:
        chosen = self._chosen()
        if not (self._map and chosen):
            return ""
        return self._map.explain(chosen) + (" Tab: another meeting pattern." if len(self._ways()) > 1 else "")

    def _sheet(self) -> Sheet:
        assert self._canvas and self._canvas.scene
        return self._canvas.scene.sheet

    def _starts_in(self, column: int) -> Sequence[tuple[int, int]]:
        """Each with the minutes that stand for it, which reach the next start at most."""
        if not self.is_mapped and not self._map_timer.isActive():
            self._map_timer.start()
        if self._map is None:
            return ()
        sheet = self._sheet()
        key = sheet.moment(Cell(column, 0))[0]  # Columns differ only where they are days.
        if key not in self._starts:
            found = (sheet.stretch(day, minute, 60, column) for day, minute in self._map.starts())
            own = sorted((cell.position, length) for cell, length in filter(None, found) if cell.column == column)
            pairs = pairwise([*own, (2 * sheet.axis.length, 0)])
            self._starts[key] = [(start, min(length, later - start)) for (start, length), (later, _) in pairs]
        return self._starts[key]

    def _ways(self) -> Sequence[Drop]:
        """The best drop at the cell, then one for each other meeting pattern that starts there."""
        if self._map is None or self.cell is None:
            return [self.picked] if self.picked else []
        sheet = self._sheet()
        return self._map.ways(*sheet.moment(self.cell), sheet.room_at(self.cell.column), STEP)

    def _chosen(self) -> Drop | None:
        ways = self._ways()
        return ways[self._way % len(ways)] if ways else None

    def _would_unplace(self) -> bool:
        target = self.unplace_target
        if not (target and self._map and self._pointer and self._document.timetable.meeting_times[self._map.event]):
            return False
        return target.isVisible() and target.rect().contains(target.mapFromGlobal(self._pointer))

    def _marks_in(self, column: int, with_figures: bool) -> Sequence[Mark]:
        key = column, with_figures
        if self._map is None or key in self._marks:
            return self._marks.get(key, ())
        if self._deadline is None:
            self._deadline = monotonic() + MAP_SECONDS
            self._map_timer.start()
        if monotonic() < self._deadline:
            return self._work_out(*key)
        self._unmapped[key] = None
        return [Mark(*start, None) for start in self._starts_in(column)]

    def _work_out(self, column: int, with_figures: bool) -> Sequence[Mark]:
        assert self._map
        sheet, starts = self._sheet(), self._starts_in(column)
        room, moments = sheet.room_at(column), (sheet.moment(Cell(column, start)) for start, _ in starts)
        if with_figures or room is None:
            drops = (self._map.at(*moment, room, STEP) for moment in moments)
            marks = [_mark(*start, drop) for start, drop in zip(starts, drops, strict=True)]
        else:
            if id(starts) not in self._verdicts:
                self._verdicts[id(starts)] = [
                    (self._map.verdicts(*moment, STEP), [Mark(*start, each) for each in _MARKED])
                    for start, moment in zip(starts, moments, strict=True)
                ]
            marks = [possible[verdicts.get(room, Verdict.BARRED)] for verdicts, possible in self._verdicts[id(starts)]]
        self._marks[column, with_figures] = marks
        return marks

    def _continue_map(self) -> None:
        self._deadline, end = None, monotonic() + MAP_SECONDS
        if self._unmapped and self._canvas:
            while self._unmapped and monotonic() < end:
                self._work_out(*self._unmapped.popitem()[0])
            if self._unmapped:  # Painting costs as much again, so it waits for the last column.
                self._map_timer.start()
            else:
                self._canvas.viewport().update()
        elif self._map and not self.is_mapped:  # Searching sooner would slow the painting, and repeat its work.
            self.is_mapped = True
            may_advise.set()
            self._searching.start(partial(self._map.best, BEST_PLACES), self._take_best)

    def _scroll_at_edges(self) -> None:
        canvas = self._canvas
        if not (canvas and canvas.scene and self._pointer) or self.picked:
            return
        point, body = canvas.viewport().mapFromGlobal(self._pointer), canvas.cells.body
        if not canvas.rect().contains(point):
            return
        for bar, position, low, high in (
            (canvas.horizontalScrollBar(), point.x(), body.left(), body.right()),
            (canvas.verticalScrollBar(), point.y(), body.top(), body.bottom()),
        ):
            bar.setValue(bar.value() + min(0, position - low) // 2 + max(0, position - high + SCROLL_MARGIN) // 2)
        self.follow(self._pointer)


def _mark(position: int, length: int, drop: Drop) -> Mark:
    figures = {Verdict.HERE: "", Verdict.BARRED: "", Verdict.DISPLACES: str(len(drop.displaced))}
    return Mark(position, length, _MARKED[drop.verdict], figures.get(drop.verdict, drop.label))
