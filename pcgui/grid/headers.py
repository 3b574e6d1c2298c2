"""The fixed headers: buildings and rooms on one side, days and hours on the other.

The labels are laid out as data and then drawn, so that a test can hold them to fitting and to never overlapping.
"""

from collections.abc import Iterator
from itertools import groupby
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from pcgui.grid.blocks import SMALLEST_TEXT, text_pixels
from pcgui.grid.geometry import Geometry
from pcgui.grid.sheet import Cell, Sheet
from pcgui.widgets.drawing import CENTRE, LEFT, Align, draw_text, draw_upright, fill_all, sized
from pcgui.widgets.theme import blend, colours
from solver_core.model import DAY_NAMES, clock

LONGEST_TITLE = 110  # Pixels. Longer ones leave their building to its band.
LONGEST_SHORT = 44
MOST_TIERS = 3
OVERHANG = 7  # Of the first column's label, into the corner.


class Label(NamedTuple):
    rect: QRect
    text: str
    pixels: int
    bold: bool = False
    muted: bool = False
    upright: bool = False
    align: Align = CENTRE


_style = attrgetter("pixels", "bold")


class Headers:
    def __init__(self, sheet: Sheet, font: QFont, *, turned: bool) -> None:
        self._sheet, self._font, self._turned = sheet, font, turned
        self._widths: dict[tuple[str, int, bool], int] = {}
        self._pixels = text_pixels(font)
        self._line = QFontMetrics(sized(font, self._pixels)).height()
        self._day_band = self._line + 4 if len(sheet.axis.spans) > 1 else 0
        self._band = self._line + 4 if len({band for band, _, _ in sheet.bands[:3]}) > 1 else 0
        self._title = self._width(max((each.title for each in sheet.columns), key=len), self._pixels, bold=True)
        self._is_shortened = self._title > LONGEST_TITLE and any(each.band for each in sheet.columns)
        if self._is_shortened:
            self._band = self._line + 4
            self._title = self._width(
                max((each.short or each.title for each in sheet.columns), key=len), self._pixels, bold=True
            )
        self._short = max((each.short for each in sheet.columns), key=len)
        self._short_width = min(LONGEST_SHORT, self._width(self._short, SMALLEST_TEXT)) + 2
        self._fact_lines = max(len(column.facts) for column in sheet.columns)

    def _width(self, text: str, pixels: int, *, bold: bool = False) -> int:
        if (key := (text, pixels, bold)) not in self._widths:
            self._widths[key] = QFontMetrics(sized(self._font, pixels, bold=bold)).horizontalAdvance(text) + 1
        return self._widths[key]

    @property
    def time_depth(self) -> int:
        return self._day_band + (self._line + 4 if self._turned else self._width("0000", self._pixels) + 8)

    def column_depth(self, breadth: float) -> int:
        if not self._has_titles(breadth):
            tiers, depth, _ = self._tiers(breadth)
            return self._band + max(self._line + 2, tiers * depth + 4)
        if self._turned:
            return self._band + min(LONGEST_TITLE, max(self._title, 90 * bool(self._lines_under(breadth)))) + 14
        return self._band + (self._line - 1) * (1 + self._fact_lines) + 7

    def _has_titles(self, breadth: float) -> bool:
        """Otherwise only the short labels fit."""
        least = SMALLEST_TEXT + 3 if self._turned else min(max(self._title + 4, 48), 60)
        return breadth >= least or self._sheet.spells_every_name

    def _lines_under(self, breadth: float) -> int:
        """The lines of facts that a title can have."""
        return max(0, min(self._fact_lines, int(breadth // self._line) - 1)) if self._turned else self._fact_lines

    def _tiers(self, breadth: float) -> tuple[int, int, bool]:
        """Short labels that are broader than their columns take turns in several rows.

        Returns the number of rows, which is 0 if the labels cannot be shown, their depth, and whether they are upright.
        """
        thickness = SMALLEST_TEXT + 1
        if not self._turned and (tiers := ceil(self._short_width / breadth)) <= MOST_TIERS:
            return tiers, thickness + 1, False
        tiers = ceil(thickness / breadth)
        return (tiers, self._short_width + 2, not self._turned) if tiers <= MOST_TIERS else (0, 0, False)

    def column_labels(self, geometry: Geometry) -> Iterator[Label]:
        sheet, lines, breadth = self._sheet, geometry.lines, geometry.breadth
        depth, strip = geometry.split(geometry.corner)[1], self._column_strip(geometry)
        tiers, tier_depth, upright = self._tiers(breadth)
        has_rooms = tiers > 0
        for name, first, end in sheet.bands if self._band else ():
            rect = geometry.box(lines[first], lines[end], 0, self._band if has_rooms else depth) & strip
            yield from self._fitted(rect, name or "Rooms", upright=self._turned, may_turn=not has_rooms)
        for column in geometry.columns if has_rooms else ():
            title, facts, _, _, short = sheet.columns[column]
            rect = geometry.box(lines[column], lines[column + 1], self._band, depth - 1)
            if self._has_titles(breadth):
                yield from self._titles(
                    rect & strip if sheet.spells_every_name else rect,
                    short if self._is_shortened and short else title,
                    facts,
                    breadth,
                )
            elif short:
                start = self._band + 2 + column % tiers * tier_depth if tiers > 1 else self._band + 2
                spread = int(tiers * breadth)
                first = round(
                    lines[0] + (geometry.edges[column] + geometry.breadths[column] / 2) * breadth - spread / 2
                )
                rect = geometry.box(first, first + spread, start, start + tier_depth if tiers > 1 else depth - 2)
                is_roomy = breadth >= self._short_width * 1.3 and not self._turned
                yield Label(rect, short, SMALLEST_TEXT + 2 * is_roomy, upright=upright)

    def _titles(self, rect: QRect, title: str, facts: tuple[str, ...], breadth: float) -> Iterator[Label]:
        inset, align = (7, LEFT) if self._turned else (2, CENTRE)
        rect = rect.adjusted(inset, 0, -2, 0)
        pixels = max(SMALLEST_TEXT, min(self._pixels, rect.height() - 2, self._pixels * rect.width() // self._title))
        count, step = self._lines_under(breadth), self._line - 1
        if not (facts and count):
            yield Label(rect, title, pixels, bold=True, align=align)
            return
        line = QRect(rect.left(), rect.top() + (rect.height() - step * (1 + count)) // 2, rect.width(), step)
        yield Label(line, title, pixels, bold=True, align=align)
        pixels = max(SMALLEST_TEXT, pixels - 1)
        for number, words in enumerate(facts[:count], 1):
            items = words.split(" · ")
            ways = [words, *(f"{' · '.join(items[:kept])} …" for kept in range(len(items) - 1, 0, -1))]
            if words.startswith("feature "):  # The numbers say more than the word.
                ways[1:] = [way.removeprefix("feature ") for way in ways]
            text = next((way for way in ways if self._width(way, pixels) <= rect.width()), items[0])
            yield Label(line.translated(0, number * step), text, pixels, muted=True, align=align)

    def _fitted(self, rect: QRect, text: str, *, upright: bool, may_turn: bool = False) -> Iterator[Label]:
        """In the largest type that fits, if any does."""
        for way in (upright, not upright)[: 1 + may_turn]:
            length, thickness = (rect.height(), rect.width()) if way else (rect.width(), rect.height())
            for pixels in range(min(self._pixels, thickness), SMALLEST_TEXT - 1, -1):
                if self._width(text, pixels, bold=True) <= length:
                    yield Label(rect, text, pixels, bold=True, upright=way)
                    return
        if (rect.height() if upright else rect.width()) > LONGEST_SHORT:
            yield Label(rect, text, SMALLEST_TEXT, bold=True, upright=upright)

    def time_labels(self, geometry: Geometry) -> Iterator[Label]:
        axis, depth, strip = self._sheet.axis, geometry.split(geometry.corner)[0], self._time_strip(geometry)
        for span, rect in zip(axis.spans, self._day_bands(geometry), strict=False):
            yield from self._fitted(rect & strip, DAY_NAMES[span.day], upright=not self._turned)
        pixels = min(self._pixels, int(geometry.hour / 3 if self._turned else geometry.hour - 3))
        pixels = max(SMALLEST_TEXT, pixels)
        size = self._width("0000", pixels) + 8 if self._turned else pixels + 1
        every = -(-size // max(1, int(geometry.hour)))
        for position, minute in axis.hours():
            span, start = axis.span_at(position), geometry.along(position)
            end = min(geometry.along(position + 60), start + self._line + 4) if not self._turned else 0
            end = max(end, start + size)
            if (minute - span.opens) // 60 % every == 0 and end <= geometry.along(span.position + span.length):
                rect = geometry.box(self._day_band, depth - 1, start, end)
                if rect.intersects(strip):
                    yield Label(rect, clock(minute), pixels, muted=True)

    def _day_bands(self, geometry: Geometry) -> Iterator[QRect]:
        for span in self._sheet.axis.spans if self._day_band else ():
            yield geometry.box(0, self._day_band, *map(geometry.along, (span.position, span.position + span.length)))

    def _column_strip(self, geometry: Geometry) -> QRect:
        (first, depth), last = geometry.split(geometry.corner), geometry.split(geometry.body.bottomRight())[0]
        return geometry.box(first - OVERHANG * (geometry.lines[0] == first), last + 1, 0, depth)

    def _time_strip(self, geometry: Geometry) -> QRect:
        (depth, start), end = geometry.split(geometry.corner), geometry.split(geometry.body.bottomRight())[1]
        return geometry.box(0, depth, start, end + 1)

    def light(self, painter: QPainter, geometry: Geometry, focus: Cell) -> None:
        """Tint the cell's column and time."""
        lines, depths, tint = geometry.lines, geometry.split(geometry.corner), QColor(colours().accent)
        ends = map(geometry.along, (focus.position, focus.position + self._sheet.axis.step))
        column = geometry.box(lines[focus.column], lines[focus.column + 1], self._band, depths[1] - 1)
        time = geometry.box(self._day_band, depths[0] - 1, *ends)
        tint.setAlphaF(0.2)
        fill_all(painter, [column & self._column_strip(geometry), time & self._time_strip(geometry)], tint)

    def draw(self, painter: QPainter, geometry: Geometry) -> None:
        shades, lines, depths = colours(), geometry.lines, geometry.split(geometry.corner)
        painter.setClipping(False)
        painter.fillRect(geometry.box(0, depths[0], 0, depths[1]), QColor(shades.window))
        tall = not self._tiers(geometry.breadth)[0]
        bands = [
            geometry.box(lines[first], lines[end], 0, depths[1] if tall else self._band)
            for _, first, end in self._sheet.bands
            if self._band
        ]
        for strip, tinted, labels in (
            (self._column_strip(geometry), bands, self.column_labels(geometry)),
            (self._time_strip(geometry), list(self._day_bands(geometry)), self.time_labels(geometry)),
        ):
            painter.setClipRect(strip)
            painter.fillRect(strip, QColor(shades.window))
            for turn, share in enumerate((0.09, 0.2)):
                fill_all(painter, tinted[turn::2], blend(shades.window, shades.accent, share))
            for (pixels, bold), alike in groupby(sorted(labels, key=_style), _style):
                painter.setFont(sized(self._font, pixels, bold=bold))
                for rect, text, _, _, muted, upright, align in alike:
                    (draw_upright if upright else draw_text)(
                        painter, rect, text, shades.muted if muted else shades.text, align
                    )
        painter.setClipping(False)
        body = geometry.body
        edges = (
            QRect(body.left() - 1, body.top() - 1, body.width() + 1, 1),
            QRect(body.left() - 1, body.top(), 1, body.height()),
        )
        fill_all(painter, list(edges), QColor(shades.line))
