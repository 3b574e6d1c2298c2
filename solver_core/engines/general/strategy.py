"""The phases of a run on a term."""

import math
from collections.abc import Callable

import numpy as np

from solver_core.engines.general.collectives import (
    CLEARING,
    OPENING,
    SETTLING,
    SHARING_ROOMS,
    UNTIL_CLEAR,
    construct,
    converge,
)
from solver_core.engines.general.phases import FEW_TROUBLES, between, controlled, epochs, price_step
from solver_core.engines.general.repair import repair
from solver_core.engines.general.reports import Reporter
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.keeping import list_days, list_probabilities
from solver_core.engines.general.search.layout import Layout
from solver_core.engines.general.search.passes import PLACE
from solver_core.engines.general.search.records import Placements
from solver_core.engines.general.search.untangling import KNOT, go_back, untangle
from solver_core.engines.general.untangling import untangle_requests
from solver_core.engines.job import Job, make_job
from solver_core.engines.settings import Method, Mode, Settings
from solver_core.engines.worker import Phase, Rank, Worker
from solver_core.model import NO_LOCKS, Problem
from solver_core.rules import GOALS, DayGoal

# Temperatures and prices are in soft units.
USUAL_CLASS_SIZE = 14
REQUEST_PRICE, PROHIBITIVE = 100.0, 1000.0
NEARLY_DONE = 0.02  # A timetable with a smaller share of its requests unmet is continued from a lower temperature.
FIRST_TRIAL, LATER_TRIAL = 3e-4, 3e-3  # The collectives' work in a trial, for each event.
TRIALS_SHARE, TRIAL_SHARE, MOST_TRIALS = 0.45, 0.2, 12
QUENCHING = 7e-4  # Work for each event.
PLACING_SHARE = 0.6
PLACING_SOFTNESS = 0.6  # How much the soft cost counts meanwhile.
CLEARING_WORK, CLEARING_SHARE, CLEARING_SOFTNESS = 3e-3, 0.25, 0.3
LAST_CLEARING_SHARE = 0.04  # Where the collectives work alone.
SHORTAGE = 0.005  # Rooms are short if clearing leaves this share of the events without one.
SHARING_SHARE, SHARING_SOFTNESS, SHARING_PRICE_STEP = 0.25, 0.06, 0.3
USUAL_REQUESTS = 10_000
SHORTAGE_HOT, PLACING_HOT, PLACING_COLD = 80.0, 12.0, 5.0
PRICE_STEP, PRICE_DECAY, PRICING_WORK = 2.0, 0.985, 0.01  # The work is the least between two rises.
STALL_EPOCHS = 60
STALL, UNTANGLING_SHARE = 0.06, 0.85  # Of placing's time: without a gain, and then for untangling.
LEVEL_MARGIN, LEVEL_CREEP = 1.2, 1.005  # The level is the fewest troubles of late.
POLISHING_HOT, CONTINUING_HOT, QUENCHING_HOT = 24.0, 6.0, 3.0
# Below POLISHING_COLD events have all but frozen, so the rest of the way takes only the last tenth of the time.
POLISHING_COLD, FROZEN, COLD_AT = 2.5, 0.25, 0.9
HANDING_IN_AT, TAKING_OVER_AT = 0.96, 0.975


def warm_up(new_worker: Callable[[Settings], Worker]) -> None:
    layout = Layout(make_job(Problem(), Settings(), Mode.FRESH, None, NO_LOCKS))
    annealer = Annealer(layout, np.random.default_rng(0))
    annealer.load(layout.start)
    annealer.anneal(1.0, 0.0)
    annealer.visit(annealer.events, PLACE)
    untangle(annealer.reference, np.zeros(0, KNOT), annealer.events, 0, 1.0, 0)
    go_back(annealer.reference, np.zeros(0, KNOT), annealer.events)
    list_days(annealer.reference, np.zeros((0, 0), np.int32))
    list_probabilities(annealer.reference, annealer.events, np.zeros(0, np.float32))


