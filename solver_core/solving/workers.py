"""A search thread's link to its run: budget, pausing, slowing, reporting and exchanging timetables."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from solver_core.engines.distributions import Collectives
from solver_core.engines.settings import Settings
from solver_core.engines.worker import CollectivesSource, Phase, Rank
from solver_core.foreground import give_way
from solver_core.model import Timetable
from solver_core.solving.candidates import Candidate
from solver_core.solving.history import Recorder
from solver_core.solving.stages import StageRecorder

LIVE_FRAME_SECONDS = 0.035
LIVE_FRAME_SHARE, UNWATCHED_SHARE = 0.04, 0.005  # Of the lead thread's time.
KEPT_PER_WORKER = 8


class CutShort(Exception):
    """Raised in set-up when the run is stopped or out of time."""


class RunState:
    """What a run's threads share, guarded by `changed`."""

    def __init__(self, settings: Settings, stages: StageRecorder | None = None) -> None:
        self.settings = settings
        self.changed = threading.Condition()
        self.recorder = Recorder()
        self.stages = stages
        self.workers: list[RunWorker] = []
        self.phase: Phase | None = None
        self.best: Candidate | None = None
        self.seconds_to_feasible: float | None = None
        self.searching = False
        self.stopped = False
        self.paused = False
        self.steps = 0
        self.watched: tuple[int, ...] = ()
        self.pace: float | None = None  # Epochs a second, at most.
        self.slowing = False  # The first thread is waiting to keep to the pace, and the others with it.
        self.work_cutoff = math.inf
        self._counted = 0.0
        self._running_since: float | None = None

    @property
    def seconds(self) -> float:
        with self.changed:
            return self._counted + (0 if self._running_since is None else time.perf_counter() - self._running_since)

    def update(self) -> None:
        """After any change to who may run: start or stop the clock, and wake those who wait."""
        with self.changed:
            self._counted = self.seconds
            running = self.searching and not (self.paused or self.slowing)
            self._running_since = time.perf_counter() if running else None
            self.changed.notify_all()

    def stop(self) -> None:
        with self.changed:
            self.stopped = True
            self.changed.notify_all()

    def checkpoint(self) -> None:
        give_way()
        if self.stopped or (not self.settings.work and self.seconds >= self.settings.seconds):
            raise CutShort


