"""The score of the timetable on show, and the progress of a run."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QWidget,
    QWidgetAction,
)

from pcgui.compare.controller import CompareController
from pcgui.document import Document
from pcgui.events.model import Group
from pcgui.plots.phases import words_for
from pcgui.running.background import Background
from pcgui.watching.narration import clock_time
from pcgui.watching.playhead import Playhead
from pcgui.widgets.drawing import draw_text
from pcgui.widgets.labels import counted, figure, plain_label, set_role
from pcgui.widgets.theme import colours, icon
from solver_core.rules import GOALS, Score
from solver_core.rules import score as score_timetable
from solver_core.solving import Status

PROGRESS_STEPS = 100


class Figure(QPushButton):
    """A named number that can be pressed to see what lies behind it."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        self.name, self.value = plain_label(role="muted"), plain_label()
        self.value.setObjectName("figure")
        self.setProperty("role", "figure")
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 8, 2)
        layout.setSizeConstraint(QHBoxLayout.SizeConstraint.SetFixedSize)
        layout.addWidget(self.name)
        layout.addWidget(self.value)

    def show_value(self, name: str, value: str, role: str = "") -> None:
        self.name.setText(name)
        self.value.setText(value)
        self.setAccessibleName(f"{name} {value}")
        set_role(self.value, role)


