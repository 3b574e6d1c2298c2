"""A .tim instance and its locks, as the arrays that kernels read."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver_core.engines.compiling.vectors import aligned_zeros, loader
from solver_core.model import Locks, Problem
from solver_core.model.tim import TIM_CALENDAR
from solver_core.rules import rulebook

DAYS = len(TIM_CALENDAR.days)
HOURS = TIM_CALENDAR.hours_per_day
SLOTS = TIM_CALENDAR.slot_count
ALL_SLOTS = (1 << SLOTS) - 1
SLOT_NUMBERS = {time: slot for slot, time in enumerate(TIM_CALENDAR.slots)}
WEEK_WIDTH = 48  # The slots, padded to whole vectors.
BLOCK_WORDS = 8
BLOCK_STUDENTS = 64 * BLOCK_WORDS
NONE = -1  # No slot, room or event.

# An event's worth is what leaving it out loses. Sums of worths order timetables as the competition does.
STUDENT_WORTH = 1 << 18
PIN_WORTH = 1 << 44

load_week = loader(WEEK_WIDTH)
load_block = loader(BLOCK_WORDS)


class Lists(NamedTuple):
    """List i is items[starts[i]:starts[i + 1]]."""

    starts: np.ndarray
    items: np.ndarray

    @classmethod
    def of(cls, lists: Sequence[Sequence[int] | np.ndarray]) -> "Lists":
        starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        return cls(starts, np.concatenate([np.empty(0, np.uint32), *(np.asarray(each, np.uint32) for each in lists)]))

    def row(self, index: int) -> np.ndarray:
        return self.items[self.starts[index] : self.starts[index + 1]]

    def owners(self) -> np.ndarray:
        """For each item, the list that it is in."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class Instance(NamedTuple):
    """By event, unless said otherwise."""

    sizes: np.ndarray
    worths: np.ndarray
    open_slots: np.ndarray  # A mask. It is empty for an event that fits nowhere.
    room_masks: np.ndarray  # Suitable rooms, in as many words as they need.
    attendance: np.ndarray  # Bit sets of students: row event × blocks + block.
    blocks: int
    room_count: int
    student_count: int
    students: Lists
    attended: Lists  # By student.
    rooms: Lists
    rivals: Lists  # Events that share a student with it.
    overlaps: np.ndarray  # For each of rivals.items, the number shared.
    earlier: Lists
    later: Lists
    mean_size: float  # At least 1. Temperatures, prices and weights are scaled by it.


def build_instance(problem: Problem, locks: Locks, pinned: frozenset[int]) -> Instance:
    count = len(problem.events)
    students = Lists.of([[problem.requests[each].student for each in own] for own in problem.course_requests])
    sizes = np.diff(students.starts)
    attended = Lists.of([[problem.requests[each].course for each in own] for own in problem.student_requests])
    rivals, overlaps = _rivals(students, attended)
    rooms = Lists.of(list(_suitable_rooms(problem, locks)))
    worths = sizes * STUDENT_WORTH + 1
    worths[list(pinned)] += PIN_WORTH
    blocks = max(1, -(-len(problem.students) // BLOCK_STUDENTS))
    return Instance(
        sizes=sizes,
        worths=worths,
        open_slots=_open_slots(problem, locks, pinned, rooms, rivals),
        room_masks=bit_sets(rooms, len(problem.rooms) // 64 + 1),
        attendance=bit_sets(students, blocks * BLOCK_WORDS).reshape(count * blocks, BLOCK_WORDS),
        blocks=blocks,
        room_count=len(problem.rooms),
        student_count=len(problem.students),
        students=students,
        attended=attended,
        rooms=rooms,
        rivals=rivals,
        overlaps=overlaps,
        earlier=Lists.of([event.after for event in problem.events]),
        later=Lists.of(problem.followers),
        mean_size=max(1.0, len(problem.requests) / max(1, count)),
    )


def _rivals(students: Lists, attended: Lists) -> tuple[Lists, np.ndarray]:
    weeks = np.split(attended.items, attended.starts[1:-1])
    rivals, overlaps = [], []
    for event in range(len(students.starts) - 1):
        shared = np.bincount(np.concatenate([[event], *(weeks[each] for each in students.row(event).tolist())]))
        shared[event] = 0
        rivals.append(np.flatnonzero(shared).astype(np.uint32))
        overlaps.append(shared[rivals[-1]].astype(np.uint32))
    return Lists.of(rivals), Lists.of(overlaps).items


def _suitable_rooms(problem: Problem, locks: Locks) -> Iterable[np.ndarray]:
    for event in range(len(problem.events)):
        rooms = np.array(rulebook(problem).rooms(event), np.uint32)
        yield rooms[rooms == locks.rooms[event]] if event in locks.rooms else rooms


def _open_slots(problem: Problem, locks: Locks, pinned: frozenset[int], rooms: Lists, rivals: Lists) -> np.ndarray:
    allowed = map(rulebook(problem).times, range(len(problem.events)))
    masks = np.array([sum(1 << SLOT_NUMBERS[time] for time in times) for times in allowed], np.int64)
    masks[np.diff(rooms.starts) == 0] = 0
    locked = {event: 1 << SLOT_NUMBERS[time] if time in SLOT_NUMBERS else 0 for event, time in locks.times.items()}
    for event, time in locked.items():
        masks[event] &= time
    for event in pinned.intersection(locked):
        time = locked[event]
        masks[rivals.row(event)] &= ~time
        masks[list(problem.events[event].after)] &= time - 1
        masks[list(problem.followers[event])] &= -2 * time
    return masks


def bit_sets(lists: Lists, words: int) -> np.ndarray:
    table = aligned_zeros(len(lists.starts) - 1, words, np.int64)
    members = lists.items.astype(np.int64)
    np.bitwise_or.at(table, (lists.owners(), members // 64), np.int64(1) << members % 64)
    return table


def slot_table(masks: np.ndarray) -> np.ndarray:
    """Masks of slots as rows of booleans, as wide as a week's vector."""
    return (masks[:, None] >> np.arange(WEEK_WIDTH) & 1).astype(bool)
