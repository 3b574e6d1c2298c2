"""Draws the blocks in view: named where there is room, and otherwise as plain colour.

Each call into Qt costs more than what it draws, so calls are batched by colour and font.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product, starmap

import numpy as np
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetrics, QImage, QPainter

from pcgui.grid.colouring import NO_CLASS
from pcgui.grid.geometry import Geometry
from pcgui.grid.scene import Flag, Scene
from pcgui.grid.sheet import EVENT
from pcgui.widgets.drawing import fill_all, sized
from pcgui.widgets.theme import blend, colours, icon
from solver_core.model import clock

SMALLEST_TEXT = 9  # Pixels.
NARROWEST_TEXT = 22
ROOMY = 66  # A block this wide has margins.
TEXT_MARGIN = 10  # What a block's gaps and edge take from its name.
SIGN_ROOM = 24
LOCK = 11
FADED = 0.25
MOST_NAMED = 1200  # Blocks in view. Naming more would slow the scrolling, and they would be too small to read.
NAME, PLAIN_NAME, SMALL_NAME, DETAIL = range(4)
Line = tuple[int, int, int, str]  # A style, and the text with its place in the block.
_ELIDE = Qt.TextElideMode.ElideRight


def text_pixels(font: QFont) -> int:
    """The size of a block's text where nothing cramps it."""
    return max(SMALLEST_TEXT, QFontInfo(font).pixelSize() - 1)


