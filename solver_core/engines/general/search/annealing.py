"""The moves of the search, and the loop that accepts or rejects them."""

import math

from solver_core.engines.compiling.jit import helper, inlined, kernel
from solver_core.engines.compiling.primitives import random_below, random_unit
from solver_core.engines.general.search.chains import given_place, relocate
from solver_core.engines.general.search.energies import any_time, count_blockers, draw_time, weigh_times
from solver_core.engines.general.search.keeping import is_fuller, is_valid, keep_if_best, list_troubles
from solver_core.engines.general.search.lookups import is_roomless
from solver_core.engines.general.search.multipliers import ROOM_WEIGHT, next_clash, next_in_turn, next_roomless
from solver_core.engines.general.search.records import NO_OPTION, NOW, Placements, Search
from solver_core.engines.general.search.rooms import room_to_vacate, seats_wanted
from solver_core.engines.general.search.seating import random_member, relieve_all, seat_student, settle_students
from solver_core.engines.general.search.state import begin, energy_change, roll_back, set_place, set_seat
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.model import NO_ROOM

MENDING_SHARE = 0.5
GIVING_UP_SHARE, CLAIMING_SHARE = 0.05, 0.6  # Of a roomless event's moves: to no time, and into another's room.
FEW_TROUBLES = 20  # With more, a fuller timetable is not copied out the moment that it is found.


@inlined
def _event_near(search: Search, index: int, any_request: bool) -> int:
    """A part of a section of this request, or -1. With `any_request`, it may be of another of the student's."""
    seat = search.seats[index]
    if any_request and random_below(search.random, 2):
        index = seat.siblings + random_below(search.random, seat.siblings_end - seat.siblings)
    request, number = search.requests[index], search.seats[index].option
    if number == NO_OPTION and request.options < request.options_end:
        number = search.links[request.options + random_below(search.random, request.options_end - request.options)]
    option = search.options[number]
    if option.parts == option.parts_end:
        return -1
    return search.links[option.parts + random_below(search.random, option.parts_end - option.parts)]


@inlined
def _crowding(search: Search) -> float:
    """What a seat in a full section is taken to cost. It varies, since someone may or may not be able to give way."""
    return search.control.request_price * (0.002 if random_below(search.random, 2) else 0.3)


@helper
def _move_event(search: Search, index: int, mending: bool, allowance: float) -> bool:
    """Whether the move is to be kept."""
    event, control, own_time = search.events[index], search.control, search.event_times[index]
    if event.times == event.times_end:
        return False
    strict = random_unit(search.random) < control.strict_share * (0.6 if mending else 1)
    time, room, kind = NO_TIME, NO_ROOM, random_unit(search.random)
    control.longest = min(control.longest_chain, 2 + random_below(search.random, control.longest_chain - 1))
    returning, drawn, room_share = control.repairing and kind > 0.6, False, control.room_share
    if is_roomless(search, index):
        if kind > 1 - GIVING_UP_SHARE:
            set_place(search, index, NO_TIME, NO_ROOM)
            return settle_students(search, 0.0, allowance) and energy_change(search) <= allowance
        room_share = CLAIMING_SHARE
    if returning:
        time, room = given_place(search, index)
        strict &= time != own_time
    elif (kind < room_share or event.times_end - event.times == 1) and event.needs_room and own_time != NO_TIME:
        # A section whose students can go elsewhere may try a smaller room.
        section, wanted = search.sections[event.section], seats_wanted(search, event)
        wanted = min(section.most, wanted * (4 + section.flexible * (random_below(search.random, 3) - 1)) >> 2)
        time, strict = own_time, False
        room = room_to_vacate(search, index, time, wanted, control.longest - 1, random_below(search.random, 4) > 0)
        if room == NO_ROOM:
            return False
    elif own_time != NO_TIME and (not mending or kind < 0.45 or control.relaxed):
        drawn = control.relaxed and not strict
        fewest = count_blockers(search, index, strict, not drawn)
        spare = fewest + random_below(search.random, 3) if drawn else max(fewest, random_below(search.random, 3))
        if fewest >= control.longest_chain or (fewest > 2 and random_below(search.random, 2)):
            return False
        control.longest += max(0, fewest - 2)
        if drawn or (control.drawing and not mending):
            weigh_times(search, index, spare, strict, control.block_price)
            time, room = draw_time(search, index, control.block_price, control.draw_temperature)
        else:
            time = any_time(search, index, spare)
        if time == NO_TIME or (time == own_time and (room == event.room or room == NO_ROOM)):
            return False
        room = room if drawn else NO_ROOM
    elif kind < 0.45:
        time = any_time(search, index, min(count_blockers(search, index, strict, False) + 1, control.longest_chain))
    may_drop = mending or (control.relaxed != 0 and own_time == NO_TIME)
    if not relocate(search, index, time, room, strict, may_drop, returning):
        return False
    if not settle_students(search, _crowding(search), math.inf if mending else allowance):
        return False
    # A draw that disturbed nothing else has already been weighed at the temperature.
    return (drawn and control.moved == 1 and not control.reseated) or energy_change(search) <= allowance


