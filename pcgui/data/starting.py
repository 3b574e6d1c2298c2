"""New documents: blank tables, and the next quarter."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDate, QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pcgui.document import Document
from pcgui.importing.dialog import Outcome
from pcgui.importing.reviewing import is_new_to_us, read_whole, review_import
from pcgui.running.background import Background, run_with_progress
from pcgui.running.errors import ask
from pcgui.system.preferences import last_folder, remember_folder_of
from pcgui.widgets.labels import plain_label
from solver_core.errors import InputError
from solver_core.formats.opening import is_tables, open_input
from solver_core.formats.tables import write_template
from solver_core.project import Project
from solver_core.project.next_quarter import NextQuarter, following_dates, next_quarter
from solver_core.tables import build_quarter
from solver_core.tables.settings import new_tables

IN_EXCEL, HERE = "Fill in with Excel…", "Fill in here"
_CARRIED = (
    "The new quarter is a new document. Rooms, instructors, sections, patterns, rules, students and weights carry "
    "over. Requests, locks, holidays, bookings for single weeks or dates, and what was published do not."
)
_USUAL_DAYS = 74  # From a Monday to the Friday of week 11.


class NextQuarterDialog(QDialog):
    def __init__(self, earlier: Project | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Start next quarter")
        self.project: Project | None = None  # The new one, once the dialog is accepted.
        self._earlier, self._background = earlier, Background(self)
        self.origin = plain_label("Choose the earlier quarter's project or workbook.")
        choose = QPushButton("Another &file…", autoDefault=False)
        choose.setToolTip("Such as the same quarter last year")
        self.title = QLineEdit(placeholderText="Such as Spring 2027")
        self.first_day, self.last_day = QDateEdit(), QDateEdit()
        for day in (self.first_day, self.last_day):
            day.setCalendarPopup(True)
            day.setDisplayFormat("ddd yyyy-MM-dd")
        self.prefer_times = QCheckBox("Prefer each class's old &time")
        self.prefer_rooms = QCheckBox("Prefer each class's old &room")
        self.keep_bookings = QCheckBox("Keep the &bookings that held every week")
        self.prefer_times.setChecked(True)
        self.keep_bookings.setChecked(True)
        self.fault = plain_label(role="bad", wrap=True)
        self.fault.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = buttons.addButton("&Start the quarter", QDialogButtonBox.ButtonRole.AcceptRole)
        line, form = QHBoxLayout(), QFormLayout()
        line.addWidget(self.origin, 1)
        line.addWidget(choose)
        form.addRow("From", line)
        for label, field in (("&Name", self.title), ("F&irst day", self.first_day), ("&Last day", self.last_day)):
            form.addRow(label, field)
        for box in (self.prefer_times, self.prefer_rooms, self.keep_bookings):
            form.addRow("", box)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(_CARRIED, wrap=True))
        layout.addSpacing(6)
        layout.addLayout(form)
        layout.addWidget(self.fault)
        layout.addWidget(buttons)
        self.setMinimumWidth(540)
        self.title.textEdited.connect(self.fault.clear)
        choose.clicked.connect(self._ask_for_file)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        self.first_day.dateChanged.connect(self._keep_length)
        self._first = self.first_day.date()
        self._show_earlier(earlier, years=0)
        self.title.setFocus()

    def start_from(self, path: Path) -> None:
        self.fault.clear()
        if is_tables(path):
            review_import(self, path, read_whole, self._take_import, is_new_to_us)
        else:
            self.start.setEnabled(False)
            self._background.start(lambda: open_input(path).project, partial(self._show_earlier, years=1), self._refuse)

    def _take_import(self, outcome: Outcome) -> None:
        if outcome.project and outcome.project.draft is None:
            self._show_earlier(outcome.project, years=1)
        else:
            self.fault.setText(f"{outcome.imported.files.source.name} has mistakes. Open it first, and correct them.")

    def _ask_for_file(self) -> None:
        kinds = "Projects and workbooks (*.pctt *.xlsx *.xlsm *.xls *.ods *.csv)"
        if name := QFileDialog.getOpenFileName(self, "Start from", str(last_folder()), kinds)[0]:
            self.start_from(Path(name))

    def _show_earlier(self, earlier: Project | None, years: int) -> None:
        self._earlier, today = earlier, QDate.currentDate()
        self.start.setEnabled(earlier is not None)
        dates = following_dates(earlier.problem.calendar, years) if earlier else None
        first = QDate(dates[0].year, dates[0].month, dates[0].day) if dates else today.addDays(8 - today.dayOfWeek())
        weeks = earlier.problem.calendar.weeks if earlier else 1
        self.first_day.setDate(first)
        self.last_day.setDate(
            first.addDays((dates[1] - dates[0]).days if dates else 7 * weeks - 3 if weeks > 1 else _USUAL_DAYS)
        )
        for box in (self.prefer_times, self.prefer_rooms):
            box.setEnabled(bool(earlier and not earlier.timetable.is_empty))
        if earlier:
            self.origin.setText((earlier.problem.title or earlier.problem.name)[:60])

    def _keep_length(self, first: QDate) -> None:
        self.last_day.setDate(self.last_day.date().addDays(self._first.daysTo(first)))
        self._first = first

    def _start(self) -> None:
        if self._earlier is None:
            return
        first, last = (date(*box.date().getDate()) for box in (self.first_day, self.last_day))
        ticks = (box.isChecked() for box in (self.prefer_times, self.prefer_rooms, self.keep_bookings))
        work = partial(next_quarter, self._earlier, NextQuarter(self.title.text(), first, last, *ticks))
        self.start.setEnabled(False)
        self._background.start(work, self._take, self._refuse)

    def _take(self, project: Project) -> None:
        self.project = project
        if self.isVisible():
            self.accept()

    def _refuse(self, error: Exception) -> None:
        self.start.setEnabled(self._earlier is not None)
        if not isinstance(error, InputError):
            raise error
        self.fault.setText(str(error)[:400])
        self.title.setFocus()
        self.start.setDefault(True)


class Starter(QObject):
    open_requested = Signal(object)  # The Path of a new blank workbook.
    start_requested = Signal(object)  # A Project that has no file yet.

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window

    def new_workbook(self) -> None:
        """Tables that are filled in here need no workbook, and an empty one left behind would look like lost work."""
        text = (
            "In Excel, each heading has a note on what goes below it. Save there, then press Reload here.\n\n"
            "Here, you type or paste into the same tables, and Save keeps them in a project."
        )
        choice = ask(self._window, "Where will you fill in the data?", text, [IN_EXCEL, HERE, "Cancel"])
        if choice == HERE:
            tables = new_tables()
            self.start_requested.emit(Project.new(build_quarter(tables, "New quarter")[0], tables))
        elif choice == IN_EXCEL and (
            path := ask_for_workbook(self._window, "Save a blank workbook", last_folder() / "quarter.xlsx")
        ):
            run_with_progress(
                self._window, f"Writing {path.name}…", partial(write_template, path), partial(self._open, path)
            )

    def next_quarter(self) -> None:
        document = self._document
        earlier = document.project if document.is_open and document.project.tables is not None else None
        dialog = NextQuarterDialog(earlier, self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.start_requested.emit(dialog.project))
        dialog.open()

    def _open(self, path: Path, _: None) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(path))
        self.open_requested.emit(path)


def ask_for_workbook(window: QWidget, title: str, suggestion: Path) -> Path | None:
    name = QFileDialog.getSaveFileName(window, title, str(suggestion), "Excel workbook (*.xlsx)")[0]
    if not name:
        return None
    path = Path(name if name.lower().endswith(".xlsx") else f"{name}.xlsx").absolute()
    # The dialog has asked about replacing only the name as it was typed.
    unasked = path.name != Path(name).name and path.exists()
    if unasked and ask(window, f"{path.name} exists. Replace it?", "", ["Replace", "Cancel"]) != "Replace":
        return None
    remember_folder_of(path)
    return path
