"""Where values and epochs fall along an axis, as shares from 0 to 1."""

import math
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

Ticks = list[tuple[float, str]]  # Each has its share of the way along the axis.

NARROWEST = 0.005  # Of the values' size, so that four digits tell the ticks apart.
LOGARITHMIC_FROM = 40  # The ratio of the largest value to the least above 0.
MOST_DECADES = 6
MOST_STRETCHED_BANDS = 8
FIRST_END, GROWTH = 20, 1.3
WIDE_ENOUGH = 0.1  # A first phase with this share of the epochs needs no stretching.


class Scale(NamedTuple):
    """Its limits are round, so that it holds still as a run goes on."""

    low: float
    high: float
    logarithmic: bool = False

    @classmethod
    def around(cls, values: np.ndarray, *, whole: bool = False, may_be_logarithmic: bool = False) -> Self:
        finite = values[np.isfinite(values)]
        if not len(finite):
            return cls(0, 1)
        low, high = float(finite.min()), float(finite.max())
        if may_be_logarithmic and low >= 0 and high > 0:
            least = max(float(finite[finite > 0].min()), high / 10**MOST_DECADES)
            if high > LOGARITHMIC_FROM * least:
                return cls(0 if whole else 10.0 ** math.floor(math.log10(least)), round_step(high), True)
        if low == high > 0:  # A steady value, such as a constant temperature, would lie along the edge.
            low, high = 0, high * 1.25
        span = max(high - low, NARROWEST * abs(high), 0 if abs(high) > 1e-9 else 4)
        step = max(round_step(span / 4), whole)
        start = math.floor(low / step)
        return cls(start * step, max(start + 1, math.ceil(high / step)) * step)

    def share(self, values: Any) -> Any:
        if not self.logarithmic:
            return (values - self.low) / (self.high - self.low)
        if not self.low:
            return np.log1p(values) / math.log1p(self.high)
        return np.log(np.maximum(values, self.low) / self.low) / math.log(self.high / self.low)

    def ticks(self) -> Ticks:
        middle = (self.low + self.high) / 2
        if self.logarithmic:
            middle = 10.0 ** round(math.log10(max(self.low, 1 if not self.low else 0) * self.high) / 2)
        return [(float(self.share(value)), self._label(value)) for value in (self.low, middle, self.high)]

    def _label(self, value: float) -> str:
        for unit, size in (("M", 1e6), ("k", 1e3)):
            if abs(value) >= size and self.high - self.low >= size / 10:
                return f"{value / size:.4g}{unit}"
        return f"{value:.5g}"


class Band(NamedTuple):
    phase: int | None  # None is the stretch that only a longer run, laid over this one, reaches.
    first: float
    end: float
    left: float
    right: float


class EpochAxis:
    """Phases can differ a thousandfold in length, so each gets a width that goes by the square root of its epochs.

    Where they take many turns, or the first can be seen as it is, the axis is even.
    """

    def __init__(self, trace: np.ndarray, reach: int = 0, *, growing: bool = False) -> None:
        phases, epochs = trace["phase"], trace["epoch"]
        starts = np.flatnonzero(np.r_[True, phases[1:] != phases[:-1]]) if len(trace) else np.empty(0, int)
        self.last = int(epochs[-1]) if len(trace) else 0
        end = with_room_to_grow(self.last) if growing else self.last
        edges = [*epochs[starts].tolist(), end] if len(trace) else [0]
        self._phases: list[int | None] = phases[starts].tolist()
        if reach > end or not len(trace):
            edges.append(reach)
            self._phases.append(None)
        self._edges = np.array(edges, float)
        self._edges[-1] = max(self._edges[-1], self._edges[-2] + 0.5)
        lengths = np.diff(self._edges)
        self.is_even = len(lengths) > MOST_STRETCHED_BANDS or bool(lengths[0] >= WIDE_ENOUGH * lengths.sum())
        widths = lengths ** (1 if self.is_even else 0.5)
        self._shares = np.r_[0, np.cumsum(widths)] / widths.sum()

    def share(self, epochs: Any) -> Any:
        return np.interp(epochs, self._edges, self._shares)

    def epoch_at(self, share: Any) -> Any:
        return np.interp(share, self._shares, self._edges)

    def bands(self, narrowest: float) -> list[Band]:
        """Those too narrow to see are left out."""
        edges, shares = self._edges.tolist(), self._shares.tolist()
        wide = np.flatnonzero(np.diff(self._shares) >= narrowest).tolist()
        return [Band(self._phases[at], edges[at], edges[at + 1], shares[at], shares[at + 1]) for at in wide]

    def ticks(self, gap: float) -> Ticks:
        """Round epochs, at least `gap` apart."""
        kept = [0, -1] if self.is_even else slice(None)
        ticks: Ticks = []
        for (first, left), (end, right) in pairwise(zip(self._edges[kept], self._shares[kept], strict=True)):
            step = max(1, round_step((end - first) * gap / max(right - left, 1e-9) + 1e-9))
            for epoch in range(int(math.ceil(first / step) * step), int(end) + 1, int(step)):
                if not ticks or self.share(epoch) - ticks[-1][0] >= 0.999 * gap:
                    ticks.append((float(self.share(epoch)), f"{epoch:,}"))
        return ticks


def with_room_to_grow(epoch: int) -> int:
    """An axis that grows in steps holds still between them, which is easier to read and far cheaper to draw."""
    return math.ceil(FIRST_END * GROWTH ** math.ceil(math.log(max(1, epoch / FIRST_END), GROWTH)))


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10 and so on that is no smaller."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least * (1 - 1e-9))


def reading(value: float) -> str:
    """A value as it is read off a plot."""
    if not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
