"""The default method: the collectives find timetables, ejection completes them and annealing polishes them."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from solver_core.engines.tim.collectives.regimes import PLACING_CYCLE
from solver_core.engines.tim.context import Context, Solution
from solver_core.engines.tim.crowded import group_and_pack, pack_afresh, suits_grouping
from solver_core.engines.tim.descent import Descent
from solver_core.engines.tim.local import COOL, WARM, anneal_afresh, place_the_rest, polish
from solver_core.engines.tim.search.packing import suits_packing
from solver_core.engines.tim.search.placement import Places
from solver_core.engines.tim.search.relaxed import suits
from solver_core.engines.worker import Worker

# Marks, as shares of the budget.
REVIEW = (0.25, 0.6)  # From the first on, the collectives continue only if they keep up with a trial of annealing.
RELAXED_REVIEW = (0.08, 0.3)  # The same where the relaxed search applies, since it gains more from time.
LAST_PLACING = 0.85
LAST_POLISH = 0.9
LAST_TRADE = 0.95

PLACING_TURN = 8  # Stages between turns of placing.
PLACING_STAGES = 28  # In a turn.
PACKING_GROWTH = 4  # Of each attempt's span.
PLACING_DESCENT = 20  # Cycles of regimes before it starts afresh.
KEEPING_UP = (1.25, 0.5)  # The most that their cost may be at each mark of the review, in multiples of the trial's.
BRIEF, BRIEF_SHARE = 1e-4, 0.02  # The span of a brief search: for each event, and at most this share of the budget.
TRIAL, TRIAL_SHARE = 30, 0.1  # The span of the trial: in brief spans, and at most this share of the budget.


def run_auto(context: Context, worker: Worker) -> None:
    search = _Search(context, worker)
    search.explore()
    search.finish()


class _Search:
    def __init__(self, context: Context, worker: Worker) -> None:
        self.context, self.worker = context, worker
        self.best = Solution.of(context.placement(context.start))
        self.review = RELAXED_REVIEW if suits(context.instance) else REVIEW
        self.brief = min(BRIEF * len(context.start.slots), BRIEF_SHARE * worker.budget)

    def explore(self) -> None:
        """Run descent after descent, for as long as that looks the better use of time."""
        worker, sought, annealed = self.worker, None, None
        placing = self._packing_turns() if suits_packing(self.context.instance) else self._placing_turns()
        trial = min(TRIAL * self.brief, TRIAL_SHARE * worker.budget)
        for index, solution in enumerate(self._descents()):
            sought = min(sought or solution, solution)
            # Where seeking places as many as placing does, the rest probably cannot be placed.
            if self._must_place() and (index % PLACING_TURN == 0 or self.best.missing < sought.missing):
                next(placing)
            if annealed is None and worker.spent > 1.5 * trial and not self._must_place():
                annealed = self._anneal(self.context.pinned, trial)
            if annealed and worker.progress > self.review[0] and not self._keeps_up(sought, annealed):
                self._anneal(self.best.places, LAST_TRADE * worker.budget - worker.spent)
                return
            if worker.progress > LAST_POLISH:
                return

    def _descents(self) -> Iterator[Solution]:
        """After each stage of the collectives, the best timetable that its descent has led to."""
        context, worker = self.context, self.worker
        while worker.proceed():
            descent, best = Descent(context, worker), None
            for gained in descent.seek():
                if gained or best is None:
                    full = place_the_rest(context, worker, descent.promising, self.brief)
                    solution = self._polish(full.places, self.brief, COOL)
                    best = min(best or solution, solution)
                yield best
            if best:
                context.keep_alternative(worker, best)

    def _packing_turns(self) -> Iterator[None]:
        """Ever slower attempts, the last of which takes all the time that placing has left."""
        context, worker, span = self.context, self.worker, self.brief
        for turn in count(worker.index):
            left = LAST_PLACING * worker.budget - worker.spent
            span = PACKING_GROWTH * span if 3 * PACKING_GROWTH * span < left else left
            # Each kind places instances that the other cannot, so they alternate, and two threads run one each.
            if turn % 2 and suits_grouping(context.instance, span):
                packed = group_and_pack(context, worker, span)
            else:
                packed = pack_afresh(context, worker, self.best.places, span)
            self.best = min(self.best, packed)
            yield

    def _placing_turns(self) -> Iterator[None]:
        stages = self._placing_stages()
        while True:
            for _ in range(PLACING_STAGES):
                if self._must_place():
                    self.best = min(self.best, next(stages))
            yield

    def _placing_stages(self) -> Iterator[Solution]:
        """Long descents that heed only the hard rules, with ejection after each stage that comes near the fullest."""
        while True:
            descent, fullest = Descent(self.context, self.worker), math.inf
            for regime in PLACING_CYCLE * PLACING_DESCENT:
                descent.stage(regime)
                solution = Solution.of(self.context.placement(descent.promising))
                if solution.missing <= fullest:
                    fullest = solution.missing
                    solution = place_the_rest(self.context, self.worker, solution.places, self.brief)
                yield solution

    def _keeps_up(self, sought: Solution, annealed: Solution) -> bool:
        allowed = np.interp(self.worker.progress, self.review, KEEPING_UP) * annealed.soft_cost
        return (sought.missing, sought.soft_cost) <= (self.best.missing, allowed)

    def _must_place(self) -> bool:
        return self.best.missing > 0 and self.worker.progress < LAST_PLACING and self.worker.proceed()

    def _polish(self, places: Places, span: float, warmth: float) -> Solution:
        solution = polish(self.context, self.worker, places, span, warmth)
        self.best = min(self.best, solution)
        return solution

    def _anneal(self, places: Places, span: float) -> Solution:
        solution = anneal_afresh(self.context, self.worker, places, self.best, span)
        self.best = min(self.best, solution)
        return solution

    def finish(self) -> None:
        """The threads trade their best, and each anneals the best of all."""
        worker = self.worker
        if worker.proceed():
            self.context.keep_alternative(worker, self.best)
            self._polish(
                min([self.best, *worker.trade(self.best)]).places, worker.budget, WARM if worker.index else COOL
            )
