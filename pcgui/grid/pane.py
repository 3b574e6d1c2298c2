"""What the Rooms and Schedules tabs have in common: controls, a grid and its legend."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from pcgui.document import Document
from pcgui.grid.colourer import Colourer
from pcgui.grid.colouring import Colouring
from pcgui.grid.footer import Footer
from pcgui.grid.glow import Glow
from pcgui.grid.mover import Mover
from pcgui.grid.scene import Scene, related_events
from pcgui.grid.sheet import Sheet
from pcgui.grid.showing import Showing
from pcgui.grid.view import GridView
from pcgui.widgets.controls import compact_box
from pcgui.widgets.drawing import paint_later
from pcgui.widgets.theme import theme
from solver_core.model import NO_LOCKS, Calendar, Timetable


class GridPane(QWidget):
    """It is brought up to date only while it is on show."""

    def __init__(self, name: str, document: Document, showing: Showing, mover: Mover, colourer: Colourer) -> None:
        super().__init__()
        self.document, self.showing, self.colourer = document, showing, colourer
        self.view = GridView(name, document, mover)
        self.footer = Footer(document, self.view, mover, colourer)
        self.weeks = compact_box("Show one week of the term", 8)
        self.control_bar = QWidget()  # It is shown beside the tabs, to leave the grid its height.
        self.controls = QHBoxLayout(self.control_bar)
        self.controls.setContentsMargins(6, 0, 6, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.footer)
        self._controls_are_stale = True
        document.problem_changed.connect(self._forget_problem)
        showing.changed.connect(self.refresh)
        for signal in (document.changed, colourer.changed, theme().changed, document.watched_changed):
            signal.connect(self._mark)
        document.frame_changed.connect(self._show_glow)
        document.selection_changed.connect(self.follow_selection)
        document.preview_changed.connect(self._follow_preview)
        self.weeks.activated.connect(lambda index: showing.choose_week(index - 1 if index else None))
        self.footer.turn.clicked.connect(self.turn)

    def fill_controls(self) -> None:
        """Called for each new problem, before `make_sheet`."""
        raise NotImplementedError

    def make_sheet(self, timetable: Timetable) -> Sheet | None:
        raise NotImplementedError

    def colouring_of(self, sheet: Sheet) -> Colouring:
        return self.colourer.colouring

    def turn(self) -> None:
        """Swap the rows and the columns."""
        self.view.turned = not self.view.turned
        self.refresh()
        self.follow_selection()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self.follow_selection()

    def refresh(self) -> None:
        document, showing, sheet = self.document, self.showing, None
        if document.is_open and self.isVisible():
            if self._controls_are_stale:
                self._controls_are_stale = False
                self._fill_weeks(document.problem.calendar)
                self.fill_controls()
            self.weeks.setCurrentIndex(0 if showing.week is None else showing.week + 1)
            sheet = self.make_sheet(showing.drawn)
        if sheet:
            self.view.show_scene(Scene(sheet, Colouring(), previewed=frozenset(showing.moved), flags=showing.flags))
        else:
            self.view.show_scene(None)
        self._mark()

    def _fill_weeks(self, calendar: Calendar) -> None:
        with QSignalBlocker(self.weeks):
            self.weeks.clear()
            self.weeks.addItem("All weeks")
            for week in range(calendar.weeks):
                day = calendar.first_day and max(calendar.first_day, calendar.date_of(week, 0))
                self.weeks.addItem(f"Week {week + 1}" + (f", {day.day} {day:%b}" if day else ""))
        self.weeks.setMinimumContentsLength(11 if calendar.first_day else 6)
        self.weeks.setVisible(calendar.weeks > 1)

    def _forget_problem(self) -> None:
        self._controls_are_stale = True
        paint_later(self.view)
        self.view.show_scene(None)

    def _scene(self) -> Scene | None:
        document, scene = self.document, self.view.scene
        return scene if scene and document.is_open and scene.sheet.problem is document.problem else None

    def _mark(self) -> None:
        document = self.document
        if scene := self._scene():
            problem, events = document.problem, document.selection.events
            if (request := document.selection.request) is not None:
                _, course, held_to, _, _ = problem.requests[request]
                sections = held_to or problem.course_sections[course]
                events = tuple(event for section in sections for event in problem.section_events[section])
            scene.colouring = self.colouring_of(scene.sheet)
            scene.locks = NO_LOCKS if self.showing.as_written else document.project.locks
            scene.selected = frozenset(events)
            scene.related = related_events(problem, self.showing.timetable, document.selection)
        self._show_glow()

    def _show_glow(self) -> None:
        document, event = self.document, self.document.selection.event
        if scene := self._scene():
            if document.frame and not document.preview and event is not None and event in document.watched:
                scene.glow = Glow.of(document.frame.collectives, event).on(scene.sheet, event)
                scene.glow_epoch = document.frame.epoch
            else:
                scene.glow = ()
        self.footer.legend.show_scene(scene)
        self.view.viewport().update()

    def follow_selection(self) -> None:
        self._mark()
        event = self.document.selection.event
        if (scene := self._scene()) and scene.selected:
            self.view.show_event(min(scene.selected) if event is None else event)

    def _follow_preview(self) -> None:
        scene, event = self._scene(), self.document.selection.event
        if scene and scene.previewed and event not in scene.previewed:
            event = min(scene.previewed)
        if event is not None:
            self.view.show_event(event)
