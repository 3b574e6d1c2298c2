"""Annealing on the hard rules alone, for instances in which it is hard to place every event.

The timetable is always valid. A waiting event takes a place and ejects those in its way, by the Metropolis rule on
their weights. An event with many rivals weighs more, so those left waiting are the easy ones to fit in.
It knows no order of events.
"""

from typing import NamedTuple

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined, kernel
from solver_core.engines.compiling.primitives import (
    any_bit,
    lowest_bit,
    random_below,
    random_state,
    random_unit,
    signed,
)
from solver_core.engines.compiling.vectors import aligned_zeros, loader, store, where_set
from solver_core.engines.tim.search.instance import NONE, PIN_WORTH, SLOTS, Instance, Lists, bit_sets
from solver_core.engines.tim.search.placement import Places

MOST_EVENTS = 8000  # A move takes time in proportion to their number.
LANES = 16
MEAN_WEIGHT, MOST_WEIGHT = 64, 512
RIVALS_POWER = 0.7
AWAY_TURNS = 2  # In which an ejected event may not go back. Most moves would otherwise undo the last.

TOTALS = np.dtype([(name, np.int64) for name in ("waiting", "missing", "best")])
load_lanes = loader(LANES)


class Packing(NamedTuple):
    places: Places
    occupants: np.ndarray  # By room and slot.
    members: np.ndarray  # By slot, a bit set of events.
    rivalry: np.ndarray  # By event, a bit set of its rivals.
    rival_lanes: np.ndarray  # The same memory, in pieces of LANES bits.
    loads: np.ndarray  # By slot and event, the weight of its rivals there.
    load_rows: np.ndarray  # The same memory, in rows of LANES.
    weights: np.ndarray
    resting_weights: np.ndarray
    most_weight: int
    multipliers: np.ndarray  # What each event's weight is to stand above its resting value.
    waiting: np.ndarray
    last_slots: np.ndarray  # By event, the one that it was ejected from.
    away_turns: np.ndarray  # By event, those that it has left.
    totals: np.ndarray
    best: Places
    random: np.ndarray


def suits_packing(instance: Instance) -> bool:
    return len(instance.sizes) <= MOST_EVENTS and not len(instance.earlier.items)


