"""Annealing in which every event is placed, and students may clash or an event lack a room, at a price.

Where the rooms are full, valid timetables lie far apart, and such steps join them. Each pair of events and each slot
has a multiplier, as in the paper's Eq. 3, so that a fault that lasts is pushed out. It knows no order of events.

A table holds what each event would cost in each slot, so a move is judged by a few look-ups. Slots are numbered
day × 16 + hour here, to make a day one vector.
"""

from typing import Any, NamedTuple

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined, kernel
from solver_core.engines.compiling.primitives import lowest_bit, random_below, random_state, random_unit, signed
from solver_core.engines.compiling.vectors import aligned_zeros, loader, store
from solver_core.engines.tim.search.instance import DAYS, HOURS, NONE, SLOTS, Instance, slot_table
from solver_core.engines.tim.search.placement import Places

DAY_WIDTH = 16
WIDTH = DAYS * DAY_WIDTH
MOST_ROOMS, MOST_EVENTS = 62, 2000  # The rooms and a spare place fill one word, and pairs of events a table.
UNIT = 32  # Of the soft cost, so that prices can be whole numbers.
BARRED = 1 << 26
ANY_ROOM_TURNS = 0.15  # The share that seek a partner outside the event's own rooms.
LARGEST_RISE = 500  # Of a multiplier, in steps.

# In soft costs, for a mean event size of 10.
CLASH_PRICE, STUDENT_PRICE, CLASH_STEP = 1.7, 0.43, 0.22
ROOM_PRICE, ROOM_STEP = 3.0, 0.25

TOTALS = np.dtype([(name, np.int64) for name in ("soft_cost", "faults", "best", "raised", "clash_step", "room_step")])
_CELLS = np.arange(SLOTS) // HOURS * DAY_WIDTH + np.arange(SLOTS) % HOURS
load_day = loader(DAY_WIDTH)


class Relaxed(NamedTuple):
    slots: np.ndarray
    occupants: np.ndarray  # By slot and room. The last room is the spare place. Two more rows keep a move's slots.
    free: np.ndarray  # By slot, a mask of rooms.
    costs: np.ndarray  # By event and slot.
    day_rows: np.ndarray  # The same memory, by event × DAYS + day.
    prices: np.ndarray  # By pair of events, of their clash.
    rises: np.ndarray  # By pair, how many steps its price stands above its resting value.
    raised: np.ndarray  # The pairs that have any.
    room_prices: np.ndarray  # By slot, of using its spare place.
    resting_room_price: int
    counts: np.ndarray  # By student and slot, their events there.
    days: np.ndarray  # By student and day, a mask of busy hours.
    day_costs: np.ndarray  # By mask.
    added_costs: np.ndarray  # By mask and hour, of being busy then too.
    came_from: np.ndarray
    queue: np.ndarray
    totals: np.ndarray
    best: Places
    random: np.ndarray


def suits(instance: Instance) -> bool:
    small = instance.room_count <= MOST_ROOMS and len(instance.sizes) <= MOST_EVENTS
    return small and not len(instance.earlier.items) and bool(instance.open_slots.all())


def scale_of(instance: Instance) -> float:
    """A move's cost is a sum over students of either sign, so it grows as the root of their number."""
    return float(instance.mean_size / 10) ** 0.5