def soft_unit(problem: Problem) -> float:
    """The size of a typical change in soft cost, where 1 is that for a usual class under the default weights."""
    # Students' goals count most: a move touches a whole class of them, and one instructor.
    shares = {name: 10 if isinstance(goal, DayGoal) and problem.requests else 1 for name, goal in GOALS.items()}
    weighed = sum(share * problem.weights.get(name, 0) for name, share in shares.items())
    usual = sum(share * (GOALS[name].default_weight or 0) for name, share in shares.items())
    class_size = max(1, len(problem.requests) / max(1, len(problem.sections)))
    return (weighed / usual or 1.0) * math.sqrt(class_size / USUAL_CLASS_SIZE)


def prepare(job: Job) -> Callable[[Worker], None]:
    layout, unit = Layout(job), soft_unit(job.problem)

    def search(worker: Worker) -> None:
        annealer = Annealer(layout, worker.random)
        annealer.control["soft_scale"] = 1 / unit
        annealer.control["drawing"] = job.settings.method is not Method.ANNEALING
        reporter = Reporter(worker, annealer)
        if job.mode is Mode.REPAIR:
            repair(job, reporter)
        else:
            _solve(job, reporter)
        reporter.offer()

    return search


def _solve(job: Job, reporter: Reporter) -> None:
    annealer, method, problem = reporter.annealer, job.settings.method, job.problem
    annealer.set_price(REQUEST_PRICE)
    annealer.load(annealer.layout.start)
    if job.mode is Mode.CONTINUE:
        reporter.offer()
    size = len(problem.requests) + len(problem.events)
    continuing = job.mode is Mode.CONTINUE and not job.start.is_empty and annealer.troubles < NEARLY_DONE * size
    if method is Method.COLLECTIVES:
        converge(reporter, UNTIL_CLEAR, 1 - LAST_CLEARING_SHARE)
        converge(reporter, CLEARING if annealer.troubles else SETTLING, 1.0)
        return
    if method is Method.AUTO and problem.requests and not continuing:
        _make_trials(reporter)
    else:
        construct(reporter, Phase.PLACING)
        _place(reporter, PLACING_SHARE)
    if reporter.worker.proceed():
        _take_fullest(reporter)
        _polish(reporter, CONTINUING_HOT if continuing else POLISHING_HOT, is_last=True)


def _make_trials(reporter: Reporter) -> None:
    """Only the collectives can move the largest classes, so while there is time they lay the timetable out afresh.

    The first trial is brief and then goes for the clashes, to meet the requests soon.
    Each is cooled quickly, so that the best one is kept.
    """
    worker, annealer = reporter.worker, reporter.annealer
    control, size = annealer.control, len(annealer.events)
    for trial in range(MOST_TRIALS):
        began = worker.progress
        converge(reporter, OPENING, TRIAL_SHARE, size * (LATER_TRIAL if trial else FIRST_TRIAL))
        if trial == 0 and annealer.troubles:
            with controlled(
                control, soft_scale=CLEARING_SOFTNESS / math.sqrt(_scale(annealer)) * control["soft_scale"]
            ):
                roomless = converge(reporter, CLEARING, CLEARING_SHARE, size * CLEARING_WORK)
            if roomless > SHORTAGE * size and annealer.troubles > FEW_TROUBLES:
                _share_rooms(reporter)
                return
        if trial:
            _place(reporter, TRIAL_SHARE)
        elif _place(reporter, PLACING_SHARE):
            _place(reporter, PLACING_SHARE)
        if trial == 0 and 3 * worker.progress > TRIALS_SHARE:
            return
        _polish(reporter, QUENCHING_HOT, TRIAL_SHARE, size * QUENCHING)
        if 2 * worker.progress - began > TRIALS_SHARE:
            return


def _share_rooms(reporter: Reporter) -> None:
    """One long trial, which all but ignores the goals. Its multipliers find the sections that can best be spared."""
    control = reporter.annealer.control
    with controlled(control, soft_scale=SHARING_SOFTNESS * control["soft_scale"]):
        converge(reporter, SHARING_ROOMS, SHARING_SHARE)
    _place(reporter, PLACING_SHARE, SHARING_SOFTNESS, SHARING_PRICE_STEP)


def _scale(annealer: Annealer) -> float:
    """Among very many requests some are always being given up for soft cost, unless it counts this much less."""
    return max(1, len(annealer.search.requests) / USUAL_REQUESTS)