def new_packing(instance: Instance, start: Places, generator: np.random.Generator) -> Packing:
    events, words = len(instance.sizes), len(instance.sizes) // 64 + 1
    difficulty = (np.diff(instance.rivals.starts) + 10.0) ** RIVALS_POWER
    most = max(1, min(MOST_WEIGHT, 0xFFFF // max(1, instance.room_count)))  # A load must fit 16 bits.
    weights = np.clip(MEAN_WEIGHT * difficulty / difficulty.mean(), 1, most)
    weights[instance.worths >= PIN_WORTH] = most
    rivalry, loads = _rivalry(instance, words), aligned_zeros(SLOTS, 64 * words, np.uint16)
    placeable, waiting, totals = np.flatnonzero(instance.open_slots), np.zeros(events, np.int32), np.zeros(1, TOTALS)
    waiting[: len(placeable)] = placeable
    totals["waiting"], totals["missing"] = len(placeable), instance.worths[placeable].sum()
    state = Packing(
        places=Places.nowhere(events),
        occupants=np.full((instance.room_count, SLOTS), NONE, np.int32),
        members=aligned_zeros(SLOTS, words, np.int64),
        rivalry=rivalry,
        rival_lanes=rivalry.view(np.uint16),
        loads=loads,
        load_rows=loads.reshape(-1, LANES),
        weights=weights.astype(np.int64),
        resting_weights=weights,
        most_weight=most,
        multipliers=np.zeros(events),
        waiting=waiting,
        last_slots=np.zeros(events, np.int64),
        away_turns=np.zeros(events, np.int64),
        totals=totals,
        best=start.copy(),
        random=random_state(generator),
    )
    _fill(instance, state, start)
    return state


def _rivalry(instance: Instance, words: int) -> np.ndarray:
    """Events that have the same one room count as rivals too, so that their loads rule out more slots at once."""
    rooms = instance.rooms
    bound = np.flatnonzero(np.diff(rooms.starts) == 1)
    sole = rooms.items[rooms.starts[bound]]
    rivalry = bit_sets(instance.rivals, words)
    rivalry[bound] |= bit_sets(Lists.of([bound[sole == room] for room in range(instance.room_count)]), words)[sole]
    return rivalry


@kernel
def _fill(instance: Instance, state: Packing, start: Places) -> None:
    for position in range(state.totals[0].waiting - 1, -1, -1):
        event = state.waiting[position]
        if start.slots[event] != NONE:
            _put(instance, state, position, start.slots[event], start.rooms[event])
    state.totals[0].best = state.totals[0].missing


@inlined
def _add_load(state: Packing, event: int, slot: int, weight: int) -> None:
    pieces, rows = state.rival_lanes[np.uint64(event)], state.load_rows
    first = slot * len(pieces)
    for piece in range(len(pieces)):
        loads = load_lanes(rows, first + piece)
        store(rows, first + piece, loads + where_set(loads, pieces[piece], weight))


@inlined
def _put(instance: Instance, state: Packing, position: int, slot: int, room: int) -> None:
    """`position` is the event's among those waiting."""
    totals, event = state.totals[0], state.waiting[position]
    totals.waiting -= 1
    totals.missing -= instance.worths[event]
    state.waiting[position] = state.waiting[totals.waiting]
    state.places.slots[event], state.places.rooms[event], state.occupants[room, slot] = slot, room, event
    state.members[slot, event >> 6] ^= 1 << (event & 63)
    _add_load(state, event, slot, state.weights[event])


@helper
def _eject(instance: Instance, state: Packing, event: int, slot: int) -> None:
    totals = state.totals[0]
    state.waiting[totals.waiting] = event
    totals.waiting += 1
    totals.missing += instance.worths[event]
    state.last_slots[event], state.away_turns[event] = slot, AWAY_TURNS
    state.occupants[state.places.rooms[event], slot] = NONE
    state.places.slots[event] = state.places.rooms[event] = NONE
    state.members[slot, event >> 6] ^= 1 << (event & 63)
    _add_load(state, event, slot, -state.weights[event])


@inlined
def _stays(state: Packing, event: int, occupant: int) -> bool:
    """Whether the occupant of a room is someone, and no rival of the event."""
    if occupant == NONE:
        return False
    return state.rivalry[np.uint64(event), np.uint64(occupant >> 6)] >> (occupant & 63) & 1 == 0


@inlined
def _other_room(instance: Instance, state: Packing, event: int, occupant: int, slot: int) -> int:
    """One that suits the occupant, and is free once the event's rivals have gone."""
    rooms = instance.rooms
    for index in range(rooms.starts[occupant], rooms.starts[occupant + 1]):
        room = signed(rooms.items[np.uint64(index)])
        if not _stays(state, event, state.occupants[np.uint64(room), np.uint64(slot)]):
            return room
    return NONE


@kernel
def pack(instance: Instance, state: Packing, temperature: float, turns: int) -> int:
    """Give waiting events turns, until none waits. `temperature` is in mean weights. Returns the moves made."""
    totals, random, rooms, places, made = state.totals[0], state.random, instance.rooms, state.places, 0
    for _ in range(turns):
        if not totals.waiting:
            break
        position = random_below(random, totals.waiting)
        event = signed(state.waiting[position])
        first = rooms.starts[event]
        room = signed(rooms.items[first + random_below(random, rooms.starts[event + 1] - first)])
        allowance = state.weights[event] - signed(MEAN_WEIGHT * temperature * np.log(random_unit(random)))
        targets = 0
        for slot in range(SLOTS):
            targets |= signed(state.loads[slot, np.uint64(event)] <= allowance) << slot
        targets &= instance.open_slots[event]
        if state.away_turns[event]:
            state.away_turns[event] -= 1
            targets &= ~(1 << state.last_slots[event])
        start = random_below(random, SLOTS)
        while targets:
            slot = any_bit(targets, start)
            targets ^= 1 << slot
            occupant, refuge = signed(state.occupants[np.uint64(room), np.uint64(slot)]), NONE
            stays = _stays(state, event, occupant)
            if stays:
                refuge = _other_room(instance, state, event, occupant, slot)
                if refuge == NONE and state.loads[slot, event] + state.weights[occupant] > allowance:
                    continue
            for word in range(state.members.shape[1] if state.loads[slot, event] else 0):
                rivals = state.members[slot, word] & state.rivalry[event, word]
                while rivals:
                    _eject(instance, state, 64 * word + lowest_bit(rivals), slot)
                    rivals &= rivals - 1
            if refuge != NONE:
                places.rooms[occupant], state.occupants[refuge, slot] = refuge, occupant
            elif stays:
                _eject(instance, state, occupant, slot)
            _put(instance, state, position, slot, room)
            made += 1
            if totals.missing < totals.best:
                totals.best = totals.missing
                for each in range(len(places.slots)):
                    state.best.slots[each], state.best.rooms[each] = places.slots[each], places.rooms[each]
            break
    return made


@kernel
def reweigh(state: Packing, step: float, memory: float) -> None:
    """A waiting event's multiplier rises by `step` mean weights (Eq. 3), and all fade over some `memory` calls."""
    for event in range(len(state.weights)):
        slot = state.places.slots[event]
        state.multipliers[event] += step * MEAN_WEIGHT * (slot == NONE) - state.multipliers[event] / memory
        weight = min(state.resting_weights[event] + state.multipliers[event], state.most_weight)
        change = int(weight) - state.weights[event]
        if abs(change) > 1:
            state.weights[event] += change
            if slot != NONE:
                _add_load(state, event, slot, change)
