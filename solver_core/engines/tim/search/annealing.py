"""Simulated annealing over valid timetables, in which an event may be left out at a price.

A move sends an event to a slot where at most one other is in its way. That one takes the slot left free, or another
where nothing is in its way, or waits.
"""

from typing import NamedTuple

import numpy as np

from solver_core.engines.compiling.jit import inlined, kernel
from solver_core.engines.compiling.primitives import (
    any_bit,
    lowest_bit,
    popcount,
    random_below,
    random_state,
    random_unit,
)
from solver_core.engines.compiling.vectors import aligned_zeros
from solver_core.engines.tim.search.instance import DAYS, HOURS, NONE, PIN_WORTH, SLOTS, Instance
from solver_core.engines.tim.search.placement import (
    MISSING,
    RIVAL,
    WAITING,
    Placement,
    Places,
    enter,
    find_room,
    lift,
    record,
    set_occupant,
    slots_in_order,
    slots_with_rivals_under,
    toggle_students,
)
from solver_core.engines.tim.search.soft_cost import day_cost, week_cost

WAITING_TURN = 8  # One turn in this many goes to a waiting event.


class Annealer(NamedTuple):
    prices: np.ndarray  # Of leaving each event out, before the run's own factor.
    day_costs: np.ndarray  # Row 0 is the timetable's, and row 1 is the trial move's.
    best: Places
    best_score: np.ndarray  # Its missing worth and soft cost.
    random: np.ndarray


def new_annealer(instance: Instance, placement: Placement, generator: np.random.Generator) -> Annealer:
    prices = (instance.sizes + instance.mean_size) / 2
    prices[instance.worths >= PIN_WORTH] = 1e30
    best_score = np.array([placement.counts[MISSING], week_cost(placement.busy)])
    return Annealer(prices, aligned_zeros(2, DAYS, np.int64), placement.places, best_score, random_state(generator))


@inlined
def _toggle_move(instance: Instance, busy: np.ndarray, event: int, source: int, target: int) -> int:
    """Move an event's students, or move them back. Returns a mask of the days touched."""
    days = 0
    for slot in (source, target):
        if slot != NONE:
            toggle_students(instance.attendance, instance.blocks, busy, event, slot)
            days |= 1 << slot // HOURS
    return days


@inlined
def _room_without(instance: Instance, placement: Placement, event: int, slot: int, leaver: int) -> bool:
    """Whether the event could get a room in the slot if `leaver`, which may be NONE, left it."""
    matching = placement.matching
    room = placement.rooms[leaver] if leaver != NONE else NONE
    if room != NONE:
        set_occupant(matching, slot, room, NONE)
    found = find_room(instance.room_masks, matching, event, slot) != NONE
    if room != NONE:
        set_occupant(matching, slot, room, leaver)
    return found


@inlined
def _in_the_way(instance: Instance, placement: Placement, random: np.ndarray, event: int, slot: int) -> int:
    """The event's one rival in the slot. Failing that, whoever holds one of its rooms, picked at random."""
    tally = placement.tallies[event, slot]
    if tally:
        return tally - RIVAL
    for word in range(instance.room_masks.shape[1]):
        if instance.room_masks[event, word] & placement.matching.free[slot, word]:
            return NONE
    first = instance.rooms.starts[event]
    choice = first + random_below(random, instance.rooms.starts[event + 1] - first)
    return placement.matching.occupants[slot, instance.rooms.items[choice]]


@inlined
def _refuge(instance: Instance, placement: Placement, event: int, target: int, other: int, start: int) -> int:
    """Where `other` goes when `event` takes its slot."""
    slots = placement.slots
    source = slots[event]
    clear = slots_with_rivals_under(placement.tallies, other, 1)
    if source != NONE and placement.tallies[other, source] == RIVAL + event:
        clear |= 1 << source
    slots[event] = target
    clear &= slots_in_order(instance, slots, other) & ~(1 << target)
    slots[event] = source
    if source != NONE and clear >> source & 1:
        return source
    return any_bit(clear, start) if clear else NONE


@kernel
def anneal(
    instance: Instance, placement: Placement, annealer: Annealer, temperature: float, price: float, turns: int
) -> tuple[int, int, int, int]:
    """Give events turns to move. Returns the soft cost, the moves costed and made, and the turns with none waiting."""
    random, costs, busy = annealer.random, annealer.day_costs, placement.busy
    soft_cost = costed = made = complete = 0
    for day in range(DAYS):
        costs[0, day] = day_cost(busy, day)
        soft_cost += costs[0, day]
    for turn in range(turns):
        waiting = placement.counts[WAITING]
        complete += waiting == 0
        if waiting and turn % WAITING_TURN == 0:
            event = placement.waiting[random_below(random, waiting)]
        else:
            event = random_below(random, len(placement.slots))
        source = placement.slots[event]
        targets = slots_in_order(instance, placement.slots, event) & slots_with_rivals_under(
            placement.tallies, event, 2
        )
        allowance = -temperature * np.log(random_unit(random))
        if source == NONE:
            allowance += price * annealer.prices[event]
        else:
            targets &= ~(1 << source)
        start = random_below(random, SLOTS)
        for _ in range(popcount(targets)):
            target = any_bit(targets, start)
            targets ^= 1 << target
            other = _in_the_way(instance, placement, random, event, target)
            refuge = NONE
            limit = allowance
            if other != NONE:
                refuge = _refuge(instance, placement, event, target, other, start)
                if refuge == NONE:
                    limit -= price * annealer.prices[other]
                    if limit < -0.5 * annealer.prices[event]:
                        continue

            costed += 1
            days = _toggle_move(instance, busy, event, source, target)
            if other != NONE:
                days |= _toggle_move(instance, busy, other, target, refuge)
            change, uncounted = 0, days
            while uncounted:
                day = lowest_bit(uncounted)
                uncounted &= uncounted - 1
                costs[1, day] = day_cost(busy, day)
                change += costs[1, day] - costs[0, day]
            _toggle_move(instance, busy, event, source, target)
            if other != NONE:
                _toggle_move(instance, busy, other, target, refuge)
            if change > limit or not _room_without(instance, placement, event, target, other):
                continue
            leaver = event if refuge == source else NONE
            if refuge != NONE and not _room_without(instance, placement, other, refuge, leaver):
                continue

            if source != NONE:
                lift(instance, placement, event)
            if other != NONE:
                lift(instance, placement, other)
            enter(instance, placement, event, target)
            if refuge != NONE:
                enter(instance, placement, other, refuge)
            for day in range(DAYS):
                if days >> day & 1:
                    costs[0, day] = costs[1, day]
            soft_cost += change
            made += 1
            best, missing = annealer.best_score, placement.counts[MISSING]
            if missing < best[0] or (missing == best[0] and soft_cost < best[1]):
                best[0], best[1] = missing, soft_cost
                record(placement, annealer.best)
            break
    return soft_cost, costed, made, complete
