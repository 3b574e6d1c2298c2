"""The forms that find a free room and book it, and find a time when people are free."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QComboBox, QDateEdit, QDialogButtonBox, QSpinBox, QWidget

from pcgui.compare.rows import Row, RowTable
from pcgui.daily.forms import Form, apply_step, text_box
from pcgui.document import Document
from pcgui.running.background import run_with_progress
from pcgui.widgets.labels import menu_text, plain_label
from pcgui.widgets.menus import FreeCell
from solver_core.advice.availability import FreeTime, free_rooms, free_times
from solver_core.model import DAY_NAMES, Problem, TimeSet, clock
from solver_core.project import Project
from solver_core.project.people import Directory, wanted_meeting
from solver_core.project.room_edits import Meeting, features_in, room_booked
from solver_core.project.steps import Step
from solver_core.rules import Occupancy
from solver_core.wording import counted, listed

EVERY_WEEK, SOME_WEEKS, ONE_DATE = range(3)


class _Finder(Form):
    """Its work gives a sentence and some rows, of which one is chosen."""

    def __init__(self, document: Document, parent: QWidget, title: str, verb: str, table: RowTable) -> None:
        super().__init__(document, parent, title, verb)
        self.summary, self.table = plain_label(role="heading", wrap=True), table
        table.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.body.addWidget(self.summary)
        self.body.addWidget(table, 1)
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")
        table.doubleClicked.connect(self.go.click)
        self.resize(620, 560)

    @property
    def chosen(self) -> int | None:
        rows = self.table.selectionModel().selectedRows()
        return self.table.rows[rows[0].row()].subject if rows else None

    def show_rows(self, summary: str, rows: Sequence[Row], chosen: int | None = None) -> None:
        self.summary.setText(summary)
        self.table.show_rows(rows)
        self.go.setEnabled(bool(rows))
        self.table.selectRow(next((at for at, row in enumerate(rows) if row.subject == chosen), 0))


def _rooms_found(project: Project, meeting: Meeting, seats: int, features: str) -> tuple[str, list[Row]]:
    problem, rows = project.problem, []
    when = meeting.times(problem.calendar)
    for index in free_rooms(Occupancy(problem, project.timetable), when, seats, features_in(problem, features)):
        room = problem.rooms[index]
        owner = f"{room.department} only" if room.exclusive and room.department else room.department
        rows.append(Row((room.name, f"{room.seats:,}", ", ".join(sorted(room.features)), owner), index))
    found = f"{counted(len(rows), 'room') if rows else 'No such room'} {'are' if len(rows) > 1 else 'is'} free"
    closures = (each for each in problem.bookings if each.room is None and any(map(each.times.overlaps, when)))
    closed = listed(each.reason or "a booking" for each in closures)
    return f"{found} on {problem.time_name(when)}." + (f" That time is kept for {closed}." if closed else ""), rows


class FreeRoomForm(_Finder):
    def __init__(self, document: Document, parent: QWidget, cell: FreeCell, length: int = 60, seats: int = 1) -> None:
        table = RowTable("Free rooms", ["Room", "Seats", "It has", "Owner"], [18, 8, 30], range(1, 2))
        super().__init__(document, parent, "Find a free room", "&Book", table)
        calendar, self._room = self.problem.calendar, cell.room
        self.seats = self.add("seats", "&People", QSpinBox(minimum=1, maximum=100_000, value=seats))
        self.repeats = self.add("repeats", "&Repeats", QComboBox())
        self.repeats.addItems(["Every week", "In some weeks"])
        self.day = self.add("day", "&Day", QComboBox())
        for day in calendar.in_week_order(range(7)):
            self.day.addItem(DAY_NAMES[day], day)
        self.day.setCurrentIndex(self.day.findData(cell.weekday))
        self.date = self.add("date", "D&ate", QDateEdit())
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("ddd d MMM yyyy")
        self.add("weeks", "&Weeks", text_box("" if cell.week is None else str(cell.week + 1), "Such as 1-5; 8"))
        if calendar.first_day and calendar.last_day:
            self.repeats.addItem("On one date")
            self.date.setDateRange(_qt_date(calendar.first_day), _qt_date(calendar.last_day))
            week = calendar.week_of(min(max(date.today(), calendar.first_day), calendar.last_day))
            self.date.setDate(_qt_date(calendar.date_of(week if cell.week is None else cell.week, cell.weekday)))
        self.add(
            "hours",
            "&Time",
            text_box(f"{clock(cell.minute)}-{clock(min(cell.minute + length, 24 * 60))}", "Such as 1000-1130"),
        )
        features = sorted({feature for room in self.problem.rooms for feature in room.features})
        self.add("features", "Must &have", text_box("", "Nothing special", features))
        self.reason = self.add("reason", "Booked &for", text_box("", "Shown on the timetable"))
        self.repeats.currentIndexChanged.connect(self._show_fields)
        self.repeats.setCurrentIndex(EVERY_WEEK if cell.week is None else self.repeats.count() - 1)
        self.table.selectionModel().selectionChanged.connect(self._name_button)
        self.go.setVisible(document.project.tables is not None)
        self.show_field("reason", document.project.tables is not None)
        self._show_fields()

    def _show_fields(self) -> None:
        repeats = self.repeats.currentIndex()
        for name, shown in (
            ("day", repeats != ONE_DATE),
            ("date", repeats == ONE_DATE),
            ("weeks", repeats == SOME_WEEKS),
        ):
            self.show_field(name, shown)

    def _name_button(self) -> None:
        if (room := self.chosen) is not None:
            self.go.setText(f"&Book {menu_text(self.problem.rooms[room].name)}")

    def _meeting(self) -> Meeting:
        texts, repeats, day = self.texts(), self.repeats.currentIndex(), self.date.date()
        if repeats == ONE_DATE:
            return Meeting(day.dayOfWeek() - 1, texts["hours"], day.toString("yyyy-MM-dd"))
        return Meeting(self.day.currentData(), texts["hours"], texts["weeks"] if repeats == SOME_WEEKS else "")

    def work(self, project: Project) -> Callable[[], object]:
        self._room = self._room if self.chosen is None else self.chosen
        return partial(_rooms_found, project, self._meeting(), self.seats.value(), self.texts()["features"])

    def show_result(self, result: tuple[str, list[Row]] | None) -> None:
        summary, rows = result or ("", [])
        if result and self._room is not None and all(row.subject != self._room for row in rows):
            summary += f" {self.problem.rooms[self._room].name} will not do."
        self.go.setText("&Book")
        self.show_rows(summary, rows, self._room)

    def go_ahead(self) -> None:
        project = self.document.project

        def adopt(step: Step) -> None:
            if self.document.editable and self.document.project is project:
                self.accept()
                apply_step(self.document, step)

        if (room := self.chosen) is not None and project.tables is not None:
            self.go.setEnabled(False)
            run_with_progress(
                self,
                "Booking…",
                partial(room_booked, project, room, self._meeting(), self.reason.text()),
                adopt,
                self.show_mistake,
            )


def _qt_date(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


def _busy_words(problem: Problem, found: FreeTime) -> str:
    teachers = [problem.instructors[teacher].name for teacher in sorted(found.busy.instructors)]
    students = [f"student {problem.students[each]}" for each in sorted(found.busy.students)]
    return listed([*teachers, *(students if len(students) <= 2 else [counted(len(students), "student")])]) or "Nobody"


def _times_found(
    project: Project, who: str, length: str, weeks: str
) -> tuple[str, list[Row], list[FreeTime], int, int]:
    """Also the times themselves, the number of people and the meeting's minutes."""
    problem, occupancy = project.problem, Occupancy(project.problem, project.timetable)
    people, minutes, in_weeks = wanted_meeting(Directory(occupancy), who, length, weeks)
    found, rows = free_times(occupancy, people, minutes, in_weeks), []
    for index, each in enumerate(found):
        rooms = free_rooms(occupancy, TimeSet([each.time._replace(length=minutes)]), people.size)
        rows.append(
            Row(
                (problem.time_name(each.time), f"{len(rooms):,}", _busy_words(problem, each)),
                index,
                "" if each.busy.size else "good",
            )
        )
    clear, everyone = (
        sum(not each.busy.size for each in found),
        "1 person" if people.size == 1 else f"all {people.size:,} people",
    )
    summary = f"{counted(clear, 'time')} {'suits' if clear == 1 else 'suit'} {everyone}."
    return summary if clear else f"No time suits {everyone}. The nearest come first.", rows, found, people.size, minutes


