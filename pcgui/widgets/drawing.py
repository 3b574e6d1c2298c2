"""Text and shapes for widgets that paint themselves."""

from functools import lru_cache, partial

from PySide6.QtCore import QRect, QSize, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPixmap, QStaticText
from PySide6.QtWidgets import QWidget

Align = Qt.AlignmentFlag
LEFT = Align.AlignLeft | Align.AlignVCenter
RIGHT = Align.AlignRight | Align.AlignVCenter
CENTRE = Align.AlignCenter
_SPILL = 3  # Pixels by which letters may be thicker than their place.
_ACROSS = {LEFT: 0.0, CENTRE: 0.5, RIGHT: 1.0}


def draw_text(painter: QPainter, rect: QRect, text: str, colour: QColor | str, align: Align = LEFT) -> None:
    """One line, cut short where it does not fit."""
    shown, width, height = _fitted(text, painter.font().toString(), rect.width())
    left = rect.left() + (rect.width() - width) * _ACROSS[align]
    painter.setPen(QColor(colour))
    painter.drawStaticText(round(left), rect.top() + (rect.height() - height) // 2, shown)


def _fitted(text: str, font_name: str, room: int) -> tuple[QStaticText, int, int]:
    whole = shaped(text, font_name)
    return whole if whole[1] <= room else shaped(text, font_name, room)


@lru_cache(maxsize=4096)
def shaped(text: str, font_name: str, room: int | None = None) -> tuple[QStaticText, int, int]:
    """With its width and height. Shaping letters takes longer than drawing them."""
    metrics, text = QFontMetrics(_font(font_name)), " ".join(text.split())
    shown = QStaticText(text if room is None else metrics.elidedText(text, Qt.TextElideMode.ElideRight, room))
    shown.setTextFormat(Qt.TextFormat.PlainText)
    return shown, metrics.horizontalAdvance(shown.text()), metrics.height()


@lru_cache(maxsize=64)
def _font(name: str) -> QFont:
    font = QFont()
    font.fromString(name)
    return font


def draw_upright(painter: QPainter, rect: QRect, text: str, colour: str, align: Align = CENTRE) -> None:
    """Reading from the bottom up."""
    ratio, font = painter.device().devicePixelRatioF(), painter.font().toString()
    picture = _upright(text, font, colour, align, rect.width() + 2 * _SPILL, rect.height(), ratio)
    painter.drawPixmap(rect.left() - _SPILL, rect.top(), picture)


@lru_cache(maxsize=2048)
def _upright(text: str, font_name: str, colour: str, align: Align, width: int, height: int, ratio: float) -> QPixmap:
    """Qt is slow to turn letters, so each label is drawn once."""
    picture = QPixmap(QSize(width, height) * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setFont(_font(font_name))
        painter.translate(0, height)
        painter.rotate(-90)
        draw_text(painter, QRect(0, 0, height, width), text, colour, align)
    return picture


def paint_later(widget: QWidget) -> None:
    """Let the window answer between a large change and its painting."""
    if widget.isVisible() and widget.updatesEnabled():
        widget.setUpdatesEnabled(False)
        QTimer.singleShot(1, widget, partial(widget.setUpdatesEnabled, True))


def sized(font: QFont, pixels: int = 0, *, bold: bool = False) -> QFont:
    copy = QFont(font)
    if pixels:
        copy.setPixelSize(pixels)
    copy.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return copy


def fill_all(painter: QPainter, rects: list[QRect], brush: QColor | QBrush) -> None:
    if rects:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush)
        painter.drawRects(rects)
