"""A search on times alone, among events that can never overlap: those tied by a hard rule or by a student.

With no rooms or seats to keep, a move is some thirty times as quick as a chain. A waiting event takes a time and ejects
those in its way, by the Metropolis rule on their weights.
"""

import math

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined, kernel
from solver_core.engines.compiling.primitives import random_below, random_unit, signed
from solver_core.engines.compiling.vectors import filled, store
from solver_core.engines.general.search.energies import ENERGIES, add_row, load_times
from solver_core.engines.general.search.records import Record, Records, Search, record
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.kernels import in_table
from solver_core.engines.general.tables.pairs import OVERLAPPING

AWAY_TURNS = 2  # In which an ejected event may not go back. Most moves would otherwise undo the last.
# By event. `rivals` may never overlap it, and are a range of the array of that name. `waiting` is a list apart.
KNOT = record(floats="weight", ints="time last_time away_turns waiting", ranges="rivals")


@inlined
def _neighbour(search: Search, knots: Records, rivals: np.ndarray, index: int, turn: int) -> tuple[int, int]:
    """An event, and the table of the times that it bars. For a mere wish the event is -1."""
    event = search.events[index]
    link = event.ties + turn
    if link >= event.ties_end:
        return signed(rivals[knots[index].rivals + link - event.ties_end]), OVERLAPPING
    is_hard = search.rules.link_weights[link] < 0
    return signed(search.rules.link_events[link]) if is_hard else -1, 2 * search.rules.link_rules[link]


@inlined
def _neighbour_count(event: Record, knot: Record) -> int:
    return event.ties_end - event.ties + knot.rivals_end - knot.rivals


@helper
def _weigh_blockers(search: Search, knots: Records, rivals: np.ndarray, index: int) -> None:
    """Put into `time_field` the weight of those in the way of each time."""
    event = search.events[index]
    count = _neighbour_count(event, knots[index])
    for link in range(event.chunks, event.chunks_end):
        store(search.time_field, search.links[link], filled(load_times(search.lanes, 0), 0))
    for turn in range(count):
        other, table = _neighbour(search, knots, rivals, index, turn)
        if other >= 0 and knots[other].time != NO_TIME:
            add_row(search, event, ENERGIES, table, knots[other].time, knots[other].weight)
    search.control.steps += 2 + (count * (4 + event.chunks_end - event.chunks) >> 5)


@kernel
def untangle(search: Search, knots: Records, rivals: np.ndarray, waiting: int, temperature: float, turns: int) -> int:
    """Give waiting events turns. Returns how many still wait."""
    for _ in range(turns):
        if not waiting:
            break
        position = random_below(search.random, waiting)
        index = knots[position].waiting
        event, knot = search.events[index], knots[index]
        _weigh_blockers(search, knots, rivals, index)
        allowance = knot.weight - temperature * math.log(random_unit(search.random))
        barred, knot.away_turns = knot.last_time if knot.away_turns else NO_TIME, max(0, knot.away_turns - 1)
        seen = 0
        for turn in range(event.times, event.times_end):
            time = search.choices[turn].time
            if search.time_field[time >> 3, time & 7] <= allowance and time != barred:
                seen += 1
                knot.time = knot.time if random_below(search.random, seen) else time
        if seen:
            waiting -= 1
            knots[position].waiting = knots[waiting].waiting
        for turn in range(_neighbour_count(event, knot) if seen else 0):
            other, table = _neighbour(search, knots, rivals, index, turn)
            rival = knots[max(0, other)]
            if other >= 0 and rival.time != NO_TIME and in_table(search.rules, table, knot.time, rival.time):
                rival.last_time, rival.time, rival.away_turns = rival.time, NO_TIME, AWAY_TURNS
                knots[waiting].waiting = other
                waiting += 1
    return waiting


@kernel
def go_back(search: Search, knots: Records, rivals: np.ndarray) -> int:
    """Those that can return to their times in the timetable do so. Returns how many did."""
    count = 0
    for index in range(search.control.event_count):
        time = search.event_times[index]
        if time != NO_TIME and knots[index].time != time:
            _weigh_blockers(search, knots, rivals, index)
            if not search.time_field[time >> 3, time & 7]:
                knots[index].time = time
                count += 1
    return count
