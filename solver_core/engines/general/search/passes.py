"""Passes over the timetable, each of which gives some events or students one turn."""

import math

import numpy as np

from solver_core.engines.compiling.jit import helper, kernel
from solver_core.engines.general.search.chains import given_place, relocate
from solver_core.engines.general.search.lookups import disturbance, is_roomless, room_record
from solver_core.engines.general.search.records import BEFORE, NO_OPTION, NOW, Search
from solver_core.engines.general.search.rooms import best_free_room
from solver_core.engines.general.search.seating import relieve_all, seat_student, settle_students, wants_seating
from solver_core.engines.general.search.state import begin, energy_change, roll_back, set_place
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.model import NO_ROOM

PLACE, PUT_BACK, LEAVE_LABS, FIND_ROOM, SEAT, SEAT_BACK = range(6)
LONGEST_RETURN, LONGEST_EVICTION = 12, 4


@helper
def _is_no_worse(search: Search) -> bool:
    now, before = search.totals[NOW], search.totals[BEFORE]
    return (
        now.distance <= before.distance and now.unplaced <= before.unplaced and now.soft_cost < before.soft_cost + 1e-7
    )


@helper
def _find_room(search: Search, index: int) -> None:
    control = search.control
    control.longest, crowding = LONGEST_EVICTION, 0.002 * control.request_price
    found = relocate(search, index, search.event_times[index], NO_ROOM, False, False, False)
    if not (found and settle_students(search, crowding, math.inf)):
        roll_back(search)
        begin(search)
        set_place(search, index, NO_TIME, NO_ROOM)
        settle_students(search, crowding, math.inf)


@helper
def _visit_event(search: Search, index: int, task: int) -> bool:
    """Whether what it did is to be kept."""
    event, control = search.events[index], search.control
    time, room = search.event_times[index], event.room
    if task == FIND_ROOM:
        if is_roomless(search, index):
            _find_room(search, index)
        return True
    if task == LEAVE_LABS:
        spare = 0.0 if room == NO_ROOM else room_record(search, event, room).spare_features
        if not spare or event.room_ties or (time == event.given_time and room == event.given_room):
            return False
        set_place(search, index, NO_TIME, NO_ROOM)
        room, _ = best_free_room(search, index, time, search.sections[event.section].size)
        if room == NO_ROOM or room_record(search, event, room).spare_features >= spare:
            return False
        set_place(search, index, time, room)
        relieve_all(search)
        return _is_no_worse(search) and not control.reseated
    if task == PUT_BACK:
        if not disturbance(event, time, room):
            return False
        time, room = given_place(search, index)
    if (time == NO_TIME) == (task == PUT_BACK) or event.times == event.times_end:
        return False
    control.longest = LONGEST_RETURN if task == PUT_BACK else 3
    strict = not control.relaxed and (task == PLACE or time != search.event_times[index])
    if task == PLACE and event.wished_time != NO_TIME:
        time, strict = event.wished_time, True
    if not relocate(search, index, time, room, strict, False, task == PUT_BACK):
        return False
    if not settle_students(search, 0.002 * control.request_price, math.inf):
        return False
    if task == PUT_BACK:
        return _is_no_worse(search) and search.totals[NOW].disturbance < search.totals[BEFORE].disturbance
    return control.relaxed or energy_change(search) <= 0


@helper
def _visit_student(search: Search, index: int, task: int) -> bool:
    student, wanted = search.tallies[index], False
    if task == SEAT:
        wanted = student.faults > 0 or wants_seating(search, student)
    for request in range(student.members, student.members_end if task == SEAT_BACK else 0):
        given = search.requests[request].given_option
        wanted |= given > NO_OPTION and search.seats[request].option != given
    if wanted:
        seat_student(search, index, (0.3 if task == SEAT else 0.0) * search.control.request_price, 0.0)
        relieve_all(search)
    return task == SEAT or (_is_no_worse(search) and search.totals[NOW].disturbance < search.totals[BEFORE].disturbance)


@kernel
def visit(search: Search, order: np.ndarray, first: int, task: int, steps: int) -> int:
    """Go through `order` from `first`, for so many steps. Returns how far it got.

    PLACE places the unplaced events, each at its wished time if it has one. SEAT ends students' clashes and seats whom
    it can. PUT_BACK and SEAT_BACK undo the moves that gain nothing. LEAVE_LABS moves a class out of a room whose
    features it does not need, at no cost. FIND_ROOM gives a roomless event a room, or leaves it unplaced.
    """
    end, position = search.control.steps + steps, first
    while position < len(order) and search.control.steps < end:
        begin(search)
        search.control.steps += 1
        index = order[position]
        if not (_visit_student(search, index, task) if task >= SEAT else _visit_event(search, index, task)):
            roll_back(search)
        position += 1
    return position
