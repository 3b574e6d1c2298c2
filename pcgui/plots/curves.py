"""A run's curves, one quantity to a plot, stacked on one epoch axis. The first is the paper's Figure 1."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from pcgui.plots.phases import words_for
from pcgui.plots.plot import CENTRE, LEFT, NARROWEST_PLOT, RIGHT, ViewedPlot
from pcgui.plots.scales import Band, EpochAxis, Scale, reading
from pcgui.widgets.labels import figure
from pcgui.widgets.theme import blend, colours
from solver_core.solving import History, RunSummary, Stage

if TYPE_CHECKING:
    from pcgui.plots.views import Line

GAP, MARGIN = 4, 10
STROKE = 0.008  # Of the axis.
DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
MOST_OVERLAID = len(DASHES)


class Series(NamedTuple):
    column: str
    name: str
    note: str
    help: str
    hue: int

    @property
    def is_of_best(self) -> bool:
        """Otherwise it is the search's own, and starts anew in each phase."""
        return self.column not in ("utility", "temperature")


SERIES = (
    Series(
        "utility",
        "Global utility",
        "lower is better (paper's Fig. 1)",
        "What the search is lowering. It may rise while the search explores. Each phase measures something else, on a "
        "scale of its own. This is Figure 1 of Autry and Squire's paper, on which the solver is based.",
        0,
    ),
    Series(
        "temperature",
        "Temperature",
        "hot explores, cool settles",
        "How freely the search tries worse choices. Each phase has its own units.",
        1,
    ),
    Series(
        "distance",
        "Unmet requests",
        "best so far; lower is better",
        "What the best timetable so far leaves out. A request counts as many times as its priority.",
        3,
    ),
    Series(
        "soft_cost",
        "Soft cost",
        "best so far; lower is better",
        "How inconvenient the best timetable so far is. It may rise while more requests are being met.",
        2,
    ),
)
UNPLACED = SERIES[2]._replace(
    column="unplaced", name="Unplaced", help="The classes that the best timetable so far leaves out."
)


