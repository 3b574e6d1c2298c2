"""The open project, and what the panels share about it. Panels talk to each other only through this."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from pcgui.running.background import Background
from pcgui.undo import UNDO_LIMIT, Change, drop_old_replays
from pcgui.widgets.labels import counted
from solver_core.advice.edits import Editor
from solver_core.advice.locking import with_locks
from solver_core.model import Problem, Timetable
from solver_core.rules import Occupancy, Score, score, score_of

if TYPE_CHECKING:
    from solver_core.project import Project
    from solver_core.solving import Frame, History, Snapshot

SCORED_AT_ONCE = 3000  # Requests. A larger problem is scored off the GUI thread.


class Subject(StrEnum):
    """What a week can be shown for."""

    STUDENT = "Student"
    INSTRUCTOR = "Instructor"
    ROOM = "Room"
    COURSE = "Course"
    DEPARTMENT = "Department"
    COHORT = "Cohort"


@dataclass(frozen=True)
class Selection:
    """Some events, or one request."""

    events: tuple[int, ...] = ()
    request: int | None = None

    @property
    def event(self) -> int | None:
        """The one that was chosen last."""
        return self.events[-1] if self.events else None


class Document(QObject):
    """All its state is consistent before any signal is sent. Signals come in the order listed."""

    opened = Signal()  # Another project, or none.
    problem_changed = Signal()  # Indices into the old problem are void. Also follows `opened`.
    changed = Signal()  # `project` is a new object.
    timetable_changed = Signal()  # `timetable` is a new object, as after an edit or during a run.
    score_changed = Signal()
    selection_changed = Signal()
    preview_changed = Signal()
    watched_changed = Signal()
    busy_changed = Signal()
    snapshot_changed = Signal()
    frame_changed = Signal()
    modified_changed = Signal()  # `modified` or `path`.
    announced = Signal(str)  # A line for the status bar.
    week_requested = Signal(str, object)  # A Subject, and its index or the department's name.

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.modified_changed)
        self.path: Path | None = None  # The project file, once there is one.
        self.score: Score | None = None  # Of `timetable`. None while a large one is being counted.
        self.selection = Selection()
        self.preview: Timetable | None = None
        self.watched: tuple[int, ...] = ()
        self.busy = False  # The solver is running, so nothing may be edited.
        self.snapshot: Snapshot | None = None  # Of the run in progress.
        self.frame: Frame | None = None  # The distributions that the collectives panel shows.
        self._project: Project | None = None
        self._occupancy: Occupancy | None = None
        self._editor: Editor | None = None
        self._known_score: tuple[Timetable, Score] | None = None
        self._scorer = Background(self)

    @property
    def is_open(self) -> bool:
        return self._project is not None

    @property
    def editable(self) -> bool:
        return self.is_open and not self.busy

    @property
    def modified(self) -> bool:
        return self.is_open and not self.undo_stack.isClean()

    @property
    def has_unsaved_work(self) -> bool:
        return self.modified or (self.busy and self.timetable is not self.project.timetable)

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.problem.name

    @property
    def project(self) -> "Project":
        assert self._project is not None, "Nothing is open."
        return self._project

    @property
    def problem(self) -> Problem:
        return self.project.problem

    @property
    def timetable(self) -> Timetable:
        """The one on show: a run's best so far, or else the project's. Always valid."""
        return self.snapshot.best.timetable if self.snapshot and self.snapshot.best else self.project.timetable

    @property
    def history(self) -> "History":
        return self.snapshot.history if self.snapshot else self.project.history

    @property
    def project_so_far(self) -> "Project":
        """What a save would write: the project, with a run's best timetable and its curves."""
        if self.snapshot is None or self.snapshot.best is None:
            return self.project
        from solver_core.project.contents import BEFORE_RUN

        project = self.project.with_alternative(BEFORE_RUN, self.project.timetable)
        return replace(project, timetable=self.timetable, history=self.history.curves_only())

    @property
    def occupancy(self) -> Occupancy:
        known = self._occupancy
        if known is None or known.timetable is not self.timetable or known.problem is not self.problem:
            known = self._occupancy = Occupancy(self.problem, self.timetable)
        return known

    @property
    def editor(self) -> Editor:
        known, occupancy, locks = self._editor, self.occupancy, self.project.locks
        if known is None or known.occupancy is not occupancy or known.locks is not locks:
            known = self._editor = Editor(self.problem, self.timetable, locks, occupancy)
        return known

    def open(self, project: "Project | None", path: Path | None = None, *, modified: bool = False) -> None:
        """Replace everything. None closes."""
        was_busy = self.busy
        self._project, self.path, self.snapshot, self.busy = project, path, None, False
        self.selection, self.preview, self.watched, self.frame = Selection(), None, (), None
        self._occupancy = self._editor = None
        self._count()
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        for signal in (self.opened, self.problem_changed, self.changed, self.timetable_changed, self.score_changed):
            signal.emit()
        for signal in (self.selection_changed, self.preview_changed, self.watched_changed, self.modified_changed):
            signal.emit()
        if was_busy:
            self.busy_changed.emit()

    def apply(self, name: str, project: "Project", known_score: Score | None = None) -> None:
        """Make an undoable change, named like "Move CS2062-1 lecture". A known score saves a recount."""
        change = Change(name, self.project, project, self._write)
        if change.after:
            self._known_score = (project.timetable, known_score) if known_score else None
            self.undo_stack.push(change)
            drop_old_replays(self.undo_stack)

    def edit(self, name: str, **fields: Any) -> None:
        """Apply new values for some of the project's fields."""
        self.apply(name, replace(self.project, **fields))

    def amend(self, **fields: Any) -> None:
        """Change fields without an entry in the history, and without asking to save. For the time limit and such."""
        self._write(fields)

    def lock(self, events: Iterable[int], *, time: bool | None, room: bool | None) -> None:
        """Hold placed events to their time, their room or both. False unlocks, and None leaves that lock as it is."""
        events = tuple(events)
        locks = with_locks(self.project.locks, self.timetable, events, time=time, room=room)
        if locks != self.project.locks:
            verb = "Lock" if time and room else "Lock the time of" if time else "Lock the room of" if room else "Unlock"
            what = self.problem.event_name(events[0]) if len(events) == 1 else counted(len(events), "event")
            self.edit(f"{verb} {what}", locks=locks)

    def mark_saved(self, path: Path | None, saved: "Project") -> None:
        """`saved` is what was written. Changes made meanwhile still count as unsaved."""
        self.path = path
        if saved is self._project:
            self.undo_stack.setClean()
        else:
            self.undo_stack.resetClean()
        self.modified_changed.emit()

    def select(self, *events: int) -> None:
        self._select(Selection(events))

    def select_request(self, request: int) -> None:
        self._select(Selection(request=request))

    def set_preview(self, timetable: Timetable | None) -> None:
        """Show on the grid what a change would do. It ends when the timetable or the selection changes."""
        if timetable is not self.preview:
            self.preview = timetable
            self.preview_changed.emit()

    def set_watched(self, events: Iterable[int]) -> None:
        if (watched := tuple(dict.fromkeys(events))) != self.watched:
            self.watched = watched
            self.watched_changed.emit()

    def toggle_watched(self, event: int) -> None:
        others = [each for each in self.watched if each != event]
        self.set_watched(others if event in self.watched else [*others, event])

    def begin_run(self) -> None:
        self.busy = True
        self.set_preview(None)
        self.busy_changed.emit()

    def show_snapshot(self, snapshot: "Snapshot") -> None:
        shown, self.snapshot = self.timetable, snapshot
        if snapshot.best and self.timetable is not shown:
            self._scorer.cancel()
            self.score = snapshot.best.score
            self.timetable_changed.emit()
            self.score_changed.emit()
        self.snapshot_changed.emit()

    def show_frame(self, frame: "Frame | None") -> None:
        if frame is not self.frame:
            self.frame = frame
            self.frame_changed.emit()

    def end_run(self, name: str = "", project: "Project | None" = None, known_score: Score | None = None) -> None:
        """Apply a run's outcome as one change. With no project, go back to the timetable from before the run."""
        shown, before = self.timetable, self.project.timetable
        self.snapshot, self.busy = None, False
        if project:
            self.apply(name, project, known_score)
        if self.timetable is before and shown is not before:
            self._count()
            self.timetable_changed.emit()
            self.score_changed.emit()
        self.busy_changed.emit()
        self.snapshot_changed.emit()

    def _select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.set_preview(None)
            self.selection_changed.emit()

    def _write(self, fields: dict[str, Any]) -> None:
        problem, shown, previewing = self.problem, self.timetable, self.preview is not None
        self._project = replace(self.project, **fields)
        new_problem = self.problem is not problem
        new_timetable = new_problem or self.timetable is not shown
        if new_problem:
            events, request = self.selection.events, self.selection.request
            self.selection = Selection(self._same_events(problem, events), self._same_request(problem, request))
            self.watched, self.frame = self._same_events(problem, self.watched), None
        if new_timetable:
            self.preview = None
            self._count()
        for signal, due in (
            (self.problem_changed, new_problem),
            (self.changed, True),
            (self.timetable_changed, new_timetable),
            (self.score_changed, new_timetable),
            (self.selection_changed, new_problem),
            (self.preview_changed, new_timetable and previewing),
            (self.watched_changed, new_problem),
        ):
            if due:
                signal.emit()

    def _same_events(self, old: Problem, events: tuple[int, ...]) -> tuple[int, ...]:
        new = self.problem
        if all(event < len(new.events) and new.event_name(event) == old.event_name(event) for event in events):
            return events
        by_name = {new.event_name(event): event for event in range(len(new.events))}
        return tuple(by_name[name] for name in map(old.event_name, events) if name in by_name)

    def _same_request(self, old: Problem, request: int | None) -> int | None:
        if request is None:
            return None
        new, (student, course) = self.problem, old.requests[request][:2]
        if (name := old.students[student]) not in new.students:
            return None
        theirs = new.student_requests[new.students.index(name)]
        return next(
            (each for each in theirs if new.course_name(new.requests[each].course) == old.course_name(course)), None
        )

    def _count(self) -> None:
        known, self._known_score, self.score = self._known_score, None, None
        self._scorer.cancel()
        if not self.is_open:
            return
        if known and known[0] is self.timetable:
            self.score = known[1]
        if len(self.problem.requests) > SCORED_AT_ONCE:
            self._scorer.start(partial(_tally, self.problem, self.timetable, self.score), self._take_tally)
        elif self.score is None:
            self.score = score(self.problem, self.timetable)

    def _take_tally(self, tally: tuple[Occupancy, Score]) -> None:
        self._occupancy, self.score = tally
        self.score_changed.emit()


def _tally(problem: Problem, timetable: Timetable, known: Score | None) -> tuple[Occupancy, Score]:
    occupancy = Occupancy(problem, timetable)
    return occupancy, known or score_of(occupancy)
