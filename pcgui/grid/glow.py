"""A watched event's probabilities, as places to light up."""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from PySide6.QtGui import QColor

from pcgui.grid.sheet import Cell, Sheet
from pcgui.widgets.theme import blend, colours
from solver_core.model import NO_ROOM, Time

if TYPE_CHECKING:
    from solver_core.engines.distributions import Collectives

ANY_COLUMN = -1
MOST_CHOICES = 1500  # The likeliest. The rest would be too faint to see.
FAINTEST = 0.001  # As a share of the likeliest place.
LIGHT_RAMP = ("#fff0b8", "#ffcf4a", "#ff9d14", "#ee6400")
DARK_RAMP = ("#5c3a12", "#c26a0a", "#ffb224", "#fff4b8")


class Glow(NamedTuple):
    choices: tuple[tuple[Time, int, float], ...]  # A time, a room and their probability.

    @classmethod
    def of(cls, collectives: "Collectives", event: int) -> Self:
        times, rooms, chances = collectives.of(event)
        best = np.argsort(-chances)[:MOST_CHOICES]
        best = best[chances[best] > FAINTEST * chances.max(initial=0)]
        chosen = map(collectives.choices.table.__getitem__, times[best].tolist())
        return cls(tuple(zip(chosen, rooms[best].tolist(), chances[best].tolist(), strict=True)))

    def on(self, sheet: Sheet, event: int | None) -> list[tuple[Cell, int, float]]:
        """Each meeting's first cell and length, and its strength from 0 to 1. The strongest come last.

        Where the search chooses only the time of an event that takes a room, the column is ANY_COLUMN.
        """
        chances: dict[tuple[Cell, int], float] = {}
        takes_room = event is not None and sheet.problem.events[event].needs_room
        for time, room, chance in self.choices:
            if (column := ANY_COLUMN if takes_room and room == NO_ROOM else sheet.column_for(room)) is not None:
                for span in sheet.spans(time, column):
                    chances[span] = chances.get(span, 0) + chance
        peak = max(chances.values(), default=1)
        return [(*span, (chances[span] / peak) ** 0.5) for span in sorted(chances, key=chances.__getitem__)]


def glow_colour(strength: float) -> QColor:
    """From 0, barely possible, to 1, the likeliest."""
    return QColor(_ramp_colour(DARK_RAMP if colours().dark else LIGHT_RAMP, round(255 * min(max(strength, 0), 1))))


@cache
def _ramp_colour(ramp: tuple[str, ...], level: int) -> QColor:
    place = min(level / 255, 0.999) * (len(ramp) - 1)
    return blend(ramp[int(place)], ramp[int(place) + 1], place % 1)
