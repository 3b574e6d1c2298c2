"""The soft goals, by shape: on a person's day, on an event's time, on its room, or on the whole timetable."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import combinations, pairwise
from typing import ClassVar

from solver_core.model import NO_ROOM, Calendar, Day, Problem, Time, TimeSet
from solver_core.rules.occupancy import Occupancy
from solver_core.rules.pairs import cannot_attend_both


class Goal(ABC):
    """It applies where `Problem.weights` has its name."""

    name: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    default_weight: ClassVar[float | None] = None  # In a quarter. With None it applies only where it is given one.
    new_weight: ClassVar[float | None] = None  # In a new workbook, where that differs.
    in_settings: ClassVar[bool] = True  # Whether a quarter's settings can give its weight.
    weekly: ClassVar[bool] = False  # Its total is over the term, and its count is that of the average week.

    @abstractmethod
    def total(self, occupancy: Occupancy) -> int: ...

    def divisor(self, problem: Problem) -> int:
        return problem.calendar.weeks if self.weekly else 1

    def count(self, occupancy: Occupancy) -> int:
        return self.total(occupancy) // self.divisor(occupancy.problem)


class DayGoal(Goal):
    """It counts on each date of each student, and perhaps of each instructor. A free day counts nothing."""

    weekly = True
    of_instructors: ClassVar[bool] = False

    @abstractmethod
    def of_day(self, calendar: Calendar, day: Day) -> int: ...

    def total(self, occupancy: Occupancy) -> int:
        days = occupancy.student_days + occupancy.instructor_days if self.of_instructors else occupancy.student_days
        return sum(repeats * self.of_day(occupancy.problem.calendar, day) for day, repeats in days.items())


class EventGoal(Goal):
    """It counts on each placed event by itself."""

    def reads(self, problem: Problem, event: int) -> Hashable:
        """All that it asks of the event, so that an engine can price events that are alike once."""
        return event


class TimeGoal(EventGoal):
    @abstractmethod
    def of_time(self, problem: Problem, event: int, time: Time) -> int: ...

    def total(self, occupancy: Occupancy) -> int:
        times = enumerate(occupancy.meeting_times)
        return sum(self.of_time(occupancy.problem, event, time) for event, time in times if time.days)


class RoomGoal(EventGoal):
    """A weekly one counts for each of the event's busy hours, and any other once."""

    by_size: ClassVar[bool] = False  # Whether it depends on the number seated.

    @abstractmethod
    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int: ...

    def of_place(self, problem: Problem, event: int, time: Time, room: int, size: int) -> int:
        count = self.of_room(problem, event, room, size) if room >= 0 else 0
        return count * problem.calendar.busy_hours(time) if count and self.weekly else count

    def total(self, occupancy: Occupancy) -> int:
        problem, times = occupancy.problem, occupancy.meeting_times
        return sum(
            self.of_place(problem, event, times[event], room, occupancy.size(event) if self.by_size else 0)
            for room, events in enumerate(occupancy.room_events)
            for event in events
        )


class NamedRoomGoal(RoomGoal):
    """It names a few rooms for an event, and counts the same in all the others."""

    @abstractmethod
    def named(self, problem: Problem, event: int) -> Iterable[int]: ...

    def reads(self, problem: Problem, event: int) -> int:
        """The count in a room that it does not name."""
        return self.of_room(problem, event, NO_ROOM, 0)


class LastHour(DayGoal):
    name, label, default_weight = "last_hour", "Last hour", 1
    description = "Student-days with a class in the day's last hour"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return day.hours >> calendar.hours_per_day - 1


class ThreeInARow(DayGoal):
    name, label, default_weight = "three_in_a_row", "Three in a row", 1
    description = "A student's third and each later hour in a row"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return (day.hours & day.hours >> 1 & day.hours >> 2).bit_count()


class SingleHourDay(DayGoal):
    name, label, default_weight = "single_hour_day", "Single-hour day", 1
    description = "Student-days with exactly one hour of class"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return day.hours.bit_count() == 1


class NoLunch(DayGoal):
    name, label, default_weight, of_instructors = "no_lunch", "No lunch", 2, True
    description = "Student-days and instructor-days with no free half hour in the lunch window"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return day.has_lunch == 0


class ThreeExamsADay(DayGoal):
    name, label, weekly = "three_exams_a_day", "Three exams in a day", False
    description = "Student-days with three exams or more"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return sum(day.hours & hour != 0 for hour in calendar.period_hours) >= 3


class ExamsInARow(DayGoal):
    name, label, weekly = "exams_in_a_row", "Two exams in a row", False
    description = "A student's exams that follow another in the period before"

    def of_day(self, calendar: Calendar, day: Day) -> int:
        return sum(day.hours & (hour | later) == hour | later for hour, later in pairwise(calendar.period_hours))


class AvoidedTime(TimeGoal):
    name, label, default_weight, weekly = "avoided_time", "Avoided time", 10, True
    description = "Instructor-hours at an avoided time"

    def reads(self, problem: Problem, event: int) -> tuple[TimeSet, ...]:
        avoided = (problem.instructors[teacher].avoid_times for teacher in problem.events[event].instructors)
        return tuple([times for times in avoided if times.spans])

    def of_time(self, problem: Problem, event: int, time: Time) -> int:
        return sum(problem.calendar.busy_hours_in(time, times) for times in self.reads(problem, event))