class FreeTimeForm(_Finder):
    def __init__(self, document: Document, parent: QWidget, who: str) -> None:
        table = RowTable("Free times", ["Any time within", "Free rooms", "Who is busy"], [24, 12], range(1, 2))
        super().__init__(document, parent, "Find a time when people are free", "Find a &room then…", table)
        problem = self.problem
        cohorts = sorted({each.cohort for each in problem.student_details.values() if each.cohort})
        sections = map(problem.section_name, range(len(problem.sections)))
        names = [*(each.name for each in problem.instructors), *cohorts, *sections, *problem.students]
        self.add("who", "Wh&o", text_box(who, "Instructors, students, cohorts or classes, with ; between them", names))
        self.add("length", "&Hours", text_box("1", "Such as 1 or 1:30"))
        self.add("weeks", "&Weeks", text_box("", "Every week. Or such as 3, or 1-5"))
        self.show_field("weeks", problem.calendar.weeks > 1)
        self._found: tuple[list[FreeTime], int, int] = [], 0, 0

    def work(self, project: Project) -> Callable[[], object]:
        return partial(_times_found, project, **self.texts())

    def show_result(self, result: tuple[str, list[Row], list[FreeTime], int, int] | None) -> None:
        self.show_rows(*(result[:2] if result else ("", [])))
        self._found = result[2:] if result else ([], 0, 0)

    def go_ahead(self) -> None:
        found, people, minutes = self._found
        if self.chosen is not None:
            time, weeks = found[self.chosen].time, self.texts()["weeks"]
            form = FreeRoomForm(
                self.document,
                self.parentWidget() or self,
                FreeCell(time.weekdays[0], time.start, None, None),
                minutes,
                people,
            )
            form.fields["weeks"].setText(weeks)
            form.repeats.setCurrentIndex(SOME_WEEKS if weeks else EVERY_WEEK)
            self.accept()
            form.open()
