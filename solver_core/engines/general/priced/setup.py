"""All that the threads of a run share."""

import numpy as np

from solver_core.engines.distributions import Choices
from solver_core.engines.general.priced.classes import Rooms, make_classes
from solver_core.engines.general.priced.state import Placements
from solver_core.engines.general.priced.students import enrolments_of, make_students, seats_of
from solver_core.engines.general.tables.building import NO_TIME, make_tables
from solver_core.engines.general.tables.times import joined, offsets_of
from solver_core.engines.job import Job
from solver_core.engines.settings import Mode
from solver_core.model import NO_ROOM, UNMET, Enrolment, Timetable
from solver_core.rules.occupancy import whole_course

NEW_ROOM, NEW_TIME = 1.0, 1.5  # How much each disturbs a timetable that is being repaired.
_REPAIRING_PRICE = 1000  # Of a new room, in typical costs.
_CONTINUING_PRICE = 2.0**-17  # In least costs. It only breaks ties.


class Setup:
    def __init__(self, job: Job) -> None:
        self.job, self.tables = job, make_tables(job.problem, job.locks, job.checkpoint)
        domains, weights = self.tables.domains, self.tables.rules.link_weights
        rooms = Rooms.of(domains)
        self.given_times, self.given_rooms = self.tables.numbers(job.given), np.array(job.given.rooms, np.int32)
        self.was_placed = np.array(list(map(bool, job.given.meeting_times)), np.bool_)
        clash_cost = job.problem.weights.get("student", 0) * bool(job.problem.requests)
        group_weights = self.tables.rules.group_weights * self.tables.rules.wish_rate
        costs = [domains.time_costs, rooms.costs, weights, group_weights, np.array([clash_cost])]
        # A typical cost is the largest of the kinds' medians, and the least is the step between two totals.
        positive = [each[each > 0] for each in costs if (each > 0).any()] or [np.ones(1)]
        self.least_cost = float(np.gcd.reduce(joined((np.unique(np.ceil(each)) for each in positive), np.int64)))
        self.typical_cost = max(float(np.median(each)) for each in positive)
        self.disturbance_price = {
            Mode.REPAIR: _REPAIRING_PRICE * self.typical_cost,
            Mode.CONTINUE: _CONTINUING_PRICE * self.least_cost,
        }.get(job.mode, 0.0)

        start_times = self.tables.numbers(job.start)
        time_owners, room_owners = (
            np.repeat(np.arange(len(start_times)), np.diff(offsets))
            for offsets in (domains.time_offsets, rooms.offsets)
        )
        new_time = self.was_placed[time_owners] & (domains.times != self.given_times[time_owners])
        new_room = self.was_placed[room_owners] & (rooms.numbers != self.given_rooms[room_owners])
        self.classes, self.rules = make_classes(
            self.tables,
            domains.time_costs + self.disturbance_price * NEW_TIME * new_time,
            rooms._replace(costs=rooms.costs + self.disturbance_price * NEW_ROOM * new_room),
            start_times,
            job.checkpoint,
        )
        self.students = make_students(job.problem, self.classes, job.checkpoint)
        self.start = Placements(
            np.append(start_times, np.int32(NO_TIME)),
            np.array([*job.start.rooms, NO_ROOM], np.int32),
            seats_of(self.students, self._first_enrolments()),
        )
        self.choices = self._choices()

    def _first_enrolments(self) -> list[Enrolment]:
        """Those of the start. The students of a class that has lost its place stay in it, since it will get another."""
        job, enrolments = self.job, list(self.job.start.enrolments)
        if job.mode is not Mode.FRESH:
            free = self.students.limits - np.bincount(joined(enrolments, np.int64), minlength=self.classes.size + 1)
            for request, sections in enumerate(job.given.enrolments):
                if sections and enrolments[request] == UNMET and all(free[section] > 0 for section in sections):
                    job.checkpoint()
                    if whole_course(job.problem, sections) == job.problem.requests[request].course:
                        enrolments[request] = sections
                        free[list(sections)] -= 1
        return enrolments

    def _choices(self) -> Choices:
        classes = self.classes
        time_counts, room_counts = np.diff(classes.time_offsets), np.diff(classes.room_offsets)
        rooms = np.split(classes.rooms, classes.room_offsets[1:-1])
        return Choices(
            offsets_of(time_counts * room_counts),
            np.repeat(classes.times, np.repeat(room_counts, time_counts)),
            joined(map(np.tile, rooms, time_counts), np.int32),
            self.tables.times,
        )

    def moved(self, placements: Placements) -> tuple[np.ndarray, np.ndarray]:
        """The placed classes with another time than they were given, and those with another room."""
        times, rooms = placements.times[:-1], placements.rooms[:-1]
        compared = self.was_placed & (times != NO_TIME)
        return compared & (times != self.given_times), compared & (rooms != self.given_rooms)

    def timetable(self, placements: Placements) -> Timetable:
        times, rooms = self.tables.meeting_times(placements.times[:-1]), placements.rooms[:-1].tolist()
        return Timetable.of(self.job.problem, times, rooms, enrolments_of(self.students, placements.seats))
