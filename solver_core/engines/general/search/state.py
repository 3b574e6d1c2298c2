"""The smallest changes to a search. Each can be rolled back, and after `recount_touched` the totals are right."""

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.general.search.lookups import (
    disturbance,
    find_choice,
    option_cost,
    room_cost,
    room_record,
    seat_disturbance,
    size_cost,
    tie_broken,
)
from solver_core.engines.general.search.records import (
    BEFORE,
    NO_OPTION,
    NOW,
    OWN_ROW,
    PAIR_WIDTH,
    Placements,
    Record,
    Search,
)
from solver_core.engines.general.search.weeks import (
    STUDENT,
    TEACHER,
    clash,
    draw_up_student,
    draw_up_teacher,
    refresh_options,
    week_cost,
)
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.kernels import group_cost, group_excess, overlap
from solver_core.model import NO_ROOM
from solver_core.rules import NO_LIMIT

MISSING_SHARE = 0.1  # Of a request's price, for a seat in an unplaced section, besides its multiplier.


@inlined
def touch(search: Search, index: int) -> None:
    tally, control = search.tallies[index], search.control
    tally.stale = True
    if tally.stamp != control.stamp:
        tally.stamp, tally.was_cost, tally.was_faults = control.stamp, tally.cost, tally.faults
        tally.was_penalty = tally.penalty
        search.touched[control.touched] = index
        control.touched += 1


@inlined
def _set_cost(search: Search, tally: Record, cost: float) -> None:
    search.totals[NOW].soft_cost += cost - tally.cost
    tally.cost, tally.stale = cost, False


@inlined
def _count_overlaps(search: Search, first: Record, second: Record) -> int:
    count = 0
    for part in range(first.parts, first.parts_end):
        time = search.event_times[search.links[part]]
        for other in range(second.parts, second.parts_end):
            other_time = search.event_times[search.links[other]]
            if search.links[part] != search.links[other]:
                count += overlap(search.rules, time, other_time)
    return count


@helper
def price_clashes(search: Search, index: int, step: float) -> tuple[int, float]:
    """A student's clashes and their price. Each costs the multiplier of its requests, which first rises by `step`.

    A seat in an unplaced section counts as a request's clash with itself, or students would flee there.
    """
    student, count, price = search.tallies[index], 0, 0.0
    for first in range(student.members, student.members_end):
        seat = search.seats[first]
        option = search.options[seat.option]
        if option.missing:
            own = seat.pairs + (first - student.members & PAIR_WIDTH - 1)
            search.multipliers[own] += step
            count += 1
            price += MISSING_SHARE * search.requests[first].price + search.multipliers[own]
        for second in range(first + (option.overlapping == 0), student.members_end):
            other_seat = search.seats[second]
            other = search.options[other_seat.option]
            if clash(search, option.row, other.row):
                clashes = _count_overlaps(search, option, other) >> (first == second)
                pair = seat.pairs + (second - student.members & PAIR_WIDTH - 1)
                search.multipliers[pair] += step * clashes
                search.multipliers[other_seat.pairs + (first - student.members & PAIR_WIDTH - 1)] = search.multipliers[
                    pair
                ]
                count += clashes
                price += clashes * search.multipliers[pair]
    return count, price


@helper
def recount_student(search: Search, index: int) -> None:
    student, totals = search.tallies[index], search.totals[NOW]
    clashes, penalty = 1 if draw_up_student(search, index) else 0, 0.0
    if clashes and search.control.relaxed:
        clashes, penalty = price_clashes(search, index, 0.0)
    _set_cost(search, student, week_cost(search, OWN_ROW, STUDENT))
    totals.clashes += clashes - student.faults
    totals.penalty += penalty - student.penalty
    student.faults, student.penalty = clashes, penalty
    search.control.steps += 1 + search.control.week_chunks


@helper
def _recount_other(search: Search, index: int) -> None:
    tally, control, cost = search.tallies[index], search.control, 0.0
    control.steps += 2
    if index < control.first_section:
        draw_up_teacher(search, index)
        cost = week_cost(search, OWN_ROW, TEACHER)
        control.steps += control.week_chunks
    elif index < control.first_peers:
        size = search.sections[index - control.first_section].size
        for link in range(tally.members, tally.members_end):
            event, time = search.events[search.links[link]], search.event_times[search.links[link]]
            cost += 0.0 if event.room == NO_ROOM else size_cost(search, time, event.room, size)
    elif index < control.first_group:
        fewest, most = NO_LIMIT, 0
        for link in range(tally.members, tally.members_end):
            size = search.sections[search.links[link]].size
            fewest, most = min(fewest, size), max(most, size)
        cost = control.uneven * (most - fewest)
    else:
        group = index - control.first_group
        excess = group_excess(search.rules, group, search.event_times, -1, NO_TIME)
        broken = excess > 0 and search.rules.group_weights[group] < 0
        cost = 0.0 if search.rules.group_weights[group] < 0 else group_cost(search.rules, group, excess)
        search.totals[NOW].broken += broken - tally.faults
        tally.faults = broken
        control.steps += 6
    _set_cost(search, tally, cost)


