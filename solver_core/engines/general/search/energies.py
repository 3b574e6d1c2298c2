"""An event's energy at each of its times, with all else as it is, and the Boltzmann distribution that follows."""

import math

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import random_below, random_bits
from solver_core.engines.compiling.vectors import filled, loader, store
from solver_core.engines.general.search.lookups import is_missed, may_lack_room
from solver_core.engines.general.search.records import (
    BLANK_ROW,
    DAY_CACHE_BITS,
    GUMBELS,
    NEW_TIME,
    OWN_ROW,
    PAIR_WIDTH,
    SHAPE_LANES,
    TIME_LANES,
    TRIAL_ROW,
    Record,
    Search,
)
from solver_core.engines.general.search.rooms import (
    IMMOVABLE,
    best_free_room,
    blocker_weight,
    seats_wanted,
)
from solver_core.engines.general.search.state import toggle_room
from solver_core.engines.general.search.weeks import STUDENT, TEACHER, day_cost, day_key, draw_up_others, unite
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.kernels import column_of, group_cost, group_excess
from solver_core.engines.general.tables.pairs import OVERLAPPING
from solver_core.model import NO_ROOM

DOOMED = 10  # In requests' prices.
ENERGIES, BLOCKERS, BINDING = range(3)  # The planes of `time_field`.
load_times, load_shapes = loader(TIME_LANES), loader(SHAPE_LANES)


