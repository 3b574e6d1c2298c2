"""The record of a timetable that has gone out. It holds names, so no later edit of the data changes what it says."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property, partial
from operator import ne
from typing import Any, NamedTuple, Self

from solver_core.errors import InputError
from solver_core.model import EVERY_WEEK, UNPLACED, Calendar, Naming, Problem, Student, Time, Timetable
from solver_core.model.time import DAY_MINUTES, EVERY_DAY
from solver_core.model.timetable import NO_ROOM
from solver_core.project.term_ids import term_id_of, version_1_term_id
from solver_core.tables.names import name_key, section_key
from solver_core.validation import Malformed, adapter, check_indices, require, validated

EventKey = tuple[str, str, str, int]  # Course, section, part, and how many earlier events have the same three.
SeatKey = tuple[str, str]  # Student, and the course that was requested.


class PublishedEvent(NamedTuple):
    course: str
    section: str
    part: str
    section_name: str  # "CS2062-1"
    name: str  # "CS2062-1 lecture"
    title: str
    department: str
    instructors: tuple[str, ...]
    online: bool
    dates: tuple[tuple[date, date], ...]
    time: Time = UNPLACED  # The whole term is EVERY_WEEK, so that making the term longer changes no class.
    room: str = ""


class PublishedSeat(NamedTuple):
    student: str
    course: str  # As requested, even where its alternative meets the request.
    events: tuple[int, ...]  # In the record's own events.


class PublishedBooking(NamedTuple):
    room: str  # Blank closes every room.
    reason: str
    time: Time


class Changes(NamedTuple):
    """Pairs of what was and what is, with None for what is missing on one side."""

    events: list[tuple[PublishedEvent | None, PublishedEvent | None]]
    seats: list[tuple[PublishedSeat | None, PublishedSeat | None]]


@dataclass(frozen=True, repr=False)
class Published:
    events: tuple[PublishedEvent, ...]
    seats: tuple[PublishedSeat, ...]  # Only the requests that are met.
    bookings: tuple[PublishedBooking, ...] = ()
    students: Mapping[str, Student] = field(default_factory=dict)  # By id, to reach those who later leave the data.
    instructor_emails: Mapping[str, str] = field(default_factory=dict)
    term_id: str = ""
    day: date | None = field(default=None, compare=False)  # When it was marked as published, if that is known.

    def __repr__(self) -> str:
        return f"<Published: {len(self.events)} events, {len(self.seats)} seats>"

    @classmethod
    def of(cls, problem: Problem, timetable: Timetable, term_id: str = "", day: date | None = None) -> Self:
        """Its events are in the problem's order. `term_id` is the project's, which is kept if it still holds."""
        events = problem.derived(_Names).placed(timetable)
        events_in = cache(lambda sections: tuple(each for at in sections for each in problem.section_events[at]))
        seats = tuple(
            PublishedSeat(problem.students[request.student], problem.courses[request.course].code, events_in(sections))
            for request, sections in zip(problem.requests, timetable.enrolments, strict=True)
            if sections
        )
        bookings = tuple(
            PublishedBooking(
                "" if each.room is None else problem.rooms[each.room].name,
                each.reason,
                _lasting(problem.calendar, time),
            )
            for each in problem.bookings
            for time in each.times
        )
        students = {problem.students[student]: details for student, details in problem.student_details.items()}
        emails = {each.name: each.email for each in problem.instructors if each.email}
        return cls(events, seats, bookings, students, emails, term_id_of(problem.calendar, term_id), day)

    @classmethod
    def of_version_1(cls, problem: Problem, timetable: Timetable) -> Self:
        """From the timetable that a version 1 project marked as published."""
        return cls.of(problem, timetable, version_1_term_id(problem.calendar))

    def to_json(self) -> dict[str, Any]:
        return adapter(Published).dump_python(self, mode="json")

    @classmethod
    def from_json(cls, stored: Any) -> "Published":
        try:
            record = validated(cls, stored)
            for place, items in (("events", record.events), ("bookings", record.bookings)):
                for index, (days, start, length, weeks) in enumerate(each.time for each in items):
                    in_day = 0 <= start <= start + length <= DAY_MINUTES
                    require(
                        in_day and 0 <= days <= EVERY_DAY and 0 <= weeks <= EVERY_WEEK, f"{place}/{index}", "a time"
                    )
            for index, seat in enumerate(record.seats):
                check_indices(f"seats/{index}", seat.events, len(record.events))
        except Malformed as error:
            raise InputError(f"The record of what was published is damaged {error}.") from error
        return record

    @cached_property
    def event_keys(self) -> tuple[EventKey, ...]:
        return _keys(self.events)

    @cached_property
    def _events_by_key(self) -> dict[EventKey, PublishedEvent]:
        return dict(zip(self.event_keys, self.events, strict=True))

    @cached_property
    def _seats_by_key(self) -> dict[SeatKey, PublishedSeat]:
        key = cache(name_key)
        return {(key(seat.student), key(seat.course)): seat for seat in self.seats}

    @cached_property
    def _sections_by_key(self) -> dict[SeatKey, frozenset[tuple[str, str]]]:
        sections = cache(lambda events: frozenset(self.event_keys[event][:2] for event in events))
        return {key: sections(seat.events) for key, seat in self._seats_by_key.items()}

    def changes_to(self, now: "Published") -> Changes:
        """Events with another time, place or instructor, and students with other sections."""
        was_in, is_in = self._sections_by_key, now._sections_by_key
        reseated = (key for key in was_in | is_in if was_in.get(key) != is_in.get(key))
        return Changes(
            now._events_changed_from(self),
            [(self._seats_by_key.get(key), now._seats_by_key.get(key)) for key in reseated],
        )

    def _events_changed_from(self, earlier: "Published") -> list[tuple[PublishedEvent | None, PublishedEvent | None]]:
        old, new = earlier._events_by_key, self._events_by_key
        pairs = ((old.get(key), new.get(key)) for key in old | new)
        return [(was, event) for was, event in pairs if was != event and _as_told(was) != _as_told(event)]

    def count_changes(self, problem: Problem, timetable: Timetable) -> int:
        """One for each class that has changed, and for each student whose seat in a course has."""
        names = problem.derived(_Names)
        count = len(Published(names.placed(timetable), ())._events_changed_from(self))
        if problem.policy.whole_events:
            return count
        was_in = [self._sections_by_key.get(key, frozenset()) for key in names.seat_keys]
        is_in = cache(lambda sections: frozenset(names.section_keys[each] for each in sections))
        withdrawn = len(self._sections_by_key) - sum(map(bool, was_in))
        return count + withdrawn + sum(map(ne, was_in, map(is_in, timetable.enrolments)))

    def timetable_in(self, problem: Problem) -> Timetable:
        """As much of it as the data still has, valid or not."""
        names, times, rooms = problem.derived(_Names), [], []
        for key, event in zip(names.keys, problem.events, strict=True):
            was = None if event.tba else self._events_by_key.get(key)
            weeks = was.time.weeks & problem.calendar.all_weeks if was else 0
            times.append(was.time._replace(weeks=weeks) if was and weeks else UNPLACED)
            rooms.append(
                names.rooms.get(name_key(was.room), NO_ROOM) if was and weeks and event.needs_room else NO_ROOM
            )
        if problem.policy.whole_events:
            return Timetable.of_whole_events(problem, times, rooms)
        section_of = {key: section for section, key in names.section_keys.items()}

        @cache
        def enrolment(events: tuple[int, ...]) -> tuple[int, ...]:
            sections = dict.fromkeys(section_of.get(self.event_keys[event][:2], -1) for event in events)
            return () if -1 in sections else tuple(sections)

        seats = map(self._seats_by_key.get, names.seat_keys)
        return Timetable.of(problem, times, rooms, (enrolment(seat.events) if seat else () for seat in seats))


class _Names:
    """What does not depend on the timetable."""

    def __init__(self, problem: Problem) -> None:
        named_by_part = problem.policy.naming is Naming.PART
        self.events = tuple(
            PublishedEvent(
                problem.courses[problem.course_of(index)].code,
                problem.sections[event.section].name,
                event.part,
                section := problem.section_name(event.section),
                problem.event_name(index) if named_by_part else section,
                event.title,
                event.department,
                tuple(problem.instructors[each].name for each in event.instructors),
                event.online,
                event.dates,
            )
            for index, event in enumerate(problem.events)
        )
        self.keys = _keys(self.events)
        self.rooms = {name_key(room.name): index for index, room in enumerate(problem.rooms)}
        self.section_keys = {event.section: key[:2] for key, event in zip(self.keys, problem.events, strict=True)}
        students, courses = list(map(name_key, problem.students)), [name_key(each.code) for each in problem.courses]
        self.seat_keys = [(students[request.student], courses[request.course]) for request in problem.requests]
        self._calendar, self._room_names = problem.calendar, [room.name for room in problem.rooms]

    def placed(self, timetable: Timetable) -> tuple[PublishedEvent, ...]:
        lasting = cache(partial(_lasting, self._calendar))
        return tuple(
            event._replace(time=lasting(time), room=self._room_names[room] if room >= 0 else "")
            for event, time, room in zip(self.events, timetable.meeting_times, timetable.rooms, strict=True)
        )


def _keys(events: Iterable[PublishedEvent]) -> tuple[EventKey, ...]:
    seen: Counter[tuple[str, str, str]] = Counter()
    keys = []
    for event in events:
        names = name_key(event.course), section_key(event.section), name_key(event.part)
        keys.append((*names, seen[names]))
        seen[names] += 1
    return tuple(keys)


def _lasting(calendar: Calendar, time: Time) -> Time:
    return time._replace(weeks=EVERY_WEEK) if time.has_weeks_of(calendar.teaching_time) else time


def _as_told(event: PublishedEvent | None) -> object:
    """What people were told of it. An event with no time was in nobody's week."""
    if event is None or not event.time:
        return None
    return event.time, event.dates, name_key(event.room), event.online, frozenset(map(name_key, event.instructors))