class Curves(ViewedPlot):
    epoch_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__("The run's curves")
        self.axis = EpochAxis(History().trace)
        self.series: tuple[Series, ...] = SERIES
        self._trace = History().trace
        self._bands: list[Band] = []
        self.distance_name = SERIES[2].name  # Blank where there are no requests.
        self._stages: Sequence[Stage] = ()
        self._others: Sequence[RunSummary] = ()
        self._epoch, self._now = 0, 0
        self._is_growing = self._words_lag = False
        self._stage: Stage | None = None
        self._notes: list[tuple[int, float, str, bool]] = []  # As the view takes them.
        self._names_width = round(max(self.small.width(series.note) for series in SERIES)) + MARGIN
        self._left = self._names_width + round(self.small.width("0.0001")) + 2 * GAP
        self.setMinimumSize(self._left + NARROWEST_PLOT + 2 * MARGIN, 11 * self.small.height + 4 * GAP)

    def show_run(
        self,
        history: History,
        epoch: int,
        stage: Stage | None,
        others: Sequence[RunSummary] = (),
        *,
        growing: bool = False,
        passing: bool = False,
    ) -> None:
        """The best timetable's figures are the stage's, so that they agree with the timetable on show.

        In `passing` only the curves move on.
        """
        trace = history.trace
        has_same_axis = trace is self._trace and (others, growing) == (self._others, self._is_growing)
        if has_same_axis and (epoch, stage) == (self._epoch, self._stage):
            if self._words_lag and not passing:
                self._words_lag = False
                self.update()
            return
        bands = self._bands
        if not has_same_axis:
            reach = max((int(run.trace["epoch"].max(initial=0)) for run in others), default=0)
            self.axis, self._is_growing = EpochAxis(trace, reach, growing=growing), growing
            self._bands = [band for band in self.axis.bands(0.001) if band.phase is not None]
        self._trace, self._stages, self._epoch, self._stage, self._others = trace, history.stages, epoch, stage, others
        self._now = max(0, int(np.searchsorted(trace["epoch"], epoch, "right")) - 1)
        self.series = (*SERIES[:2], self._what_is_left_out(), SERIES[3])
        self._words_lag = passing and bands == self._bands
        self.refresh_view() if self._words_lag else self.refresh()

    def _what_is_left_out(self) -> Series:
        """Unmet requests, unless all the change is in the classes placed, as where there are no requests."""
        first, last = self._stages[:1], self._stages[-1:]
        only_placing = first and first[0].distance == last[0].distance and first[0].unplaced != last[0].unplaced
        if only_placing or not self.distance_name:
            return UNPLACED
        return SERIES[2]._replace(name=self.distance_name)

    def _values(self, series: Series, rows: np.ndarray, stages: Sequence[Stage] = ()) -> np.ndarray:
        if series is not UNPLACED:
            return rows[series.column].copy()
        counts = np.array([np.nan, *(stage.unplaced for stage in stages)])
        return counts[np.searchsorted([stage.epoch for stage in stages], rows["epoch"], "right")]

    @property
    def areas(self) -> list[QRectF]:
        return _areas(self._left, self.small.height, self.width(), self.height())

    def make_view(self, views: ModuleType) -> tuple[Any, Iterator[None]]:
        view = views.StackedPlots(self, self.small.font)
        return view, view.build([series.hue for series in SERIES], DASHES)

    def place_view(self) -> None:
        top = round(self.areas[0].top()) - 2
        self.view.setGeometry(self._names_width, top, self.width() - self._names_width, self.height() - top)
        self.view.place(self.areas)

    def fill_view(self) -> None:
        trace, area = self._trace, self.areas[0]
        picked = np.arange(len(trace))
        if len(trace) > area.width() / 2:  # A row for every other pixel is enough.
            picked = np.searchsorted(trace["epoch"], self.axis.epoch_at(np.linspace(0, 1, int(area.width() / 2))))
            picked = np.unique(np.r_[picked.clip(max=len(trace) - 1), self._now, len(trace) - 1])
        rows, now = trace[picked], int(np.searchsorted(picked, self._now))
        self._notes, across = [], self.axis.share(rows["epoch"])
        for plot, series in enumerate(self.series):
            values = self._values(series, rows, self._stages)
            if series.is_of_best and self._stage and len(rows):
                since = min(now, int(np.searchsorted(rows["epoch"], self._stage.epoch)))
                values[since : now + 1] = getattr(self._stage, series.column)
            self._fill_plot(plot, series, rows["phase"], across, values, now)
        self.view.show_notes(self._notes)
        self.view.show_bands([(band.left, band.right, _tint(band, 0.1)) for band in self._bands])
        gap = (self.small.width(f"{self.axis.epoch_at(1):,.0f}") * 1.5 + 16) / area.width()
        cursor = self.axis.share(self._epoch) if self._epoch < self.axis.last else None
        self.view.show_epochs(self.axis.ticks(gap) if len(trace) else [], cursor)

    def _fill_plot(
        self, plot: int, series: Series, phases: np.ndarray, across: np.ndarray, values: np.ndarray, now: int
    ) -> None:
        count, others = len(values), [run.trace for run in self._others]
        together = np.concatenate([values, *(self._values(series, trace) for trace in others)])
        others_across = [self.axis.share(trace["epoch"]) for trace in others]
        all_across = np.concatenate([across, *others_across])
        if series.column == "utility" and (phases != phases[:1]).any():
            all_phases = np.concatenate([phases, *(trace["phase"] for trace in others)])
            shares = self._shares_by_phase(all_phases, together, all_across)
            ticks = [(0.0, "low"), (1.0, "high")]
        else:
            whole, may_be_logarithmic = series.column in ("distance", "unplaced"), series.column != "soft_cost"
            scale = Scale.around(together, whole=whole, may_be_logarithmic=may_be_logarithmic)
            shares, ticks = scale.share(together), scale.ticks() if count else []
            if scale.logarithmic:
                self._note(plot, "log scale", (0, 1), all_across, shares)
            is_fraction = whole and (scale.low + scale.high) % 2 and not scale.logarithmic
            if ticks and (
                is_fraction or min(ticks[1][0], 1 - ticks[1][0]) * self.areas[0].height() < self.small.height + 6
            ):
                del ticks[1]
        lines: list[Line | None] = [None] * MOST_OVERLAID
        ends = pairwise(accumulate([count, *map(len, others)]))
        for place, (trace, (first, end)) in enumerate(zip(others, ends, strict=True)):
            lines[place] = _line(series, trace["phase"], others_across[place], shares[first:end])
        so_far, to_come = slice(min(count, now + 1)), slice(now, count)
        lines.append(_line(series, phases[to_come], across[to_come], shares[to_come]) if now < count - 1 else None)
        self.view.show_lines(plot, ticks, [*lines, _line(series, phases[so_far], across[so_far], shares[so_far])])

    def _shares_by_phase(self, phases: np.ndarray, values: np.ndarray, across: np.ndarray) -> np.ndarray:
        """The phases count different things, and on one scale each would be flat. Each band gives its own range."""
        shares, ranges = np.full(len(values), np.nan), {}
        for phase in set(phases.tolist()):
            own = (phases == phase) & np.isfinite(values)
            if own.any():
                low, high = values[own].min(), values[own].max()
                shares[own] = (values[own] - low) / (high - low) if high > low else 0.5
                ranges[phase] = f"{reading(low)} to {reading(high)}" if high > low else ""
        for band in sorted(self._bands, key=lambda band: band.left - band.right):
            if words := ranges.pop(band.phase, ""):
                within, named = (band.left, band.right), f"{words_for(band.phase or 0).name.lower()}: {words}"
                if not self._note(0, named, within, across, shares):
                    self._note(0, words, within, across, shares)
        return shares

    def _note(self, plot: int, words: str, within: tuple[float, float], across: np.ndarray, up: np.ndarray) -> bool:
        """In a corner that the curves leave free. Returns whether there is one."""
        area = self.areas[plot]
        width, height = (self.small.width(words) + 8) / area.width(), self.small.height / area.height()
        for left in (within[1] - width, within[0]) if width <= within[1] - within[0] else ():
            segments = (across[:-1] <= left + width) & (across[1:] >= left)
            near = np.concatenate((up[:-1][segments], up[1:][segments]))
            for is_on_top, is_crossed in ((True, near > 1 - height), (False, near < height)):
                if not is_crossed.any():
                    self._notes.append((plot, left, words, is_on_top))
                    return True
        return False

    def draw(self, painter: QPainter) -> None:
        """The words. pyqtgraph's labels are rich text, too slow to change with every frame."""
        shades, line, areas, bands = colours(), self.small.height, self.areas, self._bands
        for series, area in zip(self.series, areas, strict=True):
            value = float(self._values(series, self._trace[[self._now]])[0]) if len(self._trace) else np.nan
            if series.is_of_best and self._stage:
                value = getattr(self._stage, series.column)
            self._draw_name(
                painter, series, area, figure(value) if series.is_of_best and 0 <= value < np.inf else reading(value)
            )
        foot = QRectF(MARGIN, areas[-1].bottom() + 3, self._names_width - MARGIN, line)
        self.write(
            painter,
            foot,
            "Epoch (a round of search)" if self.axis.is_even else "Epoch (unevenly spaced)",
            self.small,
            shades.muted,
        )
        for row, label in enumerate(("Phase of the search, and", "what its utility measures") if bands else ()):
            box = QRectF(MARGIN, 3 + row * line, self._left - 2 * MARGIN, line)
            self.write(painter, box, label, self.small, shades.muted, RIGHT)
        named = [(self._heading(band), words_for(band.phase or 0)) for band in bands]
        if any(max(map(self.small.width, (words.name, words.utility))) + 2 > box.width() for box, words in named):
            self._draw_key(painter, areas[0], {band.phase or 0: _tint(band, 0.3) for band in bands})
            return
        for band, (box, words) in zip(bands, named, strict=True):
            painter.fillRect(box, _tint(band, 0.3))
            self._name_phase(painter, box, words.name, words.utility)

    def _draw_key(self, painter: QPainter, area: QRectF, fills: dict[int, QColor]) -> None:
        """For bands too narrow to hold their names."""
        widest = max((self.small.width(words_for(phase).utility) for phase in fills), default=0) + 24
        width, line = min(widest, area.width() / max(1, len(fills))), self.small.height
        for place, (phase, fill) in enumerate(sorted(fills.items())):
            box = QRectF(area.left() + place * width, 3, width - 4, 2 * line)
            painter.fillRect(QRectF(box.left(), box.top() + 2, 8, box.height() - 4), fill)
            self._name_phase(painter, box.adjusted(12, 0, 0, 0), words_for(phase).name, words_for(phase).utility, LEFT)

    def _name_phase(self, painter: QPainter, box: QRectF, name: str, utility: str, align: float = CENTRE) -> None:
        line = self.small.height
        for row, words in enumerate((name, utility)[: 1 + (self.small.width(utility) <= box.width() - 2)]):
            place = QRectF(box.left(), box.top() + row * line, box.width(), line)
            self.write(painter, place, words, self.small, colours().text, align)

    def _heading(self, band: Band) -> QRectF:
        width = self.width() - self._left - 2 * MARGIN
        return QRectF(self._left + band.left * width, 3, (band.right - band.left) * width, 2 * self.small.height + 2)

    def _draw_name(self, painter: QPainter, series: Series, area: QRectF, value: str) -> None:
        shades, line, notes = colours(), self.bold.height, [series.note]
        if series.column == "utility" and len(self._trace) and area.height() + GAP >= line + 2 * self.small.height:
            notes.insert(0, f"counts {words_for(self._trace['phase'][self._now]).utility}")
        height = line + len(notes) * self.small.height
        box = QRectF(MARGIN, area.center().y() - height / 2, self._names_width - MARGIN, line)
        self.write(painter, box, series.name, self.plain, shades.text)
        self.write(painter, box.adjusted(self.plain.width(series.name) + 6, 0, 0, 0), value, self.bold, shades.text)
        for row, note in enumerate(notes):
            place = QRectF(MARGIN, box.bottom() + row * self.small.height, box.width() + 1, self.small.height)
            self.write(painter, place, note, self.small, shades.muted)
        painter.fillRect(QRectF(2, box.top() + 2, 3, height - 4), QColor(shades.series[series.hue]))

    def _epoch_under(self, point: QPointF) -> int:
        area = self.areas[0]
        return min(self.axis.last, round(self.axis.epoch_at((point.x() - area.left()) / area.width())))

    def describe(self, point: QPointF) -> str:
        """What a name means, or the values at an epoch."""
        if point.x() < self._left or not len(self._trace):
            return min(zip(self.series, self.areas, strict=True), key=lambda at: abs(at[1].center().y() - point.y()))[
                0
            ].help
        rows = self._trace[[max(0, int(np.searchsorted(self._trace["epoch"], self._epoch_under(point), "right")) - 1)]]
        row, values = rows[0], (self._values(series, rows, self._stages)[0] for series in self.series)
        heading = f"Epoch {row['epoch']:,} at {row['seconds']:,.1f} s: {words_for(row['phase']).name.lower()}"
        return "\n".join(
            [heading, *(f"{it.name} {reading(value)}" for it, value in zip(self.series, values, strict=True))]
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.position().x() >= self._left:
            self.epoch_chosen.emit(self._epoch_under(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.epoch_chosen.emit(self._epoch_under(event.position()))


@lru_cache(maxsize=4)
def _areas(left: int, line: int, width: int, height: int) -> list[QRectF]:
    top, bottom = 2 * line + GAP + 3, height - line - 5
    step, width = (bottom - top + GAP) / len(SERIES), width - left - 2 * MARGIN
    return [QRectF(left, round(top + row * step), width, round(step - GAP)) for row in range(len(SERIES))]


def _line(series: Series, phases: np.ndarray, across: np.ndarray, up: np.ndarray) -> "Line":
    known = np.isfinite(up)
    if series.is_of_best:  # A level stretch needs only its ends.
        known[1:-1] &= (up[1:-1] != up[:-2]) | (up[1:-1] != up[2:])
    phases, across, up = phases[known], across[known], up[known]
    joins = np.ones(len(up), bool)
    if series.is_of_best:
        return across, up, joins
    joins[:-1] = phases[1:] == phases[:-1]
    alone = np.array([at for at in (~joins).nonzero()[0].tolist() if not at or not joins[at - 1]], int)
    if not len(alone):
        return across, up, joins
    # A phase of one epoch gets a short stroke, or it would look like missing data.
    after = alone + 1
    joins = np.insert(joins, alone, True)
    return np.insert(across, after, across[alone] + STROKE), np.insert(up, after, up[alone]), joins


def _tint(band: Band, strength: float) -> QColor:
    return blend(colours().base, colours().series[words_for(band.phase or 0).hue], strength)
