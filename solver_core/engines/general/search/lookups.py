"""What a place or a seat costs, and whether it is allowed. Asking changes nothing."""

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.general.search.records import (
    NEW_ROOM,
    NEW_SEAT,
    NEW_TIME,
    NO_OPTION,
    Record,
    Search,
)
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.kernels import pair_broken
from solver_core.engines.general.tables.pairs import NOTHING
from solver_core.model import NO_ROOM


@inlined
def disturbance(event: Record, time: int, room: int) -> int:
    if event.given_time == NO_TIME:
        return 0
    return NEW_TIME if time != event.given_time else NEW_ROOM if room != event.given_room else 0


@inlined
def seat_disturbance(request: Record, option: int) -> int:
    return NEW_SEAT * ((request.given_option != NO_OPTION) & (option != request.given_option))


@inlined
def option_cost(search: Search, request: Record, option: int) -> float:
    is_second = (option != NO_OPTION) & (search.options[option].course != request.course)
    return search.control.second_choice * is_second


@inlined
def is_missed(search: Search, course: int) -> bool:
    """Whether the course could seat more than it does."""
    return search.courses[course].waiting > search.courses[course].hopeless


@inlined
def may_lack_room(search: Search, event: Record) -> bool:
    return (search.control.relaxed & event.droppable) != 0


@inlined
def is_roomless(search: Search, index: int) -> bool:
    """Whether it has a time, but not the room that it needs."""
    event = search.events[index]
    return event.room == NO_ROOM and event.needs_room != 0 and search.event_times[index] != NO_TIME


@inlined
def is_full(search: Search, option: int, held: int) -> bool:
    """Whether one of its sections has no seat for a student who now has the option `held`."""
    own, other = search.options[option], search.options[held]
    for link in range(own.sections, own.sections_end):
        section = search.sections[search.links[link]]
        seated = section.size
        for kept in range(other.sections, other.sections_end):
            seated -= search.links[kept] == search.links[link]
        if seated >= section.capacity:
            return True
    return False


@helper
def find_choice(search: Search, index: int, time: int) -> int:
    """The event's choice of that time, or -1."""
    low, high = search.events[index].times, search.events[index].times_end
    while low < high:
        middle = low + high >> 1
        if search.choices[middle].time == time:
            return middle
        low, high = (middle + 1, high) if search.choices[middle].time < time else (low, middle)
    return -1


@inlined
def size_cost(search: Search, time: int, room: int, size: int) -> float:
    control = search.control
    cost = search.size_costs[min(size, control.largest_size) * control.room_count + room]
    return cost.once + cost.hourly * search.rules.busy_hours[time]


@inlined
def room_record(search: Search, event: Record, room: int) -> Record:
    index = event.room_costs + room
    for link in range(event.named, event.named_end):
        if search.links[link] == room:
            index = event.named_costs + link - event.named
    return search.room_costs[index]


@inlined
def room_cost(search: Search, cost: Record, time: int) -> float:
    return cost.once + cost.hourly * search.rules.busy_hours[time]


@inlined
def tie_broken(search: Search, link: int, time: int, room: int) -> bool:
    """Whether an event in this place would break one of its pair constraints."""
    other = search.rules.link_events[link]
    rule = search.rules.link_rules[link]
    return pair_broken(search.rules, rule, time, room, search.event_times[other], search.events[other].room)


@inlined
def is_about_rooms(search: Search, link: int) -> bool:
    return search.rules.room_tests[search.rules.link_rules[link]] != NOTHING
