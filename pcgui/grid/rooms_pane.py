"""The Rooms tab."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox

from pcgui.document import Document
from pcgui.grid.canvas import WHOLE
from pcgui.grid.colourer import Colourer
from pcgui.grid.mover import Mover
from pcgui.grid.pane import GridPane
from pcgui.grid.room_sheet import RoomFilter, RoomSheet, room_columns, roomless_name
from pcgui.grid.showing import Showing
from pcgui.grid.week_sheet import departments
from pcgui.system.preferences import recall, remember
from pcgui.widgets.controls import compact_box
from pcgui.widgets.labels import plain_label
from solver_core.model import Booking, Timetable

AWAITING_CORRECTIONS = "The timetable will be here once the mistakes in the Data tab are corrected."


class RoomsPane(GridPane):
    def __init__(self, document: Document, showing: Showing, mover: Mover, colourer: Colourer) -> None:
        super().__init__("Timetable by room", document, showing, mover, colourer)
        self.department = compact_box("Show one department's classes and rooms", 12)
        self.building = compact_box("Show one building's rooms", 9)
        self._count = plain_label(role="muted")
        self._filter: RoomFilter | None = None
        self._sheet: RoomSheet | None = None
        self._bookings: set[Booking] | None = None  # Those of the problem last drawn.
        for widget in (self.department, self.building, self.weeks, self._count):
            self.controls.addWidget(widget)
        self.controls.addStretch(1)
        for signal in (self.department.currentIndexChanged, self.building.currentIndexChanged, showing.search_changed):
            signal.connect(self.refresh)
        document.opened.connect(self._start_afresh)
        self.view.zoom = recall("zoom", 1.0) if recall("fit_rooms", None) is False else WHOLE
        self.view.turned = recall("turned", False)
        self.view.zoomed.connect(self._remember_zoom)
        showing.faults_found.connect(self._show_first_fault)

    def _show_first_fault(self) -> None:
        if self.showing.as_written and self.showing.flags and not self.document.selection.events:
            self.view.show_event(next(iter(self.showing.flags)))

    def _remember_zoom(self) -> None:
        remember("zoom", self.view.zoom)
        remember("fit_rooms", self.view.zoom == WHOLE)

    def turn(self) -> None:
        super().turn()
        remember("turned", self.view.turned)

    def _start_afresh(self) -> None:
        with QSignalBlocker(self.department), QSignalBlocker(self.building):
            self.department.setCurrentIndex(0)
            self.building.setCurrentIndex(0)
        self.view.chooses_zoom = recall("fit_rooms", None) is None
        self._bookings = None
        if not self.document.is_open:
            self._filter = self._sheet = None

    def refresh(self) -> None:
        super().refresh()
        if self.view.scene:
            known, self._bookings = self._bookings, set(self.document.problem.bookings)
            if known is not None and len(added := self._bookings - known) == 1:
                self._show_booking(added.pop())

    def _show_booking(self, booking: Booking) -> None:
        assert self._sheet
        cells = self.view.cells
        column = cells.columns.start if booking.room is None else self._sheet.column_for(booking.room)
        spans = (span for time in booking.times if column is not None for span in self._sheet.spans(time, column))
        if first := next(spans, None):
            self.view.reveal(cells.rect(*first), centre=True)

    def fill_controls(self) -> None:
        problem = self.document.problem
        buildings = {column.band for column in problem.derived(room_columns)} - {""}
        has_roomless = len(buildings) > 1 and any(event.online for event in problem.events)
        _offer(self.department, "All departments", departments(problem))
        _offer(self.building, "All buildings", [*sorted(buildings), *[roomless_name(problem)] * has_roomless])

    def make_sheet(self, timetable: Timetable) -> RoomSheet:
        problem, known, showing = self.document.problem, self._filter, self.showing
        terms = self.department.currentData(), self.building.currentData(), showing.search, showing.week
        if not known or known.problem is not problem or known.terms != terms:
            known = self._filter = RoomFilter(problem, *terms)
        sheet = self._sheet
        if not (sheet and sheet.filter is known and sheet.timetable is timetable):
            sheet = self._sheet = RoomSheet(known, timetable)
        narrowed = len(sheet.rooms) < len(problem.rooms)
        self._count.setText(f"{len(sheet.rooms):,} of {len(problem.rooms):,} rooms" if narrowed else "")
        no_rooms = "There are no rooms yet." if self.document.project.draft is None else AWAITING_CORRECTIONS
        self.view.empty_text = "No class in any room matches." if narrowed else no_rooms
        return sheet


def _offer(box: QComboBox, everything: str, names: list[str]) -> None:
    chosen = box.currentData()
    with QSignalBlocker(box):
        box.clear()
        box.addItem(everything, "")
        for name in names:
            box.addItem(name, name)
        box.setCurrentIndex(max(0, box.findData(chosen)))
    box.setVisible(len(names) > 1)