def _place(reporter: Reporter, share: float, softness: float = PLACING_SOFTNESS, step: float = PRICE_STEP) -> bool:
    """Meet the last requests. One may be given up for another, and those that stay unmet grow dearer.

    Returns whether the time ran out with few left, and while it was still gaining.
    """
    if not reporter.worker.proceed():
        return False
    worker, annealer, control = reporter.worker, reporter.annealer, reporter.annealer.control
    annealer.set_price(REQUEST_PRICE)
    annealer.load(annealer.current())
    level, scale = float(annealer.troubles), _scale(annealer)
    end = worker.spent + share * (worker.budget - worker.spent)
    fewest, gained_at, idle_epochs = math.inf, 0.0, 0
    with controlled(control, trouble_share=0.5, seating_share=0.1, soft_scale=softness / scale * control["soft_scale"]):
        for progress in epochs(worker, share):
            if not annealer.troubles:
                break
            idle_epochs += 1
            if annealer.best_totals["distance"] < fewest:
                fewest, gained_at, idle_epochs = annealer.best_totals["distance"], progress, 0
            elif progress > gained_at + STALL and idle_epochs > STALL_EPOCHS and level <= FEW_TROUBLES:
                untangle_requests(reporter, worker.spent + UNTANGLING_SHARE * (end - worker.spent))
                gained_at = math.inf
                continue
            # In a real shortage the question is which requests to leave, so it must be hot enough to exchange them.
            level = min(level * LEVEL_CREEP, annealer.troubles)
            hot = min(SHORTAGE_HOT, PLACING_HOT * max(1, level / FEW_TROUBLES / scale) ** 0.5)
            annealer.anneal(between(hot, PLACING_COLD, progress), max(PRICING_WORK, annealer.epoch_work))
            # Prices wait while the search makes good what the last rise displaced.
            caught_up = annealer.troubles <= LEVEL_MARGIN * level + FEW_TROUBLES
            annealer.raise_prices(price_step(annealer, caught_up * step), PRICE_DECAY ** math.sqrt(scale))
            reporter.placing_epoch()
    annealer.set_price(REQUEST_PRICE)
    return 0 < annealer.troubles <= FEW_TROUBLES and 0.5 < gained_at < math.inf


def _trade(reporter: Reporter) -> list[tuple[Rank, Placements]]:
    """Each thread's best timetable, this one's first."""
    own = reporter.unrounded_rank(), reporter.annealer.best.copy()
    return [own, *reporter.worker.trade(own)]


def _take_fullest(reporter: Reporter) -> None:
    """Go to the thread's best timetable, or to another thread's if that is fuller."""
    _, fullest = min(_trade(reporter), key=lambda offering: offering[0][:2])
    reporter.annealer.load(fullest)


def _lead_with_the_best(reporter: Reporter) -> None:
    """The first thread's distributions are the ones shown, so it ends on the best timetable of all."""
    offerings = _trade(reporter)
    best = min(offerings, key=lambda offering: offering[0])
    if reporter.worker.index == 0 and best is not offerings[0]:
        reporter.keep_alternative()
        reporter.annealer.load(best[1])


def _polish(
    reporter: Reporter, hot: float, share: float = 1.0, work: float = math.inf, *, is_last: bool = False
) -> None:
    """Lower the soft cost without giving up a request."""
    annealer, search = reporter.annealer, reporter.annealer.search
    search.requests["price"] = PROHIBITIVE * REQUEST_PRICE * search.requests["weight"]
    search.events["price"] = PROHIBITIVE * REQUEST_PRICE / 50  # Never worth a request.
    annealer.load(annealer.current())
    # The others hand theirs in earlier, since by the clock nobody waits for a trade.
    trading_at = (HANDING_IN_AT if reporter.worker.index else TAKING_OVER_AT) if is_last else math.inf
    for progress in epochs(reporter.worker, share, work):
        if progress >= trading_at:
            trading_at = math.inf
            _lead_with_the_best(reporter)
        temperature = np.exp(np.interp(progress, (0, COLD_AT, 1), np.log((hot, POLISHING_COLD, FROZEN))))
        annealer.anneal(float(temperature), annealer.epoch_work)
        reporter.epoch(Phase.POLISHING, annealer.totals["soft_cost"])
