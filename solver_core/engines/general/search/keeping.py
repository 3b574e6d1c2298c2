"""Kernels on whole timetables: taking one up, keeping the best, and listing what is still wrong."""

import math

import numpy as np

from solver_core.engines.compiling.jit import helper, inlined, kernel
from solver_core.engines.general.search.energies import count_blockers, remaining_energy, weigh_times
from solver_core.engines.general.search.lookups import disturbance, is_missed
from solver_core.engines.general.search.records import BEST, NO_OPTION, NOW, OWN_ROW, Placements, Search
from solver_core.engines.general.search.state import begin, copy_out, copy_totals, go_to
from solver_core.engines.general.search.weeks import day_key, day_number, draw_up_student, draw_up_teacher
from solver_core.engines.general.tables.building import NO_TIME

NEGLIGIBLE = 12.0  # In temperatures above the best choice. Such a choice is shown with probability zero.


@inlined
def is_valid(search: Search) -> bool:
    now = search.totals[NOW]
    return not (now.clashes or now.broken or now.roomless)


@inlined
def _fullness(search: Search, which: int) -> tuple[int, int, int]:
    totals = search.totals[which]
    return totals.distance, totals.unplaced, totals.disturbance * search.control.repairing


@inlined
def is_fuller(search: Search) -> bool:
    """Than the best, or in a repair as full and less disturbed."""
    return _fullness(search, NOW) < _fullness(search, BEST)


@helper
def keep_if_best(search: Search, best: Placements) -> None:
    cheaper = search.totals[NOW].soft_cost + 1e-6 < search.totals[BEST].soft_cost
    if is_fuller(search) or (cheaper and _fullness(search, NOW) == _fullness(search, BEST)):
        copy_totals(search, BEST, NOW)
        copy_out(search, best)


@inlined
def _is_missed(search: Search, index: int) -> bool:
    request = search.requests[index]
    return search.seats[index].option == NO_OPTION and is_missed(search, request.course)


@helper
def list_troubles(search: Search) -> int:
    """List unplaced events and, in a repair, moved ones. Unmet or moved requests follow, as -1 - request."""
    control, count = search.control, 0
    for index in range(control.event_count):
        event, time = search.events[index], search.event_times[index]
        moved = control.repairing and disturbance(event, time, event.room)
        if event.times < event.times_end and (time == NO_TIME or moved):
            search.troubles[count] = index
            count += 1
    for index in range(control.request_count):
        if search.seats[index].option == NO_OPTION or control.repairing:
            request = search.requests[index]
            moved = control.repairing and request.given_option > NO_OPTION
            moved = moved and search.seats[index].option != request.given_option
            if request.options < request.options_end and (_is_missed(search, index) or moved):
                search.troubles[count] = -1 - index
                count += 1
    control.steps += control.event_count + control.request_count >> 4
    control.troubles = count
    return count


@kernel
def load(search: Search, placements: Placements, best: Placements) -> None:
    go_to(search, placements)
    list_troubles(search)
    if is_valid(search):
        keep_if_best(search, best)


@kernel
def list_days(search: Search, days: np.ndarray) -> None:
    """The number of each date of each student, and then of each instructor."""
    control = search.control
    for person in range(control.first_section):
        if person < control.first_teacher:
            draw_up_student(search, person)
        else:
            draw_up_teacher(search, person)
        for date in range(control.date_count):
            days[person, date] = day_number(control, day_key(search, OWN_ROW, search.dates[date]))


@kernel
def list_probabilities(search: Search, events: np.ndarray, probabilities: np.ndarray) -> int:
    """For each choice of these events, the chance that it would now be drawn. Asking does not change the search.

    Returns the steps that it took.
    """
    control, candidates, steps = search.control, search.candidates, search.control.steps
    begin(search)
    for index in events:
        event, least, total = search.events[index], math.inf, 0.0
        count = event.times_end - event.times
        spare = count_blockers(search, index, not control.relaxed, False) + 2
        weigh_times(search, index, spare, not control.relaxed, control.block_price)
        for turn in range(count):
            if candidates[turn].energy < least + NEGLIGIBLE * control.draw_temperature:
                time = search.choices[event.times + turn].time
                candidates[turn].energy += remaining_energy(search, index, time, control.block_price)[1]
                least = min(least, candidates[turn].energy)
        for turn in range(count):
            excess = (candidates[turn].energy - least) / control.draw_temperature
            probabilities[event.times + turn] = math.exp(-excess) if excess < NEGLIGIBLE else 0.0
            total += probabilities[event.times + turn]
        for turn in range(count):
            probabilities[event.times + turn] /= total
    taken, control.steps = control.steps - steps, steps
    return taken
