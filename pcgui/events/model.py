"""The list's rows: what a search found, what needs attention, then every placed class, under headings that fold."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from operator import is_
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from pcgui.document import Document, Subject
from pcgui.events.search import Search
from pcgui.grid.scene import Flag
from pcgui.grid.showing import Showing
from pcgui.grid.words import student_name, whereabouts
from pcgui.widgets.labels import counted, tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class Group(StrEnum):
    """In the order shown."""

    COURSES = "Courses"
    INSTRUCTORS = "Instructors"
    ROOMS = "Rooms"
    COHORTS = "Cohorts"
    STUDENTS = "Students"
    MOVED = "Would move"
    FAULTS = "Faults"
    CUT = "Lost students"
    UNPLACED = "Unplaced"
    UNMET = "Unmet requests"
    PLACED = "Placed"


SUBJECTS = {
    Group.COURSES: Subject.COURSE,
    Group.INSTRUCTORS: Subject.INSTRUCTOR,
    Group.ROOMS: Subject.ROOM,
    Group.COHORTS: Subject.COHORT,
    Group.STUDENTS: Subject.STUDENT,
}
OF_EVENTS = frozenset((Group.MOVED, Group.CUT, Group.UNPLACED, Group.PLACED))
TROUBLE = frozenset((Group.FAULTS, Group.CUT, Group.UNPLACED, Group.UNMET))
Groups = dict[Group, Sequence[int]]


class Row(NamedTuple):
    group: Group
    item: int | None  # An event, a request, a fault or a subject's index. None is the group's heading.


class EventListModel(QAbstractListModel):
    def __init__(self, document: Document, showing: Showing, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.showing = document, showing
        self.groups: Groups = {}
        self.folded: set[Group] = set()
        self._row_count = 0
        self._found: tuple[tuple[object, ...], Groups] = (), {}

    def find_groups(self) -> Groups:
        if not self.document.is_open:
            self._found = (), {}
            return {}
        project, showing = self.document.project, self.showing
        key = project.problem, project.timetable, project.displaced, showing.timetable, showing.faults, showing.search
        if not (self._found[0] and all(map(is_, key, self._found[0]))):
            self._found = key, self._sorted_into_groups()
        return self._found[1]

    def _sorted_into_groups(self) -> Groups:
        problem, showing = self.document.problem, self.showing
        timetable, text, search = showing.timetable, showing.search, problem.derived(Search)
        moved, flags = set(showing.moved), showing.flags
        groups: dict[Group, list[int]] = {group: [] for group in Group}
        for group, subject in SUBJECTS.items() if text else ():
            groups[group] += search.subjects(subject, text)
        for event in search.events(text):
            if event in moved:
                groups[Group.MOVED].append(event)
            elif not timetable.is_placed(problem, event):
                groups[Group.UNPLACED].append(event)
            else:
                groups[Group.CUT if event in flags and flags[event][0] is Flag.CUT else Group.PLACED].append(event)
        if showing.as_written:
            groups[Group.FAULTS] += search.faults(text, showing.faults or ())
        # Before anything is placed, and where a class takes all its students or none, the unplaced say it all.
        if not problem.policy.whole_events and not timetable.is_empty:
            unmet = [request for request, sections in enumerate(timetable.enrolments) if not sections]
            groups[Group.UNMET] = search.requests(text, unmet)
        return {group: items for group, items in groups.items() if items}

    def show(self, groups: Groups) -> None:
        self.beginResetModel()
        self.groups = groups
        self._row_count = sum(1 + len(items) for _, _, items in self.headings())
        self.endResetModel()

    def headings(self) -> Iterator[tuple[int, Group, Sequence[int]]]:
        """Each heading's row, and the items shown under it."""
        start = 0
        for group, items in self.groups.items():
            shown = () if group in self.folded else items
            yield start, group, shown
            start += 1 + len(shown)

    def row(self, number: int) -> Row:
        start, group, items = next(each for each in self.headings() if number <= each[0] + len(each[2]))
        return Row(group, None if number == start else items[number - start - 1])

    def number_of(self, row: Row) -> int | None:
        for start, group, items in self.headings():
            if group is row.group and (row.item is None or row.item in items):
                return start if row.item is None else start + 1 + items.index(row.item)
        return None

    def numbers_of(self, events: Sequence[int], request: int | None) -> list[int]:
        wanted_events, found = set(events), list[int]()
        for start, group, items in self.headings():
            if wanted := {request} - {None} if group is Group.UNMET else wanted_events if group in OF_EVENTS else None:
                found += [number for number, item in enumerate(items, start + 1) if item in wanted]
        return found

    def words(self, row: Row) -> tuple[str, str]:
        """Its first and second line."""
        group, item = row
        if item is None:
            return group, f"{len(self.groups[group]):,}"
        problem, showing = self.document.problem, self.showing
        if group in SUBJECTS:
            return problem.derived(Search).words(SUBJECTS[group], item)
        if group is Group.FAULTS:
            return (showing.faults[item].message if showing.faults else ""), ""
        if group is Group.UNMET:
            student, course = problem.requests[item][:2]
            name = student_name(problem, student)
            return problem.course_name(course), f"Student {name}" if name == problem.students[student] else name
        name, details = problem.event_name(item), problem.events[item]
        if group is not Group.PLACED and item in showing.flags:
            return name, showing.flags[item][1].replace("Lost its place:", "Was")
        if group is Group.UNPLACED:
            return name, details.title or counted(len(problem.course_requests[problem.course_of(item)]), "request")
        if why := problem.derived(Search).why(item, showing.search):
            return name, why
        return name, whereabouts(problem, showing.timetable, item)

    def rowCount(self, parent: Index = ROOT) -> int:
        return self._row_count

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return ", ".join(filter(None, self.words(self.row(index.row()))))
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip("\n".join(filter(None, self.words(self.row(index.row())))))
        return None
