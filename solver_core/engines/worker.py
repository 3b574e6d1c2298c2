"""All that an engine knows of the run that it is part of."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple, Protocol

import numpy as np

from solver_core.engines.distributions import Collectives
from solver_core.model import Timetable

CollectivesSource = Callable[[], Collectives]


class Phase(IntEnum):
    """Projects store these numbers."""

    SAMPLING = 0
    COLLECTIVES = 1
    PLACING = 2
    POLISHING = 3
    REPAIRING = 4

    @property
    def label(self) -> str:
        return "Sampled collectives" if self is Phase.SAMPLING else self.name.capitalize()


class Rank(NamedTuple):
    """Lower is better. `distance` is weighted by priority. `moves` is the disturbance in a repair, and otherwise 0."""

    distance: int
    unplaced: int
    moves: float
    soft_cost: float

    def is_far_fuller_than(self, other: tuple[float, ...]) -> bool:
        """Whether it leaves out less than half as much."""
        return 2 * sum(self[:2]) < sum(other[:2])


class Worker(Protocol):
    """A search thread. It loops `while worker.proceed()`: a kernel call of at most some 40 ms, `spend` and `epoch`."""

    index: int
    count: int
    random: np.random.Generator
    work: float

    @property
    def budget(self) -> float:
        """In seconds, or in units of work."""

    @property
    def spent(self) -> float:
        """In the budget's unit. A search must take all its sense of time from here."""

    @property
    def progress(self) -> float:
        """The share of the budget spent."""

    @property
    def best_rank(self) -> Rank | None:
        """Of the timetables that this worker has offered."""

    @property
    def watched(self) -> tuple[int, ...]:
        """The events whose distributions must be exact in every frame."""

    @property
    def is_hurried(self) -> bool:
        """Otherwise the run is paused, slowed or over, and a frame may take its time."""

    def spend(self, work: float) -> None:
        """Count work done, from counts of operations alone. A unit should take roughly a second."""

    def proceed(self) -> bool:
        """Wait while the run is paused, then say whether to go on."""

    def epoch(
        self,
        phase: Phase,
        utility: float,
        temperature: float,
        entropy: float = ...,
        collectives: CollectivesSource | None = None,
    ) -> None:
        """Report an epoch. Only the first worker's are plotted. `collectives` is called on this thread, if at all."""

    def improves(self, rank: Rank) -> bool:
        """Whether a timetable of this rank is worth offering."""

    def offer(self, rank: Rank, build: Callable[[], Timetable]) -> None:
        """Report a valid timetable. `build` runs later on another thread, so it must own copies of what it reads."""

    def keep_alternative(self, rank: Rank, build: Callable[[], Timetable]) -> None:
        """Put a timetable forward as an alternative, such as the best of a search that is being abandoned."""

    def end_run(self) -> None:
        """Nothing better exists. Under a work budget the other workers first catch up, since one might tie sooner."""

    def trade(self, offering: Any) -> list[Any]:
        """Leave something that never changes, and get the other workers' newest.

        Under a work budget this waits for each one's of the same round, so workers should trade at the same marks.
        """
