"""Eq. 3: the multiplier of a broken rule rises, and those who break it get turns."""

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import random_below
from solver_core.engines.general.search.lookups import is_roomless
from solver_core.engines.general.search.records import NOW, Search
from solver_core.engines.general.search.state import begin, price_clashes, recount_student
from solver_core.engines.general.search.weeks import clash

ROOM_FLOOR = 20.0  # What an event's price for having no room decays to.
ROOM_WEIGHT = 3  # An event with no room counts as this many clashes, for its step and for its share of the turns.


@inlined
def _change_room_price(search: Search, index: int, change: float) -> None:
    search.events[index].room_price += change
    search.totals[NOW].penalty += change * is_roomless(search, index)


@helper
def _update_multipliers(search: Search) -> None:
    """All decay towards their floors. A clash raises that of its two requests, and lacking a room the event's."""
    control = search.control
    multipliers, floors, decay = search.multipliers, search.floors, np.float32(control.multiplier_decay)
    for pair in range(control.pair_count):
        multipliers[pair] += decay * (floors[pair] - multipliers[pair])
    for index in range(control.first_teacher):
        if search.tallies[index].faults:
            price_clashes(search, index, control.multiplier_step)
            recount_student(search, index)
    for index in range(control.event_count):
        rise = ROOM_WEIGHT * control.multiplier_step * is_roomless(search, index)
        _change_room_price(search, index, rise + decay * (ROOM_FLOOR - search.events[index].room_price))
    control.steps += control.request_count >> 4


@inlined
def next_in_turn(search: Search) -> int:
    """While clashes are priced the events take turns, and after each round the multipliers change."""
    control = search.control
    control.cursor += 1
    if control.cursor >= control.event_count:
        control.cursor = 0
        _update_multipliers(search)
        begin(search)
    return control.cursor


@helper
def next_roomless(search: Search) -> int:
    """One of the events that lack a room. There must be some. Its multiplier rises first."""
    control = search.control
    index, seen = random_below(search.random, control.event_count), 0
    while not is_roomless(search, index):
        index, seen = index + 1 if index + 1 < control.event_count else 0, seen + 1
    control.steps += 2 + (seen >> 5)
    _change_room_price(search, index, ROOM_WEIGHT * control.multiplier_step)
    begin(search)
    return index


@helper
def next_clash(search: Search) -> int:
    """Of the next student with a clash, one of the requests in it, or -1. Their multipliers rise first."""
    control, chosen, seen = search.control, -1, 0
    for _ in range(control.first_teacher):
        control.clash_cursor = control.clash_cursor + 1 if control.clash_cursor + 1 < control.first_teacher else 0
        seen += 1
        if search.tallies[control.clash_cursor].faults:
            break
    student = search.tallies[control.clash_cursor]
    control.steps += 4 + (seen >> 5)
    price_clashes(search, control.clash_cursor, control.multiplier_step)
    recount_student(search, control.clash_cursor)
    begin(search)
    seen = 0
    for index in range(student.members, student.members_end):
        option = search.options[search.seats[index].option]
        for other in range(student.members, student.members_end):
            row = search.options[search.seats[other].option].row
            if option.missing != 0 if index == other else clash(search, option.row, row):
                seen += 1
                chosen = chosen if random_below(search.random, seen) else index
    return chosen
