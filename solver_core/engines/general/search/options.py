"""The ways in which each request can be met, and what can be known of them before the search."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from solver_core.engines.general.search.records import NO_OPTION
from solver_core.model import UNMET, Enrolment, Problem, Timetable

MOST_OPTIONS = 1024  # Of a course that has more ways to take it, a sample is used.
GONE = -1  # In place of an option that the search does not have.


class Options:
    """`most_seats` are by section. The enrolments of `start` are always among the options."""

    def __init__(
        self, problem: Problem, most_seats: Sequence[int], start: Timetable, checkpoint: Callable[[], None]
    ) -> None:
        self.problem, self.most_seats = problem, most_seats
        self.enrolments: list[Enrolment] = [UNMET]
        self._numbers = {frozenset(UNMET): NO_OPTION}
        self.of_course: list[tuple[int, ...]] = []
        for course, requests in enumerate(problem.course_requests):
            checkpoint()
            asking = (*requests, *problem.alternative_requests[course])
            held = {problem.requests[request].held_to for request in requests}
            taken = (start.enrolments[request] for request in asking)
            own = (each for each in taken if each and problem.sections[each[0]].course == course)
            self.of_course.append(self._add((*self._ways(course, held), *own)) if asking else ())
        known: dict[tuple[int, tuple[int, ...], int | None], tuple[int, ...]] = {}
        self.of_request: list[tuple[int, ...]] = []
        for _, course, held_to, _, alternative in problem.requests:
            if (course, held_to, alternative) not in known:
                checkpoint()
                first = (each for each in self.of_course[course] if set(held_to) <= set(self.enrolments[each]))
                known[course, held_to, alternative] = (
                    *first,
                    *(() if alternative is None else self.of_course[alternative]),
                )
            self.of_request.append(known[course, held_to, alternative])
        self.shortages = []
        for course in range(len(problem.courses)):
            checkpoint()
            self.shortages.append(self._shortage(course))

    def number(self, enrolment: Enrolment) -> int:
        return self._numbers.get(frozenset(enrolment), GONE)

    def _add(self, enrolments: Iterable[Enrolment]) -> tuple[int, ...]:
        first = len(self.enrolments)
        for each in dict.fromkeys(enrolments):
            if frozenset(each) not in self._numbers and all(self.most_seats[section] for section in each):
                self._numbers[frozenset(each)] = len(self.enrolments)
                self.enrolments.append(each)
        return tuple(range(first, len(self.enrolments)))

    def _ways(self, course: int, held: set[tuple[int, ...]]) -> Iterator[Enrolment]:
        problem, configurations = self.problem, self.problem.configurations[course]
        if sum(math.prod(map(len, parts)) for parts in configurations) <= MOST_OPTIONS:
            yield from problem.enrolments_in(course)
            return
        generator = random.Random(course)
        for held_to in sorted(held | {()}):
            for parts in configurations:
                for _ in range(1 + (16 if held_to else MOST_OPTIONS) // len(configurations)):
                    taken: Enrolment = ()
                    for part in parts:
                        open_to = [each for each in part if problem.sections[each].parent in (None, *taken)]
                        choices = [each for each in open_to if each in held_to] or open_to
                        taken += (generator.choice(choices),) if choices else ()
                    if len(taken) == len(parts) and set(held_to) <= set(taken):
                        yield taken

    def _shortage(self, course: int) -> int:
        """How many of a course's requests have an option, but must stay unmet for want of seats."""
        problem, most = self.problem, self.most_seats
        requests = (each for each in problem.course_requests[course] if problem.requests[each].alternative is None)
        lists = [self.of_request[request] for request in requests if self.of_request[request]]
        captive = Counter(options[0] for options in lists if len(options) == 1)
        seats = {option: min(most[section] for section in self.enrolments[option]) for option in captive}
        seated = len(lists) - sum(max(0, count - seats[option]) for option, count in captive.items())
        # Every student takes one main section, and one section of any part that all the options have.
        by_part: dict[str, list[int]] = defaultdict(list)
        for option in self.of_course[course]:
            for part, section in {problem.sections[each].linked_part: each for each in self.enrolments[option]}.items():
                by_part[part].append(section)
        needed = (set(sections) for sections in by_part.values() if len(sections) == len(self.of_course[course]))
        return len(lists) - min([seated, *(sum(most[section] for section in sections) for sections in needed)])
