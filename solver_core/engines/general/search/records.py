"""A term and its timetable as arrays of records, for the kernels.

A field `x` with a twin `x_end` is a range, of `links` unless a comment says otherwise. A `was_x` holds what a move
must restore if it is rejected, and is current while the record's `stamp` is the move's. Times are numbered.
"""

from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solver_core.engines.general.tables.building import Rules

Records: TypeAlias = Any  # A structured array.
Record: TypeAlias = Any  # One of its elements, whose fields in a kernel are attributes.

NO_OPTION = 0  # The option of an unmet request. It has no sections.
PAIR_WIDTH = 64
DAY_CACHE_BITS, GUMBELS = 13, 1 << 12
WEEK_LANES, TIME_LANES, SHAPE_LANES = 4, 8, 8
NOW, BEFORE, BEST = range(3)
# Rows of `weeks`. Those from FIRST_SCRATCH_ROW on are scratch, and the times' and options' follow them.
BLANK_ROW, CLASH_ROW, OWN_ROW, TRIAL_ROW, FIRST_SCRATCH_ROW = range(5)
# A repair's disturbance: a new room is less than a new time, and a student's new section far less than either.
NEW_ROOM, NEW_TIME, NEW_SEAT = 100, 150, 1


def record(*, longs: str = "", floats: str = "", shorts: str = "", ints: str = "", ranges: str = "") -> np.dtype:
    """`shorts` are floats of 32 bits."""
    bounds = " ".join(name + end for name in ranges.split() for end in ("", "_end"))
    kinds = ((longs, np.int64), (floats, np.float64), (shorts, np.float32), (f"{ints} {bounds}", np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `words` is a range of a room's words, which `footprints` has from `footprint` on. `shape` is its place in `shapes`.
TIME = record(ints="row shape fragments footprint", ranges="words dates")
DATE = record(longs="weeks", floats="share", ints="day word shift")  # Dates that look alike are one.
# `times` is a range of `choices`, `ties` and `groups` of the rules' arrays, and `blocks` of the vectors of `shapes`.
# `chunks` are the vectors of `time_field` that hold its times. `captive` events have a student who cannot avoid both.
# Its `named` rooms have costs of their own, from `named_costs` on. Those up to `favoured_end` are tried before `rooms`.
# A `droppable` one can always be left unplaced. `room_price` is its multiplier for having a time but no room.
EVENT = record(
    longs="stamp",
    floats="price weight room_price",
    ints="was_time room was_room given_time given_room section timed needs_room pinned droppable evicted next_in_room "
    "room_costs room_ties cheap_end named_costs favoured_end wished_time",
    ranges="times chunks dates blocks rooms named teachers captive ties groups",
)
CHOICE = record(floats="cost", ints="time doomed")  # Doomed: it leaves no time for an event that is tied to it.
ROOM = record(ints="seats first_event")
ROOM_COST = record(shorts="hourly once spare_features")  # `once` is infinite where the room is not allowed.
SECTION = record(ints="course size capacity most peers flexible", ranges="parts options")
COURSE = record(ints="waiting hopeless oversubscribed roster")
# A way to take a course. `fragments` and `twice` are hours that one, and two, of its events partly fill.
OPTION = record(ints="row course size roster missing overlapping fragments twice", ranges="sections parts")
# Requests are sorted by student. What the inner loops read is in a seat, whose `siblings` are the student's requests.
# From `pairs` on, `multipliers` has one for each sibling. Beyond PAIR_WIDTH of them, they are shared.
SEAT = record(ints="option pairs", ranges="siblings")
REQUEST = record(
    longs="stamp",
    floats="price weight",
    ints="was_option given_option student course priority position captive",
    ranges="options",
)
# A cost that is counted afresh when a move touches it. In turn, the members are a student's requests, an instructor's
# events, a section's events, and sections that should be of one size. Last come the constraints on days.
TALLY = record(
    longs="stamp", floats="cost was_cost penalty was_penalty", ints="stale faults was_faults", ranges="members"
)
CANDIDATE = record(floats="energy", ints="blockers")
NODE = record(floats="price", ints="cursor first option best_option")
TOTALS = record(longs="distance unplaced disturbance clashes broken roomless", floats="soft_cost penalty")
# While `relaxed`, students' clashes and events' lack of a room are priced, and an unplaced section keeps its students.
CONTROL = record(
    longs="stamp steps moves hour_bits key_mask lunch_bits week_chunks shape_blocks time_chunks room_words",
    floats="temperature draw_temperature soft_scale disturbance_price request_price block_price second_choice uneven "
    "multiplier_step multiplier_decay clash_share strict_share seating_share room_share trouble_share "
    "reseat_risk reseat_cost",
    ints="moved reseated touched longest longest_chain repairing relaxed drawing cursor clash_cursor "
    "troubles opens largest_size first_teacher first_section first_peers first_group "
    "event_count request_count date_count room_count tally_count flexible_count pair_count",
)


class Search(NamedTuple):
    # What never changes, and all threads share.
    rules: Rules
    times: Records
    dates: Records
    choices: Records
    room_costs: Records  # From an event's `room_costs` on, by room. Then the named rooms'.
    size_costs: Records  # By a section's size, up to `control.largest_size`, and by room.
    links: np.ndarray
    footprints: np.ndarray
    binding: np.ndarray  # By pair rule: whether one event can seldom move without the other.
    flexible: np.ndarray  # The requests that have several options.
    floors: np.ndarray  # What each multiplier decays to.
    lanes: np.ndarray  # A byte's bits as a vector.
    shapes: np.ndarray  # What a time adds to the key of each of its dates.
    day_costs: np.ndarray
    gumbels: np.ndarray
    # The timetable.
    event_times: np.ndarray
    events: Records
    rooms: Records
    room_busy: np.ndarray
    sections: Records
    courses: Records
    options: Records
    seats: Records
    multipliers: np.ndarray
    requests: Records
    rosters: np.ndarray  # The requests in each option, and each course's unmet ones.
    weeks: np.ndarray  # Rows of bits: a key for each date, then the moments at which classes can clash.
    tallies: Records
    totals: Records  # NOW, BEFORE and BEST.
    control: Records
    random: np.ndarray
    # What the current move has changed.
    moved: np.ndarray
    reseated: np.ndarray
    touched: np.ndarray
    # Scratch.
    day_keys: np.ndarray  # A cache: for these keys of a date, `day_rows` has what each shape would add to its cost.
    day_rows: np.ndarray
    day_field: np.ndarray
    time_field: np.ndarray
    time_weights: np.ndarray
    noted: np.ndarray
    candidates: Records
    path: Records
    troubles: np.ndarray


SHARED_BY_THREADS = Search._fields[: Search._fields.index("event_times")]


class Placements(NamedTuple):
    """A timetable in the search's own numbers."""

    times: np.ndarray
    rooms: np.ndarray
    options: np.ndarray

    def copy(self) -> "Placements":
        return Placements(self.times.copy(), self.rooms.copy(), self.options.copy())


def consecutive(records: np.ndarray, field: str, counts: Sequence[int] | np.ndarray) -> int:
    """Give the records ranges of these lengths, one after another. Returns the total."""
    ends = np.cumsum(counts, dtype=np.int64)
    records[field], records[f"{field}_end"] = ends - counts, ends
    return int(np.sum(counts))


class Links:
    """Packs lists of numbers into one array. Equal lists share their place."""

    def __init__(self, checkpoint: Callable[[], None]) -> None:
        self._checkpoint = checkpoint
        self._values = array("i")
        self._starts: dict[tuple[int, ...], int] = {}

    def add(self, items: Iterable[int]) -> tuple[int, int]:
        items = tuple(items)
        start = self._starts.setdefault(items, len(self._values))
        if start == len(self._values):
            self._checkpoint()
            self._values.extend(items)
        return start, start + len(items)

    def add_array(self, items: np.ndarray) -> tuple[int, int]:
        """For a long list that is unlike the others."""
        self._values.frombytes(items.astype(np.int32).tobytes())
        return len(self._values) - len(items), len(self._values)

    def fill(self, records: np.ndarray, field: str, lists: Iterable[Iterable[int]]) -> None:
        set_ranges(records, field, map(self.add, lists))

    def array(self) -> np.ndarray:
        return np.array(self._values, np.int32)


def set_ranges(records: np.ndarray, field: str, ranges: Iterable[tuple[int, int]]) -> None:
    records[field], records[f"{field}_end"] = np.fromiter(chain.from_iterable(ranges), np.int32).reshape(-1, 2).T
