"""The collectives as they are shown: each event's distribution over (time, room) choices."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver_core.model import Time


@dataclass(frozen=True, eq=False)
class Choices:
    """Event e's choices are offsets[e]:offsets[e + 1], ordered by time. They stay the same throughout a run."""

    offsets: np.ndarray  # int64
    times: np.ndarray  # int32 indices into `table`
    rooms: np.ndarray  # int32, or NO_ROOM
    table: tuple[Time, ...]


@dataclass(frozen=True, eq=False)
class Pressure:
    """How far the Lagrange multipliers of each thing's constraints stand above their resting value, summed."""

    events: np.ndarray
    instructors: np.ndarray
    rooms: np.ndarray


class Distribution(NamedTuple):
    times: np.ndarray  # Indices into `Choices.table`.
    rooms: np.ndarray
    probabilities: np.ndarray


@dataclass(frozen=True, eq=False)
class Collectives:
    """Every event's distribution at one epoch. The arrays are its own, and never change."""

    choices: Choices
    probabilities: np.ndarray  # float16, one for each choice.
    pressure: Pressure | None = None  # The paper's method has no multipliers.

    def of(self, event: int) -> Distribution:
        own = slice(self.choices.offsets[event], self.choices.offsets[event + 1])
        return Distribution(
            self.choices.times[own], self.choices.rooms[own], self.probabilities[own].astype(np.float32)
        )


def narrowed(probabilities: np.ndarray) -> np.ndarray:
    """NumPy is twenty times slower to narrow a number that underflows, so those become 0 first."""
    return (probabilities * (probabilities >= np.finfo(np.float16).smallest_normal)).astype(np.float16)