@helper
def recount_touched(search: Search) -> None:
    control = search.control
    for position in range(control.touched):
        index = search.touched[position]
        if search.tallies[index].stale and index < control.first_teacher:
            recount_student(search, index)
        elif search.tallies[index].stale:
            _recount_other(search, index)


@inlined
def toggle_room(search: Search, room: int, number: int) -> None:
    time, start = search.times[number], room * search.control.room_words
    for word in range(time.words, time.words_end):
        search.room_busy[start + word] ^= search.footprints[time.footprint + word - time.words]


@helper
def _vacate(search: Search, index: int) -> None:
    event = search.events[index]
    if event.room != NO_ROOM:
        toggle_room(search, event.room, search.event_times[index])
        earlier = search.rooms[event.room].first_event
        if earlier == index:
            search.rooms[event.room].first_event = event.next_in_room
        else:
            while search.events[earlier].next_in_room != index:
                earlier = search.events[earlier].next_in_room
            search.events[earlier].next_in_room = event.next_in_room
    event.room, search.event_times[index] = NO_ROOM, NO_TIME


@helper
def _occupy(search: Search, index: int, time: int, room: int) -> None:
    """The event must have been vacated."""
    event = search.events[index]
    event.room, search.event_times[index] = room, time
    if room != NO_ROOM:
        toggle_room(search, room, time)
        event.next_in_room, search.rooms[room].first_event = search.rooms[room].first_event, index
    section = search.sections[event.section]
    section.capacity = section.most
    for link in range(section.parts, section.parts_end):
        used = search.events[search.links[link]].room
        if used != NO_ROOM:
            section.capacity = min(section.capacity, search.rooms[used].seats)
    refresh_options(search, event.section)
    search.control.steps += 1 + section.options_end - section.options


@helper
def _count_place(search: Search, index: int, sign: int) -> None:
    """Add (1) or take away (-1) what follows from the event's time and room alone, and its wishes on pairs."""
    event, totals, time = search.events[index], search.totals[NOW], search.event_times[index]
    totals.disturbance += sign * disturbance(event, time, event.room)
    if time == NO_TIME:
        totals.unplaced += sign
        totals.penalty += sign * event.price
        return
    cost = search.choices[find_choice(search, index, time)].cost
    if event.room != NO_ROOM:
        cost += room_cost(search, room_record(search, event, event.room), time)
    elif event.needs_room:
        totals.roomless += sign
        totals.penalty += sign * event.room_price
    for link in range(event.ties, event.ties_end):
        if search.rules.link_weights[link] > 0 and tie_broken(search, link, time, event.room):
            cost += search.rules.link_weights[link]
    totals.soft_cost += sign * cost
    search.control.steps += 1 + (event.ties_end - event.ties >> 3)


@helper
def set_place(search: Search, index: int, time: int, room: int) -> None:
    """The place must be free. The event's students are left for `settle_students`."""
    event, control = search.events[index], search.control
    if event.stamp != control.stamp:
        event.stamp, event.evicted = control.stamp, False
        event.was_time, event.was_room = search.event_times[index], event.room
        search.moved[control.moved] = index
        control.moved += 1
    _count_place(search, index, -1)
    _vacate(search, index)
    _occupy(search, index, time, room)
    _count_place(search, index, 1)
    if control.largest_size >= 0:
        touch(search, control.first_section + event.section)
    if time != event.was_time and time != NO_TIME:
        touch_around(search, index)


@helper
def touch_around(search: Search, index: int) -> None:
    """Touch an event's instructors and its constraints on days."""
    event, control = search.events[index], search.control
    for link in range(event.teachers, event.teachers_end):
        touch(search, control.first_teacher + search.links[link])
    for link in range(event.groups, event.groups_end):
        touch(search, control.first_group + search.rules.event_groups[link])


