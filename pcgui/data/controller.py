"""The Data tab and the commands that go with it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from pcgui.data.blocking import BlockingDialog, BookingDialog, UnavailableDialog
from pcgui.data.cohorts import CohortDialog
from pcgui.data.review import DataReview
from pcgui.data.source import DataSource
from pcgui.data.starting import Starter
from pcgui.data.tab import DataTab
from pcgui.data.weights import WeightsDialog
from pcgui.document import Document
from pcgui.widgets.controls import make_action
from pcgui.widgets.drawing import paint_later
from solver_core.formats.opening import Opened
from solver_core.model import NO_ROOM
from solver_core.project import Project
from solver_core.project.editing_data import is_about_a_lock
from solver_core.tables import Note, Severity, Tables, with_settings
from solver_core.wording import counted


class DataController(QObject):
    tab_requested = Signal()
    open_requested = Signal(object)  # The Path of a new blank workbook.
    start_requested = Signal(object)  # A new Project that has no file yet.

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._repair_action: QAction | None = None
        self._known_faults = 0
        self.review = DataReview(document)
        self.source = source = DataSource(document, self.review, window)
        self._starter = Starter(document, window)
        self._starter.open_requested.connect(self.open_requested)
        self._starter.start_requested.connect(self._start)
        action = partial(make_action, self)
        self.next_quarter_action = action(
            "Start &next quarter…",
            self._start_next_quarter,
            "",
            "calendar-arrow-right",
            "Begin a new document with this quarter's rooms, staff, sections and rules",
        )
        self.cohort_action = action(
            "&Give a cohort its courses…",
            self.give_cohort_courses,
            "",
            "account-group-outline",
            "Add the same requests for every student of a cohort",
        )
        self.check_action = action(
            "Data &check", self.show_check, "F8", "clipboard-check-outline", "List what cannot work"
        )
        self.summary_action = action(
            "&Import summary", self.show_summary, "", "", "What was read, and what was left out"
        )
        self.unavailable_action = action(
            "Mark an instructor &unavailable…",
            self.mark_unavailable,
            "",
            "account-clock-outline",
            "Choose the hours when an instructor cannot teach",
        )
        self.booking_action = action(
            "&Book or close a room…", self.book_room, "", "door-closed-lock", "Take a room out of use for some hours"
        )
        self.weights_action = action(
            "&Weights…", self.edit_weights, "", "scale-balance", "Set how much each goal counts"
        )
        self.reload_action = action(
            "&Reload",
            source.reload,
            "Ctrl+Shift+R",
            "reload",
            "Read the file again, keeping the timetable and your changes",
        )
        self.reload_from_action = action(
            "Reload from &another file…",
            source.reload_from,
            "",
            "",
            "Take the data from a newer file, keeping the timetable",
        )
        self.columns_action = action(
            "Review the imp&ort…",
            source.review_again,
            "",
            "table-cog",
            "Read the file again, choosing how each sheet and column is read",
        )
        self.write_action = action(
            "&Save the data as a workbook…",
            source.write_back,
            "",
            "microsoft-excel",
            "Write the tables to an Excel workbook",
        )
        self.cohort_action.setIconText("Cohort…")
        self.unavailable_action.setIconText("Unavailable…")
        self.booking_action.setIconText("Book a room…")
        self.write_action.setIconText("Save as workbook…")
        self.actions: list[QAction | None] = [
            *(self.check_action, self.summary_action, None),
            *(self.unavailable_action, self.booking_action, self.cohort_action, self.weights_action, None),
            *(self.reload_action, self.reload_from_action, self.columns_action, self.write_action),
        ]
        buttons = [
            self.unavailable_action,
            self.booking_action,
            self.cohort_action,
            self.reload_action,
            self.write_action,
        ]
        self.tab = DataTab(document, self.review, buttons)
        source.imported.connect(self._show_imported)
        source.stamped.connect(self._notice_changed_file)
        document.opened.connect(self._notice_changed_file)
        document.opened.connect(self._show_draft, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self._forget_faults)
        self.review.checked.connect(self._announce_faults)
        document.changed.connect(self._enable_actions)
        document.busy_changed.connect(self._enable_actions)
        if isinstance(application := QApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._notice_changed_file)
        self._enable_actions()

    def set_repair_action(self, action: QAction) -> None:
        self._repair_action = action
        self.tab.report.set_repair_action(action)

    def open_path(self, path: Path, done: Callable[[Opened], object]) -> None:
        self.source.open_path(path, done)

    def new_workbook(self) -> None:
        self._starter.new_workbook()

    def _start_next_quarter(self) -> None:
        if not self.review.defer(self._starter.next_quarter):
            self._starter.next_quarter()

    def _start(self, project: Project) -> None:
        self.start_requested.emit(project)
        if self._document.is_open and self._document.problem is project.problem:
            self.tab.go_to(Note(Severity.INFO, "", "requests" if project.problem.events else "sections"))
            self.show_check()

    def give_cohort_courses(self) -> None:
        if (tables := self.review.tables) is not None:
            dialog = CohortDialog(tables, self._window)
            self._show(dialog, partial(self._give_courses, dialog))

    def _give_courses(self, dialog: CohortDialog) -> None:
        if dialog.given:
            cohort = dialog.cohort.currentText().strip()
            self._edit(f"Give {cohort} its courses", dialog.given.tables)
            self._document.announced.emit(f"Added {counted(dialog.given.requests, 'request')} for {cohort}.")

    def show_check(self) -> None:
        self._show_report(self.tab.report.check)

    def show_summary(self) -> None:
        self._show_report(self.tab.report.summary)

    def edit_weights(self) -> None:
        score = self._document.score
        parent = QApplication.activeModalWidget() or self._window
        dialog = WeightsDialog(self._document.problem.weights, score.soft if score else {}, parent)
        self._show(dialog, partial(self._set_weights, dialog))

    def mark_unavailable(self) -> None:
        problem, event = self._document.problem, self._document.selection.event
        teachers = () if event is None else problem.events[event].instructors
        selected = problem.instructors[teachers[0]].name if teachers else ""
        self._block(UnavailableDialog(self._document.project, self._window), "instructors", selected)

    def book_room(self, room: int | None = None) -> None:
        problem, timetable, event = self._document.problem, self._document.timetable, self._document.selection.event
        if room is None:
            room = NO_ROOM if event is None else timetable.rooms[event]
        self._block(
            BookingDialog(self._document.project, self._window),
            "rooms",
            "" if room == NO_ROOM else problem.rooms[room].name,
        )

    def _block(self, dialog: BlockingDialog, table: str, selected: str) -> None:
        """Start with the row under the cursor, or else with the selected event's instructor or room."""
        view = self.tab.views[table]
        dialog.start_with(view.currentIndex().siblingAtColumn(0).data() or selected if view.isVisible() else selected)
        self._show(dialog, partial(self._apply_block, dialog))

    def _show(self, dialog: QDialog, accepted: Callable[[], object]) -> None:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(accepted)
        dialog.open()

    def _apply_block(self, dialog: BlockingDialog) -> None:
        if (tables := self.review.tables) is not None:
            self._edit(*dialog.change(tables), then=self._repair if dialog.wants_repair else self._show_any_loss)

    def _repair(self) -> None:
        if self._repair_action:
            self._repair_action.trigger()
        if unlocked := [note.message for note in self.review.lost if is_about_a_lock(note.message)]:
            self._document.announced.emit(unlocked[0])

    def _set_weights(self, dialog: WeightsDialog) -> None:
        if (tables := self.review.tables) is not None:
            self._edit("Change the weights", with_settings(tables, dialog.changes()))

    def _edit(self, name: str, tables: Tables, then: Callable[[], object] | None = None) -> None:
        self.review.edit(name, tables, then)
        if self.review.mistakes:  # They hold the change back.
            self.show_check()

    def _show_any_loss(self) -> None:
        if self.review.lost:
            self._show_report(self.tab.report.lost)

    def _show_draft(self) -> None:
        if self._document.is_open and self._document.project.draft is not None:
            self.show_check()

    def _forget_faults(self) -> None:
        self._known_faults = 0

    def _announce_faults(self) -> None:
        """Only when there are more, or it would wipe out the news of every change."""
        faults = sum(note.severity is not Severity.INFO for note in self.review.notes)
        known, self._known_faults = self._known_faults, faults
        if faults > known and not self.tab.isVisible():
            self._document.announced.emit(f"The data check lists {counted(faults, 'problem')}. Press F8 to see.")

    def _show_report(self, page: QWidget) -> None:
        self.tab_requested.emit()
        self.tab.report.setCurrentWidget(page)
        page.setFocus()

    def _show_imported(self) -> None:
        if self._document.busy:  # As with --solve. The run stays on screen.
            return
        blank = not self._document.problem.events
        self._show_report(self.tab.report.check if blank else self.tab.report.summary)
        paint_later(self.tab)

    def _notice_changed_file(self) -> None:
        """On coming back from Excel."""
        if (path := self.source.path) and self.source.changed_on_disk:
            self.tab.notice.setText(f"{path.name} has changed since it was read. Press Reload to take in the changes.")
            self._document.announced.emit(self.tab.notice.text())
            self.tab.notice.show()
        else:
            self.tab.notice.hide()

    def _enable_actions(self) -> None:
        document, has_tables = self._document, self.review.tables is not None
        editable = has_tables and document.editable
        self.check_action.setEnabled(document.is_open)
        self.summary_action.setEnabled(has_tables)
        self.unavailable_action.setEnabled(editable and bool(document.problem.instructors))
        self.booking_action.setEnabled(editable and bool(document.problem.rooms))
        for action in (self.cohort_action, self.weights_action, self.reload_from_action, self.write_action):
            action.setEnabled(editable)
        for action in (self.reload_action, self.columns_action):
            action.setEnabled(editable and self.source.path is not None)
