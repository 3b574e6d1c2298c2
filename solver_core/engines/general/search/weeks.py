"""Kernels on a person's week: a row of bits, which is the union of the rows of their classes' times."""

from solver_core.engines.compiling.jit import helper, inlined
from solver_core.engines.compiling.primitives import lowest_bit
from solver_core.engines.compiling.vectors import lanes_below, loader, store
from solver_core.engines.general.search.records import (
    BLANK_ROW,
    CLASH_ROW,
    OWN_ROW,
    WEEK_LANES,
    Record,
    Search,
)
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.model.calendar import HALF_HOUR

STUDENT, TEACHER = 0, 1
load_words = loader(WEEK_LANES)


@inlined
def unite(search: Search, target: int, first: int, second: int) -> None:
    weeks, chunks = search.weeks, search.control.week_chunks
    for chunk in range(chunks):
        both = load_words(weeks, first * chunks + chunk) | load_words(weeks, second * chunks + chunk)
        store(weeks, target * chunks + chunk, both)


@inlined
def clash(search: Search, first: int, second: int) -> bool:
    weeks, chunks, clear = search.weeks, search.control.week_chunks, 15
    for chunk in range(chunks):
        both = load_words(weeks, first * chunks + chunk) & load_words(weeks, second * chunks + chunk)
        clear &= lanes_below(both & load_words(weeks, CLASH_ROW * chunks + chunk), 1)
    return clear != 15


@inlined
def day_key(search: Search, row: int, date: Record) -> int:
    """A bit for each busy hour, then one for each chance of lunch that a class spoils."""
    control = search.control
    return search.weeks[row * control.week_chunks + (date.word >> 2), date.word & 3] >> date.shift & control.key_mask


@inlined
def day_number(control: Record, key: int) -> int:
    """The busy hours, and above them a bit for having no lunch."""
    return key & (1 << control.hour_bits) - 1 | (key & control.lunch_bits == control.lunch_bits) << control.hour_bits


@inlined
def day_cost(search: Search, key: int, kind: int) -> float:
    control = search.control
    return float(search.day_costs[kind << control.hour_bits + 1 | day_number(control, key)])


@inlined
def week_cost(search: Search, row: int, kind: int) -> float:
    cost = 0.0
    for index in range(search.control.date_count):
        date = search.dates[index]
        cost += date.share * day_cost(search, day_key(search, row, date), kind)
    return cost


@helper
def join_fragments(search: Search, hours: int, count: int) -> None:
    """Mark those of these hours in OWN_ROW that are busy only through several of the first `count` noted times."""
    control, rules = search.control, search.rules
    while hours:
        hour = lowest_bit(hours)
        hours &= hours - 1
        begins = control.opens + 60 * hour
        for index in range(control.date_count):
            date, minutes = search.dates[index], 0
            for position in range(count):
                time = search.noted[position]
                if rules.days[time] >> date.day & 1 and rules.weeks[time] & date.weeks:
                    minutes += max(0, min(rules.ends[time], begins + 60) - max(rules.starts[time], begins))
            if minutes >= HALF_HOUR:
                search.weeks[OWN_ROW * control.week_chunks + (date.word >> 2), date.word & 3] |= 1 << date.shift + hour


@inlined
def note_times(search: Search, first: int, end: int, count: int) -> int:
    """Add the times of a range of events to the `count` that are noted. Returns the new count."""
    for link in range(first, end):
        time = search.event_times[search.links[link]]
        search.noted[count] = time
        count += time != NO_TIME
    return count


@inlined
def draw_up_student(search: Search, index: int) -> bool:
    """Put a student's week in OWN_ROW. Returns whether anything in it clashes or, while relaxed, is unplaced."""
    student, relaxed, clashing, fragments, twice = search.tallies[index], search.control.relaxed, False, 0, 0
    unite(search, OWN_ROW, BLANK_ROW, BLANK_ROW)
    for request in range(student.members, student.members_end):
        option = search.options[search.seats[request].option]
        clashing |= clash(search, OWN_ROW, option.row) | (option.overlapping | option.missing & relaxed != 0)
        unite(search, OWN_ROW, OWN_ROW, option.row)
        twice |= option.twice | fragments & option.fragments
        fragments |= option.fragments
    if twice:
        count = 0
        for request in range(student.members, student.members_end):
            option = search.options[search.seats[request].option]
            count = note_times(search, option.parts, option.parts_end, count)
        join_fragments(search, twice, count)
    return clashing


@helper
def draw_up_teacher(search: Search, index: int) -> None:
    teacher, fragments, twice = search.tallies[index], 0, 0
    count = note_times(search, teacher.members, teacher.members_end, 0)
    unite(search, OWN_ROW, BLANK_ROW, BLANK_ROW)
    for position in range(count):
        time = search.times[search.noted[position]]
        unite(search, OWN_ROW, OWN_ROW, time.row)
        twice |= fragments & time.fragments
        fragments |= time.fragments
    if twice:
        join_fragments(search, twice, count)


@helper
def refresh_options(search: Search, section: int) -> None:
    """Draw up the rows of the options that have this section."""
    for link in range(search.sections[section].options, search.sections[section].options_end):
        option = search.options[search.links[link]]
        option.missing = option.overlapping = option.fragments = option.twice = 0
        unite(search, option.row, BLANK_ROW, BLANK_ROW)
        for part in range(option.parts, option.parts_end):
            number = search.event_times[search.links[part]]
            if number == NO_TIME:
                option.missing = True
                continue
            time = search.times[number]
            option.overlapping |= clash(search, option.row, time.row)
            unite(search, option.row, option.row, time.row)
            option.twice |= option.fragments & time.fragments
            option.fragments |= time.fragments


@inlined
def draw_up_others(search: Search, request: int, row: int, base: int) -> None:
    """Put into `row` the week of the student's other requests, with the row `base`."""
    weeks, chunks, own = search.weeks, search.control.week_chunks, search.seats[request]
    for chunk in range(chunks):
        words = load_words(weeks, base * chunks + chunk)
        for other in range(own.siblings, own.siblings_end):
            option = search.seats[other].option * (other != request)
            words |= load_words(weeks, search.options[option].row * chunks + chunk)
        store(weeks, row * chunks + chunk, words)
