"""Choosing students' sections, for events that stand still."""

import math

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import random_below, random_unit
from solver_core.engines.general.search.lookups import is_full, is_missed, option_cost, seat_disturbance
from solver_core.engines.general.search.records import (
    BLANK_ROW,
    FIRST_SCRATCH_ROW,
    NO_OPTION,
    NOW,
    OWN_ROW,
    TRIAL_ROW,
    Record,
    Search,
)
from solver_core.engines.general.search.state import (
    energy_change,
    recount_student,
    recount_touched,
    set_seat,
    touch,
    touch_around,
)
from solver_core.engines.general.search.weeks import STUDENT, clash, draw_up_others, unite, week_cost
from solver_core.engines.general.tables.building import NO_TIME

SEATING_NODES = 400  # Enough to try every seating of an ordinary student, and a bound for an extraordinary one.
VOLUNTEERS = 4
LUCK = 5.0  # In soft units, how much better than expected the reseating after a move may turn out.
MOST_WAITING = 24  # Of a course's unmet requests, those that a move tries to seat beyond its free seats.


@inlined
def _option_price(search: Search, request: Record, option: int) -> float:
    control = search.control
    cost = control.soft_scale * option_cost(search, request, option)
    return cost + control.disturbance_price * seat_disturbance(request, option)


@inlined
def _is_open(search: Search, option: Record, week: int) -> bool:
    return not (option.missing or option.overlapping or clash(search, option.row, week))


@helper
def seat_student(search: Search, index: int, crowding: float, noise: float) -> None:
    """Give a student the best sections that do not clash, by branch and bound.

    A full one costs `crowding`, and is left overfull.
    """
    student, control, path = search.tallies[index], search.control, search.path
    count, most_nodes = student.members_end - student.members, SEATING_NODES
    for level in range(count):
        request, held = search.requests[student.members + level], search.seats[student.members + level].option
        options = request.options_end - request.options
        most_nodes += options
        path[level].first = random_below(search.random, options) if held == NO_OPTION else 0
        for turn in range(options):
            if search.links[request.options + turn] == held:
                path[level].first = turn
    unite(search, FIRST_SCRATCH_ROW, BLANK_ROW, BLANK_ROW)
    path[0].price, path[0].cursor = 0.0, 0
    least, depth, nodes = math.inf, 0, 0
    while depth >= 0 and (nodes < most_nodes or least == math.inf):
        node, week = path[depth], FIRST_SCRATCH_ROW + depth
        if depth == count:
            total = node.price + control.soft_scale * week_cost(search, week, STUDENT)
            if noise > 0:
                total += noise * random_unit(search.random)
            if total < least:
                least = total
                for level in range(count):
                    path[level].best_option = path[level].option
            depth -= 1
            continue
        request, held = search.requests[student.members + depth], search.seats[student.members + depth].option
        options, turn = request.options_end - request.options, node.cursor
        if turn > options:
            depth -= 1
            continue
        node.cursor += 1
        nodes += 1
        option, price = NO_OPTION, request.price
        if turn < options:
            option = search.links[request.options + turn + node.first - options * (turn + node.first >= options)]
            if not _is_open(search, search.options[option], week):
                continue
            price = 0.0
            if option != held and is_full(search, option, held):
                # Where a course has no seat to spare, someone else must go without.
                course = search.courses[search.options[option].course]
                newcomer = search.options[held].course != search.options[option].course
                price = (
                    crowding if not (newcomer and course.oversubscribed) else 1.01 * control.request_price - 3 * noise
                )
        price += node.price + _option_price(search, request, option)
        if price < least:
            node.option = option
            depth += 1
            path[depth].price, path[depth].cursor = price, 0
            unite(search, week + 1, week, search.options[option].row)
    control.steps += nodes
    for level in range(count):
        if path[level].best_option != search.seats[student.members + level].option:
            set_seat(search, student.members + level, path[level].best_option)


@helper
def random_member(search: Search, section: Record, turn: int) -> int:
    """The request at a place in the section's rosters, taken one after another."""
    for link in range(section.options, section.options_end):
        option = search.options[search.links[link]]
        if turn < option.size:
            return search.rosters[option.roster + turn]
        turn -= option.size
    return -1


@inlined
def _has_section(search: Search, option: Record, section: int) -> bool:
    found = False
    for link in range(option.sections, option.sections_end):
        found |= search.links[link] == section
    return found


