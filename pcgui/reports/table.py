"""Shows a Report. It sorts and filters by index, since a proxy model would ask for every cell through Qt."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from pcgui.grid.painting import draw_hatching
from pcgui.grid.words import matching
from pcgui.reports.header import SORT_MARK, Header
from pcgui.widgets.drawing import LEFT, RIGHT, draw_text
from pcgui.widgets.labels import tooltip
from pcgui.widgets.theme import blend, colours
from solver_core.advice.reports import Cell, Column, Report, Row, Unit, sort_key
from solver_core.tables.names import search_key

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
EMPTY = Report("", "", (), [], "")
WIDEST_COLUMN = 480
BAR_WIDTH = 104
HEAT_WIDTHS = 12, 34
ROWS_MEASURED = 100


class ReportModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.report = EMPTY
        self.rows: list[Row] = []  # As shown.
        self._search, self._sorting = "", (-1, False)
        self._texts: list[str] = []

    def show(self, report: Report) -> None:
        self.report, self._texts = report, []
        self._arrange()

    def search(self, text: str) -> None:
        self._search = text.strip()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def _arrange(self) -> None:
        rows, (column, descending) = self.report.rows, self._sorting
        if self._search and not self._texts:
            self._texts = [search_key(" ".join(each for each in row.cells if isinstance(each, str))) for row in rows]
        self.beginResetModel()
        self.rows = [rows[index] for index in matching(self._search, self._texts)] if self._search else list(rows)
        if 0 <= column < len(self.report.columns):
            self.rows.sort(key=lambda row: sort_key(row.cells[column]), reverse=descending)
        self.endResetModel()

    def at(self, index: Index) -> tuple[Column, Cell]:
        return self.report.columns[index.column()], self.rows[index.row()].cells[index.column()]

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.report.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, cell = self.at(index)
        if role == Role.ToolTipRole:
            return tooltip(f"{column.heading}: {column.text(cell) or 'booked'}" if column.slot else column.text(cell))
        return column.text(cell) if role == Role.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_heading = orientation is Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self.report.columns[section].heading if is_heading and section < self.columnCount() else None


class _Cells(QStyledItemDelegate):
    def __init__(self, model: ReportModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        (column, cell), shades, rect = self._model.at(index), colours(), option.rect
        if column.unit is Unit.HEAT:
            if isinstance(cell, str):
                draw_hatching(painter, rect.adjusted(0, 0, -1, -1))
            else:
                painter.fillRect(
                    rect.adjusted(0, 0, -1, -1), blend(shades.base, shades.accent, 0.05 + 0.7 * min(cell, 1))
                )
            before = self._model.report.columns[index.column() - 1].slot
            if not (before and column.slot and before.shares_day(column.slot)):
                painter.fillRect(rect.left(), rect.top(), 1, rect.height(), QColor(shades.muted))
            return
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, QColor(shades.selection))
        inner = rect.adjusted(6, 0, -6 if column.unit in (Unit.TEXT, Unit.SHARE) else -SORT_MARK, 0)
        if column.unit is Unit.SHARE and not isinstance(cell, str):
            figure = painter.fontMetrics().horizontalAdvance("100%") + 5
            track = QRect(inner.left(), rect.center().y() - 2, inner.width() - figure, 7)
            painter.fillRect(track, blend(shades.base, shades.line, 0.7))
            track.setWidth(round(track.width() * min(cell, 1)))
            painter.fillRect(track, QColor(shades.warning if cell >= 1 else shades.good))
        draw_text(painter, inner, column.text(cell), shades.text, LEFT if column.unit is Unit.TEXT else RIGHT)


class ReportTable(QTableView):
    chosen = Signal(QModelIndex)  # As it becomes the current cell.
    followed = Signal(QModelIndex)  # On Enter or a double click.

    def __init__(self) -> None:
        super().__init__()
        self.source, self._header = ReportModel(self), Header()
        self.setHorizontalHeader(self._header)
        self.setModel(self.source)
        self.setItemDelegate(_Cells(self.source))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.selectionModel().currentChanged.connect(self.chosen)
        self.doubleClicked.connect(self.followed)

    def show_report(self, report: Report) -> None:
        """A newer copy of the same report keeps its order and its place."""
        is_new, place = report.columns != self._header.columns, self.verticalScrollBar().value()
        if is_new:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self._header.columns = report.columns
        self.source.show(report)
        width, rows = self.fontMetrics().horizontalAdvance, report.rows[:: len(report.rows) // ROWS_MEASURED + 1]
        for at, column in enumerate(report.columns):
            self.setColumnHidden(at, not column.slot and bool(rows) and all(row.cells[at] == "" for row in report.rows))
            if is_new and not column.slot:
                texts = [*self._header.lines_of(column), *(column.text(row.cells[at]) for row in rows)]
                wanted = min(
                    WIDEST_COLUMN, max(map(width, texts)) + SORT_MARK + (22 if column.unit is Unit.TEXT else 9)
                )
                self.setColumnWidth(at, max(wanted, BAR_WIDTH * (column.unit is Unit.SHARE)))
        self._fit_heat_map()
        self.verticalScrollBar().setValue(0 if is_new else place)

    def _fit_heat_map(self) -> None:
        if hours := [at for at, column in enumerate(self._header.columns) if column.slot]:
            left = self.viewport().width() - self._header.sectionPosition(hours[0])
            for at in hours:
                self.setColumnWidth(at, min(max(left // len(hours), HEAT_WIDTHS[0]), HEAT_WIDTHS[1]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_heat_map()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.followed.emit(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(self._selected_text())
        else:
            super().keyPressEvent(event)

    def _selected_text(self) -> str:
        """With the headings, for a spreadsheet."""
        source, chosen = self.source, self.selectionModel().selection()
        spans = (chosen.at(index) for index in range(chosen.count()))
        numbers = sorted(number for span in spans for number in range(span.top(), span.bottom() + 1))
        rows = [tuple(column.heading for column in source.report.columns), *(source.rows[at].cells for at in numbers)]
        return "\n".join("\t".join(map(_pasted, row)) for row in rows)

    def keyboardSearch(self, search: str) -> None:
        """Qt's own would read every row."""


def _pasted(cell: Cell) -> str:
    """Text that a spreadsheet would read as a formula gets an apostrophe."""
    if not isinstance(cell, str):
        return f"{cell:g}"
    text = " ".join(cell.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text