@helper
def _move_seat(search: Search, index: int, option: int) -> None:
    request, seat = search.requests[index], search.seats[index]
    old, new, course = search.options[seat.option], search.options[option], search.courses[request.course]
    if seat.option == NO_OPTION:
        course.waiting -= 1
        last = search.rosters[course.roster + course.waiting]
    else:
        old.size -= 1
        last = search.rosters[old.roster + old.size]
    search.rosters[request.position], search.requests[last].position = last, request.position
    if option == NO_OPTION:
        request.position = course.roster + course.waiting
        course.waiting += 1
    else:
        request.position = new.roster + new.size
        new.size += 1
    search.rosters[request.position], seat.option = index, option
    for link in range(old.sections, old.sections_end):
        search.sections[search.links[link]].size -= 1
    for link in range(new.sections, new.sections_end):
        search.sections[search.links[link]].size += 1


@inlined
def _count_seat(search: Search, request: Record, number: int, sign: int) -> None:
    totals, control, option = search.totals[NOW], search.control, search.options[number]
    totals.disturbance += sign * seat_disturbance(request, number)
    totals.soft_cost += sign * option_cost(search, request, number)
    if number == NO_OPTION:
        totals.distance += sign * request.priority
        totals.penalty += sign * request.price
    for link in range(option.sections, option.sections_end):
        if control.largest_size >= 0:
            touch(search, control.first_section + search.links[link])
        if search.sections[search.links[link]].peers >= 0:
            touch(search, control.first_peers + search.sections[search.links[link]].peers)


@helper
def set_seat(search: Search, index: int, option: int) -> None:
    request, control = search.requests[index], search.control
    if request.stamp != control.stamp:
        request.stamp, request.was_option = control.stamp, search.seats[index].option
        search.reseated[control.reseated] = index
        control.reseated += 1
    _count_seat(search, request, search.seats[index].option, -1)
    _move_seat(search, index, option)
    _count_seat(search, request, option, 1)
    touch(search, request.student)
    control.steps += 2


@inlined
def copy_totals(search: Search, target: int, source: int) -> None:
    to, of = search.totals[target], search.totals[source]
    to.distance, to.unplaced, to.disturbance = of.distance, of.unplaced, of.disturbance
    to.clashes, to.broken, to.roomless = of.clashes, of.broken, of.roomless
    to.soft_cost, to.penalty = of.soft_cost, of.penalty


@inlined
def begin(search: Search) -> None:
    control = search.control
    control.stamp += 1
    control.moved = control.reseated = control.touched = 0
    copy_totals(search, BEFORE, NOW)


@inlined
def energy_change(search: Search) -> float:
    now, before, control = search.totals[NOW], search.totals[BEFORE], search.control
    return (
        (now.penalty - before.penalty)
        + control.soft_scale * (now.soft_cost - before.soft_cost)
        + control.disturbance_price * (now.disturbance - before.disturbance)
    )


@helper
def roll_back(search: Search) -> None:
    control = search.control
    for position in range(control.moved):
        _vacate(search, search.moved[position])
    for position in range(control.moved):
        event = search.events[search.moved[position]]
        _occupy(search, search.moved[position], event.was_time, event.was_room)
    for position in range(control.reseated):
        _move_seat(search, search.reseated[position], search.requests[search.reseated[position]].was_option)
    for position in range(control.touched):
        tally = search.tallies[search.touched[position]]
        tally.cost, tally.penalty, tally.faults = tally.was_cost, tally.was_penalty, tally.was_faults
    copy_totals(search, NOW, BEFORE)


@helper
def go_to(search: Search, placements: Placements) -> None:
    """Take up a timetable, and count it afresh with the prices as they now are."""
    totals, control = search.totals[NOW], search.control
    begin(search)
    totals.distance = totals.unplaced = totals.disturbance = totals.clashes = totals.broken = totals.roomless = 0
    totals.soft_cost = totals.penalty = 0.0
    for index in range(control.event_count):
        _vacate(search, index)
    for index in range(control.event_count):
        if search.events[index].timed:
            _occupy(search, index, placements.times[index], placements.rooms[index])
            _count_place(search, index, 1)
    for index in range(control.request_count):
        if search.seats[index].option != placements.options[index]:
            _move_seat(search, index, placements.options[index])
        _count_seat(search, search.requests[index], placements.options[index], 1)
    for index in range(control.tally_count):
        tally = search.tallies[index]
        tally.cost, tally.penalty, tally.faults = 0.0, 0.0, 0
        if control.largest_size >= 0 or not control.first_section <= index < control.first_peers:
            touch(search, index)
    recount_touched(search)
    control.steps += control.request_count
    begin(search)


@helper
def copy_out(search: Search, placements: Placements) -> None:
    control = search.control
    for index in range(control.event_count):
        placements.times[index], placements.rooms[index] = search.event_times[index], search.events[index].room
    for index in range(control.request_count):
        placements.options[index] = search.seats[index].option
    control.steps += control.event_count + control.request_count >> 4