@helper
def relieve(search: Search, index: int) -> None:
    """Bring a section down to its capacity, by moving students to other sections where they can go."""
    section, control = search.sections[index], search.control
    while section.size > section.capacity:
        leaver, target, least, volunteers = -1, NO_OPTION, math.inf, 0
        offset = random_below(search.random, section.size)
        for turn in range(section.size):
            member = random_member(search, section, (offset + turn) % section.size)
            request, held = search.requests[member], search.seats[member].option
            control.steps += 1
            if request.price < least:
                leaver, target, least = member, NO_OPTION, request.price
            drawn_up = False
            for link in range(request.options, request.options_end):
                number = search.links[link]
                option = search.options[number]
                if is_full(search, number, held) or _has_section(search, option, index):
                    continue
                if not drawn_up:
                    draw_up_others(search, member, OWN_ROW, BLANK_ROW)
                    drawn_up = True
                control.steps += 1
                if not _is_open(search, option, OWN_ROW):
                    continue
                volunteers += 1
                unite(search, TRIAL_ROW, OWN_ROW, option.row)
                change = week_cost(search, TRIAL_ROW, STUDENT) - search.tallies[request.student].cost
                change = control.soft_scale * change + _option_price(search, request, number)
                change -= _option_price(search, request, held)
                if change < least:
                    leaver, target, least = member, number, change
            if volunteers >= VOLUNTEERS:
                break
        set_seat(search, leaver, target)


@helper
def relieve_all(search: Search) -> None:
    """Relieve every section that this move has added a student to or given a new room, and update the totals."""
    control = search.control
    for position in range(control.moved):
        relieve(search, search.events[search.moved[position]].section)
    for position in range(control.reseated):
        option = search.options[search.seats[search.reseated[position]].option]
        for link in range(option.sections, option.sections_end):
            if search.sections[search.links[link]].size > search.sections[search.links[link]].capacity:
                relieve(search, search.links[link])
    recount_touched(search)


@inlined
def wants_seating(search: Search, student: Record) -> bool:
    """Whether a section of theirs is unplaced, or they lack a course that could seat more."""
    for index in range(student.members, student.members_end):
        option = search.seats[index].option
        if search.options[option].missing:
            return True
        if option == NO_OPTION and is_missed(search, search.requests[index].course):
            return True
    return False


@inlined
def _admit(search: Search, index: int, section: Record) -> None:
    """Seat an unmet request in the section if there is a seat, whatever clashes."""
    request = search.requests[index]
    for link in range(request.options, request.options_end):
        option = search.links[link]
        for own in range(section.options, section.options_end):
            if search.links[own] == option and not is_full(search, option, NO_OPTION):
                set_seat(search, index, option)
                return


@inlined
def _touch_students(search: Search, index: int) -> None:
    """Those of a moved event, and some who wait for its course."""
    event = search.events[index]
    section = search.sections[event.section]
    if search.event_times[index] != event.was_time:
        if search.event_times[index] == NO_TIME:
            touch_around(search, index)
        for link in range(section.options, section.options_end):
            option = search.options[search.links[link]]
            for position in range(option.roster, option.roster + option.size):
                touch(search, search.requests[search.rosters[position]].student)
    course = search.courses[section.course]
    if is_missed(search, section.course):
        offset = random_below(search.random, course.waiting)
        for turn in range(min(course.waiting, max(0, section.capacity - section.size) + MOST_WAITING)):
            request = search.rosters[course.roster + (offset + turn) % course.waiting]
            if search.control.relaxed:
                _admit(search, request, section)
            else:
                touch(search, search.requests[request].student)


@helper
def settle_students(search: Search, crowding: float, allowance: float) -> bool:
    """Reseat those who must be after events have moved. Gives up once the energy looks sure to rise by `allowance`."""
    control, totals = search.control, search.totals[NOW]
    for position in range(control.moved):
        _touch_students(search, search.moved[position])
    recount_touched(search)
    for position in range(0 if control.relaxed else control.touched):
        index = search.touched[position]
        student = search.tallies[index]
        if index < control.first_teacher and (student.faults or wants_seating(search, student)):
            if totals.broken or energy_change(search) + control.reseat_cost * totals.clashes > allowance + LUCK:
                return False
            seat_student(search, index, crowding, 0.0)
            recount_student(search, index)
    relieve_all(search)
    return totals.broken == 0
