"""Puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget, QVBoxLayout, QWidget

from pcgui.compare.controller import CompareController
from pcgui.data.controller import DataController
from pcgui.document import Document
from pcgui.files.autosave import Autosave
from pcgui.files.opening import Opener
from pcgui.files.saving import Saver
from pcgui.publish.controller import PublishController
from pcgui.running.background import join_all
from pcgui.running.errors import set_rescue
from pcgui.running.painting_turns import PaintingTurns
from pcgui.solve.controller import SolveController
from pcgui.system.preferences import APP_NAME, recall, remember
from pcgui.watching.layout import WatchingLayout
from pcgui.widgets.controls import fill, make_action
from pcgui.widgets.drawing import paint_later
from pcgui.widgets.menus import Entry, Menus
from pcgui.widgets.theme import icon, unstyled
from pcgui.window.bars import Toolbar, fill_menu_bar
from pcgui.window.context_menus import ContextMenus
from pcgui.window.edit_commands import EditCommands
from pcgui.window.features import Features
from pcgui.window.file_commands import FileCommands
from pcgui.window.help_commands import HelpCommands
from pcgui.window.layouts import Layouts
from pcgui.window.score_strip import ScoreStrip
from pcgui.window.start_page import StartPage
from pcgui.window.view_commands import ViewCommands
from pcgui.window.workspace import Workspace

POLISH_MS = 200  # Drawing the hidden panels while the start page idles makes the first opening quicker.
FIRST_SIZE = QSize(1800, 1050)  # On a smaller screen the window starts maximised.


class MainWindow(QMainWindow):
    @unstyled()
    def __init__(self) -> None:
        super().__init__()
        document = self.document = Document(self)
        self.data = DataController(document, self)
        self.solver = SolveController(document, self, self.data.weights_action)
        self.data.set_repair_action(self.solver.repair_action)
        self.comparer = CompareController(document, self)
        self.publisher = PublishController(document, self)
        self.saver = Saver(document, self, self.solver.shutdown)
        self.opener = Opener(document, self, self.saver, self.data.open_path, self.solver.shutdown)
        self.autosave = Autosave(document, self, self.opener, self.saver)
        self.workspace = Workspace(document, self.data.tab, self.solver.repair_action)
        self.menus = Menus(self)
        self.menus.add_to_room(self._room_commands)
        self.features = Features(document, self, self.menus)
        for tab in self.menus.tabs:
            self.workspace.centre.add_tab(*tab)
        self.watching = WatchingLayout(document, self.solver)
        self.layouts = Layouts(document, self.workspace, self.watching)
        self.score_strip = ScoreStrip(document, self.data.weights_action)
        self.file_commands = FileCommands(document, self, self.opener, self.saver)
        self.edit_commands = EditCommands(document, self.workspace)
        ContextMenus(document, self.workspace, self.menus, self.edit_commands.on_selection)
        self.view_commands = ViewCommands(document, self.workspace)
        self.help_commands = HelpCommands(self)
        self.start_page = StartPage(self.opener, self.data.new_workbook, self.help_commands.guide.trigger)
        self._pages = QStackedWidget()
        self._to_solve: Path | None = None
        self._lay_out()
        document.opened.connect(self._show_page)
        document.modified_changed.connect(self._show_title)
        document.announced.connect(self.statusBar().showMessage)
        self.opener.opened.connect(self._solve_if_asked)
        self.data.open_requested.connect(self.opener.open)
        self.data.start_requested.connect(self.opener.start)
        self.data.tab_requested.connect(self.workspace.centre.show_data)
        self.menus.tab_requested.connect(self.workspace.centre.show_page)
        for signal in (self.menus.tab_requested, self.data.tab_requested):
            signal.connect(self.layouts.work)
        self.score_strip.group_requested.connect(self.workspace.show_group)
        self.score_strip.mistakes.clicked.connect(self.data.show_check)
        self.data.review.changed.connect(self._show_mistakes)
        self.solver.defer = self.data.review.defer
        self.solver.data_refused.connect(self.data.show_check)
        self._show_page()
        self._show_title()
        PaintingTurns(self)
        QTimer.singleShot(POLISH_MS, self, self._rehearse)

    def _room_commands(self, room: int) -> list[Entry]:
        book = make_action(
            self, "&Book or close this room…", partial(self.data.book_room, room), "", "door-closed-lock"
        )
        book.setEnabled(self.data.booking_action.isEnabled())
        return [book]

    def _rehearse(self) -> None:
        if not self.workspace.isVisible():
            self.workspace.grab()
            QTimer.singleShot(POLISH_MS, self, self.watching.grab)

    def _lay_out(self) -> None:
        working = QWidget()
        layout = QVBoxLayout(working)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.score_strip)
        layout.addWidget(self.layouts, 1)
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(working)
        self.setCentralWidget(self._pages)
        self._add_bars()
        self.statusBar().addPermanentWidget(self.solver.preparing)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if not self.restoreGeometry(QByteArray.fromBase64(recall("geometry", "").encode())):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.9))
            if self.size() != FIRST_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _add_bars(self) -> None:
        files, edits, publisher = self.file_commands, self.edit_commands, self.publisher
        new_workbook = make_action(self, "New &workbook…", self.data.new_workbook, "Ctrl+N", "file-excel-outline")
        export = fill(QMenu("E&xport", self), publisher.export_actions)
        export.setIcon(icon("export-variant"))
        export.setEnabled(False)
        self.document.opened.connect(lambda: export.setEnabled(self.document.is_open))
        opening = (
            new_workbook,
            self.data.next_quarter_action,
            files.open,
            files.open_folder,
            files.recent,
            files.open_result,
        )
        own: dict[str, QMenu | list[Entry]] = {
            "File": [
                *opening,
                None,
                files.save,
                files.save_as,
                files.save_result,
                None,
                export,
                publisher.print_action,
            ],
            "Edit": [edits.undo, edits.redo, edits.history, None, edits.find, None, *edits.on_selection],
            "View": [self.layouts.watch_action, None, *self.view_commands.entries],
            "Data": list(self.data.actions),
            "Solve": fill(self.solver.menu, [None, *self.comparer.actions]),
            "Tools": [],
            "Help": list(self.help_commands.entries),
        }
        last: dict[str, list[Entry]] = {"File": [None, files.close, files.quit], "Edit": self.menus.block}
        fill_menu_bar(self.menuBar(), own, self.menus, last)
        self.addToolBar(toolbar := Toolbar(files, edits, self.solver, export))
        toolbar.add(self.layouts.watch_action)
        toolbar.add(self.help_commands.guide, worded=False)

    def begin(self, file: Path | None, *, solve: bool = False) -> None:
        """Offer back any work that a crash left, or else open the file."""
        if not self.autosave.offer_recovery() and file:
            self._to_solve = file.absolute() if solve else None
            self.opener.open(file)

    def _solve_if_asked(self, path: Path) -> None:
        asked, self._to_solve = self._to_solve, None
        if path == asked:
            QTimer.singleShot(0, self, self.solver.solve)

    def _show_page(self) -> None:
        is_open = self.document.is_open
        paint_later(self._pages)
        self._pages.setCurrentIndex(is_open)
        self.statusBar().clearMessage()
        set_rescue(self.saver.save_as if is_open else None)
        if is_open:
            self.workspace.centre.grid.setFocus()
        else:
            self.start_page.open_card.setFocus()

    def _show_mistakes(self) -> None:
        self.score_strip.show_mistakes(self.data.review.mistakes)

    def _show_title(self) -> None:
        document = self.document
        name = document.name.replace("[*]", "[*][*]") if document.is_open else ""
        self.setWindowTitle(f"{name}[*] – {APP_NAME}" if document.is_open else f"{APP_NAME}[*]")
        self.setWindowModified(document.modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            QTimer.singleShot(0, self, lambda: self.opener.open(path))  # The file manager waits until this returns.

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.saver.may_let_go():
            event.ignore()
            return
        self.workspace.save_layout()
        remember("geometry", self.saveGeometry().toBase64().toStdString())
        self.hide()
        self.opener.adopt(None)
        join_all()
        self.autosave.shut_down()


def _dropped_path(event: QDropEvent) -> Path | None:
    return next((Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()), None)