def draw_related_mark(painter: QPainter, rect: QRect) -> None:
    """A folded top right corner."""
    size, corner = min(8, rect.height(), max(4, rect.width() // 2)), rect.topRight() + QPoint(1, 0)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colours().text))
    painter.drawPolygon([corner, corner - QPoint(size, 0), corner + QPoint(0, size)])


class Blocks:
    """`events` and `boxes` have a row for each block in view. A box is its left, top, width and height."""

    def __init__(self, scene: Scene, geometry: Geometry, font: QFont) -> None:
        self._scene, self._sheet, self._body = scene, scene.sheet, geometry.body
        boxes, body = geometry.boxes(scene.sheet.table), geometry.body
        left, top, across, down = boxes.T
        seen = (
            (left <= body.right()) & (left + across > body.left()) & (top <= body.bottom()) & (top + down > body.top())
        )
        gaps = (boxes[seen, 2:] > 3).astype(int)
        self.events, self.boxes = scene.sheet.table[seen, EVENT], boxes[seen] + np.hstack((gaps, -gaps))
        width, height = (geometry.hour, geometry.breadth) if geometry.turned else (geometry.breadth, geometry.hour)
        # While a class is carried, each hour ends in a sign.
        self._signed_width = round(geometry.hour) if scene.carried and geometry.turned else 1 << 20
        spelt = scene.sheet.spells_every_name
        lowest = max(SMALLEST_TEXT, scene.lowest_named)
        self.are_small = not spelt and (width < NARROWEST_TEXT or height < lowest or len(gaps) > MOST_NAMED)
        size = (
            text_pixels(font) if spelt else max(SMALLEST_TEXT, round(min(text_pixels(font), height - 3, width / 6.5)))
        )
        self.font = sized(font, size)
        self._fonts = sized(font, size, bold=size > SMALLEST_TEXT + 1), self.font, sized(font, SMALLEST_TEXT), self.font
        self._metrics = list(map(QFontMetrics, self._fonts))
        self._line, self._ascent = self._metrics[DETAIL].height(), self._metrics[DETAIL].ascent()

    def _among(self, events: frozenset[int] | list[int]) -> np.ndarray:
        chosen = np.zeros(len(self._sheet.problem.events), bool)
        chosen[list(events)] = True
        return chosen[self.events]

    def rects_of(self, events: frozenset[int] | list[int]) -> list[tuple[int, QRect]]:
        chosen = self._among(events)
        return list(zip(self.events[chosen].tolist(), starmap(QRect, self.boxes[chosen].tolist()), strict=True))

    def _looks(self) -> np.ndarray:
        """By block: twice its class, and one more if it is faded."""
        scene, bright = self._scene, self._sheet.bright
        if scene.previewed:
            bright = scene.previewed
        elif self.are_small and scene.related and not (scene.carried or scene.glow):
            bright = scene.related
        faded = False if bright is None else ~self._among(bright | scene.selected)
        classes = np.full(len(self.events), NO_CLASS)
        if scene.colouring.classes and not scene.carried:
            coloured = ~self._among([event for event, (flag, _) in scene.flags.items() if flag is Flag.DISPLACED])
            classes[coloured] = scene.colouring.array[self.events[coloured]]
        return 2 * classes + faded

    def draw(self, painter: QPainter) -> None:
        if len(self.events):
            (self._draw_plain if self.are_small else self._draw_named)(painter, self._looks())

    def _colour(self, colour: QColor, look: int) -> QColor:
        return blend(colours().base, colour, FADED) if look % 2 else colour

    def _draw_plain(self, painter: QPainter, looks: np.ndarray) -> None:
        scene, body, least = self._scene, self._body, 2 * NO_CLASS
        inks = np.zeros(looks.max() - least + 1, np.uint32)
        for look in set(looks.tolist()):
            inks[look - least] = self._colour(scene.colouring.shade(look // 2).solid, look).rgb()
        size = body.width(), body.height()
        near, far = (
            each - (body.left(), body.top()) for each in (self.boxes[:, :2], self.boxes[:, :2] + self.boxes[:, 2:])
        )
        near, far = near.clip(0, size), far.clip(0, size)
        (left, top), (width, height) = near.T, (far - near).T
        picture, shapes = np.zeros(size[0] * size[1], np.uint32), height * (size[0] + 1) + width
        for shape in set(shapes.tolist()):
            down, across = divmod(shape, size[0] + 1)
            alike, pixels = shapes == shape, np.add.outer(np.arange(down) * size[0], np.arange(across)).ravel()
            picture[np.add.outer(top[alike] * size[0] + left[alike], pixels)] = inks[looks[alike] - least, None]
        painter.drawImage(body.topLeft(), QImage(picture.data, *size, QImage.Format.Format_ARGB32_Premultiplied))
        locked = self.rects_of(scene.locks.events)
        if 2 * len(locked) < len(looks):  # A mark on nearly every block would only hide the colours.
            spots = (rect.center() for _, rect in locked if min(rect.width(), rect.height()) > 3)
            fill_all(painter, [QRect(spot.x() - 1, spot.y() - 1, 3, 3) for spot in spots], QColor(colours().text))

    def _draw_named(self, painter: QPainter, looks: np.ndarray) -> None:
        scene, boxes = self._scene, self.boxes
        roomy = (boxes[:, 2] >= ROOMY) & (boxes[:, 3] > 17)
        boxes = boxes + np.outer(roomy, (1, 1, -2, -1))
        fills, edges = defaultdict[int, list[QRect]](list), defaultdict[int, list[QRect]](list)
        texts = defaultdict[tuple[int, int], list[tuple[int, int, str]]](list)
        captions: dict[tuple[int, int, int], list[Line]] = {}
        for event, look, (left, top, width, height) in zip(
            self.events.tolist(), looks.tolist(), boxes.tolist(), strict=True
        ):
            fills[look].append(QRect(left, top, width, height))
            edges[look].append(QRect(left, top, 3 if width >= ROOMY - 2 else 1, height))
            if left < self._body.left() < left + width - ROOMY:  # The name stays in view as its block scrolls out.
                left, width = self._body.left(), left + width - self._body.left()
            if (key := (event, min(width, self._signed_width), height)) not in captions:
                captions[key] = self.caption(*key)
            for style, x, y, text in captions[key]:
                texts[style, look % 2].append((left + x, top + y, text))
        for look, rects in fills.items():
            shade = scene.colouring.shade(look // 2)
            fill_all(painter, rects, self._colour(shade.fill, look))
            fill_all(painter, edges[look], self._colour(shade.edge, look))
        for (style, faded), lines in texts.items():
            ink = QColor(colours().text)
            ink.setAlphaF((0.8 if style == DETAIL else 1) * (FADED if faded else 1))
            painter.setPen(ink)
            painter.setFont(self._fonts[style])
            for line in lines:
                painter.drawText(*line)
        painter.setFont(self.font)
        for _, rect in () if scene.carried else self.rects_of(scene.related):
            draw_related_mark(painter, rect)
        locks = scene.locks
        ratio = painter.device().devicePixelRatioF()
        glyphs = [icon(name).pixmap(QSize(LOCK, LOCK), ratio) for name in ("lock-outline", "lock") if locks.events]
        for event, rect in () if scene.carried else self.rects_of(locks.events):
            wholly = event in locks.times and (event in locks.rooms or self._sheet.problem.events[event].online)
            size = min(LOCK, rect.height(), rect.width())
            painter.drawPixmap(rect.right() - size, rect.bottom() - size + 1, size, size, glyphs[wholly])

    def caption(self, event: int, width: int, height: int) -> list[Line]:
        """A name is shown whole or not at all, since the start of one says nothing."""
        sheet, metrics, left = self._sheet, self._metrics, 5 if width >= ROOMY - 2 else 2
        room = width - left - (SIGN_ROOM if self._scene.carried else 1)
        locks, spare = self._scene.locks, (height - 1) // (self._line - 1) - 1
        lock = LOCK * (event in locks.times or event in locks.rooms)
        room -= lock * (height < self._line + LOCK - 2 and not self._scene.carried)
        *fuller, shortest = sheet.names(event)
        ways = [*product(fuller, (NAME, PLAIN_NAME))] * (height >= self.font.pixelSize())
        ways += [(name, SMALL_NAME) for name in (*fuller, shortest)]
        fitting = (
            (name, style, taken) for name, style in ways if (taken := metrics[style].horizontalAdvance(name)) <= room
        )
        if height < SMALLEST_TEXT - 1 or (found := next(fitting, None)) is None:
            return []
        name, style, taken = found
        base = self._ascent + min(1, (height - self._line) // 2)
        lines = [(style, left, base, name)]
        if self._scene.carried:
            return lines
        if spare > 0 and room >= 1.7 * NARROWEST_TEXT:
            time = sheet.timetable.meeting_times[event]
            details = [*sheet.details(event), f"{clock(time.start)}–{clock(time.end)}"]
            if len(details) > spare:
                details[spare - 1 :] = [self._joined(details[spare - 1 : -1], room - lock) or details[spare - 1]]
            for number, text in enumerate(details, 1):
                words = " ".join((text if width >= 1.3 * ROOMY else text.replace("weeks ", "wk ")).split())
                lines.append(
                    (
                        DETAIL,
                        left,
                        base + number * (self._line - 1),
                        metrics[DETAIL].elidedText(words, _ELIDE, room - lock * (number == spare)),
                    )
                )
        elif (room := room - taken - 7) > NARROWEST_TEXT and (rest := self._joined(sheet.details(event), room)):
            lines.append((DETAIL, left + taken + 7, base, " ".join(rest.split())))
        return lines

    def _joined(self, details: Sequence[str], room: int) -> str:
        """As many as fit on one line."""
        ways = (" · ".join(details[:count]) for count in range(len(details), 0, -1))
        return next((way for way in ways if self._metrics[DETAIL].horizontalAdvance(way) <= room), "")
