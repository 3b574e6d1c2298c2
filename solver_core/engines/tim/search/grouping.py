"""Annealing in which every event has a slot and no room, and each pair in a slot has a cost.

Clashes are allowed, so events with an affinity can gather where no path of valid timetables leads.
"""

from typing import NamedTuple

import numpy as np

from solver_core.engines.compiling.jit import inlined, kernel
from solver_core.engines.compiling.primitives import lowest_bit, popcount, random_below, random_state, signed
from solver_core.engines.compiling.vectors import aligned_zeros, greater, lanes_below, lesser, loader, store, widened
from solver_core.engines.tim.search.affinity import pair_costs
from solver_core.engines.tim.search.instance import PIN_WORTH, SLOTS, Instance, slot_table
from solver_core.engines.tim.search.placement import Placement, Places, enter, new_placement

LANES = 64
CLASH = 64
OWN = 1 << 13  # Marks an event's own slot, so that its greatest load is that one and its least is another.
ALLOWANCE_ROWS = 64

load_lanes = loader(LANES)


class Grouping(NamedTuple):
    slots: np.ndarray
    open_slots: np.ndarray  # Padded to whole rows of LANES.
    cost_rows: np.ndarray  # By pair of events, in rows of LANES.
    loads: np.ndarray  # By slot and event, the sum of its costs with those there.
    load_rows: np.ndarray  # The same memory, in rows of LANES.
    random: np.ndarray


def new_grouping(instance: Instance, generator: np.random.Generator) -> Grouping:
    """Each event starts in one of its slots at random."""
    events = len(instance.sizes)
    padding = -events % LANES
    costs, loads = aligned_zeros(events, events + padding, np.int8), aligned_zeros(SLOTS, events + padding, np.int16)
    costs[:, :events] = np.rint(CLASH * pair_costs(instance))
    slots = (slot_table(instance.open_slots)[:, :SLOTS] + generator.random((events, SLOTS))).argmax(axis=1)
    for slot in range(SLOTS):
        loads[slot] = costs[slots == slot].sum(axis=0)
    loads[slots, np.arange(events)] += OWN
    return Grouping(
        slots=slots,
        open_slots=np.pad(instance.open_slots, (0, padding)),
        cost_rows=costs.reshape(-1, LANES),
        loads=loads,
        load_rows=loads.reshape(-1, LANES),
        random=random_state(generator),
    )


def draw_allowances(generator: np.random.Generator, temperature: float) -> np.ndarray:
    """Rises in cost that the Metropolis rule accepts. `temperature` is in clashes."""
    return (CLASH * temperature * generator.standard_exponential((ALLOWANCE_ROWS, LANES))).astype(np.int16)


@kernel
def regroup(state: Grouping, allowances: np.ndarray, sweeps: int) -> int:
    """Give each event a turn in each sweep. Returns the moves made."""
    rows, pieces, made = state.load_rows, state.loads.shape[1] // LANES, 0
    for _ in range(sweeps):
        for piece in range(pieces):
            # Most events have nowhere to go, which this tells for LANES of them at once.
            best_other = own = load_lanes(rows, piece)
            for slot in range(1, SLOTS):
                loads = load_lanes(rows, slot * pieces + piece)
                best_other, own = lesser(best_other, loads), greater(own, loads)
            draw = random_below(state.random, len(allowances))
            movers = lanes_below(best_other - own - load_lanes(allowances, draw), 1 - OWN)
            while movers:
                lane = lowest_bit(movers)
                movers &= movers - 1
                made += _take_turn(state, piece * LANES + lane, allowances[draw, lane], pieces)
    return made


@inlined
def _take_turn(state: Grouping, event: int, allowance: int, pieces: int) -> bool:
    """Go to any slot within the allowance, or stay, with equal chances."""
    loads, rows, column = state.loads, state.load_rows, np.uint64(event)
    if not state.open_slots[column]:
        return False
    origin, targets = state.slots[column], 0
    limit = loads[origin, column] - OWN + allowance
    for slot in range(SLOTS):
        targets |= signed(loads[slot, column] <= limit) << slot
    targets &= state.open_slots[column]
    for _ in range(random_below(state.random, popcount(targets) + 1)):
        targets &= targets - 1
    if not targets:
        return False
    target = state.slots[column] = lowest_bit(targets)
    for piece in range(pieces):
        costs = widened(load_lanes(state.cost_rows, event * pieces + piece))
        store(rows, origin * pieces + piece, load_lanes(rows, origin * pieces + piece) - costs)
        store(rows, target * pieces + piece, load_lanes(rows, target * pieces + piece) + costs)
    loads[origin, column] -= OWN
    loads[target, column] += OWN
    return True


def decode(instance: Instance, state: Grouping) -> Placement:
    """A valid timetable of those that fit in their slots. The pinned go first, and then those that cost least."""
    events = len(state.slots)
    order = np.lexsort((state.loads[state.slots, np.arange(events)], instance.worths < PIN_WORTH))
    placement = new_placement(instance, Places.nowhere(events))
    _enter_all(instance, placement, state.slots, order)
    return placement


@kernel
def _enter_all(instance: Instance, placement: Placement, slots: np.ndarray, order: np.ndarray) -> None:
    for event in order:
        if instance.open_slots[event] and not placement.tallies[event, slots[event]]:
            enter(instance, placement, event, slots[event])
