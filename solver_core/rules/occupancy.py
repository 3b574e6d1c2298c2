"""Who and what is busy when, under one timetable."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from solver_core.foreground import giving_way
from solver_core.model import Constraint, Day, Enrolment, Place, Problem, Time, Timetable
from solver_core.model.time import footprint


def whole_course(problem: Problem, enrolment: Enrolment) -> int | None:
    """The course that the sections are a way to take: one of each part of a configuration, each with its parent."""
    course = problem.sections[enrolment[0]].course
    if not problem.courses[course].configurations:
        return course if len(enrolment) == 1 else None
    taken = set(enrolment)
    fits = any(
        len(parts) == len(enrolment) and all(len(taken.intersection(part)) == 1 for part in parts)
        for parts in problem.configurations[course]
    )
    return course if fits and all(problem.sections[each].parent in (None, *taken) for each in taken) else None


class Occupancy:
    """Read-only tables that the rules, the advice and the exports all need."""

    def __init__(self, problem: Problem, timetable: Timetable, favoured_requests: frozenset[int] = frozenset()) -> None:
        self.problem = problem
        self._favoured = favoured_requests
        self.timetable = timetable
        self.meeting_times, self.rooms = timetable.meeting_times, timetable.rooms
        self.section_times: list[tuple[Time, ...]] = [()] * len(problem.sections)
        self.section_placed = [True] * len(problem.sections)
        self.instructor_times: list[tuple[Time, ...]] = [()] * len(problem.instructors)
        self.room_events: list[list[int]] = [[] for _ in problem.rooms]
        for index, (event, time, room) in enumerate(zip(problem.events, self.meeting_times, self.rooms, strict=True)):
            if not time.days:
                self.section_placed[event.section] &= event.tba
                continue
            self.section_times[event.section] += (time,)
            for teacher in event.instructors:
                self.instructor_times[teacher] += (time,)
            if room >= 0:
                self.room_events[room].append(index)

        self.rosters: list[list[int]] = [[] for _ in problem.sections]  # The requests that each section seats.
        self.student_sections: list[tuple[int, ...]] = [()] * len(problem.students)
        self.student_times: list[tuple[Time, ...]] = [()] * len(problem.students)
        self.unmet: list[int] = []
        self.bad_seats: list[int] = []  # Requests put in sections that cannot seat them.
        self._seat_students()

    def _seat_students(self) -> None:
        problem, rosters = self.problem, self.rosters
        known: dict[Enrolment, tuple[int | None, tuple[Time, ...]]] = {}
        for index, (request, sections) in enumerate(zip(problem.requests, self.timetable.enrolments, strict=True)):
            if not sections:
                self.unmet.append(index)
                continue
            if sections not in known:
                placed = all(self.section_placed[each] for each in sections)
                times = tuple(time for each in sections for time in self.section_times[each])
                known[sections] = whole_course(problem, sections) if placed else None, times
            course, times = known[sections]
            student, wanted, held_to, _, alternative = request
            as_asked = course == wanted and (not held_to or all(each in sections for each in held_to))
            if not (as_asked or (course is not None and course == alternative)):
                self.bad_seats.append(index)
                if not problem.policy.clashes_priced:  # ITC2019 counts a wrongly seated student all the same.
                    self.unmet.append(index)
                    continue
            for section in sections:
                rosters[section].append(index)
            self.student_sections[student] += sections
            self.student_times[student] += times
        for student, section in self.timetable.unrequested:
            self.student_sections[student] += (section,)

    def claim(self, request: int) -> tuple[bool, int]:
        """Where one of two requests must give way, the one with the lower claim does."""
        return request in self._favoured, self.problem.requests[request].priority

    def size(self, event: int) -> int:
        return len(self.rosters[self.problem.events[event].section])

    def members(self, constraint: Constraint) -> list[tuple[int, Place]]:
        times, rooms = self.meeting_times, self.rooms
        return [(event, Place(times[event], rooms[event])) for event in constraint.events if times[event].days]

    def student_events(self, student: int) -> list[int]:
        """Those that are placed."""
        parts, times = self.problem.section_events, self.meeting_times
        return [event for section in self.student_sections[student] for event in parts[section] if times[event].days]

    @cached_property
    def student_days(self) -> Counter[Day]:
        """How many dates of each kind the students have."""
        return self._days(self.student_times)

    @cached_property
    def instructor_days(self) -> Counter[Day]:
        return self._days(self.instructor_times)

    def _days(self, people: Iterable[tuple[Time, ...]]) -> Counter[Day]:
        days: dict[Day, int] = {}
        for times in giving_way(people):
            for day, repeats in self.problem.calendar.days_of(times):
                days[day] = days.get(day, 0) + repeats
        return Counter(days)


def may_overlap(times: Iterable[Time]) -> bool:
    """A quick test that is false only where no two of them overlap."""
    taken = 0
    for bits in map(footprint, times):
        if taken & bits:
            return True
        taken |= bits
    return False