class RunWorker:
    """The `Worker` that a run gives each of its search threads."""

    def __init__(self, state: RunState, index: int) -> None:
        self.index = index
        self.count = state.settings.thread_count
        self.random = np.random.default_rng([state.settings.seed, index])
        self.work = 0.0
        self.best: Candidate | None = None
        self.kept: deque[Candidate] = deque(maxlen=KEPT_PER_WORKER)
        self.finished = False
        self._state = state
        self._unshown: tuple[int, CollectivesSource] | None = None
        self._hurried: tuple[int, CollectivesSource] | None = None  # The newest frame, if parts may be old.
        self._next_live_frame = 0.0
        self._entropy = 0.0  # Of the newest kept frame, for an engine that does not count its own.
        self._last_epoch_at = time.perf_counter()
        self._trades: dict[int, Any] = {}
        self._round = 0

    @property
    def budget(self) -> float:
        return self._state.settings.work or self._state.settings.seconds

    @property
    def spent(self) -> float:
        return self.work if self._state.settings.work else self._state.seconds

    @property
    def progress(self) -> float:
        return min(1.0, self.spent / self.budget)

    @property
    def best_rank(self) -> Rank | None:
        return self.best.rank if self.best else None

    @property
    def watched(self) -> tuple[int, ...]:
        return self._state.watched

    @property
    def is_hurried(self) -> bool:
        return not (self._state.paused or self._state.pace or self.finished)

    def spend(self, work: float) -> None:
        self.work += work

    def proceed(self) -> bool:
        state = self._state
        if state.paused or state.slowing:
            self._unshown = self._unshown or self._hurried
            self._show_collectives(keep=False)
            with state.changed:
                state.changed.wait_for(lambda: state.stopped or not (state.paused or state.slowing) or self._may_step())
        return not state.stopped and self.spent < self.budget and self.work <= state.work_cutoff

    def _may_step(self) -> bool:
        # Under a work budget the lead may be waiting to trade, so the others keep up with it.
        return self._state.steps > 0 and (self.index == 0 or self._round < self._state.workers[0]._round)

    def epoch(
        self,
        phase: Phase,
        utility: float,
        temperature: float,
        entropy: float = math.nan,
        collectives: CollectivesSource | None = None,
    ) -> None:
        if self.index:
            return
        state = self._state
        if collectives is None:
            self._show_collectives(keep=True)
            self._hurried = None
        else:
            self._unshown = state.recorder.epochs, collectives
            due = state.recorder.frame_is_due()
            if due or time.perf_counter() >= self._next_live_frame:
                self._show_collectives(keep=due, count_entropy=math.isnan(entropy) and (due or not self.is_hurried))
            entropy = self._entropy if math.isnan(entropy) else entropy
        with state.changed:
            state.phase = phase
            state.steps = max(0, state.steps - 1)
            best = (state.best.rank.distance, state.best.rank.soft_cost) if state.best else (math.nan, math.nan)
            if state.stages:
                state.stages.note(state.recorder.epochs, state.best)
            state.recorder.add_row(state.seconds, phase, utility, temperature, entropy, *best)
        if state.pace:
            self._keep_pace()

    def _keep_pace(self) -> None:
        state = self._state
        self._show_collectives(keep=False)
        with state.changed:
            state.slowing = True
            state.update()
            while state.pace and not (state.stopped or state.paused):
                if (left := self._last_epoch_at + 1 / state.pace - time.perf_counter()) <= 0:
                    break
                state.changed.wait(left)
            state.slowing = False
            state.update()
        self._last_epoch_at = time.perf_counter()

    def _show_collectives(self, *, keep: bool, count_entropy: bool = False) -> None:
        if self._unshown is None:
            return
        (epoch, source), self._unshown = self._unshown, None
        self._hurried = (epoch, source) if self.is_hurried else None
        began, worked = time.perf_counter(), time.thread_time()
        collectives = source()
        if count_entropy:
            self._entropy = _mean_entropy(collectives)
        share = LIVE_FRAME_SHARE if self.watched else UNWATCHED_SHARE
        self._next_live_frame = began + max(LIVE_FRAME_SECONDS, (time.thread_time() - worked) / share)
        with self._state.changed:
            self._state.recorder.add_frame(epoch, collectives, keep=keep)

    def improves(self, rank: Rank) -> bool:
        return self.best is None or rank < self.best.rank

    def offer(self, rank: Rank, build: Callable[[], Timetable]) -> None:
        if not self.improves(rank):
            return
        state = self._state
        self.best = Candidate(rank, self.work, self.index, build)
        with state.changed:
            if state.best is None or self.best < state.best:
                state.best = self.best
            if not rank.distance and not rank.unplaced and state.seconds_to_feasible is None:
                state.seconds_to_feasible = state.seconds
        if not any(rank):
            self.end_run()

    def keep_alternative(self, rank: Rank, build: Callable[[], Timetable]) -> None:
        self.kept.append(Candidate(rank, self.work, self.index, build))

    def end_run(self) -> None:
        with self._state.changed:
            if self._state.settings.work:
                self._state.work_cutoff = min(self._state.work_cutoff, math.nextafter(self.work, -math.inf))
            else:
                self._state.stopped = True
            self._state.changed.notify_all()

    def trade(self, offering: Any) -> list[Any]:
        state = self._state
        others = [worker for worker in state.workers if worker is not self]
        with state.changed:
            self._round += 1
            self._trades[self._round] = offering
            self._trades.pop(self._round - 2, None)
            state.changed.notify_all()
            if not state.settings.work:
                return [worker._trades[worker._round] for worker in others if worker._round]
            state.changed.wait_for(
                lambda: state.stopped or all(worker.finished or worker._round >= self._round for worker in others)
            )
            return [worker._trades[self._round] for worker in others if self._round in worker._trades]

    def finish(self) -> None:
        with self._state.changed:
            self.finished = True
            self._state.changed.notify_all()
        self._unshown = self._unshown or self._hurried
        self._show_collectives(keep=True)


@cache
def _entropy_terms() -> np.ndarray:
    """−p ln p for each float16 from 0 to 1, by its bits."""
    chances = np.arange(1, np.float16(1).view(np.uint16) + 1, dtype=np.uint16).view(np.float16).astype(np.float32)
    return np.append(np.float32(0), -chances * np.log(chances))


def _mean_entropy(collectives: Collectives) -> float:
    terms = _entropy_terms().take(collectives.probabilities.view(np.uint16), mode="clip")
    return float(terms.sum()) / max(1, len(collectives.choices.offsets) - 1)