@inlined
def _random_option(search: Search, index: int) -> int:
    """Another than the one that it has, if there is one."""
    request, held = search.requests[index], search.seats[index].option
    count = request.options_end - request.options
    if count == 0 or (count == 1 and held != NO_OPTION):
        return NO_OPTION
    option = search.links[request.options + random_below(search.random, count - (held != NO_OPTION))]
    return search.links[request.options_end - 1] if option == held else option


@helper
def _move_request(search: Search, index: int) -> None:
    """Give it another option, whatever clashes. From a section that is then overfull someone goes the other way."""
    held, number = search.seats[index].option, _random_option(search, index)
    if number == NO_OPTION:
        return
    option, own_options = search.options[number], search.requests[index].options
    set_seat(search, index, number)
    for link in range(option.sections, option.sections_end):
        section = search.sections[search.links[link]]
        if section.size > section.capacity:
            other = random_member(search, section, random_below(search.random, section.size))
            same_options = search.requests[other].options == own_options and held != NO_OPTION
            set_seat(search, other, held if same_options else _random_option(search, other))


@helper
def _move_student(search: Search, request: int, allowance: float) -> bool:
    if search.control.relaxed:
        _move_request(search, request)
    else:
        seat_student(search, search.requests[request].student, _crowding(search), 4 * search.control.temperature)
    relieve_all(search)
    return energy_change(search) <= allowance


@kernel
def anneal(search: Search, best: Placements, steps: int) -> None:
    """Try moves at the present temperature until `control.steps`, a count of operations, has risen by `steps`."""
    control = search.control
    end, relisting, trouble_count = control.steps + steps, 0, 0
    seating_share = control.seating_share * (control.request_count > 0)
    if control.relaxed:
        turns = control.flexible_count
        seating_share = turns / max(1.0, turns + control.event_count)
    while control.steps < end:
        if control.steps >= relisting:
            trouble_count = list_troubles(search)
            relisting = control.steps + 2000 + 4 * (control.request_count + control.event_count)
            if control.repairing and not trouble_count:
                break
        control.steps += 3
        control.moves += 1
        begin(search)
        allowance = -control.temperature * math.log(random_unit(search.random))
        event, request, faults = -1, -1, search.totals[NOW].clashes + ROOM_WEIGHT * search.totals[NOW].roomless
        mending_share = (
            min(0.1, 0.002 * trouble_count)
            if control.relaxed
            else min(MENDING_SHARE, control.trouble_share * trouble_count)
        )
        mending = trouble_count > 0 and (control.repairing or random_unit(search.random) < mending_share)
        if mending:
            event = int(search.troubles[random_below(search.random, trouble_count)])
            if event < 0 and random_below(search.random, 4) < 1 + 2 * control.relaxed:
                request = -1 - event
            elif event < 0:
                event = _event_near(search, -1 - event, True)
        elif control.relaxed and faults and random_unit(search.random) < control.clash_share:
            if random_below(search.random, faults) < search.totals[NOW].clashes:
                request = next_clash(search)
            else:
                event = next_roomless(search)
            if request >= 0 and (search.requests[request].captive or random_below(search.random, 4) == 0):
                event, request = _event_near(search, request, False), -1
        elif random_unit(search.random) < seating_share:
            request = random_below(search.random, control.request_count)
            if control.relaxed:
                request = int(search.flexible[random_below(search.random, control.flexible_count)])
        elif control.event_count:
            event = next_in_turn(search) if control.relaxed else random_below(search.random, control.event_count)
        if request >= 0:
            kept = _move_student(search, request, allowance)
        else:
            kept = event >= 0 and _move_event(search, event, mending, allowance)
        if not kept:
            roll_back(search)
        elif (trouble_count <= FEW_TROUBLES or control.repairing) and is_fuller(search) and is_valid(search):
            keep_if_best(search, best)
    list_troubles(search)
    if is_valid(search):
        keep_if_best(search, best)