@helper
def _fill_day_row(search: Search, slot: int, key: int, kind: int) -> None:
    blocks, cost = search.control.shape_blocks, day_cost(search, key, kind)
    for shape in range(blocks * SHAPE_LANES):
        added = day_cost(search, key | search.shapes[shape], kind) - cost
        search.day_rows[slot * blocks + shape // SHAPE_LANES, shape & SHAPE_LANES - 1] = added
    search.day_keys[slot] = key << 1 | kind


@inlined
def _add_days(search: Search, event: Record, kind: int) -> None:
    """Add to `day_field` what each shape of class would cost on each date, for the person whose week is in OWN_ROW."""
    control, field = search.control, search.day_field
    for link in range(event.dates, event.dates_end):
        date = search.links[link]
        key = day_key(search, OWN_ROW, search.dates[date])
        tag = key << 1 | kind
        slot = (tag + (tag >> DAY_CACHE_BITS) * 40503) & (1 << DAY_CACHE_BITS) - 1
        if search.day_keys[slot] != tag:
            _fill_day_row(search, slot, key, kind)
        for block in range(event.blocks, event.blocks_end):
            cell, added = date * control.shape_blocks + block, slot * control.shape_blocks + block
            store(field, cell, load_shapes(field, cell) + load_shapes(search.day_rows, added))


@inlined
def _note_parts(search: Search, option: Record, index: int, weight: float, count: int) -> int:
    """Add `weight` to the times of the option's events but `index`. `count` times are noted, before and after."""
    for part in range(option.parts, option.parts_end):
        time = search.event_times[search.links[part]]
        if time != NO_TIME and search.links[part] != index:
            search.noted[count] = time
            count += search.time_weights[time] == 0
            search.time_weights[time] += weight
    return count


@inlined
def _add_attendee(search: Search, index: int, request: int, option: Record, strict: bool, count: int) -> int:
    """The option's other events are in TRIAL_ROW."""
    control, seat = search.control, search.seats[request]
    draw_up_others(search, request, OWN_ROW, TRIAL_ROW)
    _add_days(search, search.events[index], STUDENT)
    for sibling in range(seat.siblings, seat.siblings_end):
        other = search.seats[sibling]
        weight = search.multipliers[seat.pairs + (sibling - seat.siblings & PAIR_WIDTH - 1)]
        if strict or not control.relaxed:
            # Where neither request has a choice the other event is a blocker, if the chain is strict.
            captive = search.requests[request].captive & search.requests[sibling].captive
            if not control.relaxed:
                weight = control.request_price * (1.0 if captive else control.reseat_risk)
            weight = 1e-9 if strict and captive else weight
        count = _note_parts(
            search, option if sibling == request else search.options[other.option], index, weight, count
        )
    return count


@inlined
def _draw_up_rest(search: Search, row: int, first: int, end: int, index: int) -> None:
    """Put into `row` the times of a range of events but `index`."""
    unite(search, row, BLANK_ROW, BLANK_ROW)
    for link in range(first, end):
        time = search.event_times[search.links[link]]
        if time != NO_TIME and search.links[link] != index:
            unite(search, row, row, search.times[time].row)


@inlined
def add_row(search: Search, event: Record, plane: int, table: int, other_time: int, weight: float) -> None:
    """Add `weight` at each of the event's times that one of the rules' tables pairs with `other_time`."""
    chunks, field = search.control.time_chunks, search.time_field
    for link in range(event.chunks, event.chunks_end):
        chunk = search.links[link]
        bits = search.rules.bits[column_of(search.rules, table, chunk >> 3) + other_time]
        marked = load_times(search.lanes, bits >> 8 * (chunk & 7) & 255)
        store(field, plane * chunks + chunk, load_times(field, plane * chunks + chunk) + weight * marked)


@helper
def _add_people(search: Search, index: int, strict: bool) -> None:
    event, control = search.events[index], search.control
    section, count, people = search.sections[event.section], 0, 0
    for link in range(section.options, section.options_end):
        option = search.options[search.links[link]]
        course, waiting = search.courses[section.course], 0
        if link == section.options and not control.relaxed and is_missed(search, section.course):
            waiting = min(course.waiting, max(0, section.most - section.size))
        if option.size + waiting:
            _draw_up_rest(search, TRIAL_ROW, option.parts, option.parts_end, index)
        for turn in range(option.size + waiting):
            position = option.roster + turn if turn < option.size else course.roster + turn - option.size
            count = _add_attendee(search, index, search.rosters[position], option, strict, count)
        people += option.size + waiting
    for position in range(count):
        time = search.noted[position]
        add_row(search, event, ENERGIES, OVERLAPPING, time, search.time_weights[time])
        search.time_weights[time] = 0
    for link in range(event.teachers, event.teachers_end):
        teacher = search.tallies[control.first_teacher + search.links[link]]
        _draw_up_rest(search, OWN_ROW, teacher.members, teacher.members_end, index)
        _add_days(search, event, TEACHER)
        people += 1
    control.steps += people * (2 + (event.dates_end - event.dates) * (event.blocks_end - event.blocks) // 8)
    control.steps += count * (event.chunks_end - event.chunks) >> 4


@helper
def _add_ties(search: Search, index: int, strict: bool) -> None:
    event, control, rules = search.events[index], search.control, search.rules
    for link in range(event.ties, event.ties_end):
        other, rule = rules.link_events[link], rules.link_rules[link]
        time = search.event_times[other]
        if time == NO_TIME:
            continue
        if rules.link_weights[link] >= 0:
            add_row(search, event, ENERGIES, 2 * rule, time, control.soft_scale * rules.link_weights[link])
        else:
            weight = blocker_weight(search, other)
            add_row(
                search, event, BINDING if search.binding[rule] and weight == 1 else BLOCKERS, 2 * rule, time, weight
            )
    for link in range(event.captive, event.captive_end if strict else 0):
        time = search.event_times[search.links[link]]
        if time != NO_TIME:
            add_row(search, event, BLOCKERS, OVERLAPPING, time, blocker_weight(search, search.links[link]))
    count = event.ties_end - event.ties + strict * (event.captive_end - event.captive)
    control.steps += count * (4 + event.chunks_end - event.chunks) >> 4


@helper
def count_blockers(search: Search, index: int, strict: bool, elsewhere: bool) -> int:
    """Put into `candidates` how many events stand in the way of each time. Returns the fewest.

    In a strict chain the events that share captive students are blockers. Those bound to the event count as one. With
    `elsewhere`, its own time is ruled out.
    """
    event, control, field = search.events[index], search.control, search.time_field
    chunks, nothing, fewest = control.time_chunks, filled(load_times(search.lanes, 0), 0), IMMOVABLE
    for link in range(event.chunks, event.chunks_end):
        for plane in range(3):
            store(field, plane * chunks + search.links[link], nothing)
    _add_ties(search, index, strict)
    barred = search.event_times[index] if elsewhere else NO_TIME
    for turn in range(event.times_end - event.times):
        time = search.choices[event.times + turn].time
        chunk, lane = time >> 3, time & 7
        blockers = np.int64(field[BLOCKERS * chunks + chunk, lane]) + (field[BINDING * chunks + chunk, lane] > 0)
        search.candidates[turn].blockers = blockers = blockers + IMMOVABLE * (time == barred)
        fewest = min(fewest, blockers)
    control.steps += 2 + (event.times_end - event.times >> 3)
    return fewest


@helper
def weigh_times(search: Search, index: int, spare: int, strict: bool, block_price: float) -> None:
    """After `count_blockers`, put into `candidates` each time's energy, but for its room and its constraints on days.

    It is infinite where there are more than `spare` blockers.
    """
    event, control, field, open_times = search.events[index], search.control, search.time_field, 0
    for turn in range(event.times_end - event.times):
        is_open = search.candidates[turn].blockers <= spare
        search.candidates[turn].energy = 0.0 if is_open else math.inf
        open_times += is_open
    if open_times <= 1:
        return
    for link in range(event.dates, event.dates_end):
        for block in range(event.blocks, event.blocks_end):
            cell = search.links[link] * control.shape_blocks + block
            store(search.day_field, cell, filled(load_shapes(search.day_field, cell), 0))
    _add_people(search, index, strict)
    for turn in range(event.times_end - event.times):
        choice, candidate = search.choices[event.times + turn], search.candidates[turn]
        if candidate.blockers > spare:
            continue
        time, cost = search.times[choice.time], choice.cost
        for link in range(time.dates, time.dates_end):
            date = search.links[link]
            cell = date * control.shape_blocks + (time.shape >> 3)
            cost += search.dates[date].share * search.day_field[cell, time.shape & 7]
        candidate.energy = control.soft_scale * cost + field[choice.time >> 3, choice.time & 7]
        candidate.energy += block_price * candidate.blockers + DOOMED * control.request_price * choice.doomed
        if event.given_time != NO_TIME and choice.time != event.given_time:
            candidate.energy += control.disturbance_price * NEW_TIME
    control.steps += 2 + (open_times >> 2)


@helper
def remaining_energy(search: Search, index: int, time: int, block_price: float) -> tuple[int, float]:
    """What `weigh_times` leaves out, which is never negative, and the free room that it assumes, or NO_ROOM."""
    event, control, rules = search.events[index], search.control, search.rules
    own_time = search.event_times[index]
    if event.room != NO_ROOM:
        toggle_room(search, event.room, own_time)
    room, energy = best_free_room(search, index, time, seats_wanted(search, event))
    if event.room != NO_ROOM:
        toggle_room(search, event.room, own_time)
    if may_lack_room(search, event):
        if energy > event.room_price:
            room, energy = NO_ROOM, event.room_price
    elif energy > control.request_price and time != own_time:
        # Where no good room is free one may yet be vacated, so that is bad but not the worst.
        room, energy = NO_ROOM, min(block_price + 0.2 * control.request_price, control.request_price)
    for link in range(event.groups, event.groups_end):
        group = rules.event_groups[link]
        excess = group_excess(rules, group, search.event_times, index, time)
        if excess:
            hard = rules.group_weights[group] < 0
            energy += (
                block_price + 0.2 * control.request_price
                if hard
                else control.soft_scale * group_cost(rules, group, excess)
            )
        control.steps += 6
    return room, energy


@helper
def draw_time(search: Search, index: int, block_price: float, temperature: float) -> tuple[int, int]:
    """Draw from the Boltzmann distribution over the weighed times. Also returns the free room, if there is one.

    The least of the energies less Gumbel noise is such a draw, and most times lose before their rooms are looked at.
    """
    event, candidates = search.events[index], search.candidates
    count, first, noise = event.times_end - event.times, 0, np.int64(0)
    for turn in range(count):
        noise = np.int64(random_bits(search.random)) if turn & 3 == 0 else noise >> 15
        candidates[turn].energy -= temperature * search.gumbels[noise & GUMBELS - 1]
        if candidates[turn].energy < candidates[first].energy:
            first = turn
    best, best_room, least = NO_TIME, NO_ROOM, math.inf
    for step in range(count):
        turn = first + step - count * (first + step >= count)
        if candidates[turn].energy < least:
            time = search.choices[event.times + turn].time
            room, energy = remaining_energy(search, index, time, block_price)
            if candidates[turn].energy + energy < least:
                best, best_room, least = time, room, candidates[turn].energy + energy
    return best, best_room


@helper
def any_time(search: Search, index: int, spare: int) -> int:
    """One of the counted times that have at most `spare` blockers, all being equally likely."""
    event, chosen, seen = search.events[index], NO_TIME, 0
    for turn in range(event.times_end - event.times):
        time = search.choices[event.times + turn].time
        if search.candidates[turn].blockers <= spare:
            seen += 1
            if random_below(search.random, seen) == 0:
                chosen = time
    return chosen
