"""A run of the solver on worker threads."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from solver_core.engines.job import Job, make_job
from solver_core.engines.settings import Method, Mode, Settings
from solver_core.errors import InputError
from solver_core.garbage import without_collecting
from solver_core.model import NO_LOCKS, UNMET, Locks, Problem, Timetable
from solver_core.rules import score
from solver_core.solving.candidates import Candidate, pick_alternatives, verified
from solver_core.solving.engines import engine_for, ready_strategy
from solver_core.solving.history import thinned
from solver_core.solving.priority import lower_this_thread
from solver_core.solving.snapshots import History, Result, RunSummary, Scored, Snapshot, Status
from solver_core.solving.stages import StageRecorder
from solver_core.solving.workers import KEPT_PER_WORKER, CutShort, RunState, RunWorker

PUBLISH_SECONDS, PUBLISH_SHARE = 0.1, 0.02  # Scoring by the reference rules may take this much of one core.
STAGE_SECONDS, STAGE_SHARE = 0.2, 0.02
SOONER = 10  # Times as often, when the search is idle or has big news.
POLL_SECONDS = 0.04
STOPPED_ALTERNATIVES_SECONDS = 0.5  # Someone who presses Stop is waiting.
LAST_STAGES_SECONDS = 0.3  # For building, at the end, the stages that there was no time for.


class Run:
    """Starts at once. Every method may be called from any thread, and only `wait` and `result` block.

    One that is `paused` waits before its first epoch. `pace` is as for `set_pace`.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        *,
        start: Timetable | None = None,
        mode: Mode = Mode.CONTINUE,
        locks: Locks = NO_LOCKS,
        paused: bool = False,
        pace: float | None = None,
        low_priority: bool = False,
    ) -> None:
        settings = settings or Settings()
        if settings.method is Method.PAPER and not problem.policy.whole_events:
            raise InputError("The paper's method takes only .tim instances. Use auto or collectives for a quarter.")
        if start and (len(start.meeting_times), len(start.enrolments)) != (len(problem.events), len(problem.requests)):
            raise InputError("The timetable to start from belongs to another problem.")
        self._stages = StageRecorder(problem)
        self._state = RunState(settings, self._stages)
        self._state.paused, self._state.pace = paused, pace
        self._low_priority, self._event_count = low_priority, len(problem.events)
        self._status = Status.PREPARING
        self._was_stopped = False
        self._best: Scored | None = None
        self._recorded = self._history = History()
        self._published: deque[Candidate] = deque(maxlen=KEPT_PER_WORKER)
        self._result: Result | None = None
        self._error: BaseException | None = None
        self._done = threading.Event()
        self._supervisor = threading.Thread(
            target=self._supervise, args=(problem, settings, Mode(mode), start, locks), name="solver", daemon=True
        )
        self._supervisor.start()

    def pause(self) -> None:
        self._set_paused(True)

    def resume(self) -> None:
        self._set_paused(False)

    def step(self) -> None:
        """Run one more epoch, and stay paused."""
        self._set_paused(True, steps=1)

    def _set_paused(self, paused: bool, steps: int = 0) -> None:
        state = self._state
        with state.changed:
            state.paused = paused
            state.steps = state.steps + steps if steps else 0
            state.update()

    def set_pace(self, pace: float | None) -> None:
        """At most this many epochs a second, or full speed. The waiting is not charged to the budget."""
        with self._state.changed:
            self._state.pace = pace
            self._state.update()

    def watch(self, events: Iterable[int]) -> None:
        """Keep these events' distributions exact in every frame. It does not change the search."""
        self._state.watched = tuple(event for event in events if 0 <= event < self._event_count)

    def stop(self) -> None:
        """End soon, keeping the best timetable."""
        self._was_stopped = True
        self._state.stop()

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the run and its threads have ended."""
        if self._done.wait(timeout):
            self._supervisor.join()
        return self._done.is_set()

    def result(self) -> Result:
        """Wait for the end. An exception on a worker thread is raised here."""
        self.wait()
        if self._error:
            raise self._error
        assert self._result
        return self._result

    def snapshot(self) -> Snapshot:
        state = self._state
        with state.changed:
            status = Status.PAUSED if state.paused and self._status is Status.RUNNING else self._status
            progress = state.workers[0].progress if state.workers else 0.0
            return Snapshot(status, state.phase, state.seconds, progress, self._best, self._current_history())

    def _current_history(self) -> History:
        """The same object until something more is recorded."""
        recorded, stages, last = self._state.recorder.history(), self._stages.stages(), self._history
        if recorded is not self._recorded or stages != last.stages:
            self._recorded, self._history = recorded, replace(recorded, stages=stages)
        return self._history

    def _supervise(
        self, problem: Problem, settings: Settings, mode: Mode, start: Timetable | None, locks: Locks
    ) -> None:
        state = self._state
        try:
            if self._low_priority:
                lower_this_thread()
            strategy = ready_strategy(engine_for(problem))
            with state.changed:
                self._status, state.searching = Status.RUNNING, True
                state.update()
            try:
                with suppress(CutShort):
                    with without_collecting():
                        job = replace(make_job(problem, settings, mode, start, locks), checkpoint=state.checkpoint)
                        state.checkpoint()
                        search = strategy(job)
                    self._search(job, search)
            finally:
                with state.changed:
                    state.searching = False
                    state.update()
            with without_collecting():
                self._result = self._conclude(job)
        except BaseException as error:
            self._error = self._error or error
        finally:
            self._status = Status.FINISHED
            self._done.set()

    def _search(self, job: Job, search: Callable[[RunWorker], None]) -> None:
        state = self._state
        state.workers = [RunWorker(state, index) for index in range(job.settings.thread_count)]
        threads = [
            threading.Thread(target=self._work, args=(search, worker), name=f"solver {worker.index}", daemon=True)
            for worker in state.workers
        ]
        for thread in threads:
            thread.start()
        chores = [
            _Chore(self._stages.build_newest, STAGE_SECONDS, STAGE_SHARE),
            _Chore(lambda: self._publish(job), PUBLISH_SECONDS, PUBLISH_SHARE),
        ]
        try:
            for thread in threads:
                while thread.is_alive():
                    thread.join(POLL_SECONDS)
                    for chore in chores:
                        chore.do_if_due(sooner=state.paused or state.pace is not None or self._is_far_behind())
        finally:
            state.stop()
            for thread in threads:
                thread.join()

    def _work(self, search: Callable[[RunWorker], None], worker: RunWorker) -> None:
        try:
            if self._low_priority:
                lower_this_thread()
            with suppress(CutShort):
                search(worker)
            worker.finish()
        except BaseException as error:
            self._error = self._error or error
            self.stop()

    def _is_far_behind(self) -> bool:
        best = self._state.best
        return bool(best and (not self._published or best.rank.is_far_fuller_than(self._published[-1].rank)))

    def _publish(self, job: Job) -> None:
        candidate = self._state.best
        if candidate and not (self._published and self._published[-1] is candidate):
            self._best = verified(job, candidate.rank, candidate.build())
            self._published.append(candidate)

    def _conclude(self, job: Job) -> Result:
        state, settings = self._state, job.settings
        self._publish(job)
        found = self._has_found(job)
        best = self._best = self._best or Scored(job.start, score(job.problem, job.start))
        others = [*self._published, *(each for worker in state.workers for each in (worker.best, *worker.kept) if each)]
        seconds = STOPPED_ALTERNATIVES_SECONDS if self._was_stopped else math.inf
        alternatives = pick_alternatives(job, best.timetable, others, seconds)
        with state.changed:
            state.recorder.amend_best(best.score.rank[0], best.score.soft_cost)
            self._stages.note(max(0, state.recorder.epochs - 1), state.best)
        self._stages.build_rest(LAST_STAGES_SECONDS)
        figures = best.timetable.enrolments.count(UNMET), best.score.unplaced, best.score.soft_cost
        with state.changed:
            history = self._current_history()
        summary = RunSummary(
            1, settings.method, job.mode, settings.seed, state.seconds, *figures, thinned(history.trace)
        )
        work = sum(worker.work for worker in state.workers)
        history = replace(history, runs=(summary,))
        return Result(*best, state.seconds, state.seconds_to_feasible, work, alternatives, history, found)

    def _has_found(self, job: Job) -> bool:
        """The start itself counts only if the search had its say, or if it is the very timetable that was given."""
        if self._best is None:
            return False
        ended_by_itself = not self._was_stopped and self._state.workers[0].progress < 1
        lost_nothing = job.start == job.given and (self._state.recorder.epochs > 0 or not job.start.is_empty)
        best = self._best.timetable
        changed = bool(best.moved_from(job.start)) if job.mode is Mode.FRESH else best != job.start
        return changed or ended_by_itself or lost_nothing


class _Chore:
    """Something that the supervising thread does now and then, within a share of one core."""

    def __init__(self, do: Callable[[], None], rest: float, share: float) -> None:
        self._do, self._rest, self._share = do, rest, share
        self._last, self._cost = time.perf_counter(), 0.0

    def do_if_due(self, *, sooner: bool) -> None:
        if time.perf_counter() - self._last >= max(self._rest, self._cost / self._share) / (SOONER if sooner else 1):
            began = time.thread_time()
            self._do()
            self._last, self._cost = time.perf_counter(), time.thread_time() - began
