"""The way out of a clash among many single-section courses, where dozens of events must change their times at once."""

import numpy as np

from solver_core.engines.general.collectives import make_valid
from solver_core.engines.general.phases import controlled, epochs, price_step, share_until
from solver_core.engines.general.reports import Reporter
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.passes import PLACE
from solver_core.engines.general.search.records import Record, Records, Search, consecutive
from solver_core.engines.general.search.untangling import KNOT, go_back, untangle
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.model import NO_ROOM

# On times alone. The temperature and the multipliers' step are in the mean weight of the first events' neighbours.
TEMPERATURE, STEP, DECAY = 0.15, 0.1, 0.98
TURNS, RISES = 1000, 10  # Between two rises of the multipliers, and those in an epoch.
WEIGHT_POWER = 0.7
ATTEMPT_WORK = 1.5
# In the chains that follow. Captive requests are dear, or the clash would come back in exchange for an easier loss.
CAPTIVE_WEIGHT = 10
MENDING_EPOCHS, MENDING_TEMPERATURE = 40, 8.0
PRICE_STEP, PRICE_DECAY = 0.5, 0.96


def untangle_requests(reporter: Reporter, end: float) -> None:
    """Find times at which an unmet request clashes with nothing, take them, mend what that costs, and so on.

    `end` is a mark of the budget.
    """
    worker, annealer, search = reporter.worker, reporter.annealer, reporter.annealer.search
    requests, price, helped = search.requests, float(annealer.control["request_price"]), set[int]()
    weights = requests["weight"].copy()
    requests["weight"][requests["captive"] != 0] *= CAPTIVE_WEIGHT
    annealer.set_price(price)
    annealer.load(annealer.best.copy())
    for _ in epochs(worker, share_until(worker, end)):
        troubles = search.troubles[: annealer.troubles]
        if not len(troubles):
            break
        if len(unmet := -1 - troubles[troubles < 0]):
            # Those that stay unmet have grown dear. The rest come and go by themselves.
            chances = (requests["price"][unmet] / requests["weight"][unmet]) ** 2
            request = int(annealer.generator.choice(unmet, p=chances / chances.sum()))
            helped.add(request)
            _untangle(reporter, request, helped, share_until(worker, end))
            own = slice(*search.seats[["siblings", "siblings_end"]][request].item())
            requests["weight"][own] = CAPTIVE_WEIGHT * weights[own]
        for _ in epochs(worker, share_until(worker, end), MENDING_EPOCHS * annealer.epoch_work):
            if not annealer.troubles:
                break
            annealer.anneal(MENDING_TEMPERATURE, annealer.epoch_work)
            annealer.raise_prices(price_step(annealer, PRICE_STEP), PRICE_DECAY)
            reporter.placing_epoch()
    requests["weight"] = weights
    annealer.set_price(price)
    annealer.load(annealer.best.copy())


def _untangle(reporter: Reporter, request: int, helped: set[int], share: float) -> None:
    """The students who have been helped count as captive in the sections that they have."""
    annealer, search = reporter.annealer, reporter.annealer.search
    wanted = annealer.generator.choice(_listed(search, search.requests[request], "options"))
    first = _listed(search, search.options[wanted], "parts")
    if not len(first) or (search.event_times[first] == NO_TIME).any():
        return
    knots, rivals = np.zeros(len(search.events), KNOT), [_listed(search, each, "captive") for each in search.events]
    for each in sorted(helped):
        options = search.seats["option"][search.seats["siblings"][each] : search.seats["siblings_end"][each]]
        parts = [_listed(search, search.options[option], "parts") for option in options]
        week = np.concatenate([*parts, first[: len(first) * (each == request)]])
        for event in week:
            rivals[event] = np.union1d(rivals[event], week[week != event])
    consecutive(knots, "rivals", list(map(len, rivals)))
    with controlled(annealer.control, drawing=False):
        is_free = _free_times(reporter, knots, np.concatenate(rivals), first, share)
    if is_free and len(moved := np.flatnonzero(knots["time"] != search.event_times)):
        _take_times(annealer, moved.astype(np.int32), knots["time"][moved])


def _listed(search: Search, record: Record, field: str) -> np.ndarray:
    return search.links[record[field] : record[f"{field}_end"]]


def _free_times(reporter: Reporter, knots: Records, rivals: np.ndarray, first: np.ndarray, share: float) -> bool:
    """Seek times at which the `first` events clash with no neighbour, and no new clash is made."""
    annealer, search, waiting = reporter.annealer, reporter.annealer.search, len(first)
    degrees = 5 + knots["rivals_end"] - knots["rivals"] + search.events["ties_end"] - search.events["ties"]
    resting = (degrees * search.rules.busy_hours[search.event_times]) ** WEIGHT_POWER
    resting /= resting[np.r_[first, *(rivals[each["rivals"] : each["rivals_end"]] for each in knots[first])]].mean()
    knots["weight"], knots["time"], knots["waiting"][:waiting] = resting, search.event_times, first
    knots["time"][first] = NO_TIME
    for _ in epochs(reporter.worker, share, ATTEMPT_WORK):
        for _ in range(RISES):
            if not (waiting := untangle(annealer.reference, knots, rivals, waiting, TEMPERATURE, TURNS)):
                while go_back(annealer.reference, knots, rivals):
                    pass
                return True
            knots["weight"] = resting + DECAY * (knots["weight"] - resting)
            knots["weight"][knots["waiting"][:waiting]] += STEP
        reporter.placing_epoch()
    return False


def _take_times(annealer: Annealer, moved: np.ndarray, times: np.ndarray) -> None:
    """They find rooms as in any chain. If a pinned one cannot, the timetable stays as it was."""
    events, before, lifted = annealer.search.events, annealer.current(), annealer.current()
    lifted.times[moved], lifted.rooms[moved] = NO_TIME, NO_ROOM
    with controlled(annealer.control, relaxed=True):
        events["room_price"] = annealer.control["request_price"]
        annealer.load(lifted)
        events["wished_time"][moved] = times
        annealer.visit(moved, PLACE)
        events["wished_time"] = NO_TIME
        annealer.visit(moved, PLACE)
    if events["pinned"][moved[annealer.search.event_times[moved] == NO_TIME]].any():
        annealer.load(before)
    else:
        make_valid(annealer)
