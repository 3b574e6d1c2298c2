"""The phase in which multipliers price clashes and the lack of a room, and each event in turn draws its time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.engines.general.phases import between, controlled, epochs
from solver_core.engines.general.reports import Reporter
from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.multipliers import ROOM_FLOOR
from solver_core.engines.general.search.passes import FIND_ROOM, PLACE, SEAT
from solver_core.engines.general.search.records import NO_OPTION, Placements
from solver_core.engines.worker import Phase

DECODING_SHARE = 0.04
BLOCK_PRICE = 12.0  # What an event in the way is taken to cost, in soft units.
UNPLACED_WEIGHT = 3  # In requests' prices.
MOST_TRIED = 16
ASKING_EVERY = 4096  # Requests, whether to go on.


class Schedule(NamedTuple):
    """Each pair is the first value and the last."""

    temperatures: tuple[float, float]
    steps: tuple[float, float]  # η in Eq. 3.
    decays: tuple[float, float]  # The share of a multiplier's excess that a round of turns takes away.
    clash_shares: tuple[float, float]  # Of the draws, those that go to a clash out of turn, and raise its multipliers.
    chain_share: float  # Of the draws, those that displace the events with which they share captive students.
    ends_when_clear: bool = False
    keeps_multipliers: bool = False  # Those that the last schedule left.


OPENING = Schedule((8, 3), (0.1, 0.5), (0.002, 0.002), (0.02, 0.5), 0)
CLEARING = Schedule((4, 2), (3, 5), (0.1, 0.1), (0.9, 0.9), 0.2, ends_when_clear=True)
SHARING_ROOMS = Schedule((7, 1.5), (0.05, 0.5), (0.001, 0.003), (0.005, 0.03), 0.2)
# Where the collectives work alone. Once few clashes are left, large steps on those few would drown the goals.
UNTIL_CLEAR = Schedule((3.5, 1), (0.1, 10), (0.002, 0.004), (0.2, 0.6), 0.2, ends_when_clear=True)
SETTLING = Schedule((2, 0.3), (0.2, 0.4), (0.002, 0.003), (0.3, 0.3), 0.2, keeps_multipliers=True)


def construct(reporter: Reporter, phase: Phase) -> None:
    """Place the unplaced events, beginning with those that have the least choice and the most neighbours."""
    annealer, events = reporter.annealer, reporter.annealer.search.events
    rooms = np.maximum(events["rooms_end"] - events["rooms"], events["named_end"] - events["named"])
    choices = (events["times_end"] - events["times"]) * np.sqrt(np.maximum(1, rooms))
    difficulty = (1 + events["captive_end"] - events["captive"] + events["ties_end"] - events["ties"]) / (1 + choices)
    order = np.argsort(-difficulty * annealer.generator.uniform(1, 1.5, len(events)), kind="stable").astype(np.int32)
    position = 0
    while position < len(order) and reporter.worker.proceed():
        position = annealer.visit(order, PLACE, position, annealer.epoch_work)
        _decode(annealer)
        reporter.epoch(phase, _utility(annealer, phase))


def converge(reporter: Reporter, schedule: Schedule, share: float, work: float = math.inf) -> int:
    """It ends on a valid timetable. Returns how many events still lacked a room before that."""
    if not reporter.worker.proceed():
        return 0
    annealer, price = reporter.annealer, float(reporter.annealer.control["request_price"])
    with controlled(annealer.control, relaxed=True, block_price=BLOCK_PRICE, strict_share=schedule.chain_share):
        _take_turns(reporter, schedule, share, work)
    roomless = int(annealer.totals["roomless"])
    annealer.set_price(price)
    make_valid(annealer)
    return roomless


def _take_turns(reporter: Reporter, schedule: Schedule, share: float, work: float) -> None:
    worker, annealer, control = reporter.worker, reporter.annealer, reporter.annealer.control
    events, price = annealer.search.events, float(control["request_price"])
    annealer.set_temperature(schedule.temperatures[0])
    if not schedule.keeps_multipliers:
        annealer.search.multipliers[:], events["room_price"] = annealer.search.floors, ROOM_FLOOR
    annealer.set_price(price)
    annealer.load(_with_everyone_seated(annealer, worker.proceed))
    events["price"] += price * UNPLACED_WEIGHT
    construct(reporter, Phase.COLLECTIVES)
    annealer.load(annealer.current())
    decoding_due = 0.0
    for progress in epochs(worker, share, work):
        if schedule.ends_when_clear and not (
            annealer.totals["clashes"] or annealer.totals["roomless"] or annealer.troubles
        ):
            break
        temperature, control["multiplier_step"], control["multiplier_decay"], control["clash_share"] = (
            between(*ends, progress) for ends in schedule[:4]
        )
        annealer.anneal(temperature, annealer.epoch_work)
        worker.spend(annealer.take_work())
        if worker.work >= decoding_due:
            _decode(annealer)
            spent = annealer.take_work()
            worker.spend(spent)
            decoding_due = worker.work + spent / DECODING_SHARE
        reporter.epoch(Phase.COLLECTIVES, _utility(annealer, Phase.COLLECTIVES))


def _utility(annealer: Annealer, phase: Phase) -> float:
    totals = annealer.totals
    if phase is Phase.COLLECTIVES:
        return float(totals["soft_cost"] + totals["penalty"] / annealer.control["soft_scale"])
    return float(totals["distance"] + totals["unplaced"])


def _decode(annealer: Annealer) -> None:
    """Keep the valid timetable that the state comes to, if it is the best."""
    with annealer.aside():
        make_valid(annealer)


def make_valid(annealer: Annealer) -> None:
    """Events get rooms or lose their times, and students lose one of any two classes that still clash."""
    annealer.visit(annealer.events, FIND_ROOM)
    annealer.visit(annealer.students, SEAT)
    annealer.load(annealer.current())


def _with_everyone_seated(annealer: Annealer, proceed: Callable[[], bool]) -> Placements:
    """Each unmet request gets an option that has a seat, whatever clashes. The higher priorities go first."""
    search, placements, options = annealer.search, annealer.current(), annealer.layout.options
    free, taken = (search.sections["capacity"] - search.sections["size"]).tolist(), placements.options
    unmet = annealer.generator.permutation(np.flatnonzero(taken == NO_OPTION))
    requests = search.requests[unmet]
    unmet = unmet[np.lexsort((requests["options_end"] - requests["options"], -requests["priority"]))]
    for index, request in zip(unmet.tolist(), annealer.layout.order[unmet].tolist(), strict=True):
        if index % ASKING_EVERY == ASKING_EVERY - 1 and not proceed():
            return annealer.current()
        course, own, best, most = (
            options.problem.requests[request].course,
            options.of_request[request],
            NO_OPTION,
            (0, 0),
        )
        first = index % len(own) if len(own) > MOST_TRIED else 0
        for option in own[first : first + MOST_TRIED]:
            sections = options.enrolments[option]
            seats = min(map(free.__getitem__, sections))
            merit = options.problem.sections[sections[0]].course == course, seats
            if seats > 0 and merit > most:
                best, most = option, merit
        taken[index] = best
        for section in options.enrolments[best]:
            free[section] -= 1
    return placements
