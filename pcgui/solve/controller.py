"""Starts, steers and ends the solver's runs, and passes their progress to the document."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from pcgui.compare.repair_review import review_repair
from pcgui.document import Document
from pcgui.running.errors import show_error, tell
from pcgui.solve.consent import agreed_mode
from pcgui.solve.kernels import Kernels
from pcgui.solve.outcome import STEP_NAMES, describe_outcome
from pcgui.solve.pace import PaceBox
from pcgui.solve.remembered import recall_settings, remember_settings
from pcgui.solve.settings_dialog import SettingsDialog
from pcgui.solve.time_limit import TimeLimitBox
from pcgui.widgets.controls import make_action
from pcgui.widgets.labels import set_role
from pcgui.widgets.theme import icon
from solver_core.errors import InputError
from solver_core.foreground import in_foreground
from solver_core.model import Timetable
from solver_core.project import Project
from solver_core.rules import Score
from solver_core.solving import Mode, Result, Run, Settings, Status
from solver_core.solving.engines import engine_for

FRAME_MS = 44  # Each frame takes some time from the search, so there are few more than 20 a second.
EARLY_COMPILING_MS = 500  # Lets the window, and any file named on the command line, come first.


class SolveController(QObject):
    """The document is busy from the press of Solve, which may be before the kernels are ready and a run exists."""

    data_refused = Signal()

    def __init__(self, document: Document, window: QWidget, weights_action: QAction | None = None) -> None:
        super().__init__(window)
        self._document, self._window, self._weights_action = document, window, weights_action
        self.run: Run | None = None
        self.defer: Callable[[Callable[[], object]], bool] = lambda _: False  # Puts a start off until the data is read.
        self._mode = Mode.FRESH
        self._score_before: Score | None = None
        self._last_result: Timetable | None = None
        self._stopping = False
        self._is_shutting_down = False
        self._prepares_early = self._is_modest = False
        self.kernels = Kernels(self)
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self.preparing = self.kernels.notice
        self.time_limit = TimeLimitBox()
        self.pace = PaceBox()
        self._make_actions()
        self._timer.timeout.connect(self._show_progress)
        self.kernels.prepared.connect(self._launch)
        self.time_limit.chosen.connect(self._set_time_limit)
        self.pace.currentIndexChanged.connect(self._follow_pace)
        document.opened.connect(self._prepare_early)
        document.watched_changed.connect(self._follow_watched)
        document.changed.connect(self._update_controls)
        document.busy_changed.connect(self._update_controls)
        self._update_controls()

    def _make_actions(self) -> None:
        self.solve_action = make_action(
            self, "&Solve", self.solve, "F5", "play", "Make a new timetable, keeping only what is locked"
        )
        self.continue_action = make_action(
            self, "&Continue for longer", self.improve, "Shift+F5", "fast-forward", "Improve on this timetable"
        )
        self.repair_action = make_action(
            self, "&Repair", self.repair, "Ctrl+F5", "wrench", "Fit in what is left out, moving as little as possible"
        )
        self.pause_action = make_action(self, "&Pause", self._follow_pause, "F6", "pause", "Hold the run, or resume it")
        self.pause_action.setCheckable(True)
        self.step_action = make_action(
            self, "St&ep", self.step, "F7", "step-forward", "Run one epoch (one round of the search), then pause"
        )
        self.stop_action = make_action(
            self, "S&top", self.stop, "Esc", "stop", "End the run, and keep its best timetable"
        )
        self.settings_action = make_action(
            self, "Solver settin&gs…", self.edit_settings, "", "tune", "Method, seed, threads and weights"
        )
        self.menu = QMenu("&Solve", self._window)
        self.menu.addActions([self.solve_action, self.continue_action, self.repair_action])
        self.menu.addSeparator()
        self.menu.addActions([self.pause_action, self.step_action, self.stop_action])
        self.menu.addSeparator()
        self.menu.addAction(self.settings_action)

    @property
    def settings(self) -> Settings:
        """The project's own, or else those last chosen. The window goes by the clock, never by a work budget."""
        document = self._document
        settings = document.project.settings
        if document.path is None and settings == Settings():
            settings = recall_settings(document.problem.policy)
        return replace(settings, work=None)

    def warm_up(self) -> None:
        """From now on, get the kernels ready before they are asked for."""
        self._prepares_early = True
        QTimer.singleShot(EARLY_COMPILING_MS, self, self._compile_if_idle)
        self._prepare_early()

    def solve(self) -> None:
        self._start(Mode.FRESH)

    def solve_as_chosen(self) -> None:
        """For a user who has just chosen to give this timetable up. If it is published, they are still asked."""
        self._last_result = self._document.project.timetable
        self.solve()

    def improve(self) -> None:
        self._start(Mode.CONTINUE)

    def repair(self) -> None:
        self._start(Mode.REPAIR)

    def step(self) -> None:
        """With no run in progress, it begins one and pauses after its first epoch."""
        if not self._document.busy:
            self._start(Mode.FRESH, paused=True)
        elif self.run:
            self.pause_action.setChecked(True)
            self.run.step()
            self._announce_run()
            self._update_controls()

    def stop(self) -> None:
        """The run ends a moment later, when its threads have."""
        if self.run:
            self._stopping = True
            self.run.stop()
            self._update_controls()
        elif self._document.busy:
            self._adopt(None, stopped=True)

    def shutdown(self) -> None:
        """Stop any run, wait for its threads, and keep what it found. A repair that nobody can review is dropped."""
        self._is_shutting_down = True
        self.stop()
        self._conclude()
        self._is_shutting_down = False

    def edit_settings(self) -> None:
        dialog = SettingsDialog(self.settings, self._document.problem.policy, self._weights_action, self._window)
        dialog.chosen.connect(self._set_settings)
        dialog.open()

    def _set_time_limit(self, seconds: float) -> None:
        self._set_settings(replace(self.settings, seconds=seconds))

    def _set_settings(self, settings: Settings) -> None:
        remember_settings(settings)
        self._document.amend(settings=settings)

    def _compile_if_idle(self) -> None:
        if not self._document.is_open:
            self.kernels.compile_all()

    def _prepare_early(self) -> None:
        if self._prepares_early and self._document.is_open:
            self.kernels.prepare(engine_for(self._document.problem))

    def _start(self, mode: Mode, *, paused: bool = False) -> None:
        document = self._document
        if not document.editable or self.defer(partial(self._start, mode, paused=paused)):
            return
        if document.project.draft is not None:
            self.data_refused.emit()
            advice = "Correct the mistakes that the Data tab lists."
            tell(self._window, "The data is not ready for solving", advice)
        elif not document.problem.events:
            tell(self._window, "There is nothing to timetable yet", "The data has no events.")
        elif agreed := agreed_mode(self._window, document.project, mode, self._last_result):
            self._mode, self._score_before = agreed, document.score
            self.pause_action.setChecked(paused)
            document.amend(settings=self.settings)
            document.begin_run()
            self._announce_run()
            self.kernels.prepare(engine_for(document.problem))
            self._launch()

    def _launch(self) -> None:
        document = self._document
        if self.run or not document.busy or not self.kernels.are_prepared(engine_for(document.problem)):
            return
        paused = self.pause_action.isChecked()
        try:
            self.run = document.project.begin_run(self._mode, paused=paused, pace=self.pace.pace, low_priority=True)
        except InputError as error:
            self._adopt(None, stopped=True)
            show_error(error, "The solver could not start", self._window)
        else:
            self._follow_watched()
            if paused:
                self.run.step()
            self._timer.start()
            self._update_controls()

    def _follow_pause(self) -> None:
        if self.run and self.pause_action.isChecked():
            self.run.pause()
        elif self.run:
            self.run.resume()
        self._announce_run()
        self._update_controls()

    def _follow_watched(self) -> None:
        if self.run:
            self.run.watch(self._document.watched)

    def _follow_pace(self) -> None:
        if self.run:
            self.run.set_pace(self.pace.pace)

    def _announce_run(self) -> None:
        doing = "Paused" if self.pause_action.isChecked() else "Repairing" if self._mode is Mode.REPAIR else "Solving"
        self._document.announced.emit(f"{doing}. Stop (Esc) keeps the best timetable so far.")

    def _show_progress(self) -> None:
        assert self.run
        with in_foreground():
            snapshot = self.run.snapshot()
            if snapshot.status is Status.FINISHED:
                self._conclude()
            else:
                self._document.show_snapshot(snapshot)

    def _conclude(self) -> None:
        run, stopped = self.run, self._stopping
        if run is None:
            return
        self.run, self._stopping = None, False
        self._timer.stop()
        try:
            result = run.result()
        except Exception as error:
            # What was shown had been checked by the rules, so a fault later on need not lose it.
            last = run.snapshot()
            best = last.best if last.best and not last.best.timetable.is_empty else None
            self._adopt(Result(*best, last.seconds, None, 0, (), last.history) if best else None, stopped=True)
            show_error(error, "The solver could not go on", self._window)
        else:
            self._adopt(result if result.found else None, stopped=stopped)

    def _adopt(self, result: Result | None, *, stopped: bool) -> None:
        document, before = self._document, self._document.project
        self.pause_action.setChecked(False)
        if result is None:
            document.end_run()
            cause = "Stopped" if stopped else "Time ran out"
            document.announced.emit(f"{cause} before anything was found. The timetable is as it was.")
            if not (stopped or self._is_shutting_down):
                tell(
                    self._window,
                    "Time ran out before anything was found",
                    "The timetable is as it was. Choose a longer time limit.",
                )
        elif self._mode is Mode.REPAIR:
            document.end_run()
            document.announced.emit("")
            if not self._is_shutting_down:
                review_repair(
                    document, self._window, before, before.with_result(result, self._mode), self._accept_repair
                )
        else:
            self._last_result = result.timetable
            document.end_run(STEP_NAMES[self._mode], before.with_result(result, self._mode), result.score)
            document.announced.emit(describe_outcome(before, self._score_before, result, self._mode, stopped=stopped))

    def _accept_repair(self, project: Project) -> None:
        self._last_result = project.timetable
        self._document.apply(STEP_NAMES[Mode.REPAIR], project)

    def _update_controls(self) -> None:
        document, paused = self._document, self.pause_action.isChecked()
        for control in (self.solve_action, self.settings_action, self.time_limit):
            control.setEnabled(document.editable)
        has_timetable = document.editable and (not document.timetable.is_empty or bool(document.project.displaced))
        self.continue_action.setEnabled(has_timetable)
        self.repair_action.setEnabled(has_timetable)
        self.pause_action.setEnabled(self.run is not None and not self._stopping)
        self.step_action.setEnabled(self.pause_action.isEnabled() or document.editable)
        self.stop_action.setEnabled(document.busy and not self._stopping)
        self.pause_action.setText("Res&ume" if paused else "&Pause")
        self.pause_action.setIcon(icon("play-pause" if paused else "pause"))
        self.time_limit.show_limit((self.settings if document.is_open else recall_settings()).seconds)
        self._mark_main_action()

    def set_modest(self, modest: bool) -> None:
        """While something else offers the next step, no button here stands out."""
        self._is_modest = modest
        self._mark_main_action()

    def _mark_main_action(self) -> None:
        """Once a timetable is published, Repair stands out in place of Solve."""
        is_published = self._document.is_open and self._document.project.published is not None
        for action, glyph, is_main in (
            (self.solve_action, "play", not (is_published or self._is_modest)),
            (self.repair_action, "wrench", is_published),
        ):
            action.setIcon(icon(glyph, "on_accent" if is_main else "text"))
            action.setIconVisibleInMenu(not is_main)
            for button in action.associatedObjects():
                if isinstance(button, QToolButton):
                    set_role(button, "primary" if is_main else "")
