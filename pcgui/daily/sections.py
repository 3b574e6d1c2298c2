"""The forms that add, duplicate, edit, split and cancel a section, and add a room."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from pcgui.daily.forms import StepForm, text_box
from pcgui.data.cell_pickers import PatternPicker
from pcgui.document import Document
from solver_core.advice.mends import seats_of_new_room
from solver_core.advice.placing import Wanted
from solver_core.model import Problem
from solver_core.project import Project, section_edits
from solver_core.project.room_edits import room_added
from solver_core.project.steps import Step, editor_of, tables_of

QUESTIONS = {
    "course": ("&Course", "Such as CS2062"),
    "section": ("&Section", "The next free number"),
    "title": ("&Title", ""),
    "room": ("&Name", "Such as GL-104"),
    "department": ("&Department", ""),
    "pattern": ("&Meets", "Such as MWx2; TRx2"),
    "instructors": ("&Instructors", "Nobody yet"),
    "seats": ("S&eats", "As many as its room has"),
    "features": ("Room must &have", "Nothing special"),
    "weeks": ("&Weeks", "The whole term. Or such as 1-5"),
}


def _known_names(problem: Problem, column: str) -> Iterable[str]:
    names = {
        "course": (course.code for course in problem.courses),
        "instructors": (teacher.name for teacher in problem.instructors),
        "department": (event.department for event in problem.events),
        "features": (feature for room in problem.rooms for feature in room.features),
    }
    return sorted(set(filter(None, names.get(column, ()))))


class _CellForm(StepForm):
    """Its fields are cells of a table."""

    def ask(self, columns: str, record: Mapping[str, str], **questions: tuple[str, str]) -> None:
        tables = tables_of(self.document.project)
        for column in columns.split():
            label, hint = questions.get(column) or QUESTIONS[column]
            box = text_box(record.get(column, ""), hint, _known_names(self.problem, column))
            self.add(
                column, label, box, (lambda text: PatternPicker(tables, text, self)) if column == "pattern" else None
            )
        self._first_texts = self.texts()
        self.resize(580, 230 + 34 * len(self.fields))

    def changed_texts(self) -> dict[str, str]:
        return {column: text for column, text in self.texts().items() if text != self._first_texts[column]}


class AddSectionForm(_CellForm):
    def __init__(self, document: Document, parent: QWidget, wanted: Wanted) -> None:
        super().__init__(document, parent, "Add a section", "&Add")
        self._wanted = wanted
        self._filled: dict[str, str] = {}
        self.ask("course section title department pattern instructors seats features weeks", {})
        self.fields["course"].textChanged.connect(self._follow_course)

    def _follow_course(self, text: str) -> None:
        """A course that is offered already lends its first section's cells, where nothing else was typed."""
        course = section_edits.find_course(self.problem, text) if text.strip() else None
        first = None if course is None else self.problem.section_events[self.problem.course_sections[course][0]][0]
        record = {} if first is None else section_edits.record_of(self.document.project, first)
        for column in ("title", "department", "pattern", "seats", "features", "weeks"):
            if self.fields[column].text() == self._filled.get(column, ""):
                self._filled[column] = record.get(column, "")
                self.fields[column].setText(self._filled[column])

    def work(self, project: Project) -> Callable[[], Step]:
        return partial(section_edits.section_added, project, self.texts(), self._wanted)


class CopySectionForm(_CellForm):
    def __init__(self, document: Document, parent: QWidget, section: int, *, split: bool = False) -> None:
        problem, details = document.problem, document.problem.sections[section]
        name = problem.section_name(section)
        super().__init__(
            document,
            parent,
            f"Split {name} in two" if split else f"Add a section like {name}",
            "S&plit" if split else "&Add",
        )
        self._copy = partial(
            section_edits.section_split if split else section_edits.section_duplicated, section=section
        )
        record = section_edits.record_of(document.project, problem.section_events[section][0])
        record["section"] = section_edits.next_section_name(problem, details.course, details.name)
        self.ask("section instructors seats", record, section=("New &section", ""))

    def work(self, project: Project) -> Callable[[], Step]:
        return partial(self._copy, project, answers=self.changed_texts())


class EditEventForm(_CellForm):
    def __init__(self, document: Document, parent: QWidget, event: int) -> None:
        super().__init__(document, parent, f"Edit {document.problem.event_name(event)}", "&Apply")
        self._event = event
        self.ask(
            "title department pattern instructors seats features weeks",
            section_edits.record_of(document.project, event),
        )

    def work(self, project: Project) -> Callable[[], Step]:
        return partial(section_edits.event_edited, project, self._event, self.changed_texts())


class CancelSectionForm(StepForm):
    def __init__(self, document: Document, parent: QWidget, section: int) -> None:
        super().__init__(document, parent, f"Cancel {document.problem.section_name(section)}", "&Cancel the section")
        self._section = section
        self.reseat = self.add("reseat", "Its students", QCheckBox("&Seat them in other sections where they fit"))
        self.reseat.setChecked(True)
        self.buttons.button(self.buttons.StandardButton.Cancel).setText("Keep it")

    def work(self, project: Project) -> Callable[[], Step]:
        return partial(section_edits.section_cancelled, project, self._section, reseat=self.reseat.isChecked())


class AddRoomForm(_CellForm):
    def __init__(self, document: Document, parent: QWidget, event: int | None = None) -> None:
        """Given an event, it starts with what that needs."""
        super().__init__(document, parent, "Add a room", "&Add")
        record = {}
        if event is not None:
            seats = seats_of_new_room(editor_of(document.project), event)
            taken = {room.name for room in self.problem.rooms}
            name = next(each for number in range(1, len(taken) + 2) if (each := f"New room {number}") not in taken)
            record = {
                "room": name,
                "seats": str(seats),
                "features": "; ".join(sorted(self.problem.events[event].features)),
            }
        others = {
            "seats": ("S&eats", ""),
            "features": ("It &has", "Such as lab; projector"),
            "department": ("&Owner", "Shared"),
        }
        self.ask("room seats features department", record, **others)

    def work(self, project: Project) -> Callable[[], Step]:
        return partial(room_added, project, self.texts())
