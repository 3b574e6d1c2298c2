"""Shows what a repair would change and whom it touches, before it is accepted."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from pcgui.compare.changes import ChangesView
from pcgui.compare.report import RULES_BROKEN, Report, report_of
from pcgui.document import Document
from pcgui.running.background import Background, report_progress
from pcgui.running.errors import show_error
from pcgui.widgets.labels import plain_label
from solver_core.project import Project
from solver_core.project.file_schedule import left_out
from solver_core.project.repairing import Repair, repair_offered
from solver_core.wording import counted


def review_repair(
    document: Document, parent: QWidget, before: Project, after: Project, accept: Callable[[Project], object]
) -> None:
    RepairReview(document, parent, before, after, accept).open()


def _reviewed(before: Project, after: Project) -> tuple[Repair, Report, list[str]]:
    """Also why each class that is locked to a time is left out."""
    repair = repair_offered(before, after, report_progress)
    report = report_of(before.problem, repair.changes)
    # It is compared with the timetable from before the data changed, whose broken rules were never on show.
    scores = [row for row in report.scores if row.cells[0] != RULES_BROKEN]
    return repair, report._replace(scores=scores), left_out(repair.project)


class RepairReview(QDialog):
    """The grid shows the repair meanwhile."""

    def __init__(
        self, document: Document, parent: QWidget, before: Project, after: Project, accept: Callable[[Project], object]
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle("Review the repair")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._before, self._offered, self._accept = document, before, after, accept
        self.summary, self.warning = (
            plain_label("Listing the changes…", "heading", wrap=True),
            plain_label(role="bad", wrap=True),
        )
        self.given_up = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.given_up.setAccessibleName("What is given up")
        self.given_up.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self.changes = ChangesView(document, scores_beside=False)
        buttons = QDialogButtonBox()
        self.accept_button = buttons.addButton("&Accept the repair", QDialogButtonBox.ButtonRole.AcceptRole)
        self.discard_button = buttons.addButton("&Discard it", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.addButton(self.changes.export_button, QDialogButtonBox.ButtonRole.ResetRole)
        layout = QVBoxLayout(self)
        for widget in (self.summary, self.warning, self.given_up, self.changes, buttons):
            layout.addWidget(widget, widget is self.changes)
        self.warning.hide()
        self.given_up.hide()
        self.accept_button.setEnabled(False)
        self.resize(1120, 400)
        window = parent.window().geometry()
        self.move(
            window.center().x() - self.width() // 2, window.bottom() - self.height() - 40
        )  # Below the grid's first rows.
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        document.problem_changed.connect(self.reject)
        self._working = Background(self)
        self._working.start(partial(_reviewed, before, after), self._show, self._fail)
        self.finished.connect(self._conclude)

    def _show(self, found: tuple[Repair, Report, list[str]]) -> None:
        repair, report, unplaced = found
        self._offered, lost = repair.project, sum(not change.new for change in repair.changes.seat_changes)
        old, new = repair.changes.before, repair.changes.after
        totals = f" Unmet requests: {old.distance:,} → {new.distance:,}." * (old.distance != new.distance)
        self.summary.setText((report.summary or "The repair changes nothing.") + totals)
        if repair.given_up:
            self.warning.setText(f"It gives up {counted(lost, 'request')} that had a seat:")
        else:
            self.warning.setText("These cannot keep their locked times. To place one, unlock it and repair again:")
        self.given_up.setPlainText("\n".join([*repair.given_up, *unplaced]))
        for widget in (self.warning, self.given_up):
            widget.setVisible(bool(repair.given_up or unplaced))
        self.changes.show_report(
            report, {"Requests given up": [["Who, and why"], *([each] for each in repair.given_up)]}
        )
        self.accept_button.setEnabled(True)
        (self.discard_button if repair.given_up else self.accept_button).setFocus()
        self._preview()
        self._document.selection_changed.connect(self._preview)

    def _fail(self, error: Exception) -> None:
        """The solver's own result can still be had."""
        self.accept_button.setEnabled(True)
        show_error(error, "The changes could not be listed", self)

    def _preview(self) -> None:
        if self.isVisible() and self._document.is_open and self._document.problem is self._before.problem:
            self._document.set_preview(self._offered.timetable)

    def _conclude(self, accepted: int) -> None:
        document = self._document
        self._working.cancel()
        document.set_preview(None)
        if accepted and document.editable and document.problem is self._before.problem:
            self._accept(self._offered)
            document.announced.emit(f"Repaired. {self.summary.text()}")
        elif document.is_open:
            document.announced.emit("The repair was discarded. The timetable is as it was.")
