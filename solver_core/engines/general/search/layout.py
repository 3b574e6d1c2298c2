"""Lays a term out as the arrays that the kernels search."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from solver_core.engines.compiling.vectors import aligned_zeros
from solver_core.engines.general.search import records
from solver_core.engines.general.search.dates import Dates, day_costs
from solver_core.engines.general.search.options import Options
from solver_core.engines.general.search.records import (
    CLASH_ROW,
    DAY_CACHE_BITS,
    FIRST_SCRATCH_ROW,
    GUMBELS,
    NO_OPTION,
    PAIR_WIDTH,
    SHAPE_LANES,
    TIME_LANES,
    WEEK_LANES,
    Links,
    Placements,
    Search,
    consecutive,
    set_ranges,
)
from solver_core.engines.general.search.room_layout import lay_out_rooms
from solver_core.engines.general.search.ties import binding_rules, doomed_choices
from solver_core.engines.general.tables.building import NO_TIME, make_tables
from solver_core.engines.general.tables.domains import Domains
from solver_core.engines.general.tables.pairs import NOTHING
from solver_core.engines.general.tables.times import joined, offsets_of
from solver_core.engines.job import Job
from solver_core.engines.settings import Mode
from solver_core.model import NO_ROOM, UNPLACED, Timetable
from solver_core.rules import NO_LIMIT, RoomGoal, rulebook
from solver_core.rules.goals import SecondChoice, UnevenSections

CAPTIVE_FLOOR, FLEXIBLE_FLOOR = 6.0, 2.0
EVENT_WEIGHT = 0.3  # Of a request's price. An unplaced event's students are priced on top.
LEAST_WEIGHT = 0.1  # Of a request with priority 0, against one of the least priority above that.


class Layout:
    """`blank` is a state to copy for each thread, and `start` the job's timetable to load into it."""

    def __init__(self, job: Job) -> None:
        self.problem = problem = job.problem
        self._checkpoint, self._links = job.checkpoint, Links(job.checkpoint)
        tables = make_tables(problem, job.locks, job.checkpoint)
        self.times, self._numbers, self._rules = tables.times, tables.number, tables.rules
        self.dates = Dates(problem.calendar, tables.times, self._links, job.checkpoint)
        self._seats = np.array([min(room.seats, NO_LIMIT) for room in problem.rooms], np.int32)
        self._events = events = np.zeros(len(problem.events), records.EVENT)
        self._lay_out_events()
        room_costs = lay_out_rooms(problem, tables.domains, self._seats, events, self._links, job.checkpoint)
        choices, most_seats = self._lay_out_times(tables.domains)
        self._sections = self._lay_out_sections(most_seats)
        self.options = Options(problem, self._sections["most"].tolist(), job.start, job.checkpoint)
        # A student's requests are together, and those with the fewest options first.
        counts = np.array([len(options) for options in self.options.of_request], np.int32)
        self.order = np.lexsort((counts, np.array([request.student for request in problem.requests], np.int32)))
        self._places = np.argsort(self.order)
        arrays = self._lay_out_requests()
        self._lay_out_captives(arrays["requests"])
        control = self._control()
        arrays |= self._lay_out_tallies(arrays["seats"], control) | self._scratch(arrays["options"], control)

        floors = self._lay_out_pairs(arrays["seats"], arrays["requests"])
        control["pair_count"] = len(floors)

        job.checkpoint()
        self.start = self.placements(job.start)
        job.checkpoint()
        given = self.placements(Timetable.empty(problem) if job.mode is Mode.FRESH else job.given)
        events["given_time"], arrays["requests"]["given_option"] = given.times, given.options
        events["given_room"] = np.where((given.rooms >= 0) & (given.rooms < len(problem.rooms)), given.rooms, NO_ROOM)
        events["pinned"][sorted(job.pinned)] = True
        events["droppable"][sorted(job.pinned)] = False
        rooms = np.full(len(problem.rooms), -1, records.ROOM)
        rooms["seats"] = self._seats if problem.policy.rooms_limit_seats else NO_LIMIT
        flexible = np.flatnonzero(counts[self.order] > 1).astype(np.int32)
        control["flexible_count"] = len(flexible)
        self.blank = Search(
            rules=self._rules,
            times=self.dates.times,
            dates=self.dates.dates,
            choices=choices,
            room_costs=room_costs,
            size_costs=self._size_costs(control),
            links=self._links.array(),
            footprints=self.dates.footprints,
            binding=binding_rules(self._rules, events, choices, job.checkpoint),
            flexible=flexible,
            floors=floors,
            multipliers=floors,
            lanes=(np.arange(256)[:, None] >> np.arange(TIME_LANES) & 1).astype(np.float32),
            shapes=self.dates.shapes,
            day_costs=day_costs(problem, job.checkpoint),
            gumbels=-np.log(-np.log((np.arange(GUMBELS) + 0.5) / GUMBELS)).astype(np.float32),
            event_times=np.full(len(events), NO_TIME, np.int32),
            events=events,
            rooms=rooms,
            room_busy=np.zeros(len(rooms) * self.dates.room_words, np.int64),
            sections=self._sections,
            totals=np.zeros(3, records.TOTALS),
            control=control,
            random=np.zeros(16, np.uint64),
            **arrays,
        )
        choices["doomed"] = doomed_choices(self.blank, job.checkpoint)

    def placements(self, timetable: Timetable) -> Placements:
        numbers = {each: self.options.number(each) for each in set(timetable.enrolments)}
        return Placements(
            np.array([self._numbers.get(time, NO_TIME) for time in timetable.meeting_times], np.int32),
            np.array(timetable.rooms, np.int32),
            np.array([numbers[each] for each in timetable.enrolments], np.int32)[self.order],
        )

    def timetable(self, placements: Placements) -> Timetable:
        times = map((*self.times, UNPLACED).__getitem__, placements.times.tolist())
        enrolments = map(self.options.enrolments.__getitem__, placements.options[self._places].tolist())
        return Timetable.of(self.problem, times, placements.rooms.tolist(), enrolments)

    def _lay_out_events(self) -> None:
        events, details, rules = self._events, self.problem.events, self._rules
        events["room"], events["wished_time"], events["weight"] = NO_ROOM, NO_TIME, EVENT_WEIGHT
        events["section"] = [event.section for event in details]
        events["timed"] = [not event.tba for event in details]
        events["needs_room"] = [event.needs_room for event in details]
        self._links.fill(events, "teachers", (dict.fromkeys(event.instructors) for event in details))
        consecutive(events, "ties", np.diff(rules.link_offsets))
        consecutive(events, "groups", np.diff(rules.group_offsets))
        # Without one of its members a hard rule on days may break, as by a gap.
        so_far = np.append(0, np.cumsum(rules.group_weights[rules.event_groups] < 0))
        events["droppable"] = so_far[events["groups_end"]] == so_far[events["groups"]]
        so_far = np.append(0, np.cumsum(rules.room_tests[rules.link_rules] != NOTHING))
        events["room_ties"] = so_far[events["ties_end"]] > so_far[events["ties"]]

    def _lay_out_times(self, domains: Domains) -> tuple[np.ndarray, list[int]]:
        """Leaves out times at which all the rooms are booked. Also returns the most seats that each event can have."""
        events, dates, rules = self._events, self.dates, self._rules
        open_words = rules.open_times.reshape(-1, rules.word_count)
        is_open = np.unpackbits(open_words.view(np.uint8), axis=1, bitorder="little").view(bool)
        is_booked = np.asarray(~is_open[:, : len(self.times)].all(axis=1))
        seats = np.append(NO_LIMIT, self._seats)  # Like `is_open`, by room + 1.

        @cache
        def booked_rooms(number: int, named: bytes) -> tuple[int, np.ndarray]:
            """The most seats in one of its rooms that is never booked, or -1, and the booked ones with more."""
            rooms = np.append(domains.room_lists[number].rooms, np.frombuffer(named, np.int32)) + 1
            most = int(seats[rooms[~is_booked[rooms]]].max(initial=-1))
            return most, rooms[seats[rooms] > most]

        @cache
        def ranges(key: bytes) -> tuple[tuple[int, int], ...]:
            times = np.frombuffer(key, np.int32)
            blocks = dates.times["shape"][times] // SHAPE_LANES
            return (
                self._links.add(dict.fromkeys((times // TIME_LANES).tolist())),
                self._links.add(np.flatnonzero(dates.meets[times].any(axis=0)).tolist()),
                (blocks.min(), blocks.max() + 1) if len(times) else (0, 0),
            )

        @cache
        def lay_out(key: bytes, number: int, named: bytes) -> tuple[Any, ...]:
            most, booked = booked_rooms(number, named)
            usable = is_open[booked[:, None], np.frombuffer(key, np.int32)]
            kept = usable.any(axis=0) | (most >= 0)
            return kept, int(seats[booked[usable.any(axis=1)]].max(initial=most)) if kept.any() else -1, *ranges(key)

        found, ends = [], pairwise(domains.time_offsets.tolist())
        for (first, end), number, named in zip(ends, domains.list_numbers.tolist(), domains.named_rooms, strict=True):
            self._checkpoint()
            own = b"" if len(domains.room_lists[number].rooms) else named.rooms.tobytes()
            found.append(lay_out(domains.times[first:end].tobytes(), number, own))
        for column, field in enumerate(("chunks", "dates", "blocks"), 2):
            set_ranges(events, field, (each[column] for each in found))
        kept = joined((each[0] for each in found), np.bool_)
        counts = np.diff(offsets_of(kept)[domains.time_offsets])
        choices = np.zeros(consecutive(events, "times", counts), records.CHOICE)
        choices["time"], choices["cost"] = domains.times[kept], domains.time_costs[kept]
        return choices, [each[1] for each in found]

    def _lay_out_sections(self, most_seats: list[int]) -> np.ndarray:
        problem = self.problem
        sections = np.zeros(len(problem.sections), records.SECTION)
        self._parts = [[part for part in parts if not problem.events[part].tba] for parts in problem.section_events]
        self._links.fill(sections, "parts", self._parts)
        if not problem.policy.rooms_limit_seats:
            most_seats = [NO_LIMIT if seats >= 0 else seats for seats in most_seats]
        limits = (NO_LIMIT if each.seat_limit is None else each.seat_limit for each in problem.sections)
        sections["most"] = sections["capacity"] = [
            max(0, min([NO_LIMIT, limit, *(most_seats[part] for part in parts)]))
            for limit, parts in zip(limits, self._parts, strict=True)
        ]
        sections["course"], sections["peers"] = [section.course for section in problem.sections], -1
        return sections

    def _lay_out_requests(self) -> dict[str, np.ndarray]:
        problem, links, sections, enrolments = self.problem, self._links, self._sections, self.options.enrolments
        lists = [self.options.of_request[request] for request in self.order.tolist()]
        requests = np.zeros(len(lists), records.REQUEST)
        for field in ("student", "course", "priority"):
            self._checkpoint()
            requests[field] = np.fromiter(map(attrgetter(field), problem.requests), np.int32, len(lists))[self.order]
        priorities = requests["priority"]
        requests["weight"] = np.maximum(priorities / priorities[priorities > 0].min(initial=NO_LIMIT), LEAST_WEIGHT)
        ranges = {id(each): links.add(each) for each in {id(each): each for each in lists}.values()}
        set_ranges(requests, "options", (ranges[id(each)] for each in lists))
        counts = requests["options_end"] - requests["options"]
        self._checkpoint()

        courses = np.zeros(len(problem.courses), records.COURSE)
        courses["waiting"] = np.bincount(requests["course"], minlength=len(courses))
        courses["roster"] = courses["waiting"].cumsum() - courses["waiting"]
        shortage = np.array(self.options.shortages, np.int32)
        courses["hopeless"] = shortage + np.bincount(requests["course"][counts == 0], minlength=len(courses))
        courses["oversubscribed"] = shortage > 0
        requests["captive"] = (counts == 1) & (shortage[requests["course"]] == 0)
        waiting = np.argsort(requests["course"], kind="stable")
        requests["position"][waiting] = np.arange(len(requests))
        self._checkpoint()

        options = np.zeros(len(enrolments), records.OPTION)
        options["course"] = [problem.sections[each[0]].course if each else -1 for each in enrolments]
        links.fill(options, "sections", enrolments)
        links.fill(options, "parts", ([part for one in each for part in self._parts[one]] for each in enrolments))
        demand = np.zeros(len(options), np.int64)
        for own, count in Counter(lists).items():
            demand[list(own)] += count
            if len(own) > 1:
                sections["flexible"][[section for option in own for section in enrolments[option]]] = True
        options["roster"] = len(requests) + demand.cumsum() - demand
        offering: list[list[int]] = [[] for _ in problem.sections]
        for option, enrolment in enumerate(enrolments):
            for section in enrolment:
                offering[section].append(option)
        links.fill(sections, "options", offering)
        return {
            "requests": requests,
            "courses": courses,
            "options": options,
            "seats": np.zeros(len(requests), records.SEAT),
            "rosters": np.append(waiting, np.zeros(demand.sum(), np.int32)).astype(np.int32),
        }

    def _lay_out_captives(self, requests: np.ndarray) -> None:
        needs: dict[int, list[int]] = {}
        for request in self.order[requests["captive"] != 0].tolist():
            self._checkpoint()
            sections = self.options.enrolments[self.options.of_request[request][0]]
            own = needs.setdefault(self.problem.requests[request].student, [])
            own += [part for section in sections for part in self._parts[section]]
        neighbours: list[set[int]] = [set() for _ in self.problem.events]
        for parts in needs.values():
            self._checkpoint()
            for part in parts:
                neighbours[part].update(parts)
        same_section = (self._parts[event.section] for event in self.problem.events)
        lists = (sorted(own.difference(parts)) for own, parts in zip(neighbours, same_section, strict=True))
        self._links.fill(self._events, "captive", lists)

    def _lay_out_tallies(self, seats: np.ndarray, control: np.ndarray) -> dict[str, np.ndarray]:
        problem = self.problem
        peers = problem.derived(UnevenSections.peers) if control["uneven"] else []
        for number, sections in enumerate(peers):
            self._sections["peers"][sections] = number
        members: list[Iterable[Iterable[int]]] = [map(dict.fromkeys, problem.instructor_events), self._parts, peers]
        counts = len(problem.students), len(problem.instructors), len(problem.sections), len(peers)
        firsts = np.cumsum(counts)
        control["first_teacher"], control["first_section"], control["first_peers"], control["first_group"] = firsts
        tallies = np.zeros(firsts[-1] + len(self._rules.group_weights), records.TALLY)
        control["tally_count"] = len(tallies)
        students, loads = tallies[: counts[0]], [len(own) for own in problem.student_requests]
        consecutive(students, "members", loads)
        seats["siblings"], seats["siblings_end"] = (
            np.repeat(students[end], loads) for end in ("members", "members_end")
        )
        for first, end, lists in zip(firsts, firsts[1:], members, strict=False):
            self._links.fill(tallies[first:end], "members", lists)
        return {"tallies": tallies, "touched": np.zeros(len(tallies), np.int32)}

    @staticmethod
    def _lay_out_pairs(seats: np.ndarray, requests: np.ndarray) -> np.ndarray:
        """Returns the multipliers' floors."""
        widths = np.minimum(seats["siblings_end"] - seats["siblings"], PAIR_WIDTH)
        seats["pairs"] = widths.cumsum() - widths
        own = np.repeat(np.arange(len(seats)), widths)
        other = seats["siblings"][own] + np.arange(len(own)) - seats["pairs"][own]
        captive = requests["captive"][own] & requests["captive"][other] & (own != other)
        return np.where(captive, CAPTIVE_FLOOR, FLEXIBLE_FLOOR).astype(np.float32)

    def _control(self) -> np.ndarray:
        problem, dates, book, control = self.problem, self.dates, rulebook(self.problem), np.zeros((), records.CONTROL)
        control["hour_bits"], control["opens"] = problem.calendar.hours_per_day, problem.calendar.opens
        control["key_mask"], control["lunch_bits"] = (1 << dates.key_bits) - 1, dates.lunch_bits
        control["week_chunks"], control["room_words"] = dates.rows.shape[1] // WEEK_LANES, dates.room_words
        control["shape_blocks"] = len(dates.shapes) // SHAPE_LANES
        control["time_chunks"] = len(self.times) // TIME_LANES + 1
        control["event_count"], control["request_count"] = len(problem.events), len(problem.requests)
        control["date_count"], control["room_count"] = len(dates.dates), len(problem.rooms)
        control["second_choice"] = sum(rate for _, rate in book.goals(SecondChoice))
        control["uneven"] = sum(rate for _, rate in book.goals(UnevenSections))
        return control

    def _size_costs(self, control: np.ndarray) -> np.ndarray:
        """Such goals read only the room and the size."""
        problem = self.problem
        goals = [(goal, rate) for goal, rate in rulebook(problem).goals(RoomGoal) if goal.by_size and problem.events]
        asking = zip(problem.course_requests, problem.alternative_requests, strict=True)
        largest = max((len(first) + len(second) for first, second in asking), default=0)
        largest = min(largest, int(self._sections["most"].max(initial=0))) if goals else -1
        control["largest_size"] = largest
        costs, sizes = np.zeros((largest + 1, len(problem.rooms)), records.ROOM_COST), np.arange(largest + 1)
        for goal, rate in goals:
            for room in range(len(problem.rooms)):
                costs["hourly" if goal.weekly else "once"][:, room] += rate * goal.of_room(problem, 0, room, sizes)  # type: ignore[arg-type]
        return costs.ravel()

    def _scratch(self, options: np.ndarray, control: np.ndarray) -> dict[str, np.ndarray]:
        problem, dates, events = self.problem, self.dates, self._events
        depth = max(map(len, problem.student_requests), default=0) + 2
        dates.times["row"] = FIRST_SCRATCH_ROW + depth + np.arange(len(self.times))
        options["row"] = FIRST_SCRATCH_ROW + depth + len(self.times) + np.arange(len(options))
        weeks = np.zeros((options["row"][-1] + 1, dates.rows.shape[1]), np.int64)
        weeks[CLASH_ROW, dates.key_words :], weeks[dates.times["row"]] = -1, dates.rows
        options["row"][NO_OPTION], blocks = records.BLANK_ROW, int(control["shape_blocks"])
        return {
            "weeks": weeks.reshape(-1, WEEK_LANES),
            "moved": np.zeros(len(events), np.int32),
            "reseated": np.zeros(len(problem.requests), np.int32),
            "day_keys": np.full(1 << DAY_CACHE_BITS, -1, np.int64),
            "day_rows": aligned_zeros(blocks << DAY_CACHE_BITS, SHAPE_LANES, np.float32),
            "day_field": aligned_zeros(blocks * len(dates.dates), SHAPE_LANES, np.float32),
            "time_field": aligned_zeros(3 * int(control["time_chunks"]), TIME_LANES, np.float32),
            "time_weights": np.zeros(len(self.times), np.float32),
            "noted": np.zeros(len(events) + 1, np.int32),
            "candidates": np.zeros((events["times_end"] - events["times"]).max(initial=0) + 1, records.CANDIDATE),
            "path": np.zeros(depth, records.NODE),
            "troubles": np.zeros(len(events) + len(problem.requests), np.int32),
        }
