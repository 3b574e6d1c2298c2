"""Below the tables: the data check, the import summary, and what changes of data have undone."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QToolButton, QWidget

from pcgui.data.notes import NotesList, severity_icon
from pcgui.data.review import DataReview
from pcgui.document import Document
from pcgui.widgets.labels import plain_label, set_role
from solver_core.model import Problem
from solver_core.tables import Note, Severity
from solver_core.tables.notes import by_severity
from solver_core.wording import counted, listed

_NOTHING_FOUND = "Taken by itself, each class fits some time and room. Seats and hours are enough for the requests."
_NOTHING_ENTERED = "Fill in sections, rooms and requests: type in the last line, or paste rows copied from Excel."


def contents(problem: Problem) -> str:
    courses = sum(map(bool, problem.course_sections))
    return (
        f"{counted(len(problem.requests), 'request')} from {counted(len(problem.students), 'student')}; "
        f"{counted(len(problem.events), 'part')} in {counted(len(problem.sections), 'section')} of "
        f"{counted(courses, 'course')}; "
        + listed(
            counted(len(things), noun)
            for things, noun in (
                (problem.rooms, "room"),
                (problem.instructors, "instructor"),
                (problem.bookings, "booking"),
            )
        )
    )


class DataReport(QTabWidget):
    chosen = Signal(object)  # A Note.
    activated_note = Signal()

    def __init__(self, document: Document, review: DataReview) -> None:
        super().__init__()
        self._document, self._review = document, review
        self.check, self.summary, self.lost = map(NotesList, ("Data check", "Import summary", "Affected by changes"))
        for page in (self.check, self.summary, self.lost):
            self.addTab(page, page.accessibleName())
            page.chosen.connect(self.chosen)
            page.activated_note.connect(self.activated_note)
        self.verdict = plain_label()
        self.repair = QToolButton()
        self.repair.setProperty("role", "primary")
        self.repair.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        corner = QWidget()
        layout = QHBoxLayout(corner)
        layout.setContentsMargins(0, 0, 6, 2)
        layout.addWidget(self.verdict)
        layout.addWidget(self.repair)
        self.setCornerWidget(corner)
        self._mistakes = self._faults = 0
        review.changed.connect(self._refresh)
        review.work_lost.connect(self._show_lost)
        document.changed.connect(self._refresh)
        self._refresh()

    def set_repair_action(self, action: QAction) -> None:
        self.repair.setText("Repair the timetable")
        self.repair.setToolTip(action.statusTip())
        self.repair.clicked.connect(action.trigger)

    def _show_lost(self) -> None:
        self.setCurrentWidget(self.lost)

    def _refresh(self) -> None:
        review = self._review
        project = self._document.project if self._document.is_open else None
        faults = [note for note in review.notes if note.severity is not Severity.INFO]
        found_nothing = _NOTHING_FOUND if project and project.problem.events else _NOTHING_ENTERED
        self.check.show_notes(faults, "Checking…" if review.pending else found_nothing)
        summary = by_severity((*review.reading_notes, *review.notes[len(faults) :]))
        if project and project.draft is None:
            summary.insert(0, Note(Severity.INFO, f"The data has {contents(project.problem)}."))
        self.summary.show_notes(summary)
        self.lost.show_notes(review.lost)
        self._title(self.check, faults)
        self._title(self.summary, [note for note in summary if note.severity is not Severity.INFO])
        self._title(self.lost, list(review.lost))
        self.setTabVisible(self.indexOf(self.summary), review.tables is not None)
        self.setTabVisible(self.indexOf(self.lost), bool(review.lost))
        mistakes = review.mistakes
        if mistakes > self._mistakes or (len(faults) > self._faults and self.currentWidget() is self.summary):
            self.setCurrentWidget(self.check)
        self._mistakes, self._faults = mistakes, len(faults)
        damaged = bool(project and project.displaced is not None and project.draft is None)
        self.repair.setVisible(damaged and bool(self.repair.text()))
        self._give_verdict(mistakes, len(faults), damaged)

    def _title(self, page: NotesList, faults: list[Note]) -> None:
        index = self.indexOf(page)
        self.setTabText(index, page.accessibleName() + (f" ({len(faults):,})" if faults else ""))
        self.setTabIcon(index, severity_icon(faults[0].severity) if faults else QIcon())

    def _give_verdict(self, mistakes: int, faults: int, damaged: bool) -> None:
        if self._review.pending:
            text, role = "Checking…", "muted"
        elif mistakes:
            text, role = f"Correct {counted(mistakes, 'mistake')} before solving", "bad"
        elif damaged or not (self._document.is_open and self._document.problem.events):
            text, role = "", "muted"
        elif not faults and not self._document.problem.requests:
            text, role = "No requests yet", "warning"
        else:
            text, role = ("Can be solved, with warnings", "warning") if faults else ("No problems found", "good")
        self.verdict.setText(text)
        set_role(self.verdict, role)
        self.setCornerWidget(self.cornerWidget())  # Makes room for its new width.
        self.cornerWidget().show()
