"""What dropping an event on each cell of the grid would do."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from solver_core.advice.editing.counts import Counts
from solver_core.advice.editing.draft import Draft
from solver_core.advice.edits import Editor
from solver_core.advice.patterns import pattern_names
from solver_core.advice.proposals import Effect
from solver_core.model import NO_ROOM, UNPLACED, Place, Time
from solver_core.rules import NO_LIMIT
from solver_core.wording import counted, event_names, place_name, signed

_NO_EFFECT = Effect()


class Verdict(IntEnum):
    """From the most welcome to the least."""

    HERE = 0
    FREE = 1
    LOSES = 2  # Some students would clash or not fit.
    DISPLACES = 3  # Other events would have to give way.
    BARRED = 4


class Drop(NamedTuple):
    verdict: Verdict
    time: Time  # The meeting pattern that the cell stands for, or UNPLACED if it has none there.
    room: int
    effect: Effect | None = None  # Exact. It is left for the drop itself where events give way or seats are short.
    displaced: tuple[int, ...] = ()
    lost: int = 0  # The requests lost or, where there is no effect, the seats that the room is short of.

    @property
    def label(self) -> str:
        """A few characters for the cell."""
        if self.verdict is Verdict.FREE and self.effect:
            return signed(self.effect.soft_cost)
        if self.verdict is Verdict.LOSES:
            return f"lose {self.lost}" if self.effect else f"{self.lost} short"
        if self.verdict is Verdict.DISPLACES:
            return f"bump {len(self.displaced)}"
        return "here" if self.verdict is Verdict.HERE else "×"


@dataclass
class _Trial:
    """A move that was played out. In another room that makes no difference to the seating, only its counts differ."""

    room: int
    seats: int
    draft: Draft
    lost: int
    counted: tuple[Counts, Effect] | None = None  # The counts are without those of the room.


class DropMap:
    """Cells are worked out when first asked for, so the cost follows what is on screen and not the number of rooms."""

    def __init__(self, editor: Editor, event: int) -> None:
        self.editor = editor
        self.event = event
        problem, options = editor.problem, editor.options
        self._here = editor.layout.place(event)
        self._section = problem.events[event].section
        self._times = frozenset(options.times(event))
        self._rooms = frozenset(options.rooms(event))
        self._seats_needed = editor.base.seats_needed(event)
        self._by_room = options.depends_on_room(event) or bool(problem.travel)
        self._trials: dict[Time, list[_Trial]] = {}
        self._room_counts: dict[tuple[int, int, int], Counts] = {}
        self._patterns: dict[tuple[int, int, int], tuple[list[Time], tuple[Time, ...]]] = {}
        self._cells: dict[tuple[tuple[Time, ...], int | None], Drop] = {}  # A pattern's days all give the same.
        self._verdicts: dict[tuple[Time, ...], dict[int, Verdict]] = {}
        self._drops: dict[tuple[Time, int], Drop] = {}
        self._time_obstacles = cache(lambda time: editor.layout.time_obstacles(event, time))
        self._busy_hours = cache(problem.calendar.busy_hours)
        self._cost_of = cache(editor.base.cost_of)

    def starts(self) -> list[tuple[int, int]]:
        """Each weekday and minute at which it may start."""
        return sorted({(day, time.start) for time in self._times for day in time.weekdays})

    def _patterns_at(self, weekday: int, minute: int, span: int) -> tuple[list[Time], tuple[Time, ...]]:
        """Those that start in the cell or, failing any, pass through it. And of them, the most like its present one."""
        if (weekday, minute, span) not in self._patterns:
            choices, cell = self.editor.problem.events[self.event].time_choices, Time.on([weekday], minute, span)
            times = list(filter(cell.overlaps, choices))
            times = [time for time in times if time in self._times] or times
            times = [time for time in times if time.start >= minute] or times
            likest = min(map(self._unlikeness, times), default=None)
            self._patterns[weekday, minute, span] = (
                times,
                tuple(time for time in times if self._unlikeness(time) == likest),
            )
        return self._patterns[weekday, minute, span]

    def _unlikeness(self, time: Time) -> tuple[bool, ...]:
        now = self._here.time
        return (time.shape != now.shape, time.days != now.days, time.weeks != now.weeks, time != now) if now else ()

    def at(self, weekday: int, minute: int, room: int | None, span: int = 60) -> Drop:
        """The best drop in a cell of `span` minutes that keeps its pattern. Given no room, it finds the best."""
        times = self._patterns_at(weekday, minute, span)[1]
        return self._cells.get((times, room)) or self._cells.setdefault((times, room), self._best_of(times, room))

    def verdicts(self, weekday: int, minute: int, span: int = 60) -> dict[int, Verdict]:
        """For each of its rooms, the verdict of `at`. It is much quicker, since it counts no costs."""
        times = self._patterns_at(weekday, minute, span)[1]
        if times not in self._verdicts:
            rows = [[self._verdict(time, room) for room in self._rooms] for time in times]
            self._verdicts[times] = dict(zip(self._rooms, map(min, zip(*rows, strict=True)), strict=False))
        return self._verdicts[times]

    def _best_of(self, times: tuple[Time, ...], room: int | None) -> Drop:
        if not times or (room is not None and room not in self._rooms):
            return Drop(Verdict.BARRED, times[0] if times else UNPLACED, NO_ROOM if room is None else room)
        if room is not None and len(times) == 1:
            return self.of_place(times[0], room)
        rooms = (self.editor.options.rooms(self.event) or (NO_ROOM,)) if room is None else (room,)
        return min((self.of_place(time, each) for time in times for each in rooms), key=self._rank)

    def ways(self, weekday: int, minute: int, room: int | None, span: int = 60) -> list[Drop]:
        """The best drop in the cell, and then one for each other pattern that it may have there."""
        best, (times, _) = self.at(weekday, minute, room, span), self._patterns_at(weekday, minute, span)
        return [best, *(self.of_place(time, best.room) for time in times if time != best.time and time in self._times)]

    def best(self, count: int) -> list[Drop]:
        """Of the drops that harm nobody, the best room at each of the best times, and then the next best rooms."""
        rooms, times = self.editor.options.rooms(self.event), self.editor.options.times(self.event)
        found: list[tuple[int, Drop]] = []
        for time in (time for time in times if not self._time_obstacles(time)):
            free = (self.of_place(time, room) for room in rooms if self._verdict(time, room) is Verdict.FREE)
            found += enumerate(sorted(free, key=self._rank)[:count])
        chosen = sorted(found, key=lambda each: (each[0], self._rank(each[1])))[:count]
        return sorted((drop for _, drop in chosen), key=self._rank)

    def _rank(self, drop: Drop) -> tuple[object, ...]:
        return drop.verdict, len(drop.displaced), drop.lost, drop.effect or _NO_EFFECT, drop.room != self._here.room

    def of_place(self, time: Time, room: int) -> Drop:
        drop = self._drops.get((time, room))
        if drop is None:
            drop = self._drops[time, room] = self._judge(time, room)
        return drop

    def _verdict(self, time: Time, room: int) -> Verdict:
        layout, event, options = self.editor.layout, self.event, self.editor.options
        if time.days and (time, room) == self._here:
            return Verdict.HERE
        if not self._is_allowed(time, room):
            return Verdict.BARRED
        is_taken = self._time_obstacles(time) or options.book.occupants(layout, event, time, room)
        if is_taken or (self._by_room and layout.room_obstacles(event, time, room)):
            is_barred = options.locked and not options.locked.isdisjoint(self._displaced(time, room))
            return Verdict.BARRED if is_barred else Verdict.DISPLACES
        is_free = options.holds(room, self._seats_needed) and not self._trial(time, room).lost
        return Verdict.FREE if is_free else Verdict.LOSES

    def _is_allowed(self, time: Time, room: int) -> bool:
        return time in self._times and room in self._rooms and not self.editor.options.book.is_booked(time, room)

    def _displaced(self, time: Time, room: int) -> tuple[int, ...]:
        layout = self.editor.layout
        in_way = self._time_obstacles(time).union(layout.room_obstacles(self.event, time, room))
        return tuple(layout.with_stranded(in_way, {self.event: Place(time, room)}))

    def _judge(self, time: Time, room: int) -> Drop:
        verdict = self._verdict(time, room)
        if verdict is Verdict.HERE:
            return Drop(verdict, time, room, _NO_EFFECT)
        if verdict >= Verdict.DISPLACES:
            return Drop(
                verdict, time, room, displaced=self._displaced(time, room) if self._is_allowed(time, room) else ()
            )
        if not self.editor.options.holds(room, self._seats_needed):
            return Drop(verdict, time, room, lost=self._seats_needed - self.editor.problem.rooms[room].seats)
        trial = self._trial(time, room)
        if trial.counted is None:
            counts = trial.draft.counts()
            trial.counted = counts - self._of_room(trial.draft, time, trial.room), trial.draft.effect(counts)
        counts, effect = trial.counted
        cost = self._cost_of(counts + self._of_room(trial.draft, time, room))
        return Drop(verdict, time, room, effect._replace(soft_cost=cost), lost=trial.lost)

    def _of_room(self, draft: Draft, time: Time, room: int) -> Counts:
        size = draft.sizes[self._section]
        if self._by_room:
            return draft.of_place(draft.layout, self.event, Place(time, room), size)
        key = room, size if draft.counting.by_size else 0, self._busy_hours(time)
        if key not in self._room_counts:
            self._room_counts[key] = draft.counting.of_room(self.event, time, room, size)
        return self._room_counts[key]

    def _trial(self, time: Time, room: int) -> _Trial:
        editor, problem = self.editor, self.editor.problem
        seats = problem.rooms[room].seats if room >= 0 and problem.policy.rooms_limit_seats else NO_LIMIT
        trials = self._trials.setdefault(time, [])
        for trial in trials:
            if seats == trial.seats or min(seats, trial.seats) >= trial.draft.seats_asked[self._section]:
                return trial
        draft = editor.rearranged({self.event: (time, room)})
        trials.append(_Trial(room, seats, draft, len(draft.lost())))
        return trials[-1]

    def explain(self, drop: Drop) -> str:
        """A sentence on what the drop would do, or why it cannot be made."""
        editor, problem, event = self.editor, self.editor.problem, self.event
        if drop.time not in problem.events[event].time_choices:
            patterns = "; or ".join(pattern_names(problem, event)[:4])
            return f"{problem.event_name(event)} cannot start then." + (f" It meets {patterns}." if patterns else "")
        if drop.verdict is Verdict.BARRED:
            return editor.refusal(event, drop.time, drop.room)
        where = place_name(problem, drop.time, drop.room)
        if drop.verdict is Verdict.HERE:
            return f"{where}: it is here now."
        if drop.verdict is Verdict.DISPLACES:
            return f"{where}: {editor.layout.obstacles_clause(event, drop.time, drop.room)}."
        if drop.effect is None:
            return f"{where}: the room is {counted(drop.lost, 'seat')} short for its {self._seats_needed} students."
        clashes = (
            editor.clashing_events(event, drop.time, drop.room) if drop.lost or problem.policy.clashes_priced else []
        )
        cause = f" Its students are also at {event_names(problem, clashes)} then." if clashes else ""
        return f"{where}: {drop.effect.words}.{cause}"
