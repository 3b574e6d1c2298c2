"""Passes a search's best timetable to its run."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver_core.engines.general.chances import Chances
from solver_core.engines.general.phases import controlled
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.dates import count_days
from solver_core.engines.general.search.keeping import list_days
from solver_core.engines.general.search.passes import LEAVE_LABS, PUT_BACK, SEAT_BACK
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.worker import Phase, Rank, Worker
from solver_core.model import Timetable
from solver_core.rules import DayGoal, RoomGoal, TimeGoal, rulebook, score
from solver_core.rules.goals import StudentConflicts

OFFERING_SHARE = 0.03  # Of the work, for offering timetables that are only a little better.
RETURN_PRICE = 1e-6  # Of disturbance, while moves are put back. It only breaks ties.
MOST_RETURN_ROUNDS = 8


class Reporter:
    def __init__(self, worker: Worker, annealer: Annealer) -> None:
        self.worker, self.annealer = worker, annealer
        self._problem = problem = annealer.layout.problem
        book, several_weeks = rulebook(problem), problem.calendar.weeks > 1
        self._day_goals = [goal for goal, _ in book.goals(DayGoal) if goal.weekly and several_weeks]
        self._time_goals = [goal for goal, _ in book.goals(TimeGoal) if goal.weekly and several_weeks]
        self._room_goals = [goal for goal, _ in book.goals(RoomGoal) if goal.weekly and several_weeks]
        self._is_exact = annealer.layout.dates.is_exact and not (problem.travel and book.goals(StudentConflicts))
        self._has_given = bool((annealer.search.events["given_time"] != NO_TIME).any())
        self._places = np.full((len(problem.events), 3), NO_TIME)
        self._place_counts = np.zeros((len(problem.events), len(self._time_goals) + len(self._room_goals)), np.int64)
        self._offered: tuple[float, ...] = (np.inf,)
        self._last_offer: tuple[Rank, Callable[[], Timetable]] | None = None
        self._due = 0.0
        self.collectives = Chances(worker, annealer)

    def epoch(self, phase: Phase, utility: float) -> None:
        """Account for the work done, offer the best timetable if it is time to, and report."""
        self.worker.spend(self.annealer.take_work())
        self.offer(now=False)
        source = self.collectives if self.annealer.control["drawing"] else None
        self.worker.epoch(phase, float(utility), float(self.annealer.control["temperature"]), collectives=source)

    def placing_epoch(self) -> None:
        self.epoch(Phase.PLACING, self.annealer.totals["distance"] + self.annealer.totals["unplaced"])

    def unrounded_rank(self) -> Rank:
        totals = self.annealer.best_totals
        moves = int(totals["disturbance"] * self.annealer.control["repairing"])
        return Rank(int(totals["distance"]), int(totals["unplaced"]), moves, float(totals["soft_cost"]))

    def offer(self, *, now: bool = True) -> None:
        """Tidy the best timetable and offer it, if it is new."""
        annealer, worker, rank = self.annealer, self.worker, self.unrounded_rank()
        is_far_better = not any(rank) or rank.is_far_fuller_than(self._offered)
        if rank >= self._offered or not (now or is_far_better or worker.work >= self._due):
            return
        with annealer.aside():
            annealer.load(annealer.best.copy())
            self._tidy()
            annealer.best_totals["distance"] += 1  # So that the tidy one takes its place.
            annealer.load(annealer.current())
            rank = self._offered = self.unrounded_rank()
            rank = rank._replace(soft_cost=max(0.0, round(self.exact_cost(), 3)))
        self._last_offer = rank, partial(annealer.layout.timetable, annealer.best.copy())
        worker.offer(*self._last_offer)
        work = annealer.take_work()
        worker.spend(work)
        self._due = worker.work + work / OFFERING_SHARE

    def keep_alternative(self) -> None:
        """Of the best timetable, before the search leaves it for another."""
        self.offer()
        if self._last_offer:
            self.worker.keep_alternative(*self._last_offer)

    def _tidy(self) -> None:
        annealer, control = self.annealer, self.annealer.control
        price = control["disturbance_price"] or RETURN_PRICE * self._has_given
        with controlled(control, disturbance_price=price, temperature=RETURN_PRICE):
            for _ in range(MOST_RETURN_ROUNDS * self._has_given):
                before = annealer.totals["disturbance"]
                annealer.visit(annealer.events, PUT_BACK)
                annealer.visit(annealer.students, SEAT_BACK)
                if annealer.totals["disturbance"] == before:
                    break
            annealer.visit(annealer.events, LEAVE_LABS)

    def exact_cost(self) -> float:
        """Of the timetable that is loaded. The kernels leave out the rounding of each goal to the average week."""
        problem, annealer = self._problem, self.annealer
        if not self._is_exact:
            return score(problem, annealer.layout.timetable(annealer.current())).soft_cost
        weeks, totals = problem.calendar.weeks, self._day_totals() | self._place_totals()
        excess = sum(problem.weights[name] * (total % weeks) / weeks for name, total in totals.items())
        return float(annealer.totals["soft_cost"]) - excess

    def _day_totals(self) -> dict[str, int]:
        if not self._day_goals:
            return {}
        search, problem, repeats = self.annealer.search, self._problem, self.annealer.layout.dates.repeats
        days = np.zeros((search.control["first_section"], len(repeats)), np.int32)
        list_days(self.annealer.reference, days)
        search.control["steps"] += days.size
        people = {True: days, False: days[: len(problem.students)]}
        return {
            goal.name: int((count_days(problem.calendar, goal, people[goal.of_instructors]) * repeats).sum())
            for goal in self._day_goals
        }

    def _place_totals(self) -> dict[str, int]:
        """Only the events that have changed since the last time are counted again."""
        goals, search, problem = (*self._time_goals, *self._room_goals), self.annealer.search, self._problem
        if not goals:
            return {}
        places = np.stack(
            [search.event_times, search.events["room"], search.sections["size"][search.events["section"]]], 1
        )
        changed = np.flatnonzero((places != self._places).any(axis=1))
        for event, (number, room, size) in zip(changed.tolist(), places[changed].tolist(), strict=True):
            self._place_counts[event] = 0
            if number != NO_TIME:
                time = self.annealer.layout.times[number]
                by_time = [goal.of_time(problem, event, time) for goal in self._time_goals]
                by_room = [goal.of_place(problem, event, time, room, size) for goal in self._room_goals]
                self._place_counts[event] = by_time + by_room
        self._places = places
        search.control["steps"] += 200 * len(changed)
        return {goal.name: int(total) for goal, total in zip(goals, self._place_counts.sum(axis=0), strict=True)}