class Breakdown(QWidget):
    """The goals that cost something, the dearest first, as far as there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown, text = len(self.parts), " + ".join(self.parts)
        while shown and self.fontMetrics().horizontalAdvance(f"= {text}") > self.width():
            shown -= 1
            text = " + ".join([*self.parts[:shown], "…"])
        with QPainter(self) as painter:
            draw_text(painter, self.rect(), f"= {text}" if shown else "", QColor(colours().muted))


class ScoreStrip(QFrame):
    group_requested = Signal(str)

    def __init__(self, document: Document, weights_action: QAction) -> None:
        super().__init__()
        self.setObjectName("score_strip")
        self._document, self._weights_action = document, weights_action
        self.requests = Figure("Students' requests come first. Click to go to what is unmet.")
        self.unplaced = Figure("Classes with no time yet. Click to go to them.")
        self.soft_cost = Figure("How inconvenient the timetable is: lower is better. Click for each goal's share.")
        self.mistakes = Figure("The data cannot be used until these are corrected. Click to go to them.")
        self.breakdown = Breakdown()
        self.previewing = plain_label("Preview", "warning")
        self.published = QPushButton(icon("bullhorn-outline", "accent"), "")
        self.published.setStyleSheet("QPushButton { padding: 2px 8px; }")
        self.published.setToolTip("People have this timetable. Click to see what has changed since.")
        self._playhead = Playhead.of(document)
        self._preview_score: Score | None = None
        self._counted_for: tuple[object, ...] = ()
        self._preview_scorer, self._change_counter = Background(self), Background(self)
        self._stage_shown: object = None
        self.phase, self.clock = plain_label(role="heading"), plain_label(role="muted")
        self._bar = QProgressBar()
        self._bar.setAccessibleName("Progress of the run")
        self._bar.setFixedWidth(130)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 2, 12, 2)
        layout.setSpacing(8)
        figures = self.requests, self.unplaced, self.soft_cost
        for widget in (
            *figures,
            self.breakdown,
            self.previewing,
            self.published,
            self.mistakes,
            self.phase,
            self._bar,
            self.clock,
        ):
            layout.addWidget(widget, widget is self.breakdown)
        self.requests.clicked.connect(self._ask_for_unmet)
        self.unplaced.clicked.connect(self._ask_for_unplaced)
        self.published.clicked.connect(self._compare_with_published)
        self.soft_cost.clicked.connect(self._open_goals)
        document.score_changed.connect(self._show_score)
        document.preview_changed.connect(self._score_preview)
        document.changed.connect(self._count_changes)
        self._playhead.moved.connect(self._follow_playhead)
        document.snapshot_changed.connect(self._show_progress)
        document.busy_changed.connect(self._show_progress)
        self._show_progress()
        self._score_preview()
        self._count_changes()
        self.show_mistakes(0)

    def show_mistakes(self, count: int) -> None:
        self.mistakes.show_value("Mistakes in the data", f"{count:,}", "bad")
        self.mistakes.setVisible(count > 0)

    @property
    def _score(self) -> Score | None:
        return self._document.score if self._document.preview is None else self._preview_score

    def _score_preview(self) -> None:
        document, self._preview_score = self._document, None
        self._preview_scorer.cancel()
        self.previewing.setVisible(document.preview is not None)
        if document.preview is not None:
            self._preview_scorer.start(
                partial(score_timetable, document.problem, document.preview), self._take_preview_score
            )
        self._show_score()

    def _take_preview_score(self, score: Score) -> None:
        self._preview_score = score
        self._show_score()

    def _follow_playhead(self) -> None:
        moment = self._playhead.moment
        if (None if moment.is_present else moment.stage) is not self._stage_shown:
            self._show_score()

    def _show_score(self) -> None:
        """While the watching layout shows a stage of a run, the figures are that stage's."""
        document, moment, score = self._document, self._playhead.moment, self._score
        if not document.is_open:
            return
        problem = document.problem
        stage = self._stage_shown = None if moment.is_present else moment.stage
        self.requests.setVisible(bool(problem.requests) or not problem.events)
        parts = []
        if stage:
            self._show_figures(stage.unmet, stage.unplaced, stage.soft_cost)
        elif score and (problem.events or problem.requests):
            self._show_figures(score.distance, score.unplaced, score.soft_cost)
            costs = sorted(
                ((problem.weights.get(goal, 0) * count, goal) for goal, count in score.soft.items()), reverse=True
            )
            parts = [f"{GOALS[goal].label.lower()} {figure(cost)}" for cost, goal in costs if cost]
        else:
            for each, name in (
                (self.requests, self._requests_name),
                (self.unplaced, "Unplaced"),
                (self.soft_cost, "Soft cost"),
            ):
                each.show_value(name, "–" if score else each.value.text() or "…", "muted")
        if parts != self.breakdown.parts:
            self.breakdown.parts = parts
            self.breakdown.update()

    @property
    def _requests_name(self) -> str:
        return "Distance to feasibility" if self._document.problem.policy.whole_events else "Requests met"

    def _show_figures(self, unmet: int, unplaced: int, soft_cost: float) -> None:
        problem = self._document.problem
        count = len(problem.requests)
        met = f"{unmet:,}" if problem.policy.whole_events else f"{count - unmet:,} of {count:,}"
        self.requests.show_value(self._requests_name, met, "warning" if unmet else "good")
        self.unplaced.show_value("Unplaced", f"{unplaced:,}", "warning" if unplaced else "good")
        self.soft_cost.show_value("Soft cost", figure(soft_cost))

    def _count_changes(self) -> None:
        project = self._document.project if self._document.is_open else None
        published = project.published if project else None
        self.published.setVisible(published is not None)
        if project is None or published is None:
            self._change_counter.cancel()
            self._counted_for = ()
            self.published.setText("")
            return
        subject = published, project.problem, project.timetable
        if list(map(id, subject)) != list(map(id, self._counted_for)):
            self._counted_for = subject
            lead = f"Published {published.day.day} {published.day:%b}" if published.day else "Published"
            self.published.setText(self.published.text() or lead)
            self._change_counter.start(
                partial(published.count_changes, project.problem, project.timetable), partial(self._show_changes, lead)
            )

    def _show_changes(self, lead: str, changes: int) -> None:
        self.published.setText(f"{lead}, {counted(changes, 'change') if changes else 'no changes'} since")

    def goals_table(self) -> str:
        score, weights = self._score, self._document.problem.weights
        if score is None:
            return "Counting…"
        muted = f"style='color:{colours().muted}'"
        titles = "".join(f"<td align=right {muted}>{title}</td>" for title in ("Count", "Weight", "Cost"))
        rows = "".join(
            f"<tr><td>{escape(GOALS[goal].label)}<br><span {muted}>{escape(GOALS[goal].description)}</span></td>"
            f"<td align=right>{count:,}</td><td align=right>× {figure(weights[goal])}</td>"
            f"<td align=right><b>{figure(count * weights[goal])}</b></td></tr>"
            for goal, count in score.soft.items()
        )
        total = f"<tr><td colspan=3><b>Soft cost</b></td><td align=right><b>{figure(score.soft_cost)}</b></td></tr>"
        return f"<table cellpadding=4><tr><td {muted}>Goal</td>{titles}</tr>{rows}{total}</table>"

    def _open_goals(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        table = QWidgetAction(menu)
        table.setDefaultWidget(QLabel(self.goals_table(), margin=8))
        menu.addAction(table)
        if self._weights_action.isEnabled():
            menu.addSeparator()
            menu.addAction(self._weights_action)
        menu.popup(self.soft_cost.mapToGlobal(self.soft_cost.rect().bottomLeft()))

    def _show_progress(self) -> None:
        snapshot, busy = self._document.snapshot, self._document.busy
        for widget in (self.phase, self._bar, self.clock):
            widget.setVisible(busy)
        if snapshot is None or snapshot.status is Status.PREPARING:
            self.phase.setText("Getting ready")
            self._bar.setRange(0, 0 if busy else PROGRESS_STEPS)
            self.clock.clear()
            return
        phase = "Starting" if snapshot.phase is None else words_for(snapshot.phase).name
        self.phase.setText("Paused" if snapshot.status is Status.PAUSED else phase)
        self._bar.setRange(0, PROGRESS_STEPS)
        if (step := round(snapshot.progress * PROGRESS_STEPS)) != self._bar.value():
            self._bar.setUpdatesEnabled(False)  # Or it paints the whole window at once, keeping the GIL meanwhile.
            self._bar.setValue(step)
            self._bar.setUpdatesEnabled(True)
        self.clock.setText(clock_time(snapshot.seconds))

    def _compare_with_published(self) -> None:
        if comparer := self.window().findChild(CompareController):
            comparer.compare_with_published()

    def _ask_for_unmet(self) -> None:
        self.group_requested.emit(Group.UNPLACED if self._document.problem.policy.whole_events else Group.UNMET)

    def _ask_for_unplaced(self) -> None:
        self.group_requested.emit(Group.UNPLACED)
