"""What follows the import of a class list: the three ways to go on, adding files, and writing it back."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFileDialog, QMainWindow, QPushButton, QSizePolicy, QToolBar, QWidget

from pcgui.document import Document
from pcgui.importing.dialog import Outcome
from pcgui.importing.reviewing import FILE_FILTER, review_import
from pcgui.running.background import run_with_progress
from pcgui.running.errors import show_error, tell
from pcgui.solve.controller import SolveController
from pcgui.system.preferences import last_folder, remember_folder_of
from pcgui.widgets.controls import icon_button, make_action
from pcgui.widgets.labels import plain_label
from pcgui.widgets.menus import Menus
from solver_core.formats.registrar import Choices
from solver_core.formats.registrar.adding import read_added, with_import
from solver_core.formats.registrar.files import Files
from solver_core.formats.registrar.writing_back import has_class_list, write_class_list
from solver_core.formats.sources import check_not_source
from solver_core.project import Project
from solver_core.project.file_schedule import Way, going_on
from solver_core.solving import Mode
from solver_core.tables import TableErrors

_WAYS = {
    Way.KEEP: ("&Keep the times, choose rooms", "Every class stays at the file's time. One that cannot is left out."),
    Way.ADJUST: ("Change as &little as possible", "Move only the classes that clash, to other standard times."),
    Way.AFRESH: ("Schedule a&fresh", "Choose every time and room again, with the same meeting lengths."),
}
_ADDED = {"rooms": "&rooms", "requests": "re&quests or a roster", "bookings": "room reser&vations"}


class ImportCommands(QObject):
    def __init__(self, document: Document, window: QMainWindow, menus: Menus) -> None:
        super().__init__(window)
        self._document, self._window, self._dismissed = document, window, False
        action = partial(make_action, self)
        self.ways = {way: action(text, partial(self.go_on, way), tip=tip) for way, (text, tip) in _WAYS.items()}
        self.adding = {
            table: action(
                f"Add {words} from a file…", partial(self._ask_for_file, table), tip="Match a file to this data"
            )
            for table, words in _ADDED.items()
        }
        self.write_back = action(
            "Write the class list &back…",
            self._ask_where_to_write,
            glyph="file-replace-outline",
            tip="Save the registrar's file with its own columns, and the new days, times and rooms",
        )
        menus.add("Solve", *self.ways.values())
        menus.add("Data", *self.adding.values())
        menus.add("File", self.write_back)
        self.bar = self._make_bar()
        document.opened.connect(self._offer_again)
        document.changed.connect(self._refresh)
        document.busy_changed.connect(self._refresh)
        self._refresh()

    def _make_bar(self) -> QToolBar:
        bar = QToolBar("Next steps", self._window, movable=False)
        bar.setObjectName("next_steps")
        bar.toggleViewAction().setVisible(False)
        bar.setStyleSheet("QToolBar { spacing: 6px; padding: 3px 6px; }")
        bar.addWidget(plain_label("Next:", "heading"))
        for way, action in self.ways.items():
            bar.addWidget(_button(action.text().replace("&", ""), action, "primary" * (way is Way.KEEP)))
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(space)
        bar.addWidget(plain_label("Or first add:", "muted"))
        for text, action in zip(("Rooms…", "Requests…", "Reservations…"), self.adding.values(), strict=True):
            bar.addWidget(_button(text, action))
        close = icon_button("close", "Hide these. They are also in the Solve and Data menus.")
        close.clicked.connect(self._dismiss)
        bar.addWidget(close)
        bar.hide()
        return bar

    def _offer_again(self) -> None:
        self._dismissed = False
        self._refresh()

    def _dismiss(self) -> None:
        self._dismissed = True
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        is_list = document.editable and has_class_list(document.project)
        for action in (*self.ways.values(), self.write_back):
            action.setEnabled(is_list)
        for action in self.adding.values():
            action.setEnabled(document.editable and document.project.tables is not None)
        project = document.project if is_list else None
        offered = bool(
            project and not (self._dismissed or project.alternatives or project.published or len(project.history.trace))
        )
        if offered and self._window.toolBarArea(self.bar) == Qt.ToolBarArea.NoToolBarArea:
            self._window.addToolBarBreak()
            self._window.addToolBar(self.bar)
        self.bar.setVisible(offered)
        if solver := self._window.findChild(SolveController):
            solver.set_modest(offered)

    def go_on(self, way: Way) -> None:
        before = self._document.project
        work, done = partial(going_on, before, way), partial(self._run, before, way)
        run_with_progress(self._window, "Getting ready…", work, done)

    def _run(self, before: Project, way: Way, ready: tuple[Project, Mode]) -> None:
        solver = self._window.findChild(SolveController)
        if solver and self._document.editable and self._document.problem is before.problem:
            project, mode = ready
            if (project.locks, project.timetable) != (
                before.locks,
                before.timetable,
            ) or project.repair_start != before.repair_start:
                self._document.apply(self.ways[way].text().replace("&", ""), project)
            (solver.repair if mode is Mode.REPAIR else solver.solve_as_chosen)()

    def _ask_for_file(self, table: str) -> None:
        title = self.adding[table].text().replace("&", "").removesuffix("…")
        if name := QFileDialog.getOpenFileName(self._window, title, str(last_folder()), FILE_FILTER)[0]:
            self.add_file(Path(name), table)

    def add_file(self, path: Path, table: str) -> None:
        before = self._document.project
        review_import(
            self._window, path, partial(_added, before, table), partial(self._take_added, before), bool, table
        )

    def _take_added(self, before: Project, outcome: Outcome) -> None:
        document, source = self._document, outcome.imported.files.source
        if outcome.project and document.editable and document.problem is before.problem:
            document.apply(f"Add {source.name}", outcome.project)
            document.announced.emit(f"Added {source.name}.")
            remember_folder_of(source)

    def _ask_where_to_write(self) -> None:
        source = self._document.project.source_file
        assert source
        stem, is_text = (
            Path(source.name).stem if source.separator else self._document.problem.name,
            bool(source.separator),
        )
        filters = ["CSV file (*.csv)", "Excel workbook (*.xlsx)"][:: 1 if is_text else -1]
        start = last_folder() / f"{stem} timetabled{'.csv' if is_text else '.xlsx'}"
        name, chosen = QFileDialog.getSaveFileName(
            self._window, "Write the class list back", str(start), ";;".join(filters)
        )
        if name:
            self.write_to(Path(name if Path(name).suffix else name + chosen[chosen.index("*") + 1 : -1]))

    def write_to(self, path: Path) -> None:
        project = self._document.project

        def write() -> list[str]:
            check_not_source(project, [path])
            return write_class_list(project, project.timetable, path)

        def written(remarks: list[str]) -> None:
            remember_folder_of(path)
            tell(self._window, f"Saved {path.name}", "\n\n".join(remarks))

        failed = partial(show_error, headline=f"{path.name} could not be saved", parent=self._window)
        run_with_progress(self._window, f"Writing {path.name}…", write, written, failed, cancellable=False)


def _button(text: str, action: QAction, role: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(action.statusTip())
    button.setProperty("role", role)
    button.clicked.connect(action.trigger)
    return button


def _added(project: Project, table: str, files: Files, choices: Choices) -> Outcome:
    imported = read_added(project, files, table, choices)
    if not imported.is_settled:
        return Outcome(imported)
    try:
        return Outcome.of(imported, *with_import(project, imported))
    except TableErrors as error:
        sources = (*project.added_sources, files.source)
        return Outcome(imported, replace(project, draft=error.tables, added_sources=sources), error.notes)
