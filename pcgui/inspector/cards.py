"""A list of possible changes, each of which can be previewed on the grid or applied in a click."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from pcgui.daily.commands import open_form
from pcgui.daily.sections import AddRoomForm, CopySectionForm
from pcgui.document import Document
from pcgui.inspector.applying import apply_mend, is_current
from pcgui.widgets.controls import icon_button
from pcgui.widgets.labels import plain_label, tooltip
from solver_core.advice.edits import Editor
from solver_core.advice.mends import Mend
from solver_core.advice.proposals import Effect, Proposal
from solver_core.model import Problem

SHOWN_STEPS = 5
NAMED_IN_TOOLTIP = 25


class Card(NamedTuple):
    mend: Mend
    lines: Sequence[str] = ()

    @classmethod
    def of(cls, mend: Mend) -> "Card":
        return cls(mend, mend.steps)


def _in_full(problem: Problem, proposal: Proposal) -> str:
    """Its moves, and the students by name, those who lose a seat first."""
    changes = () if problem.policy.whole_events else proposal.seat_changes
    named = sorted(changes, key=lambda change: bool(change.new))[:NAMED_IN_TOOLTIP]
    lines = [*(f"{move.words(problem)}." for move in proposal.moves), *(change.sentence(problem) for change in named)]
    return "\n".join([*lines, f"And {len(changes) - len(named):,} more."] if len(changes) > len(named) else lines)


class CardView(QFrame):
    previewed = Signal(bool)

    def __init__(self, card: Card, applicable: bool) -> None:
        super().__init__()
        self.setObjectName("card")
        self.mend = card.mend
        self.preview_button = icon_button("eye-outline", "Preview on the grid")
        self.preview_button.setCheckable(True)
        self.preview_button.setAccessibleName(f"Preview: {card.mend.title}")
        self.preview_button.clicked.connect(self.previewed)
        self.apply_button = QPushButton("Apply", autoDefault=True)
        self.apply_button.setAccessibleName(f"Apply: {card.mend.title}")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 5, 6, 5)
        layout.setSpacing(1)
        layout.addWidget(plain_label(card.mend.title, "heading", wrap=True))
        lines = list(card.lines)
        if len(lines) > SHOWN_STEPS + 1:
            lines[SHOWN_STEPS:] = [f"And {len(lines) - SHOWN_STEPS} more changes."]
        if card.mend.proposal and not applicable:
            lines.append("Make this change in the file that the data came from.")
        if lines:
            layout.addWidget(plain_label("\n".join(lines), "muted", wrap=True))
        if card.mend.proposal:
            layout.addLayout(self._footer(card.mend.proposal.effect, applicable))
        elif applicable and (card.mend.room_for, card.mend.section_like) != (None, None):
            self.apply_button.setText("Add a room…" if card.mend.section_like is None else "Add a section…")
            self.apply_button.setToolTip("See what it would gain, before anything changes")
            layout.addWidget(self.apply_button, alignment=Qt.AlignmentFlag.AlignRight)
        for label in self.findChildren(QLabel):
            label.setMinimumWidth(1)  # A long word must not push the buttons out of sight.

    def _footer(self, effect: Effect, applicable: bool) -> QHBoxLayout:
        role = "good" if effect < Effect() else "bad" if effect[:2] > (0, 0) else ""
        footer = QHBoxLayout()
        footer.setSpacing(4)
        footer.addWidget(plain_label(effect.words.capitalize(), role, wrap=True), 1)
        if not self.mend.changes:  # Until the data is changed, its timetable breaks a rule.
            footer.addWidget(self.preview_button)
        if applicable:
            footer.addWidget(self.apply_button)
        return footer

    def mark(self, previewed: bool) -> None:
        if self.property("chosen") != previewed:
            self.setProperty("chosen", previewed)
            self.style().polish(self)
        self.preview_button.setChecked(previewed)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.mend.proposal and not self.mend.changes:
            self.preview_button.click()


class CardList(QScrollArea):
    applied = Signal()

    def __init__(self, document: Document, *, gradual: bool = False) -> None:
        """If `gradual`, the window answers between one card and the next. Styling a whole list would stall it."""
        super().__init__()
        self._document, self._is_gradual = document, gradual
        self._editor: Editor | None = None
        self.views: list[CardView] = []
        self._waiting: list[Card] = []
        self._adder = QTimer(self, singleShot=True, interval=1)
        self._adder.timeout.connect(self._add_next)
        self.message = plain_label(role="muted", wrap=True)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        page = QWidget()
        self._layout = QVBoxLayout(page)
        self._layout.setContentsMargins(0, 4, 0, 0)
        self._layout.setSpacing(4)
        self._layout.addWidget(self.message)
        self._layout.addStretch()
        self.setWidget(page)
        document.preview_changed.connect(self._mark_previewed)

    def show_cards(self, message: str, editor: Editor | None = None, cards: Sequence[Card] = ()) -> None:
        self.end_preview()
        if any(view.isAncestorOf(self.window().focusWidget() or self) for view in self.views):
            self.setFocus()  # Or it would jump to the far side of the window.
        for view in self.views:
            view.hide()
            view.deleteLater()
        self._editor = editor
        self.message.setText(message)
        self.message.setVisible(bool(message))
        self.views, self._waiting = [], list(cards)
        self.verticalScrollBar().setValue(0)
        self._add_next()

    def _add_next(self) -> None:
        if not (self._waiting and self._document.is_open):
            self._waiting = []
            return
        card, has_tables = self._waiting.pop(0), self._document.project.tables is not None
        self.views.append(view := CardView(card, has_tables or not card.mend.changes_data))
        if self._editor and view.mend.proposal:
            view.setToolTip(tooltip(_in_full(self._editor.problem, view.mend.proposal)))
        view.previewed.connect(self._preview)
        view.apply_button.clicked.connect(self._apply)
        self._layout.insertWidget(self._layout.count() - 1, view)
        view.show()
        self._layout.activate()
        self.event(QEvent(QEvent.Type.LayoutRequest))  # At once, or the cards are drawn squashed for a frame.
        self._adder.start() if self._is_gradual else self._add_next()

    @property
    def is_complete(self) -> bool:
        return not self._waiting

    @property
    def is_previewing(self) -> bool:
        return any(map(self._is_previewed, self.views))

    def end_preview(self) -> None:
        if self.is_previewing:
            self._document.set_preview(None)

    def hideEvent(self, event: QHideEvent) -> None:
        self.end_preview()

    def _is_previewed(self, view: CardView) -> bool:
        return view.mend.proposal is not None and view.mend.proposal.timetable is self._document.preview

    def _mark_previewed(self) -> None:
        for view in self.views:
            view.mark(self._is_previewed(view))

    def _chosen(self) -> Mend | None:
        """The mend of the card that sent the signal, unless the timetable has changed since it was worked out."""
        if self._editor is None or not is_current(self._editor, self._document):
            return None
        return next((view.mend for view in self.views if self.sender() in (view, view.apply_button)), None)

    def _preview(self, wanted: bool) -> None:
        if (mend := self._chosen()) and mend.proposal:
            self._document.set_preview(mend.proposal.timetable if wanted else None)

    def _apply(self) -> None:
        if (mend := self._chosen()) is None:
            return
        if mend.section_like is not None:
            open_form(self._document, self, partial(CopySectionForm, section=mend.section_like))
        elif mend.room_for is not None:
            open_form(self._document, self, partial(AddRoomForm, event=mend.room_for))
        else:
            apply_mend(self._document, self, mend)
            self.applied.emit()
