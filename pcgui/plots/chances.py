"""One event's probability collective: its likeliest choices now, and all of them through the run.

The second is the paper's Figures 2 and 3.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, pairwise
from types import ModuleType
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter

from pcgui.grid.glow import glow_colour
from pcgui.plots.event_choices import EventChoices, percentage
from pcgui.plots.plot import NARROWEST_PLOT, RIGHT, Plot, ViewedPlot
from pcgui.plots.scales import Scale, Ticks, round_step, with_room_to_grow
from pcgui.widgets.theme import Colours, blend, colours
from solver_core.model import DAY_NAMES, clock
from solver_core.solving import Frame, History

FAINTEST = (0.03, 0.01, 0.003, 0.001)
MARGIN = 8


@cache
def _shade_table(faintest: float) -> np.ndarray:
    """The shade, from 0 to 255, of each float16 by its bits."""
    with np.errstate(all="ignore"):
        values = np.arange(1 << 16, dtype=np.uint16).view(np.float16).astype(np.float32)
        return np.nan_to_num(255 * np.clip(1 - np.log(values) / np.log(faintest), 0, 1)).astype(np.uint8)


def faintest_among(choices: int) -> float:
    """Colour is logarithmic, from a little under an even share, since a distribution starts out spread evenly."""
    return next((chance for chance in FAINTEST if 3 * chance * choices <= 1), FAINTEST[-1])


def shades_of(probabilities: np.ndarray, choices: int) -> np.ndarray:
    return _shade_table(faintest_among(choices)).take(probabilities.astype(np.float16, copy=False).view(np.uint16))


@cache
def _palette(shades: Colours) -> np.ndarray:
    ramp = [blend(shades.band, glow_colour(shade / 255), min(1, shade / 100)) for shade in range(256)]
    return np.array([(colour.red(), colour.green(), colour.blue()) for colour in ramp], np.uint8)


@cache
def _bar_colour(shades: Colours, level: int) -> QColor:
    """Pale enough to write on."""
    return blend(shades.base, QColor(*_palette(shades)[level].tolist()), 0.35 if shades.dark else 0.45)


def _colour_tables() -> Iterator[None]:
    """Made beforehand, a step at a time, to spare the first frame of a run."""
    for faintest in FAINTEST:
        yield
        _shade_table(faintest)
    yield
    _palette(colours())


def pooled(shades: np.ndarray, rows: int) -> np.ndarray:
    """Choices that must share a row show the likeliest of them, so that no peak is lost."""
    if len(shades) <= rows:
        return shades
    return np.maximum.reduceat(shades, np.arange(rows) * len(shades) // rows)


class _EventPlot(Plot):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setMinimumSize(NARROWEST_PLOT, 4 * self.plain.height)
        self._choices: EventChoices | None = None
        self._frame: Frame | None = None
        self._held: int | None = None

    def show_choices(self, choices: EventChoices | None, frame: Frame | None, held: int | None) -> None:
        """`held` is the choice that the event has in the timetable on show."""
        self._choices, self._frame, self._held = choices, frame, held
        self.refresh()

    def _write_title(self, painter: QPainter, words: str) -> None:
        box = QRectF(MARGIN, 0, self.width() - 2 * MARGIN, self.small.height)
        self.write(painter, box, words, self.small, colours().muted)


class LikeliestChoices(_EventPlot):
    def __init__(self) -> None:
        super().__init__("The watched event's likeliest choices")

    def draw(self, painter: QPainter) -> None:
        choices, frame, shades = self._choices, self._frame, colours()
        if not (choices and frame):
            return
        self._write_title(painter, f"Epoch {frame.epoch:,}: {choices.spread(frame)}")
        top, step = self.small.height + 3, self.plain.height + 4
        listed = choices.likeliest(frame, max(1, (self.height() - top) // step))
        shares = choices.probabilities(frame)
        listed = [choice for choice in listed if shares[choice] > 0 or choice == self._held]
        if self._held is not None and self._held not in listed:
            listed[max(1, (self.height() - top) // step - 1) :] = [self._held]
        levels = shades_of(shares[listed], len(choices))
        figures = self.bold.width("<0.1%") + 6
        for row, choice in enumerate(listed):
            box = QRectF(MARGIN + figures, top + row * step, self.width() - 2 * MARGIN - figures, step - 2)
            painter.fillRect(box, QColor(shades.band))
            bar = QRectF(box.left(), box.top(), box.width() * min(1, float(shares[choice])), box.height())
            painter.fillRect(bar, _bar_colour(shades, int(levels[row])))
            place = QRectF(MARGIN, box.top(), figures - 5, box.height())
            self.write(painter, place, percentage(shares[choice]), self.bold, shades.text, RIGHT)
            words, name = box.adjusted(4, 0, -4, 0), choices.name(choice)
            if self.plain.width(name) > words.width():
                name = choices.short_name(choice)
            if choice == self._held:
                painter.setPen(QColor(shades.text))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(box.adjusted(0, 0, -1, -1))
                if self.plain.width(name) + self.small.width(" is here") < words.width():
                    self.write(painter, words, "is here", self.small, shades.text, RIGHT)
            self.write(painter, words, name, self.plain, shades.text)


class ChoiceHistory(_EventPlot, ViewedPlot):
    epoch_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__("The watched event's choices through the run")
        self._frames: Sequence[Frame] = ()
        self._trace, self._is_growing = History().trace, False
        self._columns: dict[int, bytes] = {}  # Each frame's shades, by epoch.
        self._days_marked: Ticks = []
        self._columns_of: tuple[object, ...] = ()
        self.setMinimumWidth(NARROWEST_PLOT + round(self.width() - self.area.width()))

    def show_run(self, history: History, *, growing: bool = False) -> None:
        """It is drawn at the next `show_choices`."""
        self._trace, self._frames, self._is_growing = history.trace, history.frames, growing

    def show_frame(self, frame: Frame) -> None:
        """Another of the same choices."""
        if frame is not self._frame:
            self._frame = frame
            self.refresh_view()

    @property
    def area(self) -> QRectF:
        line, left = self.small.height, MARGIN + round(self.small.width("Wed+")) + 2
        return QRectF(left, line + 3, self.width() - left - 2 * MARGIN - 2, self.height() - 2 * line - 8)

    @property
    def _epochs(self) -> Scale:
        last = self._frames[-1].epoch
        return Scale(self._frames[0].epoch, (with_room_to_grow(last) if self._is_growing else last) + 1)

    def make_view(self, views: ModuleType) -> tuple[Any, Iterator[None]]:
        view = views.Heatmap(self, self.small.font)
        return view, chain(view.build(), _colour_tables())

    def place_view(self) -> None:
        self.view.setGeometry(0, self.small.height, self.width(), self.height() - self.small.height)
        self.view.place([self.area])

    def fill_view(self) -> None:
        choices, area = self._choices, self.area
        if not (choices and self._frame and self._frames):
            return
        held = None if self._held is None else (self._held + 0.5) / len(choices)
        if (subject := (choices, area.height())) != self._columns_of:
            self._columns, self._columns_of, self._days_marked = {}, subject, self._days(choices, area)
        self.view.show_shades(self._shades(choices, area), _palette(colours()), self._days_marked, held)
        epochs = self._epochs
        gap = (self.small.width(f"{epochs.high:,}") * 1.5 + 16) / area.width()
        step = int(max(1, round_step((epochs.high - epochs.low) * gap)))
        marks = range(-(-int(epochs.low) // step) * step, int(epochs.high), step)
        cursor = None if self._frame is self._frames[-1] else epochs.share(self._frame.epoch + 0.5)
        self.view.show_epochs([(epochs.share(epoch + 0.5), f"{epoch:,}") for epoch in marks], cursor)

    def draw(self, painter: QPainter) -> None:
        self._write_title(painter, "Its collective by epoch (paper's Figs. 2, 3)")
        self._draw_key(painter)

    def _shades(self, choices: EventChoices, area: QRectF) -> np.ndarray:
        rows, known = max(1, int(area.height()) // 2), self._columns
        if new := [frame for frame in self._frames if frame.epoch not in known]:
            columns = pooled(shades_of(choices.by_choice_and_frame(new), len(choices)), rows).T
            known |= zip([frame.epoch for frame in new], map(np.ndarray.tobytes, columns), strict=True)
        self._columns = {frame.epoch: known[frame.epoch] for frame in self._frames}
        (low, high, _), width, kept = self._epochs, int(area.width()), np.fromiter(self._columns, int)
        epochs = low + np.arange(width) * ((high - low) / width)
        shown = kept.searchsorted(epochs, "right") - 1
        shown[-1] = len(self._columns) - 1
        picture = np.frombuffer(b"".join(self._columns.values()), np.uint8).reshape(len(kept), -1)[shown]
        if len(self._trace):  # A frame stands for the epochs after it only while the search was using distributions.
            at = (np.searchsorted(self._trace["epoch"], epochs, "right") - 1).clip(0)
            is_later = epochs >= kept[shown] + 1
            picture[is_later & (np.isnan(self._trace["entropy"][at]) | (epochs >= self._trace["epoch"][-1] + 1))] = 0
        return picture.T

    def _days(self, choices: EventChoices, area: QRectF) -> Ticks:
        """Rows go by each choice's first day, named at their middle. Where all begin on one day, hours are named."""
        days, ticks, line = choices.first_days, [(0.0, "")], self.small.height / area.height()
        is_one_day = days[0] == days[-1]
        groups = choices.starts if is_one_day else days
        edges = np.flatnonzero(np.r_[True, groups[1:] != groups[:-1], True]).tolist()
        for start, end in pairwise(edges):
            middle = (start + end) / 2 / len(choices)
            if middle - ticks[-1][0] >= (line if len(ticks) > 1 else line / 3) and middle < 1 - line / 3:
                day = DAY_NAMES[days[start]] + "+" * bool(choices.have_more_days[start:end].any())
                ticks.append((middle, clock(int(groups[start])) if is_one_day else day))
        return ticks[1:]

    def _draw_key(self, painter: QPainter) -> None:
        least = f"{100 * faintest_among(len(self._choices or ())):g}%"
        line, low, high = self.small.height, self.small.width(least) + 3, self.small.width("100%") + 3
        room = self.width() - MARGIN - self.texts[-1][1].right() - low - high - 10
        if room >= 16:
            ramp = QRectF(self.width() - MARGIN - high - min(60, room), 3, min(60, room), line - 5)
            painter.drawImage(ramp, QImage(_palette(colours()).data, 256, 1, QImage.Format.Format_RGB888))
            self.write(painter, QRectF(ramp.left() - low, 0, low, line), least, self.small, colours().muted)
            self.write(painter, QRectF(ramp.right(), 0, high, line), "100%", self.small, colours().muted, RIGHT)

    def _frame_under(self, point: QPointF) -> Frame:
        epochs, area = self._epochs, self.area
        epoch = epochs.low + (epochs.high - epochs.low) * (point.x() - area.left()) / area.width()
        return self._frames[max(0, bisect_right(self._frames, epoch, key=lambda frame: frame.epoch) - 1)]

    def describe(self, point: QPointF) -> str:
        choices, area = self._choices, self.area
        if not (choices and self._frames and area.contains(point)):
            return (
                "Each row is a choice that the class has, and fades as it is given up. "
                "These are Figures 2 and 3 of Autry and Squire's paper, on which the solver is based."
            )
        frame, reach = self._frame_under(point), 2 * len(choices) / area.height()
        middle = (point.y() - area.top()) / area.height() * len(choices)
        first, shares = min(len(choices) - 1, max(0, int(middle - reach))), choices.probabilities(frame)
        choice = first + int(shares[first : int(middle + reach) + 1].argmax())
        return f"Epoch {frame.epoch:,}: {percentage(shares[choice])} {choices.name(choice)}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._frames:
            self.epoch_chosen.emit(self._frame_under(event.position()).epoch)

    mouseMoveEvent = mousePressEvent
