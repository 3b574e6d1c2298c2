"""A table that is worked like a spreadsheet: type, copy, paste, clear, delete rows, click a heading to sort."""

from functools import partial
from itertools import islice
from operator import itemgetter

from PySide6.QtCore import QEvent, QItemSelectionModel, QItemSelectionRange, QModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QMenu,
    QTableView,
    QWidget,
)

from pcgui.data.editing import PICKED_COLUMNS, CellEditing
from pcgui.data.model import TableModel
from pcgui.running.background import run_with_progress
from pcgui.running.errors import show_error
from pcgui.widgets.controls import make_action
from solver_core.errors import InputError
from solver_core.formats.tables.pasting import clipboard_text, pasted
from solver_core.model import Student
from solver_core.tables import Table, Tables
from solver_core.tables.shorthand import filled_down, with_copies
from solver_core.wording import counted

_PASTED_AT_ONCE = 20_000  # Characters.
_COPIED_AT_ONCE = 20_000  # Cells.
_SAMPLED_ROWS = 300
_WIDTHS = (70, 210)
_MOVING_KEYS = {Qt.Key[f"Key_{name}"] for name in ("Up", "Down", "Left", "Right", "Home", "End", "PageUp", "PageDown")}


class _RowNumbers(QHeaderView):
    """Qt's own measures hundreds of rows at each change of style or data."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, parent)
        self.setSectionsClickable(True)
        self.setHighlightSections(True)

    def sizeHint(self) -> QSize:
        digits = "0" * max(4, len(str(self.count())) + 1)  # Rows that were left out push the numbers past the count.
        return QSize(self.fontMetrics().horizontalAdvance(digits) + 16, self.defaultSectionSize())


class TableView(QTableView):
    picker_requested = Signal()  # For the current cell.

    def __init__(self, name: str) -> None:
        super().__init__()
        self.source = TableModel(name, self)
        self._editing = CellEditing(self.source, self)
        self._cursor = (0, 0, 0)  # The row's number, its line and the column, kept across a change of order.
        self._first_tabbed: int | None = None  # The column where a run of Tabs began, to which Enter returns.
        self.setVerticalHeader(_RowNumbers(self))
        self.setModel(self.source)
        self.setItemDelegate(self._editing)
        self.setAccessibleName(f"The {name} table")
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        header.sectionPressed.disconnect()  # A click on a heading sorts, and must not also select 85,000 cells.
        for each in (header, self.verticalHeader()):
            each.setSelectionModel(QItemSelectionModel(self.source, each))  # Or painting it would visit every row.
        self.add_action = make_action(self, "Add row", self.add_row, "Ins", "table-row-plus-after")
        self.delete_action = make_action(self, "Delete rows", self.delete_rows, "Ctrl+-", "table-row-remove")
        self.copy_action = make_action(self, "Copy", self.copy, "Ctrl+C", "content-copy")
        cut = make_action(self, "Cut", self.cut, "Ctrl+X", "content-cut")
        paste = make_action(self, "Paste", self.paste, "Ctrl+V", "content-paste")
        clear = make_action(self, "Clear cells", self.clear_cells, "Del; Backspace", "eraser")
        fill = make_action(self, "Fill down", self.fill_down, "Ctrl+D", "arrow-collapse-down")
        self.duplicate_action = make_action(
            self, "Duplicate rows", self.duplicate_rows, "Ctrl+Shift+D", "content-duplicate"
        )
        self.pick_action = make_action(self, "Choose from a picker…", self.pick, "Alt+Down", "calendar-edit")
        self._actions = (
            *(cut, self.copy_action, paste, clear, fill, self.pick_action),
            *(self.add_action, self.duplicate_action, self.delete_action),
        )
        self._editing.picker_requested.connect(self.pick, Qt.ConnectionType.QueuedConnection)
        self.pressed.connect(self._forget_tabs)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        if name == "requests":
            self._hide_unused_details()
        self._awaits_fitting = False
        self.source.modelAboutToBeReset.connect(self._remember_cursor)
        self.source.modelReset.connect(self._restore_cursor)

    def show_tables(self, tables: Tables, editable: bool) -> None:
        before = self.source.table
        self._editing.tables, self.source.editable = tables, editable
        self.source.show_table(tables[self.source.table.name])
        for action in self._actions:
            action.setEnabled(editable or action is self.copy_action)
        if self.source.table.name == "requests" and self.source.table is not before:
            self._hide_unused_details()
        if not before and len(self.source.table) > 1:
            self.fit_columns()

    def _hide_unused_details(self) -> None:
        """They are read from a roster that has them. Typed ones belong in the students table."""
        table = self.source.table
        for name in Student._fields:
            position = table.schema.position(name)
            self.setColumnHidden(position, not any(map(itemgetter(position), table.rows)))

    def showEvent(self, event: QShowEvent) -> None:
        if self._awaits_fitting:
            self.fit_columns()
        super().showEvent(event)

    def fit_columns(self) -> None:
        """A hidden table waits until it is shown, so that opening a file does not fit them all."""
        self._awaits_fitting = not self.isVisible()
        if self._awaits_fitting:
            return
        table, metrics = self.source.table, self.fontMetrics()
        sample = list(islice(table.rows, 0, None, len(table) // _SAMPLED_ROWS + 1))
        for index, column in enumerate(self.source.columns):
            longest = max((cells[index][:60] for cells in sample), key=len, default="m" * 8)
            width = max(metrics.horizontalAdvance(longest) + 24, metrics.horizontalAdvance(column.name) + 36)
            self.setColumnWidth(index, min(max(width, _WIDTHS[0]), _WIDTHS[1]))

    def search(self, text: str) -> None:
        if text != self.source.arrangement.search:
            self.source.arrange(self.source.arrangement._replace(search=text))

    def show_all(self) -> None:
        """Every row, in the order of the file."""
        self.search("")
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def go_to(self, line: int, column: int) -> None:
        self._forget_tabs()
        self._put_cursor(line, column)
        self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)
        self.horizontalScrollBar().setValue(0)  # The first columns say whose row it is.
        self.scrollTo(self.currentIndex())

    def add_row(self) -> None:
        self.setFocus()
        self.go_to(len(self.source.rows), 0)
        self.edit(self.currentIndex())

    def delete_rows(self) -> None:
        if rows := self._selected_rows():
            table = self.source.table
            self.source.edited.emit(f"Delete {counted(len(rows), 'row')} of {table.name}", table.without_rows(rows))

    def duplicate_rows(self) -> None:
        if rows := self._selected_rows():
            table, line = self.source.table, len(self.source.rows)
            self.source.edited.emit(f"Duplicate {counted(len(rows), 'row')} of {table.name}", with_copies(table, rows))
            self.go_to(line, self.currentIndex().column())

    def fill_down(self) -> None:
        """From the first row selected. With only one, from the row above it."""
        (lines, columns), table = self._selected(), self.source.table
        if len(lines) == 1 and lines[0]:
            lines.insert(0, lines[0] - 1)
        rows = [self.source.rows[line] for line in lines if line < len(self.source.rows)]
        if len(lines) == 2 and len(rows) == 1:  # Into the blank line.
            rows, table = [*rows, len(table)], table.with_rows([{}])
        if len(rows) > 1:
            self.source.edited.emit(f"Fill down in {table.name}", filled_down(table, rows, self._own(columns)))

    @property
    def picked_column(self) -> str:
        """The current column, if it has a picker."""
        table, index = self.source.table, self.currentIndex().column()
        name = table.schema.column_names[index] if 0 <= index < len(self.source.columns) else ""
        return name if name in PICKED_COLUMNS.get(table.name, ()) else ""

    def pick(self) -> None:
        if self.picked_column:
            if editor := self.indexWidget(self.currentIndex()):
                self.commitData(editor)
                self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            self.picker_requested.emit()

    def set_selected(self, text: str) -> None:
        """Put it in the current column of each selected row."""
        index, table, rows = self.currentIndex(), self.source.table, self._selected_rows()
        if len(rows) > 1:
            changed = table.with_cells({(row, index.column()): text for row in rows})
            self.source.edited.emit(f"Change {counted(len(rows), 'row')} of {table.name}", changed)
        else:
            self.source.setData(index, text)

    def _own(self, columns: list[int]) -> list[int]:
        """Those that are the table's, and in sight."""
        return [each for each in columns if each < len(self.source.columns) and not self.isColumnHidden(each)]

    def copy(self) -> None:
        cells, seats, rows = self.source.table.rows, self.source.seats, self._selected_rows()
        columns = self._selected()[1]
        shown = ((*cells[row], seats.text(cells[row])) for row in rows)
        work = partial(clipboard_text, ([texts[each] for each in columns] for texts in shown))
        if len(rows) * len(columns) > _COPIED_AT_ONCE:
            run_with_progress(self, "Copying…", work, QApplication.clipboard().setText)
        elif rows:
            QApplication.clipboard().setText(work())

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        """Clearing whole rows deletes them."""
        table, rows = self.source.table, self.source.rows
        blocks = self._selected_blocks()
        if all(
            block.width() >= len(self._own(list(range(len(self.source.columns))))) and not block.left()
            for block in blocks
        ):
            self.delete_rows()
            return
        texts = {
            (row, column): ""
            for block in blocks
            for row in rows[block.top() : block.bottom() + 1]
            for column in self._own(list(range(block.left(), block.right() + 1)))
        }
        self.source.edited.emit(f"Clear {counted(len(texts), 'cell')} of {table.name}", table.with_cells(texts))

    def paste(self) -> None:
        """With no cell selected, the rows are added at the end."""
        text, table, shown = QApplication.clipboard().text(), self.source.table, self.source.rows
        lines, columns = self._selected()
        if columns and not (columns := self._own(columns)):
            return
        single = "\t" not in text and "\n" not in text.strip("\r\n")
        rows = self._selected_rows() if single else shown[lines[0] :] if lines else []
        work = partial(pasted, table, text, rows, columns or [0], max(len(rows), 1), self.source.columnCount())
        if len(text) + 10 * len(lines) > _PASTED_AT_ONCE:
            run_with_progress(self, "Pasting…", work, partial(self._take_pasted, table))
            return
        try:
            self._take_pasted(table, work())
        except InputError as error:
            show_error(error, "Nothing was pasted", self)

    def _take_pasted(self, before: Table, after: Table) -> None:
        if self.source.table is before:
            self.source.edited.emit(f"Paste into {after.name}", after)

    def _selected_blocks(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(index) for index in range(selection.count())]

    def _selected(self) -> tuple[list[int], list[int]]:
        """The lines and the columns that have a selected cell."""
        blocks = self._selected_blocks()
        lines = {line for block in blocks for line in range(block.top(), block.bottom() + 1)}
        return sorted(lines), sorted({each for block in blocks for each in range(block.left(), block.right() + 1)})

    def _selected_rows(self) -> list[int]:
        rows = self.source.rows
        return [rows[line] for line in self._selected()[0] if line < len(rows)]

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        descending = column >= 0 and order is Qt.SortOrder.DescendingOrder
        self.setCurrentIndex(QModelIndex())
        self.scrollToTop()
        self.source.arrange(self.source.arrangement._replace(column=column, descending=descending))

    def _remember_cursor(self) -> None:
        line, source = self.currentIndex().row(), self.source
        number = source.table.numbers[source.rows[line]] if 0 <= line < len(source.rows) else 0
        self._cursor = number, line, self.currentIndex().column()

    def _restore_cursor(self) -> None:
        number, old_line, column = self._cursor
        if old_line >= 0:
            line = self.source.line_of(number)
            self._put_cursor(min(old_line, len(self.source.rows)) if line is None else line, column)

    def _put_cursor(self, line: int, column: int) -> None:
        """The view's own way would extend the selection while Ctrl is down, as it is for Ctrl+Z."""
        alone = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.source.index(line, column), alone)

    def _show_menu(self, position: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([each for each in self._actions if each is not self.pick_action or self.picked_column])
        menu.insertSeparator(self.add_action)
        menu.popup(self.viewport().mapToGlobal(position))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down, and Tab across, without starting to edit there."""
        hints = QAbstractItemDelegate.EndEditHint
        step = {
            hints.SubmitModelCache: Qt.Key.Key_Return,
            hints.EditNextItem: Qt.Key.Key_Tab,
            hints.EditPreviousItem: Qt.Key.Key_Backtab,
        }
        super().closeEditor(editor, hints.NoHint)
        if hint in step:
            self.keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, step[hint], Qt.KeyboardModifier.NoModifier))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """As in Excel, Enter goes to the next row, under the cell where tabbing along this one began."""
        index, editing = self.currentIndex(), self.state() is QTableView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and index.isValid():
            if not editing:
                column = index.column() if self._first_tabbed is None else self._first_tabbed
                self._forget_tabs()
                self._put_cursor(min(index.row() + 1, len(self.source.rows)), column)
            return
        if event.key() == Qt.Key.Key_Tab and self._first_tabbed is None:
            self._first_tabbed = max(index.column(), 0)
        elif event.key() in _MOVING_KEYS:
            self._forget_tabs()
        super().keyPressEvent(event)

    def _forget_tabs(self) -> None:
        self._first_tabbed = None

    def event(self, event: QEvent) -> bool:
        """Here these keys belong to the table, though the window has its own uses for some of them."""
        if isinstance(event, QKeyEvent) and event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            keys = QKeySequence(event.keyCombination())
            action = next((action for action in self._actions if keys in action.shortcuts()), None)
            if action and (self.state() is not QTableView.State.EditingState or action is self.pick_action):
                if event.type() is QEvent.Type.KeyPress and action.isEnabled():
                    action.trigger()
                event.accept()
                return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Passing through Python takes the GIL once and not for each cell, which matters during a rebuild."""
        super().paintEvent(event)
