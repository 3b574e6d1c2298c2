"""The watching layout: the whole timetable taking shape, above the run's curves and a watched event."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QSplitter, QTabWidget, QToolButton, QVBoxLayout, QWidget

from pcgui.document import Document
from pcgui.grid.glow import Glow
from pcgui.grid.overview import Overview
from pcgui.plots.curves import Curves
from pcgui.plots.saving import ask_where_to_save, picture_writer, write_distributions
from pcgui.running.background import all_idle, run_with_progress
from pcgui.running.errors import show_error
from pcgui.solve.controller import SolveController
from pcgui.watching.card import EventCard
from pcgui.watching.narration import COMPILING, narrate
from pcgui.watching.playhead import Moment, Playhead
from pcgui.watching.runs import RunList
from pcgui.watching.text_line import TextLine
from pcgui.watching.transport import Transport
from pcgui.widgets.controls import icon_button
from pcgui.widgets.labels import plain_label, set_role
from solver_core.formats.trace import write_trace

PREPARING_MS = 400  # After a file opens, so that importing pyqtgraph does not slow its first paintings.
REHEARSAL_MS = 50


class WatchingLayout(QWidget):
    work_requested = Signal()

    def __init__(self, document: Document, solver: SolveController) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.playhead = Playhead.of(document)
        self.headline, self.outlook = TextLine(size=1.05), TextLine()
        self.work_button = QPushButton("Work on the timetable")
        self.work_button.setToolTip("Go to the lists, the full grid and the inspector. A run carries on.")
        self.overview = Overview(document)
        self.curves = Curves()
        self.card = EventCard(document)
        self.runs = RunList(document)
        self.tabs = QTabWidget()
        self.save_button = icon_button("download", "Save a plot as PNG, SVG or CSV")
        self.transport = Transport(self.playhead, plain_label("Solve at", "muted"), solver.pace, self.save_button)
        self._drawn: tuple[object, ...] = (None, None, None)
        self._rehearsal: Iterator[None] = iter(())
        self._rehearser = QTimer(self, interval=REHEARSAL_MS)
        self._rehearser.timeout.connect(self._rehearse_on)
        self._lay_out()
        menu = QMenu(self)
        menu.addAction("Save the curves…", partial(self._ask_to_save, "curves", self.save_curves))
        self._save_collective = menu.addAction(
            "Save the watched class's collective…", partial(self._ask_to_save, "collective", self.save_collective)
        )
        self.save_button.setMenu(menu)
        self.save_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.work_button.clicked.connect(self._ask_to_work)
        self.overview.event_clicked.connect(self._watch_clicked)
        self.curves.epoch_chosen.connect(self.playhead.seek)
        self.tabs.currentChanged.connect(self._show_tab_tools)
        for signal in (self.playhead.moved, self.card.event_changed, self.runs.overlaid_changed):
            signal.connect(self._show)
        solver.kernels.compiling_changed.connect(self._show)
        document.problem_changed.connect(self._name_curves)
        document.selection_changed.connect(self._watch_selected)
        document.opened.connect(partial(QTimer.singleShot, PREPARING_MS, self, self._prepare_plots))
        self.curves.built.connect(self._rehearse_soon)
        self._name_curves()

    def _lay_out(self) -> None:
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.outlook)
        top = QHBoxLayout()
        top.setContentsMargins(12, 3, 8, 3)
        top.addLayout(words, 1)
        top.addWidget(self.work_button)
        self._tab_tools = QWidget()
        tools = QHBoxLayout(self._tab_tools)
        tools.setContentsMargins(0, 1, 4, 1)
        tools.setSpacing(2)
        tools.addWidget(self.card.chooser)
        tools.addWidget(self.card.dismiss)
        self.tabs.addTab(self.card, "Watched class")
        self.tabs.addTab(self.runs, "Runs")
        self.tabs.setCornerWidget(self._tab_tools)
        self.card.setBackgroundRole(QPalette.ColorRole.Base)
        self.card.setAutoFillBackground(True)
        lower = _split(Qt.Orientation.Horizontal, (self.curves, 1000), (self.tabs, 1000))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(_split(Qt.Orientation.Vertical, (self.overview, 1150), (lower, 850)), 1)
        column.addWidget(self.transport)

    def showEvent(self, event: QShowEvent) -> None:
        self.playhead.set_shown(True)
        if not self._document.busy:
            self._watch_selected()

    def hideEvent(self, event: QHideEvent) -> None:
        self.playhead.set_shown(False)
        self._drawn = None, None, None

    def _prepare_plots(self) -> None:
        if self._document.is_open and self.window().isVisible():
            self.curves.prepare()
            self.card.history.prepare()
            self._rehearse_soon()

    def _rehearse_soon(self) -> None:
        """Laying out and first painting, done in steps beforehand, are spared the moment when a run starts."""
        self._rehearsal = self._rehearse()
        self._rehearser.start()

    def _rehearse_on(self) -> None:
        is_wanted = self.curves.view and self._document.is_open and not self.isVisible()
        if not is_wanted or (all_idle() and next(self._rehearsal, True)):
            self._rehearser.stop()

    def _rehearse(self) -> Iterator[None]:
        if parent := self.parentWidget():
            self.resize(parent.size())
        self.grab(QRect(0, 0, 1, 1))
        yield
        self.curves.grab()
        yield
        self.overview.show_timetable(self._document.timetable)
        yield
        self.overview.grab()

    def _show_tab_tools(self) -> None:
        self._tab_tools.setEnabled(self.tabs.currentWidget() is self.card)

    def _name_curves(self) -> None:
        document, self._drawn = self._document, (None, None, None)
        if document.is_open:
            name = "Distance" if document.problem.policy.whole_events else "Unmet requests"
            self.curves.distance_name = name if document.problem.requests else ""

    def _watch_clicked(self, event: int) -> None:
        self._document.select(event)
        self.card.watch(event)
        self.tabs.setCurrentWidget(self.card)

    def _watch_selected(self) -> None:
        if self.playhead.is_shown and (event := self._document.selection.event) is not None:
            self.card.watch(event)

    def _ask_to_work(self) -> None:
        self.work_requested.emit()

    def _show(self) -> None:
        document, moment, event = self._document, self.playhead.moment, self.card.watched
        if not (self.playhead.is_shown and document.is_open and moment.timetable):
            self.curves.show_run(moment.history, 0, None)
            return
        self.curves.show_run(
            moment.history,
            moment.epoch,
            moment.stage,
            self.runs.overlaid,
            growing=document.busy,
            passing=moment.is_passing,
        )
        event = event if event in document.watched else None
        frame = moment.frame if self.card.glows else None
        if moment.timetable is not self._drawn[0]:
            self.overview.show_timetable(moment.timetable)
        if event != self._drawn[1] or frame is not self._drawn[2]:
            self.overview.show_glow(event, Glow.of(frame.collectives, event) if frame and event is not None else None)
        self._drawn = moment.timetable, event, frame
        if not moment.is_passing:
            self._show_words(moment, event)

    def _show_words(self, moment: Moment, event: int | None) -> None:
        document = self._document
        told = narrate(
            document.problem, moment, document.snapshot, busy=document.busy, limit=document.project.settings.seconds
        )
        if document.busy and self._solver.run is None and self._solver.kernels.is_compiling:
            told = COMPILING
        self.headline.say(told.doing, told.headline)
        self.outlook.say(told.outlook, role=told.role)
        self.save_button.setEnabled(moment.row >= 0)
        self._save_collective.setEnabled(moment.frame is not None and event is not None)
        count = len(document.project.history.runs)
        if self.tabs.tabText(1) != (title := f"Runs ({count})" if count else "Runs"):
            self.tabs.setTabText(1, title)
        set_role(self.work_button, "primary" if moment.row >= 0 and not document.busy else "")

    def _ask_to_save(self, subject: str, save: Callable[[Path], None]) -> None:
        if path := ask_where_to_save(self, f"{self._document.problem.name} {subject}"):
            save(path)

    def save_curves(self, path: Path) -> None:
        """The suffix sets the format. The plot is taken as it is now, and written off the GUI thread."""
        is_table = path.suffix.lower() == ".csv"
        trace = self.playhead.moment.history.trace
        self._save(path, partial(write_trace, trace, path) if is_table else picture_writer([self.curves], path))

    def save_collective(self, path: Path) -> None:
        document, frames = self._document, self.playhead.moment.history.frames
        if path.suffix.lower() == ".csv":
            self._save(path, partial(write_distributions, document.problem, document.watched, frames, path))
        else:
            self._save(path, picture_writer([self.card.likeliest, self.card.history], path))

    def _save(self, path: Path, write: Callable[[], None]) -> None:
        run_with_progress(
            self,
            f"Saving {path.name}",
            write,
            lambda _: self._document.announced.emit(f"Saved {path.name}"),
            lambda error: show_error(error, "The plot could not be saved", self),
        )


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([size for _, size in parts])
    return splitter
