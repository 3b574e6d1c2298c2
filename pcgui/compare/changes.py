"""The scores of two timetables, beside the lists of what differs. A row leads to the grid."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTabWidget, QWidget

from pcgui.compare.report import NOTHING, Report
from pcgui.compare.rows import Lists, RowTable, export_lists
from pcgui.document import Document, Subject
from pcgui.widgets.labels import search_box
from solver_core.tables.names import search_key

PAGES = {
    "New times": (["Class", "From", "To"], [19, 34]),
    "New rooms": (["Class", "Time", "From", "To"], [19, 22, 22]),
    "Students": (["Student", "What changes"], [12]),
    "Instructors": (["Instructor", "What changes"], [18]),
}


class ChangesView(QWidget):
    def __init__(self, document: Document, *, scores_beside: bool = True) -> None:
        """The scores may be a last tab instead, which leaves the lists the whole width."""
        super().__init__()
        self._document, self._report = document, NOTHING
        self._more_lists: Lists = {}
        self.scores = RowTable("Scores", ["", "From", "To", "Change"], [26, 8, 8, 9], range(1, 4))
        self._tables = [
            RowTable(name, headings, [width if scores_beside else 3 * width // 2 for width in widths])
            for name, (headings, widths) in PAGES.items()
        ]
        self.moves, self.room_moves, self.students, self.instructors = self._tables
        self.tabs, self.search = QTabWidget(), search_box("Search")
        self.export_button = QPushButton("&Export the list…", autoDefault=False)  # For the dialog to place.
        for page, table in zip(PAGES, self._tables, strict=True):
            self.tabs.addTab(table, page)
            table.activated.connect(self._go_to)
        self.tabs.setCornerWidget(self.search)
        self.scores.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        if scores_beside:
            self.scores.setFixedWidth(self.scores.horizontalHeader().length() + 18)
            layout.addWidget(self.scores)
        else:
            self.scores.horizontalHeader().setStretchLastSection(False)
            self.tabs.addTab(self.scores, "Scores")
        layout.addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._wrap)
        self.search.textChanged.connect(self._filter)
        self.moves.clicked.connect(self._go_to)
        self.room_moves.clicked.connect(self._go_to)
        self.export_button.clicked.connect(self._export)

    def show_report(self, found: Report, more_lists: Lists | None = None) -> None:
        """`more_lists` are only exported."""
        self._report, self._more_lists = found, more_lists or {}
        self.scores.show_rows(found.scores)
        self.export_button.setEnabled(bool(found.summary))
        self._filter()
        if isinstance(shown := self.tabs.currentWidget(), RowTable) and not shown.rows:
            self.tabs.setCurrentIndex(next((at for at, table in enumerate(self._tables) if table.rows), 0))

    def _filter(self) -> None:
        wanted = search_key(self.search.text().strip())
        for position, (page, table, rows) in enumerate(zip(PAGES, self._tables, self._report[1:], strict=True)):
            table.show_rows([row for row in rows if wanted in search_key("\t".join(row.cells))] if wanted else rows)
            self.tabs.setTabText(position, f"{page} ({len(table.rows):,})")
        self._wrap()

    def _wrap(self) -> None:
        if (shown := self.tabs.currentWidget()) in self._tables and isinstance(shown, RowTable):
            shown.wrap_rows()

    def _go_to(self, index: QModelIndex) -> None:
        table = self._tables[self.tabs.currentIndex()]
        subject = table.rows[index.row()].subject
        if subject < 0:  # Another scenario has it, and the open data does not.
            return
        if table in (self.moves, self.room_moves):
            self._document.select(subject)
        else:
            kind = Subject.STUDENT if table is self.students else Subject.INSTRUCTOR
            self._document.week_requested.emit(kind, subject)

    def _export(self) -> None:
        pages = zip(PAGES.items(), self._report[1:], strict=True)
        sheets = {page: [headings, *(row.cells for row in rows)] for (page, (headings, _)), rows in pages}
        export_lists(self._document, self, "Changes", {**sheets, **self._more_lists})