class UnpreferredTime(TimeGoal):
    name, label, default_weight = "unpreferred_time", "Not at a preferred time", 20
    description = "Classes not wholly within their preferred times"

    def reads(self, problem: Problem, event: int) -> Hashable:
        return problem.events[event].preferred_times

    def of_time(self, problem: Problem, event: int, time: Time) -> int:
        preferred = problem.events[event].preferred_times
        return bool(preferred.spans) and not preferred.covers(time)


class TimePenalty(TimeGoal):
    name, label, description, in_settings = "time", "Time penalties", "The penalties of the times chosen", False

    def reads(self, problem: Problem, event: int) -> Hashable:
        return id(problem.events[event].time_choices)

    def of_time(self, problem: Problem, event: int, time: Time) -> int:
        return problem.events[event].time_choices.get(time, 0)


class AvoidedRoom(NamedRoomGoal):
    name, label, default_weight, weekly = "avoided_room", "Avoided room", 10, True
    description = "Instructor-hours in an avoided room"

    def named(self, problem: Problem, event: int) -> Iterable[int]:
        return [room for each in problem.events[event].instructors for room in problem.instructors[each].avoid_rooms]

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        return sum(room in problem.instructors[teacher].avoid_rooms for teacher in problem.events[event].instructors)


class ForeignRoom(RoomGoal):
    name, label, default_weight, weekly = "foreign_room", "Another department's room", 5, True
    description = "Class hours in another department's room"

    def reads(self, problem: Problem, event: int) -> Hashable:
        return problem.events[event].department

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        return problem.rooms[room].is_foreign_to(problem.events[event].department)


class UnpreferredRoom(NamedRoomGoal):
    name, label, default_weight = "unpreferred_room", "Not in a preferred room", 5
    description = "Classes in none of their preferred rooms"

    def named(self, problem: Problem, event: int) -> Iterable[int]:
        return problem.events[event].preferred_rooms

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        preferred = problem.events[event].preferred_rooms
        return bool(preferred) and room not in preferred


class OversizedRoom(RoomGoal):
    name, label, default_weight, new_weight, weekly, by_size = "oversized_room", "Room far too large", 0, 1, True, True
    description = "Class hours in a room with more than twice the class's size plus 20 seats"

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        return problem.rooms[room].seats > 2 * size + 20


class TightRoom(RoomGoal):
    name, label, default_weight, new_weight, weekly = "tight_room", "No space for late adds", 0, 1, True
    description = "Class hours in a room with fewer seats than the section's limit"

    def reads(self, problem: Problem, event: int) -> Hashable:
        return problem.events[event].seat_limit

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        return problem.rooms[room].seats < (problem.events[event].seat_limit or 0)


class RoomPenalty(NamedRoomGoal):
    name, label, description, in_settings = "room", "Room penalties", "The penalties of the rooms chosen", False

    def named(self, problem: Problem, event: int) -> Iterable[int]:
        return problem.events[event].room_choices or ()

    def of_room(self, problem: Problem, event: int, room: int, size: int) -> int:
        return (problem.events[event].room_choices or {}).get(room, 0)


class SecondChoice(Goal):
    name, label, default_weight = "second_choice", "Second choice", 20
    description = "Requests met by their alternative"

    def total(self, occupancy: Occupancy) -> int:
        problem, enrolments = occupancy.problem, occupancy.timetable.enrolments
        return sum(
            bool(enrolments[request]) and problem.sections[enrolments[request][0]].course == course
            for course, requests in enumerate(problem.alternative_requests)
            for request in set(requests).difference(occupancy.bad_seats)
        )


class UnevenSections(Goal):
    name, label, default_weight, new_weight = "uneven_sections", "Uneven sections", 0, 1
    description = "For each course's sections, and its labs, the most students seated less the fewest"

    @staticmethod
    def peers(problem: Problem) -> list[list[int]]:
        """The sets of sections that should be of a size."""
        found: dict[tuple[int, str], list[int]] = {}
        for index, section in enumerate(problem.sections):
            found.setdefault((section.course, section.linked_part), []).append(index)
        return [sections for sections in found.values() if len(sections) > 1]

    def total(self, occupancy: Occupancy) -> int:
        sizes = ([len(occupancy.rosters[each]) for each in peers] for peers in occupancy.problem.derived(self.peers))
        return sum(max(each) - min(each) for each in sizes)


class StudentConflicts(Goal):
    name, label, in_settings = "student", "Student conflicts", False
    description = "Pairs of a student's classes that overlap, or leave too little time to get from one to the other"

    def total(self, occupancy: Occupancy) -> int:
        return sum(self.pairs(occupancy).values())

    @staticmethod
    def pairs(occupancy: Occupancy) -> dict[tuple[int, int], int]:
        """How many students each pair of events in conflict has."""
        problem, place = occupancy.problem, occupancy.timetable.place
        shared: Counter[tuple[int, int]] = Counter()
        for student in range(len(problem.students)):
            shared.update(combinations(sorted(occupancy.student_events(student)), 2))
        places = list(map(place, range(len(problem.events))))
        return {pair: n for pair, n in shared.items() if cannot_attend_both(problem, places[pair[0]], places[pair[1]])}
