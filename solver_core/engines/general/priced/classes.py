"""The classes' choices and links, cut down to those that can matter."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from solver_core.engines.compiling.jit import helper, kernel
from solver_core.engines.compiling.primitives import lowest_bit
from solver_core.engines.general.tables.building import Rules, Tables
from solver_core.engines.general.tables.domains import Domains
from solver_core.engines.general.tables.kernels import column_of
from solver_core.engines.general.tables.pairs import HARD
from solver_core.engines.general.tables.references import Reference
from solver_core.engines.general.tables.times import WORD, joined, offsets_of

_MOST_PASSES = 8


class Rooms(NamedTuple):
    """Class c's are offsets[c]:offsets[c + 1]. Here every class lists its own, so none are shared."""

    offsets: np.ndarray
    numbers: np.ndarray
    costs: np.ndarray

    @classmethod
    def of(cls, domains: Domains) -> "Rooms":
        lists = list(map(domains.rooms_of, range(len(domains.list_numbers))))
        return cls(
            offsets_of([len(each.rooms) for each in lists]),
            joined((each.rooms for each in lists), np.int32),
            joined((each.costs for each in lists), np.float64),
        )


class Classes(NamedTuple):
    size: int
    # As in `Domains` and `Rooms`.
    time_offsets: np.ndarray
    times: np.ndarray
    time_costs: np.ndarray
    room_offsets: np.ndarray
    rooms: np.ndarray
    room_costs: np.ndarray
    # The same times as bits: by class, the words that hold any, and the index in `times` of each word's first.
    word_offsets: np.ndarray
    words: np.ndarray
    masks: np.ndarray
    word_firsts: np.ndarray
    hard_ends: np.ndarray  # Where each class's hard links end.
    link_tables: np.ndarray  # By link, where its rule's first table begins in `Rules.columns`.
    cheapest_rooms: np.ndarray
    floors: np.ndarray  # The least that each class can cost.


def make_classes(
    tables: Tables, time_costs: np.ndarray, rooms: Rooms, kept: np.ndarray, checkpoint: Callable[[], None]
) -> tuple[Classes, Rules]:
    """The costs replace those of the domains. `kept` has a time, or NO_TIME, that each class must not lose."""
    domains, rules, count = tables.domains, tables.rules, len(kept)
    owners = np.repeat(np.arange(count), np.diff(domains.time_offsets))
    every = _classes(tables, rules, np.ones(len(owners), np.bool_), time_costs, rooms)
    needed = np.ones(len(rules.link_events), np.uint8)
    for _ in range(_MOST_PASSES):
        checkpoint()
        if not _tighten(Reference(every), Reference(rules)):
            break
    word_of = np.searchsorted(every.word_firsts, np.arange(len(owners)), "right") - 1
    left = (every.masks[word_of] >> domains.times % WORD & 1 == 1) | (domains.times == kept[owners])
    checkpoint()
    _find_needed(Reference(_classes(tables, rules, left, time_costs, rooms)), Reference(rules), needed)
    links = needed == 1
    rules = rules._replace(
        link_offsets=offsets_of(links)[rules.link_offsets],
        link_events=rules.link_events[links],
        link_rules=rules.link_rules[links],
        link_weights=rules.link_weights[links],
    )
    return _classes(tables, rules, left, time_costs, rooms), rules


def _classes(tables: Tables, rules: Rules, left: np.ndarray, time_costs: np.ndarray, rooms: Rooms) -> Classes:
    domains = tables.domains
    count, times, offsets = len(domains.time_offsets) - 1, domains.times[left], offsets_of(left)[domains.time_offsets]
    owners = np.repeat(np.arange(count), np.diff(offsets))
    firsts = np.flatnonzero(np.diff(owners * rules.word_count + times // WORD, prepend=-1))
    cheapest_rooms = _least(rooms.costs, rooms.offsets)
    return Classes(
        count,
        offsets,
        times,
        time_costs[left],
        *rooms,
        np.searchsorted(firsts, offsets),
        times[firsts] // WORD,
        np.bitwise_or.reduceat(1 << times.astype(np.int64) % WORD, firsts),
        firsts,
        rules.link_offsets[:-1] + np.diff(offsets_of(rules.link_weights == HARD)[rules.link_offsets]),
        (2 * rules.word_count * rules.link_rules).astype(np.int32),
        cheapest_rooms,
        cheapest_rooms + _least(time_costs[left], offsets),
    )


def _least(costs: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    least, has_any = np.zeros(len(offsets) - 1), np.diff(offsets) > 0
    least[has_any] = np.minimum.reduceat(costs, offsets[:-1][has_any])
    return least


@kernel
def _tighten(classes: Any, rules: Any) -> int:
    """Clear the bits of times that no complete timetable has: with no room open, or ruled out by all of another's.

    A class never loses its last times. There is then no complete timetable, and the search decides who stays out.
    """
    changes = 0
    for event in range(classes.size):
        for link in range(rules.link_offsets[event] - 1, classes.hard_ends[event]):
            left = lost = 0
            for at in range(classes.word_offsets[event], classes.word_offsets[event + 1]):
                barred = _barred(classes, rules, event, link, at)
                left |= classes.masks[at] & ~barred
                lost |= barred
            if left and lost:
                changes += 1
                for at in range(classes.word_offsets[event], classes.word_offsets[event + 1]):
                    classes.masks[at] &= ~_barred(classes, rules, event, link, at)
    return changes


@helper
def _barred(classes: Any, rules: Any, event: int, link: int, at: int) -> Any:
    """The link before the class's first stands for its rooms' bookings."""
    barred, word = classes.masks[at], classes.words[at]
    if link < rules.link_offsets[event]:
        for choice in range(classes.room_offsets[event], classes.room_offsets[event + 1]):
            barred &= ~rules.open_times[(classes.rooms[choice] + 1) * rules.word_count + word]
        return barred
    other, column = rules.link_events[link], column_of(rules, 2 * rules.link_rules[link], word)
    for other_at in range(classes.word_offsets[other], classes.word_offsets[other + 1]):
        mask = classes.masks[other_at]
        while mask and barred:
            barred &= rules.bits[column + classes.words[other_at] * WORD + lowest_bit(mask)]
            mask &= mask - 1
    return barred if classes.word_offsets[other] < classes.word_offsets[other + 1] else 0


@kernel
def _find_needed(classes: Any, rules: Any, needed: np.ndarray) -> None:
    """A link is needed if some times of its two classes can break it."""
    for event in range(classes.size):
        for link in range(rules.link_offsets[event], rules.link_offsets[event + 1]):
            other, broken = rules.link_events[link], 0
            for at in range(classes.word_offsets[event], classes.word_offsets[event + 1]):
                column = column_of(rules, 2 * rules.link_rules[link] + 1, classes.words[at])
                for choice in range(classes.time_offsets[other], classes.time_offsets[other + 1]):
                    if broken:
                        break
                    broken = rules.bits[column + classes.times[choice]] & classes.masks[at]
            needed[link] = broken != 0
