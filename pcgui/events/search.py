"""Finds courses, titles, instructors, rooms, cohorts and students by any part of their names."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from pcgui.document import Subject
from pcgui.grid.week_sheet import subject_names
from pcgui.grid.words import classes, event_texts, instructor_names, matching, room_facts, room_texts
from solver_core.foreground import giving_way
from solver_core.model import Naming, Problem
from solver_core.rules import Violation
from solver_core.tables.names import search_key
from solver_core.wording import counted


class Search:
    """Ask for it through `problem.derived`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._names: dict[Subject, list[str]] = {}
        self._texts: dict[Subject, list[str]] = {}

    @cached_property
    def _order(self) -> Sequence[int]:
        problem, events = self.problem, range(len(self.problem.events))
        if problem.policy.naming is not Naming.PART:
            return events
        names = [problem.course_name(course).casefold() for course in range(len(problem.courses))]
        return sorted(events, key=lambda event: names[problem.course_of(event)])

    @cached_property
    def _titles(self) -> dict[int, str]:
        """By course."""
        return {self.problem.course_of(at): event.title for at, event in enumerate(self.problem.events) if event.title}

    @cached_property
    def _cohort_sizes(self) -> Counter[str]:
        return Counter(student.cohort for student in self.problem.student_details.values())

    def prepare(self) -> None:
        """Work out, off the GUI thread, all that the first key or click would otherwise wait for."""
        problem = self.problem
        problem.derived(event_texts)
        for subject in giving_way(Subject):
            self._texts_of(subject)
        for name in giving_way(("course_requests", "alternative_requests", "student_requests", "instructor_events")):
            getattr(problem, name)

    def names(self, subject: Subject) -> list[str]:
        if subject not in self._names:
            self._names[subject] = subject_names(self.problem, subject)
        return self._names[subject]

    def _texts_of(self, subject: Subject) -> list[str]:
        if subject is Subject.ROOM:
            return self.problem.derived(room_texts)
        if subject not in self._texts:
            names = self.names(subject)
            if subject is Subject.COURSE:
                names = [f"{name} {self._titles.get(course, '')}" for course, name in enumerate(names)]
            self._texts[subject] = list(map(search_key, names))
        return self._texts[subject]

    def subjects(self, subject: Subject, text: str) -> list[int]:
        """One whose whole name it is comes first. "Student 12" finds that student, and nothing else numbered 12."""
        if subject is Subject.COURSE and self.problem.policy.whole_events:
            return []
        text = search_key(text)
        text = text.removeprefix("student ") if subject is Subject.STUDENT else text
        texts = self._texts_of(subject)
        found, names = matching(text, texts), self.names(subject)
        return sorted(found, key=lambda index: search_key(names[index]) != text)

    def events(self, text: str) -> Sequence[int]:
        if not text:
            return self._order
        found = set(matching(text, self.problem.derived(event_texts)))
        return [event for event in self._order if event in found]

    def requests(self, text: str, requests: list[int]) -> list[int]:
        for word in text.split():
            students, courses = (
                set(matching(word, self._texts_of(each))) for each in (Subject.STUDENT, Subject.COURSE)
            )
            pairs = ((each, self.problem.requests[each]) for each in requests)
            requests = [each for each, request in pairs if request.student in students or request.course in courses]
        return requests

    @staticmethod
    def faults(text: str, faults: Sequence[Violation]) -> Sequence[int]:
        return matching(text, [search_key(fault.message) for fault in faults])

    def why(self, event: int, text: str) -> str:
        """The title or the instructors that the search found, where the class's own name would not explain it."""
        problem = self.problem
        name = search_key(problem.event_name(event))
        words = [word for word in search_key(text).split() if word not in name]
        fields = problem.events[event].title, instructor_names(problem, event)
        return " · ".join(field for field in fields if any(word in search_key(field) for word in words))

    def words(self, subject: Subject, index: int) -> tuple[str, str]:
        """A name, and a line about it."""
        problem, name = self.problem, self.names(subject)[index]
        match subject:
            case Subject.COURSE:
                return name, self._titles.get(index) or counted(len(problem.course_sections[index]), "section")
            case Subject.INSTRUCTOR:
                return name, classes(len(problem.instructor_events[index]))
            case Subject.ROOM:
                return name, " · ".join(room_facts(problem.rooms[index]))
            case Subject.COHORT:
                return name, counted(self._cohort_sizes[name], "student")
            case _:
                courses = (problem.requests[request].course for request in problem.student_requests[index])
                return name, ", ".join(map(problem.course_name, courses)) or "No requests"
