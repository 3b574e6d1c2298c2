"""Ejection chains: an event takes a place, and those in its way find others."""

import math

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import random_below
from solver_core.engines.general.search.energies import count_blockers, draw_time, weigh_times
from solver_core.engines.general.search.lookups import (
    find_choice,
    is_about_rooms,
    may_lack_room,
    room_record,
    tie_broken,
)
from solver_core.engines.general.search.records import Search
from solver_core.engines.general.search.rooms import (
    IMMOVABLE,
    best_free_room,
    blocker_weight,
    room_blockers,
    room_to_vacate,
    seats_wanted,
)
from solver_core.engines.general.search.state import set_place
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.kernels import group_excess, overlap, room_is_open
from solver_core.model import NO_ROOM

FOLLOWERS_BLOCK_PRICE = 3.0  # In requests' prices. Later events of a chain would rather not make it longer.


@inlined
def _lift(search: Search, other: int) -> bool:
    """Returns False, and leaves it, if the chain has placed it."""
    if blocker_weight(search, other) == IMMOVABLE:
        return False
    set_place(search, other, NO_TIME, NO_ROOM)
    return True


@helper
def _lift_tied(search: Search, index: int, time: int, room: int, about_rooms: bool) -> bool:
    """Those that are bound to the event follow it, and do not count towards the chain's length."""
    event = search.events[index]
    for link in range(event.ties, event.ties_end):
        hard = search.rules.link_weights[link] < 0
        if hard and is_about_rooms(search, link) == about_rooms and tie_broken(search, link, time, room):
            if not _lift(search, search.rules.link_events[link]):
                return False
            search.events[search.rules.link_events[link]].evicted = about_rooms
            search.control.longest += search.binding[search.rules.link_rules[link]]
    return True


@helper
def _lift_from_groups(search: Search, index: int) -> None:
    """While a hard constraint on the event's days is broken, lift the member without which it is least so."""
    event, rules = search.events[index], search.rules
    for link in range(event.groups, event.groups_end):
        group = rules.event_groups[link]
        first, count = rules.member_offsets[group], rules.member_offsets[group + 1] - rules.member_offsets[group]
        while rules.group_weights[group] < 0 and group_excess(rules, group, search.event_times, -1, NO_TIME):
            offset, best, least = random_below(search.random, count), -1, math.inf
            for turn in range(min(count, 16)):
                other = rules.members[first + (offset + turn) % count]
                if search.event_times[other] != NO_TIME and blocker_weight(search, other) == 1:
                    excess = group_excess(rules, group, search.event_times, other, NO_TIME)
                    search.control.steps += 6
                    if excess < least:
                        best, least = other, excess
            if best < 0:
                break
            _lift(search, best)


@inlined
def _choose_room(search: Search, index: int, time: int) -> int:
    control, wanted = search.control, seats_wanted(search, search.events[index])
    room, energy = best_free_room(search, index, time, wanted)
    if may_lack_room(search, search.events[index]):
        return room if energy <= search.events[index].room_price else NO_ROOM
    fits = room != NO_ROOM and search.rooms[room].seats >= wanted
    # Now and then a room that only costs something is passed over too, or one that is too small is taken.
    if room == NO_ROOM or (energy > 1 and random_below(search.random, 4) < (1 if fits else 3)):
        spare = control.longest - control.moved
        vacated = room_to_vacate(search, index, time, wanted, spare, fits)
        if vacated == NO_ROOM and room == NO_ROOM:
            vacated = room_to_vacate(search, index, time, wanted >> 1, spare, False)
        room = room if vacated == NO_ROOM else vacated
    return room


@helper
def _take_place(search: Search, index: int, time: int, room: int, strict: bool) -> bool:
    """Lift whatever is in the way and put the event there. With NO_ROOM, a room is chosen."""
    event = search.events[index]
    if not _lift_tied(search, index, time, room, False):
        return False
    for link in range(event.captive, event.captive_end if strict else 0):
        other = search.links[link]
        if overlap(search.rules, time, search.event_times[other]):
            _lift(search, other)
    if event.needs_room and room == NO_ROOM:
        room = _choose_room(search, index, time)
        if room == NO_ROOM and not may_lack_room(search, event):
            return False
    if room != NO_ROOM:
        if room_blockers(search, index, room, time) >= IMMOVABLE:
            return False
        other = search.rooms[room].first_event
        while other >= 0:
            following = search.events[other].next_in_room
            if overlap(search.rules, time, search.event_times[other]):
                _lift(search, other)
                search.events[other].evicted = True
            other = following
    if event.room_ties and not _lift_tied(search, index, time, room, True):
        return False
    set_place(search, index, time, room)
    _lift_from_groups(search, index)
    return True


@helper
def _may_keep_time(search: Search, index: int) -> bool:
    """Of an event that has only lost its room."""
    event, control = search.events[index], search.control
    for link in range(event.ties, event.ties_end):
        hard = search.rules.link_weights[link] < 0
        if hard and not is_about_rooms(search, link) and tie_broken(search, link, event.was_time, NO_ROOM):
            return False
    for link in range(event.captive, 0 if control.relaxed else event.captive_end):
        time = search.event_times[search.links[link]]
        if overlap(search.rules, event.was_time, time):
            return False
    if may_lack_room(search, event) or event.times_end - event.times == 1 or random_below(search.random, 2):
        return True
    wanted = seats_wanted(search, event)
    room, _ = best_free_room(search, index, event.was_time, wanted)
    return room != NO_ROOM and search.rooms[room].seats >= wanted


@helper
def given_place(search: Search, index: int) -> tuple[int, int]:
    """As much of the place that the run started from as the event may still have."""
    event = search.events[index]
    if event.given_time == NO_TIME or find_choice(search, index, event.given_time) < 0:
        return NO_TIME, NO_ROOM
    is_open = event.given_room != NO_ROOM and room_is_open(search.rules, event.given_room, event.given_time)
    allowed = is_open and room_record(search, event, event.given_room).once < math.inf
    return event.given_time, event.given_room if allowed else NO_ROOM


@helper
def relocate(search: Search, first: int, time: int, room: int, strict: bool, may_drop: bool, returning: bool) -> bool:
    """Run a chain of about `control.longest` events at most. NO_TIME or NO_ROOM is chosen here.

    False means that it failed, and must be rolled back. With `may_drop`, an event may be left unplaced. If `returning`,
    those in the way go back to their given places, if they have left them.
    """
    control, position = search.control, 0
    set_place(search, first, NO_TIME, NO_ROOM)
    while position < control.moved:
        index = search.moved[position]
        event, keeps_time = search.events[index], False
        if returning and position and (event.was_time != event.given_time or event.was_room != event.given_room):
            time, room = given_place(search, index)
        if time == NO_TIME and event.evicted and _may_keep_time(search, index):
            time, keeps_time = event.was_time, True
        elif time == NO_TIME:
            fewest, block_price = (
                count_blockers(search, index, strict, False),
                FOLLOWERS_BLOCK_PRICE * control.request_price,
            )
            if fewest <= max(0, control.longest - control.moved) and fewest < IMMOVABLE:
                # Where the times with the fewest blockers are all doomed or lack a room, it must be able to go further.
                spare = fewest + (may_drop and fewest < control.longest - control.moved)
                weigh_times(search, index, spare, strict, block_price)
                time, _ = draw_time(search, index, block_price, control.temperature)
        control.steps += 4
        placed = time != NO_TIME and _take_place(search, index, time, room, strict and not keeps_time)
        if not placed and (event.pinned or not may_drop or position == 0):
            return False
        time, room = NO_TIME, NO_ROOM
        position += 1
    return True
