"""The look of the application, in light and dark."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache, lru_cache

from PySide6.QtCore import QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QFileDialog, QToolButton, QWidget

from pcgui.system.preferences import recall, remember
from resources import FOLDER

MODES = ("system", "light", "dark")
FILE_DIALOG_GLYPHS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-grid-outline",
    "detailModeButton": "view-list-outline",
}


@dataclass(frozen=True)
class Colours:
    dark: bool
    window: str  # Behind toolbars and panels.
    base: str  # Behind lists, plots and the grid.
    band: str  # Alternate rows.
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str  # Behind selected text.
    good: str
    warning: str
    bad: str
    series: tuple[str, ...]  # Okabe and Ito's colour-blind-safe hues.


LIGHT = Colours(
    dark=False,
    window="#f3f5f8",
    base="#ffffff",
    band="#f6f8fb",
    line="#d5dae2",
    text="#1b2330",
    muted="#5d6878",
    accent="#1763c6",
    on_accent="#ffffff",
    selection="#d5e5fb",
    good="#08775a",
    warning="#9a5b00",
    bad="#bf3510",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#b5a800", "#7a7a7a"),
)
DARK = Colours(
    dark=True,
    window="#22262e",
    base="#181b21",
    band="#1e2229",
    line="#3a414d",
    text="#e5e9f0",
    muted="#9ca7b7",
    accent="#6aaaff",
    on_accent="#0c1420",
    selection="#29456b",
    good="#4fd0a5",
    warning="#f0b74a",
    bad="#ff8c69",
    series=("#3d9fe0", "#f07b2d", "#1fbf92", "#de92bc", "#f0b429", "#8fd0f5", "#f0e442", "#a8a8a8"),
)


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT
        self.mode = "system"
        self._applied = False
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def restore(self) -> None:
        remembered = recall("theme", "system")
        self._use(remembered if remembered in MODES else "system")

    def choose(self, mode: str) -> None:
        remember("theme", mode)
        self._use(mode)

    def _use(self, mode: str) -> None:
        self.mode = mode
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        QApplication.styleHints().setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))  # For the title bar.
        self._apply()

    def _theme_file_dialog(self, _: QWidget | None, focused: QWidget | None) -> None:
        """Where the system has no file dialog of its own, Qt's draws dark arrows whatever the palette."""
        if focused and isinstance(dialog := focused.window(), QFileDialog):
            for name, glyph in FILE_DIALOG_GLYPHS.items():
                if button := dialog.findChild(QToolButton, name):
                    button.setIcon(icon(glyph))

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        wanted = DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT
        application = QApplication.instance()
        if not isinstance(application, QApplication) or (self._applied and wanted is self.colours):
            return
        if not self._applied:
            application.setStyle("Fusion")
            application.focusChanged.connect(self._theme_file_dialog)
        self.colours, self._applied = wanted, True
        application.setStyleSheet("")  # Replacing a sheet directly restyles each widget once for every ancestor.
        application.setPalette(_palette(wanted))
        sheet = (FOLDER / "style.qss").read_text(encoding="utf-8")
        hover, handle = (blend(wanted.window, wanted.text, share).name() for share in (0.08, 0.28))
        values = asdict(wanted) | {"hover": hover, "handle": handle, "icons": (FOLDER / "icons").as_posix()}
        values |= {f"{role}_tint": blend(wanted.base, values[role], 0.13).name() for role in ("bad", "warning")}
        application.setStyleSheet(sheet % values)
        self.changed.emit()


theme = cache(Theme)


@contextmanager
def unstyled() -> Iterator[None]:
    """For building a deep tree of widgets. Under a style sheet, each new ancestor restyles all its descendants."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(sheet)


def colours() -> Colours:
    """The colours in force. Ask again on `theme().changed`."""
    return theme().colours


def blend(base: str | QColor, tint: str | QColor, share: float) -> QColor:
    return QColor(_blended(QColor(base).rgb(), QColor(tint).rgb(), share))


@lru_cache(maxsize=4096)
def _blended(base: int, tint: int, share: float) -> int:
    start, end = QColor(base), QColor(tint)
    channels = (start.red(), end.red()), (start.green(), end.green()), (start.blue(), end.blue())
    return QColor(*(round(low + (high - low) * share) for low, high in channels)).rgb()


def _palette(shades: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(shades.window), QColor(shades.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), shades.base),
        ((role.AlternateBase,), shades.band),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), shades.text),
        ((role.PlaceholderText,), shades.muted),
        ((role.Highlight,), shades.selection),
        ((role.Link, role.LinkVisited, role.Accent), shades.accent),
        ((role.Mid,), shades.line),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, blend(shades.window, shades.text, 0.38))
    return palette


class _ThemedIcon(QIconEngine):
    """Takes its colour when drawn, so icons follow the theme."""

    def __init__(self, name: str, role: str) -> None:
        super().__init__()
        self._name, self._role = name, role

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.drawPixmap(rect, self.pixmap(rect.size() * painter.device().devicePixelRatioF(), mode, state))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        shades = colours()
        disabled = mode == QIcon.Mode.Disabled
        colour = blend(shades.window, shades.text, 0.3).name() if disabled else getattr(shades, self._role)
        return QPixmap(_glyph(self._name, colour, size.width(), size.height()))

    def clone(self) -> QIconEngine:
        return _ThemedIcon(self._name, self._role)


@cache
def _glyph(name: str, colour: str, width: int, height: int) -> QPixmap:
    import qtawesome

    picture = QPixmap(width, height)
    picture.fill(Qt.GlobalColor.transparent)
    if width and height:
        with QPainter(picture) as painter:
            qtawesome.icon(f"mdi6.{name}", color=colour).paint(painter, picture.rect())
    return picture


@cache
def icon(name: str, role: str = "text") -> QIcon:
    """A Material Design icon, such as "play", in the colour that `role` names in Colours."""
    return QIcon(_ThemedIcon(name, role))


def application_icon() -> QIcon:
    return QIcon(str(FOLDER / "icons" / "app.png"))
