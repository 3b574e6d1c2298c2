"""The search box and the list under it."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QVBoxLayout, QWidget

from pcgui.document import SCORED_AT_ONCE, Document, Subject
from pcgui.events.delegate import RowDelegate
from pcgui.events.model import OF_EVENTS, SUBJECTS, TROUBLE, EventListModel, Group, Groups, Row
from pcgui.events.search import Search
from pcgui.grid.mover import Mover
from pcgui.grid.scene import related_events
from pcgui.grid.showing import Showing
from pcgui.running.background import Background
from pcgui.widgets.labels import plain_label, search_box

RUNNING_REFRESH_MS = 700
ANCHORS = 4
FAULTS_MEASURED = 400  # Later ones get two lines and a tooltip.
Flag = QItemSelectionModel.SelectionFlag


class EventTable(QTableView):
    """A table of one column, since a QListView visits every row to lay itself out."""

    drag_began = Signal(int)
    move_requested = Signal()
    menu_requested = Signal(QPoint)
    fold_toggled = Signal(str)

    def __init__(self, model: EventListModel, mover: Mover) -> None:
        super().__init__()
        self._rows, self._mover = model, mover
        self._held: tuple[QPoint, int] | None = None
        self._dragging = False
        self.setModel(model)
        self.setAccessibleName("Classes and unmet requests")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 7)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        index = self.indexAt(point)
        row = self._rows.row(index.row()) if index.isValid() else None
        if row and row.item is None:
            self.fold_toggled.emit(row.group)
            return
        super().mousePressEvent(event)
        if row and row.item is not None and row.group in OF_EVENTS and event.button() == Qt.MouseButton.LeftButton:
            self._held = point, row.item

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # A drag often starts just after the click that selected.

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        held = self._held
        if held and (event.position().toPoint() - held[0]).manhattanLength() >= QApplication.startDragDistance():
            self._held, self._dragging = None, True
            self.drag_began.emit(held[1])
        if self._dragging:
            self._mover.follow(event.globalPosition().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragging, self._dragging, self._held = self._dragging, False, None
        if dragging:
            self._mover.drop()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) or not index.isValid():
            super().keyPressEvent(event)
        elif (row := self._rows.row(index.row())).item is None:
            self.fold_toggled.emit(row.group)
        elif row.group in OF_EVENTS:
            self.move_requested.emit()

    def keyboardSearch(self, search: str) -> None:
        """Qt's own would read every row. The search box is for that."""

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event.globalPos())