def new_relaxed(instance: Instance, start: Places, generator: np.random.Generator) -> Relaxed:
    """`start` is valid, and places every event."""
    events, rooms, unit = len(instance.sizes), instance.room_count, UNIT * scale_of(instance)
    masks = np.arange(1 << HOURS)
    faults = (masks >> HOURS - 1) + np.bitwise_count(masks & masks >> 1 & masks >> 2) + (np.bitwise_count(masks) == 1)
    day_costs, added_costs = UNIT * faults.astype(np.int32), aligned_zeros(len(masks), DAY_WIDTH, np.int32)
    added_costs[:, :HOURS] = day_costs[masks[:, None] | 1 << np.arange(HOURS)] - day_costs[:, None]
    costs = aligned_zeros(events, WIDTH, np.int32)
    costs[:] = instance.sizes[:, None] * np.tile(added_costs[0], DAYS)
    costs[:, _CELLS] += BARRED * ~slot_table(instance.open_slots)[:, :SLOTS]
    prices = np.zeros((events, events), np.int32)
    prices[instance.rivals.owners(), instance.rivals.items] = unit * (CLASH_PRICE + STUDENT_PRICE * instance.overlaps)
    occupants = np.full((WIDTH + 2, rooms + 1), NONE, np.int32)
    occupants[_CELLS[start.slots], start.rooms] = np.arange(events)
    totals = np.zeros(1, TOTALS)
    totals["clash_step"], totals["room_step"] = max(1, unit * CLASH_STEP), max(1, unit * ROOM_STEP)
    state = Relaxed(
        slots=np.full(events, NONE, np.int32),
        occupants=occupants,
        free=((occupants == NONE).astype(np.int64) << np.arange(rooms + 1)).sum(axis=1),
        costs=costs,
        day_rows=costs.reshape(events * DAYS, DAY_WIDTH),
        prices=prices,
        rises=np.zeros((events, events), np.int16),
        raised=np.zeros((len(instance.rivals.items) // 2 + 1, 2), np.int32),
        room_prices=np.full(WIDTH, int(unit * ROOM_PRICE), np.int64),
        resting_room_price=int(unit * ROOM_PRICE),
        counts=np.zeros((instance.student_count, WIDTH), np.int8),
        days=np.zeros((instance.student_count, DAYS), np.int32),
        day_costs=day_costs,
        added_costs=added_costs,
        came_from=np.zeros(rooms + 1, np.int32),
        queue=np.zeros(rooms + 1, np.int32),
        totals=totals,
        best=start.copy(),
        random=random_state(generator),
    )
    _fill(instance, state, _CELLS[start.slots])
    return state


@kernel
def _fill(instance: Instance, state: Relaxed, slots: np.ndarray) -> None:
    for event in range(len(slots)):
        _toggle(instance, state, event, slots[event], 1)
    state.totals[0].best = state.totals[0].soft_cost


@inlined
def _bit(slot: int) -> int:
    return 1 << (slot & DAY_WIDTH - 1)


@helper
def _toggle(instance: Instance, state: Relaxed, event: int, slot: int, sign: int) -> None:
    """Put an event in a slot (1) or take it out (-1), rooms apart, and bring the others' costs up to date."""
    totals, slots, students, attended = state.totals[0], state.slots, instance.students, instance.attended
    day, bit = slot >> 4, _bit(slot)
    for index in range(students.starts[event], students.starts[event + 1]):
        student = students.items[np.uint64(index)]
        counts, mask = state.counts[student], state.days[student, day]
        others = counts[slot] - (sign < 0)
        counts[slot] += sign
        state.days[student, day] = mask | bit if counts[slot] else mask & ~bit
        totals.soft_cost += state.day_costs[state.days[student, day]] - state.day_costs[mask]
        for position in range(attended.starts[student], attended.starts[student + 1]):
            other = attended.items[np.uint64(position)]
            own = slots[other]
            if other == event or others != (own == slot):
                continue  # Without itself, it sees that hour as it did.
            rest = mask & ~bit
            if own >> 4 == day and counts[own] == 1:
                rest &= ~_bit(own)
            after, before = (rest | bit, rest) if sign > 0 else (rest, rest | bit)
            row = other * DAYS + day
            change = load_day(state.added_costs, after) - load_day(state.added_costs, before)
            store(state.day_rows, row, load_day(state.day_rows, row) + change)
    rivals, prices, clashes = instance.rivals, state.prices[event], 0
    for index in range(rivals.starts[event], rivals.starts[event + 1]):
        other = rivals.items[np.uint64(index)]
        state.costs[other, np.uint64(slot)] += sign * prices[other]
        clashes += slots[other] == slot
    totals.faults += sign * clashes
    slots[event] = slot if sign > 0 else NONE


@helper
def _shift_in(instance: Instance, state: Relaxed, event: int, slot: int) -> bool:
    """Give the event a room, if need be by moving others of the slot along a chain of rooms."""
    occupants, came_from = state.occupants[slot], state.came_from
    mover, origin, seen, head, tail = event, NONE, 0, 0, 0
    while not instance.room_masks[mover, 0] & state.free[slot]:
        fresh = instance.room_masks[mover, 0] & ~seen
        seen |= fresh
        while fresh:
            state.queue[tail] = lowest_bit(fresh)
            came_from[state.queue[tail]] = origin
            fresh &= fresh - 1
            tail += 1
        if head == tail:
            return False
        origin = state.queue[head]
        mover = occupants[origin]
        head += 1
    room = lowest_bit(instance.room_masks[mover, 0] & state.free[slot])
    state.free[slot] ^= 1 << room
    while origin != NONE:
        occupants[room] = occupants[origin]
        room, origin = origin, came_from[origin]
    occupants[room] = event
    return True


@helper
def _exchange(instance: Instance, state: Relaxed, slot: int, leaver: int, newcomer: int) -> int:
    """Either may be NONE. Returns the change in the events without a room, or 2 if there is no place at all."""
    occupants, spare, change = state.occupants[slot], instance.room_count, 0
    if leaver != NONE:
        room = 0
        while occupants[room] != leaver:
            room += 1
        occupants[room] = NONE
        state.free[slot] |= 1 << room
        if room == spare or (occupants[spare] != NONE and _shift_in(instance, state, occupants[spare], slot)):
            occupants[spare], change = NONE, -1
    if newcomer != NONE and not _shift_in(instance, state, newcomer, slot):
        if occupants[spare] != NONE:
            return 2
        occupants[spare] = newcomer
        change += 1
    return change


@inlined
def _copy_slot(state: Relaxed, source: int, target: int) -> None:
    state.free[target] = state.free[source]
    for room in range(state.occupants.shape[1]):
        state.occupants[target, room] = state.occupants[source, room]


@inlined
def _shared_cost(instance: Instance, state: Relaxed, event: int, other: int) -> int:
    """Students of both keep their hours when the two change places, though the table counts them as leaving."""
    students, attended, cost = instance.students, instance.attended, 0
    for index in range(students.starts[event], students.starts[event + 1]):
        student, shared = students.items[index], False
        if state.counts[student, state.slots[other]]:
            for position in range(attended.starts[student], attended.starts[student + 1]):
                shared |= attended.items[position] == other
        for slot in (state.slots[event], state.slots[other]):
            if shared and state.counts[student, slot] == 1:
                mask = state.days[student, slot >> 4]
                cost += state.day_costs[mask] - state.day_costs[mask & ~_bit(slot)]
    return cost


@inlined
def _record(state: Relaxed) -> None:
    for slot in range(WIDTH):
        for room in range(state.occupants.shape[1] - 1):
            event = state.occupants[slot, room]
            if event != NONE:
                state.best.slots[event] = (slot >> 4) * HOURS + (slot & 15)
                state.best.rooms[event] = room


@kernel
def anneal_relaxed(instance: Instance, state: Relaxed, temperature: float, turns: int) -> tuple[int, int]:
    """An event tries a room's place in every slot, changing with whoever has it. Returns the moves tried and made."""
    random, costs, occupants, totals = state.random, state.costs, state.occupants, state.totals[0]
    spare, rooms, room_prices, tried, made = instance.room_count, instance.rooms, state.room_prices, 0, 0
    for _ in range(turns):
        event = random_below(random, len(state.slots))
        source, first = np.uint64(state.slots[event]), rooms.starts[event]
        room = signed(rooms.items[first + random_below(random, rooms.starts[event + 1] - first)])
        if random_unit(random) < ANY_ROOM_TURNS:
            room = min(spare, random_below(random, 2 * spare))
        own, prices = costs[event], state.prices[event]
        allowance = own[source] - np.int64(UNIT * temperature * np.log(random_unit(random)))
        relief = room_prices[source] if occupants[source, spare] != NONE else 0
        start = random_below(random, SLOTS)
        for step in range(start, start + SLOTS):
            target = np.uint64(_CELLS[np.uint64(step - SLOTS if step >= SLOTS else step)])
            other, cost = occupants[target, np.uint64(room)], np.int64(own[target])
            if other != NONE:
                row = np.uint64(other)
                cost += costs[row, source] - costs[row, target] - 2 * prices[row]
            limit = allowance + relief + (room_prices[target] if occupants[target, np.uint64(spare)] != NONE else 0)
            if cost > limit or target == source or cost > BARRED // 2:
                continue
            if other != NONE and prices[other]:
                cost += _shared_cost(instance, state, event, other)
                if cost > limit:
                    continue
            tried += 1
            here, there = signed(source), signed(target)
            _copy_slot(state, here, WIDTH)
            _copy_slot(state, there, WIDTH + 1)
            gained = _exchange(instance, state, there, other, event)
            left = _exchange(instance, state, here, event, other) if gained < 2 else 2
            if left == 2 or cost + gained * room_prices[there] + left * room_prices[here] > allowance:
                _copy_slot(state, WIDTH, here)
                _copy_slot(state, WIDTH + 1, there)
                continue
            totals.faults += gained + left
            for mover, old, new in ((event, here, there), (signed(other), there, here)):
                if mover != NONE:
                    _toggle(instance, state, mover, old, -1)
                    _toggle(instance, state, mover, new, 1)
            made += 1
            if not totals.faults and totals.soft_cost < totals.best:
                totals.best = totals.soft_cost
                _record(state)
            break
    return tried, made


@inlined
def _step_price(state: Relaxed, totals: Any, first: int, second: int, sign: int) -> None:
    state.rises[first, second] += sign
    for one, other in ((first, second), (second, first)):
        state.prices[one, other] += sign * totals.clash_step
        state.costs[one, state.slots[other]] += sign * totals.clash_step


@kernel
def update_multipliers(state: Relaxed, memory: int) -> None:
    """Each fault's price rises by a step, and every rise fades over some `memory` calls."""
    totals, occupants, raised = state.totals[0], state.occupants, state.raised
    for slot in range(WIDTH):
        excess = state.room_prices[slot] - state.resting_room_price
        state.room_prices[slot] -= (excess + random_below(state.random, memory)) // memory
        state.room_prices[slot] += totals.room_step * (occupants[slot, -1] != NONE)
        for first in occupants[slot]:
            for second in occupants[slot]:
                if first != NONE and first < second and state.prices[first, second]:
                    if not state.rises[first, second]:
                        raised[totals.raised, 0], raised[totals.raised, 1] = first, second
                        totals.raised += 1
                    if state.rises[first, second] < LARGEST_RISE:
                        _step_price(state, totals, first, second, 1)
    for index in range(totals.raised - 1, -1, -1):
        first, second = raised[index, 0], raised[index, 1]
        if random_below(state.random, memory) < state.rises[first, second]:
            _step_price(state, totals, first, second, -1)
            if not state.rises[first, second]:
                totals.raised -= 1
                raised[index, 0], raised[index, 1] = raised[totals.raised, 0], raised[totals.raised, 1]
