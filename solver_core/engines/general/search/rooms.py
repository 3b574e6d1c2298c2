"""Choosing a room for an event whose time is known."""

import math

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import random_below
from solver_core.engines.general.search.lookups import is_about_rooms, room_cost, room_record, size_cost, tie_broken
from solver_core.engines.general.search.records import NEW_ROOM, Record, Search
from solver_core.engines.general.tables.kernels import overlap, room_is_open
from solver_core.model import NO_ROOM

IMMOVABLE = 1000  # Counts as this many blockers: an event moves once in a chain.
ROOM_TRIES = 12
TIED = 0.3  # Of a request's price, for each event that would have to change its room too.
# Energies that only break ties: for a scarce feature that is not needed, and for each seat short of some to spare.
SPARE_FEATURE, SNUG_SEAT = 0.01, 0.05


@inlined
def seats_wanted(search: Search, event: Record) -> int:
    section = search.sections[event.section]
    return min(section.most, section.size + search.courses[section.course].waiting)


@inlined
def is_free(search: Search, room: int, number: int) -> bool:
    time, start, busy = search.times[number], room * search.control.room_words, 0
    for word in range(time.words, time.words_end):
        busy |= search.room_busy[start + word] & search.footprints[time.footprint + word - time.words]
    return busy == 0 and room_is_open(search.rules, room, number)


@inlined
def blocker_weight(search: Search, other: int) -> int:
    return IMMOVABLE if search.events[other].stamp == search.control.stamp else 1


@helper
def room_ties(search: Search, index: int, time: int, room: int) -> tuple[int, float]:
    """Of the event's constraints that look at rooms: the blockers under hard ones, and the cost of the wishes."""
    event, blockers, cost = search.events[index], 0, 0.0
    for link in range(event.ties, event.ties_end):
        if is_about_rooms(search, link) and tie_broken(search, link, time, room):
            if search.rules.link_weights[link] < 0:
                blockers += blocker_weight(search, search.rules.link_events[link])
            else:
                cost += search.rules.link_weights[link]
    return blockers, cost


@helper
def best_free_room(search: Search, index: int, time: int, wanted: int) -> tuple[int, float]:
    """The cheapest free room and its energy, counting each missing seat as an unmet request."""
    event, control = search.events[index], search.control
    best, least = NO_ROOM, math.inf
    if not event.needs_room:
        return best, 0.0
    section, seen = search.sections[event.section], 0
    roomy = min(section.most, wanted + (2 + (wanted >> 2)) * section.flexible)
    keeping = control.disturbance_price * (NEW_ROOM if time == event.given_time else 0.01)
    favoured = event.rooms - (event.favoured_end - event.named)  # The turns before the list's are for these.
    for turn in range(favoured - (keeping > 0 and event.given_room != NO_ROOM), event.rooms_end):
        link = turn if turn >= event.rooms else event.named + turn - favoured
        room = event.given_room if turn < favoured else search.links[link]
        seats = search.rooms[room].seats
        seen += 1
        shortage = control.request_price * max(0, wanted - seats)
        if shortage >= least:
            continue
        cost = room_record(search, event, room)
        energy = control.soft_scale * room_cost(search, cost, time) + keeping * (turn >= favoured)
        energy += SPARE_FEATURE * cost.spare_features
        listed = search.room_costs[event.room_costs + room]
        if energy >= least and turn >= event.rooms and cost.once == listed.once and cost.hourly == listed.hourly:
            break  # The list is in order of cost.
        energy += shortage + SNUG_SEAT * max(0, roomy - seats)
        if energy >= least or not is_free(search, room, time):
            continue
        if control.largest_size >= 0:
            energy += control.soft_scale * size_cost(search, time, room, min(wanted, seats))
        if event.room_ties:
            blockers, wishes = room_ties(search, index, time, room)
            energy += (
                math.inf
                if blockers >= IMMOVABLE
                else control.soft_scale * wishes + TIED * control.request_price * blockers
            )
        if energy < least:
            best, least = room, energy
    control.steps += 1 + (seen >> 2)
    return best, least


@helper
def room_blockers(search: Search, index: int, room: int, time: int) -> int:
    if not room_is_open(search.rules, room, time):
        return IMMOVABLE
    count, other = 0, search.rooms[room].first_event
    while other >= 0:
        if other != index and overlap(search.rules, time, search.event_times[other]):
            count += blocker_weight(search, other)
        other = search.events[other].next_in_room
    if search.events[index].room_ties:
        tied = room_ties(search, index, time, room)[0]
        count += tied if tied >= IMMOVABLE else 0
    return count


@helper
def room_to_vacate(search: Search, index: int, time: int, wanted: int, spare: int, cheap_only: bool) -> int:
    """Of a few random rooms that are large enough, the one with the fewest events in the way."""
    event = search.events[index]
    first, count = event.rooms, (event.cheap_end if cheap_only else event.rooms_end) - event.rooms
    if event.named < event.favoured_end and (count == 0 or (cheap_only and random_below(search.random, 2))):
        first, count = event.named, event.favoured_end - event.named
    best, fewest, tries = NO_ROOM, spare + 1, 0
    offset = random_below(search.random, count)
    for turn in range(count):
        room = search.links[first + offset + turn - count * (offset + turn >= count)]
        if search.rooms[room].seats >= wanted and room != event.room:
            blockers = room_blockers(search, index, room, time)
            if blockers < fewest:
                best, fewest = room, blockers
            tries += blockers < IMMOVABLE
            search.control.steps += 2
            if tries == ROOM_TRIES or fewest <= 1:
                break
    return best
