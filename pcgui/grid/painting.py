"""Draws the cells of a scene that are in view."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPen

from pcgui.grid.blocks import NARROWEST_TEXT, SMALLEST_TEXT, Blocks, text_pixels
from pcgui.grid.geometry import Geometry
from pcgui.grid.glow import glow_colour
from pcgui.grid.scene import Carried, Flag, Outlook, Scene
from pcgui.grid.sheet import Cell, Hatch
from pcgui.widgets.drawing import CENTRE, RIGHT, draw_text, fill_all, sized
from pcgui.widgets.theme import blend, colours

GLOW_LEVELS = 24
GLOW_END = 10  # Pixels.
MOST_OUTLINED = 100  # In a preview. More would hide small blocks, and those that stay put are faded in any case.
TINTS = {Outlook.FREE: 0.3, Outlook.LOSES: 0.13}


def draw_hatching(painter: QPainter, *rects: QRect, faint: bool = False) -> None:
    shades = colours()
    if not faint:
        fill_all(painter, list(rects), QColor(shades.window))
    lines = QBrush(blend(shades.base, shades.muted, 0.22 if faint else 0.45), Qt.BrushStyle.BDiagPattern)
    fill_all(painter, list(rects), lines)


def draw_outline(painter: QPainter, rect: QRect, colour: str, width: int, *, dashed: bool = False) -> None:
    """Inside the rectangle."""
    pen = QPen(QColor(colour), width, j=Qt.PenJoinStyle.MiterJoin, c=Qt.PenCapStyle.FlatCap)
    if dashed:
        pen.setDashPattern([2, 1.5])
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(rect.adjusted(width // 2, width // 2, width // 2 - width, width // 2 - width))


def draw_flag(flag: Flag, painter: QPainter, rect: QRect) -> None:
    draw_outline(painter, rect, colours().bad, 2, dashed=flag is Flag.DISPLACED)


class GridPainter:
    _painter: QPainter

    def __init__(self, scene: Scene, geometry: Geometry, font: QFont) -> None:
        self._scene, self._sheet, self.geometry = scene, scene.sheet, geometry
        self._shades, self._label_font = colours(), sized(font, text_pixels(font), bold=True)
        self._blocks = Blocks(scene, geometry, font)
        self._font, self._is_small = self._blocks.font, self._blocks.are_small
        self._metrics = QFontMetrics(self._font)
        self._cells = geometry.whole & geometry.body
        self._veil = QColor(self._shades.base)

    def _begin(self, painter: QPainter) -> None:
        self._painter = painter
        painter.setClipRect(self.geometry.body)
        painter.setFont(self._font)

    @property
    def background_source(self) -> tuple[object, ...]:
        """All that the background and the headers depend on."""
        sheet, geometry = self._sheet, self.geometry
        hatches = sheet.closed, [sheet.hatches(column) for column in geometry.columns]
        places = geometry.whole, geometry.corner, geometry.lines
        return sheet.columns, sheet.axis, hatches, places, self._is_small, self._font

    def draw_background(self, painter: QPainter) -> None:
        self._begin(painter)
        self._draw_bands()
        self._draw_hatches()

    def draw_classes(self, painter: QPainter) -> None:
        self._begin(painter)
        self._blocks.draw(painter)
        if self._scene.carried:
            self._dim(0.3)
        elif self._scene.glow:  # Names must stay readable.
            self._dim(0.2 if self._scene.glows_in_bands else 0.42 if self._is_small else 0.25)
        self._draw_dividers()

    def draw_marks(self, painter: QPainter) -> None:
        """What lies over the classes."""
        geometry, scene = self.geometry, self._scene
        self._begin(painter)
        if scene.carried:
            self._draw_drop_map(scene.carried)
            self._draw_dividers()
        elif scene.glows_in_bands:
            self._draw_glowing_times()
        elif scene.glow:
            self._draw_glow()
        self._draw_outlines()
        if scene.carried:
            self._draw_ghost(scene.carried)
        elif scene.cursor and not self._sheet.blocks_at(scene.cursor, self._sheet.axis.step):
            draw_outline(painter, geometry.rect(scene.cursor).adjusted(0, 0, 1, 1), self._shades.accent, 1)

    def _rules(self, columns: Iterable[int], positions: Iterable[int], colour: QColor) -> None:
        geometry = self.geometry
        (first, start), (last, end) = geometry.split(self._cells.topLeft()), geometry.split(self._cells.bottomRight())
        across, along = (geometry.lines[column] for column in columns), map(geometry.along, positions)
        rules = [geometry.box(at, at + 1, start, end + 1) for at in across]
        fill_all(self._painter, rules + [geometry.box(first, last + 1, at, at + 1) for at in along], colour)

    def _draw_bands(self) -> None:
        geometry, axis, shades = self.geometry, self._sheet.axis, self._shades
        bands = [geometry.band(span.position, span.length) & self._cells for span in axis.spans[1::2]]
        fill_all(self._painter, bands, QColor(shades.band))
        columns = [column + 1 for column in geometry.columns if geometry.breadth >= 5]
        hours = [position + 60 for position, _ in axis.hours() if geometry.hour >= 5]
        self._rules(columns, hours, blend(shades.base, shades.line, 0.3 if self._is_small else 0.55))

    def _draw_dividers(self) -> None:
        sheet, days = self._sheet, len(self._sheet.axis.spans) > 1
        columns = [end for _, _, end in sheet.bands[:-1]] if days else range(1, len(sheet.columns))
        positions = [span.position for span in sheet.axis.spans[1:]]
        self._rules(
            columns,
            positions,
            blend(self._shades.line, self._shades.muted, 0.35 if days or self.geometry.turned else 0),
        )

    def _draw_hatches(self) -> None:
        geometry, sheet = self.geometry, self._sheet
        found: list[tuple[QRect, Hatch]] = [(geometry.band(*hatch[:2]), hatch) for hatch in sheet.closed]
        for column in geometry.columns if geometry.breadth >= 3 else ():
            hatches = (each for each in sheet.hatches(column) if not (each.some_weeks and self._is_small))
            found += [(geometry.rect(Cell(column, each.position), each.length), each) for each in hatches]
        for faint in (False,) if self._is_small else (True, False):
            draw_hatching(self._painter, *(rect for rect, hatch in found if hatch.some_weeks == faint), faint=faint)
        labelled: list[QRect] = []
        for rect, hatch in found:
            room = rect & self._cells
            if room.width() > 2 * NARROWEST_TEXT and room.height() > SMALLEST_TEXT + 1 and not hatch.some_weeks:
                width = min(room.width() - 4, self._metrics.horizontalAdvance(hatch.reason) + 8)
                label = QRect(0, 0, width, min(room.height() - 2, self._metrics.height()))
                label.moveCenter(room.center() + QPoint(1, 1))
                if not any(map(label.intersects, labelled)):
                    labelled.append(label)
                    self._painter.fillRect(label, QColor(self._shades.window))
                    draw_text(self._painter, label, hatch.reason, self._shades.muted, CENTRE)

    def _draw_outlines(self) -> None:
        painter, scene = self._painter, self._scene
        outlined = () if self._is_small and len(scene.previewed) > MOST_OUTLINED else scene.previewed
        found = self._blocks.rects_of([*scene.flags, *outlined, *scene.selected])
        for event, rect in found:
            if event in scene.previewed:
                draw_outline(painter, rect.adjusted(-1, -1, 1, 1), self._shades.accent, 2, dashed=not self._is_small)
            elif event in scene.flags and not scene.carried and not scene.previewed:
                draw_flag(scene.flags[event][0], painter, rect.adjusted(-1, -1, 1, 1))
        chosen = [(event, rect) for event, rect in found if event in scene.selected and event not in scene.previewed]
        grown = 3 if self._is_small else 1
        for _, rect in chosen:
            outline, body = rect.adjusted(-grown, -grown, grown, grown), self.geometry.body
            draw_outline(painter, outline & body if body.contains(rect) else outline, self._shades.text, 2)
        if self._is_small and len(scene.selected) == 1 and chosen and not scene.carried:
            self._draw_callout(self._sheet.names(chosen[0][0])[0], chosen[0][1])

    def _draw_callout(self, name: str, beside: QRect) -> None:
        painter, metrics, cells = self._painter, QFontMetrics(self._label_font), self._cells
        label = QRect(0, 0, min(metrics.horizontalAdvance(name) + 14, cells.width() // 2), metrics.height() + 4)
        fits = beside.right() + 6 + label.width() < cells.right()
        label.moveTo(beside.right() + 6 if fits else beside.left() - 5 - label.width(), beside.top() - 3)
        label.moveTop(min(max(label.top(), cells.top()), cells.bottom() - label.height()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._shades.text))
        painter.drawRoundedRect(QRectF(label), 4, 4)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
        painter.setFont(self._label_font)
        draw_text(painter, label, name, self._shades.base, CENTRE)
        painter.setFont(self._font)

    def _dim(self, share: float) -> None:
        self._veil.setAlphaF(share)
        self._painter.fillRect(self._cells, self._veil)

    def _draw_glow(self) -> None:
        painter, geometry, levels = self._painter, self.geometry, defaultdict[int, list[QRect]](list)
        for cell, length, strength in self._scene.glow:
            levels[round(strength * GLOW_LEVELS)].append(geometry.rect(cell, length))
        halo = glow_colour(0.5)
        halo.setAlphaF(0.16)
        brightest = [rect for level, rects in levels.items() if level > GLOW_LEVELS * 0.6 for rect in rects]
        for reach in (5, 3, 1) if len(brightest) <= 60 else ():
            fill_all(painter, [rect.adjusted(-reach, -reach, reach + 1, reach + 1) for rect in brightest], halo)
        for level, rects in levels.items():
            painter.setOpacity((0.55 + 0.45 * level / GLOW_LEVELS) * (1 if self._is_small else 0.7))
            gap = int(min(rects[0].width(), rects[0].height()) > 3)
            fill_all(painter, [rect.adjusted(gap, gap, 0, 0) for rect in rects], glow_colour(level / GLOW_LEVELS))
        painter.setOpacity(1)

    def _draw_glowing_times(self) -> None:
        """A band would hide the timetable, so it is faint, but for its ends."""
        painter, geometry = self._painter, self.geometry
        first, last = (geometry.split(point)[0] for point in (self._cells.topLeft(), self._cells.bottomRight()))
        opacity = 0.36 * min(1, 4 / sum(strength**2 for _, _, strength in self._scene.glow))  # Fainter if spread.
        for cell, length, strength in (each for each in self._scene.glow if each[2] * GLOW_END >= 1):
            colour, reach = glow_colour(strength), round(GLOW_END * strength)
            start, end = geometry.along(cell.position), geometry.along(cell.position + length)
            painter.fillRect(geometry.box(first, first + reach, start, end), colour)
            painter.fillRect(geometry.box(last + 1 - reach, last + 1, start, end), colour)
            colour.setAlphaF(opacity * strength**1.5)
            painter.fillRect(geometry.band(cell.position, length), colour)

    def _draw_drop_map(self, carried: Carried) -> None:
        """Places that are open stand out. Most cells of a full timetable would displace something, and stay quiet."""
        painter, geometry, shades = self._painter, self.geometry, self._shades
        marks: dict[Outlook, list[tuple[QRect, str]]] = {outlook: [] for outlook in Outlook}
        barred, along = list[QRect](), cache(geometry.along)
        top, bottom = (geometry.split(point)[1] for point in (self._cells.topLeft(), self._cells.bottomRight()))
        shown = set(TINTS if self._is_small else Outlook)
        for column in geometry.columns if geometry.breadth >= 3 else ():
            first, last, open_until = geometry.lines[column] + 1, geometry.lines[column + 1], top
            for position, length, outlook, figure in carried.marks_in(column, not self._is_small):
                start, end = along(position), along(position + length)
                if start > bottom or end <= top:
                    continue
                if outlook is not Outlook.NEVER:
                    if start > open_until:
                        barred.append(geometry.box(first - 1, last, open_until, start))
                    open_until = end
                if outlook in shown:
                    marks[outlook].append((geometry.box(first, last, start + 1, end), figure))
            barred.append(geometry.box(first - 1, last, open_until, max(open_until, bottom + 1)))
        veil = blend(shades.window, shades.line, 0.3)
        veil.setAlphaF(0.75)
        fill_all(painter, barred, veil)
        for outlook, share in TINTS.items():
            tint = blend(shades.base, getattr(shades, outlook.role), share * (3 if self._is_small else 1))
            fill_all(painter, [rect for rect, _ in marks[outlook]], tint)
        if not self._is_small:
            self._draw_signs(marks)

    def _draw_signs(self, marks: dict[Outlook, list[tuple[QRect, str]]]) -> None:
        """Where starts are closer than a line of text, the more welcome ones get their signs."""
        width, height = cache(self._metrics.horizontalAdvance), self._font.pixelSize() + 1
        signed = defaultdict[int, list[int]](list)  # By left edge, the tops that have a sign.
        for outlook, found in marks.items():
            self._painter.setPen(QColor(getattr(self._shades, outlook.role)))
            gap, flags = (" ", int(CENTRE)) if outlook in TINTS else ("", int(RIGHT))
            for rect, figure in found:
                text, top, tops = f"{outlook.sign}{gap}{figure}".strip(), rect.top(), signed[rect.left()]
                is_clear = rect.height() >= height or all(abs(top - other) >= height for other in tops)
                if is_clear and rect.width() >= SMALLEST_TEXT:
                    tops.append(top)
                    shown = text if width(text) + 4 <= rect.width() else outlook.sign
                    self._painter.drawText(rect.adjusted(0, -4, -2, 4), flags, shown)

    def _draw_ghost(self, carried: Carried) -> None:
        colour = getattr(self._shades, "bad" if carried.outlook is Outlook.NEVER else carried.outlook.role)
        for cell, length in carried.ghost:
            rect = self.geometry.rect(cell, length).adjusted(0, 0, 1, 1)
            self._painter.fillRect(rect, blend(self._shades.base, colour, 0.35))
            if self._is_small:
                draw_outline(self._painter, rect.adjusted(-2, -2, 2, 2), self._shades.text, 2)
                continue
            draw_outline(self._painter, rect, colour, 2)
            name = f"{carried.outlook.sign} {self._sheet.names(carried.event)[1]}"
            draw_text(self._painter, rect.adjusted(4, 0, -3, 0), name, self._shades.text)