class EventPanel(QWidget):
    def __init__(self, document: Document, showing: Showing, mover: Mover) -> None:
        super().__init__()
        self._document, self._showing = document, showing
        self.model = EventListModel(document, showing, self)
        self.search = search_box("Course, person or room")  # The workspace puts it beside the tabs.
        self.search.setToolTip("Find a course, title, instructor, room, cohort or student (Ctrl+F)")
        self.search.setFixedWidth(self.fontMetrics().horizontalAdvance(self.search.placeholderText()) + 62)
        self.table = EventTable(self.model, mover)
        self._delegate = RowDelegate(self.model)
        self.table.setItemDelegate(self._delegate)
        self._summary = plain_label(role="muted", wrap=True)
        self._summary.setContentsMargins(6, 0, 4, 0)
        self._drop_hint = plain_label("Drop here to unplace", "drop_target")
        self._drop_hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._drop_hint.setParent(self.table)
        self._drop_hint.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 0, 4)
        layout.setSpacing(4)
        for widget in (self._summary, self.table):
            layout.addWidget(widget)
        self._preparing = Background(self)
        self._odd_rows: list[int] = []
        self._syncing = False
        self._renumbered = False  # The next change of selection is only the data's doing.
        self._later = QTimer(self, singleShot=True, interval=RUNNING_REFRESH_MS)
        self._later.timeout.connect(self.refresh)
        mover.unplace_target = self
        mover.hovering_list.connect(self._show_drop_hint)
        self.search.textChanged.connect(showing.set_search)
        showing.search_changed.connect(self._show_results)
        self.search.returnPressed.connect(self._select_first)
        self.table.fold_toggled.connect(self._toggle_fold)
        self.table.selectionModel().selectionChanged.connect(self._publish_selection)
        document.opened.connect(self._start_afresh)
        showing.changed.connect(self._refresh_soon)
        document.problem_changed.connect(self._follow_problem)
        document.busy_changed.connect(self.refresh)
        document.selection_changed.connect(self._follow_selection)
        for signal in (document.changed, document.watched_changed):
            signal.connect(self.table.viewport().update)
        self.refresh()

    def refresh(self) -> None:
        groups, document = self.model.find_groups(), self._document
        if groups is not self.model.groups and (groups != self.model.groups or Group.FAULTS in groups):
            self._show(groups)
        self._mark_related()
        attention = groups.keys() & TROUBLE or self._showing.as_written
        if self.search.text().strip():
            self._summary.setText("" if groups else "No course, title, instructor, room or student matches.")
        elif document.is_open and self._showing.timetable.is_empty:
            self._summary.setText("Press Solve, or drag classes onto the grid." if groups and not document.busy else "")
        else:
            self._summary.setText("" if attention else "✓ Nothing needs attention")
        self._summary.setVisible(bool(self._summary.text()))

    def _show_results(self) -> None:
        self.refresh()
        self.table.scrollToTop()

    def reveal_group(self, group: Group) -> None:
        self.search.clear()
        if group in self.model.folded:
            self._toggle_fold(group)
        self._select_first(group)

    def _show(self, groups: Groups) -> None:
        is_news = (groups.keys() - self.model.groups.keys()) & {Group.MOVED, Group.FAULTS, Group.CUT}
        position = 0 if is_news else self.table.verticalScrollBar().value()
        anchors = self._rows_in_view() if position else []
        for number in self._odd_rows:
            self.table.setRowHeight(number, self.table.verticalHeader().defaultSectionSize())
        self.model.show(groups)
        self._size_rows()
        self._mirror_selection()
        for row, top in anchors:  # What is in view stays where it is, though the groups above grow or shrink.
            if (found := self.model.number_of(row)) is not None:
                position = self.table.verticalHeader().sectionPosition(found) - top
                break
        self.table.updateGeometries()
        self.table.verticalScrollBar().setValue(position)

    def _rows_in_view(self) -> list[tuple[Row, int]]:
        """The first few, each with its top."""
        first = self.table.rowAt(0)
        numbers = range(first, min(first + ANCHORS, self.model.rowCount())) if first >= 0 else ()
        return [(self.model.row(number), self.table.rowViewportPosition(number)) for number in numbers]

    def _size_rows(self) -> None:
        """A heading has one line, and a fault as many as its sentence takes."""
        metrics, heights = self.fontMetrics(), dict[int, int]()
        room = QRect(0, 0, self.width() - 38, 0)
        for start, group, items in self.model.headings():
            heights[start] = metrics.height() + 11
            for number, item in enumerate(items[:FAULTS_MEASURED] if group is Group.FAULTS else (), start + 1):
                words = self.model.words(Row(group, item))[0]
                heights[number] = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, words).height() + 8
        for number, height in heights.items():
            self.table.setRowHeight(number, height)
        self._odd_rows = list(heights)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_rows()

    def _start_afresh(self) -> None:
        self.model.folded.clear()
        self.model.show({})
        self.search.clear()
        self.table.scrollToTop()

    def _follow_problem(self) -> None:
        self._renumbered = True
        self.refresh()
        if self._document.is_open and len(self._document.problem.requests) > SCORED_AT_ONCE:
            self._preparing.start(self._document.problem.derived(Search).prepare)

    def _refresh_soon(self) -> None:
        if not self._document.busy:
            self.refresh()
        elif not self._later.isActive():
            self._later.start()

    def _toggle_fold(self, name: str) -> None:
        self.model.folded ^= {Group(name)}
        self._show(self.model.groups)
        heading = next(start for start, group, _ in self.model.headings() if group == name)
        self.table.selectionModel().setCurrentIndex(self.model.index(heading), Flag.NoUpdate)

    def _select_first(self, wanted: Group | None = None) -> None:
        for start, group, items in self.model.headings():
            if items and wanted in (None, group):
                self.table.selectionModel().setCurrentIndex(self.model.index(start + 1), Flag.ClearAndSelect)
                self.table.setFocus()
                return

    def _publish_selection(self) -> None:
        if self._syncing:
            return
        spans = self.table.selectionModel().selection()
        chosen = {
            number
            for index in range(spans.count())
            for number in range(spans.at(index).top(), spans.at(index).bottom() + 1)
        }
        events, request, subject = list[int](), None, None
        for start, group, items in self.model.headings():
            picked = (item for number, item in enumerate(items, start + 1) if number in chosen)
            if group is Group.UNMET:
                request = next(picked, None)
            elif group is Group.FAULTS:
                faults = self._showing.faults or ()
                events += (event for fault in picked for event in faults[fault].events)
            elif group in OF_EVENTS:
                events += picked
            elif (index := next(picked, None)) is not None:
                subject = SUBJECTS[group], index
        self._syncing = True
        try:
            if request is not None and not events:
                self._document.select_request(request)
            else:
                self._document.select(*dict.fromkeys(events))
            if subject:
                self._show_schedule(*subject)
        finally:
            self._syncing = False

    def _show_schedule(self, subject: Subject, index: int) -> None:
        name = self._document.problem.derived(Search).names(subject)[index]
        self._document.week_requested.emit(subject, name if subject is Subject.COHORT else index)

    def _follow_selection(self) -> None:
        self._mark_related()
        renumbered, self._renumbered = self._renumbered, False
        if not self._syncing and (current := self._mirror_selection()).isValid() and not renumbered:
            in_view = self.table.viewport().rect().contains(self.table.visualRect(current))
            hints = QTableView.ScrollHint
            self.table.scrollTo(current, hints.EnsureVisible if in_view else hints.PositionAtCenter)

    def _mirror_selection(self) -> QModelIndex:
        selection, spans, current = self._document.selection, QItemSelection(), QModelIndex()
        numbers = self.model.numbers_of(selection.events, selection.request)
        listed = set(numbers)
        firsts = [number for number in numbers if number - 1 not in listed]
        lasts = [number for number in numbers if number + 1 not in listed]
        for first, last in zip(firsts, lasts, strict=True):
            current = self.model.index(last)
            spans.select(self.model.index(first), current)
        self._syncing = True
        self.table.setAutoScroll(False)
        self.table.selectionModel().select(spans, Flag.ClearAndSelect)
        self.table.selectionModel().setCurrentIndex(current, Flag.NoUpdate)
        self.table.setAutoScroll(True)
        self._syncing = False
        return current

    def _mark_related(self) -> None:
        document = self._document
        if document.is_open:
            self._delegate.related = related_events(document.problem, self._showing.timetable, document.selection)
        self.table.viewport().update()

    def _show_drop_hint(self, shown: bool) -> None:
        self._drop_hint.setGeometry(self.table.rect())
        self._drop_hint.setVisible(shown)
        self._drop_hint.raise_()
