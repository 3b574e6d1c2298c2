"""Which timetable the grids and the list show, in which week, and what is amiss in it."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from pcgui.document import Document
from pcgui.grid.scene import Flag
from pcgui.grid.words import whereabouts
from pcgui.running.background import Background
from solver_core.model import Problem, Timetable
from solver_core.project.file_schedule import summarised
from solver_core.rules import Violation, score
from solver_core.wording import counted

Flags = dict[int, tuple[Flag, str]]


class Showing(QObject):
    changed = Signal()
    search_changed = Signal()
    faults_found = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.week: int | None = None  # From 0. None shows them all.
        self.search = ""
        self.faults: tuple[Violation, ...] | None = None  # Of the file's own schedule, once they are counted.
        self.written_cost = 0.0  # Its soft cost, likewise.
        self._document = document
        self._wants_written = self._declined = False
        self._written: Timetable | None = None
        self._fault_flags: Flags = {}
        self._losses: tuple[tuple[object, ...], Flags, Timetable] | None = None
        self._counting = Background(self)
        document.opened.connect(self._start_afresh)
        document.problem_changed.connect(self._follow_problem)
        document.changed.connect(self._follow_project)
        document.timetable_changed.connect(self._follow_timetable)
        document.preview_changed.connect(self.changed)
        document.busy_changed.connect(self._follow_timetable)

    @property
    def as_written(self) -> bool:
        """Whether the file's own schedule is on show."""
        return self._wants_written and self._written is not None and self._document.preview is None

    @property
    def has_written(self) -> bool:
        """Whether there is such a schedule, and it is not simply the timetable."""
        return self._written is not None and self._written != self._document.timetable

    @property
    def has_moved_on(self) -> bool:
        """Whether the timetable is no longer just the valid part of that schedule."""
        return self._written is None or not _is_part_of(self._document.timetable, self._written)

    @property
    def timetable(self) -> Timetable:
        written = self._written if self.as_written else None
        return self._document.preview or written or self._document.timetable

    @property
    def drawn(self) -> Timetable:
        """The timetable, with the classes that lost their places still drawn there."""
        return self._lost()[1] if self._shows_losses else self.timetable

    @property
    def flags(self) -> Flags:
        return self._fault_flags if self.as_written else self._lost()[0] if self._shows_losses else {}

    @property
    def moved(self) -> list[int]:
        """What the preview would move."""
        document = self._document
        return document.preview.moved_from(document.timetable) if document.preview else []

    def choose_week(self, week: int | None) -> None:
        self.week = week
        self.changed.emit()

    def set_search(self, text: str) -> None:
        self.search = text.strip()
        self.search_changed.emit()

    def show_written(self, wanted: bool) -> None:
        self._wants_written, self._declined = wanted and not self._document.busy, not wanted
        self._document.set_preview(None)
        self.changed.emit()

    @property
    def _shows_losses(self) -> bool:
        document = self._document
        return document.project.displaced is not None and self.timetable is document.project.timetable

    def _lost(self) -> tuple[Flags, Timetable]:
        project = self._document.project
        key = project.problem, project.timetable, project.displaced
        if self._losses is None or any(new is not old for new, old in zip(key, self._losses[0], strict=True)):
            assert project.displaced
            self._losses = key, *losses(project.problem, project.timetable, project.displaced)
        return self._losses[1:]

    def _start_afresh(self) -> None:
        self.week, self._declined, self._losses, self._written = None, False, None, None

    def _follow_problem(self) -> None:
        document = self._document
        self._written, self.faults, self._fault_flags = None, None, {}
        self._counting.cancel()
        if not document.is_open or max(self.week or 0, 1) >= document.problem.calendar.weeks:
            self.week = None

    def _follow_project(self) -> None:
        document = self._document
        written = document.project.as_written if document.is_open else None
        if written is not self._written:
            self._written, self.faults, self._fault_flags = written, None, {}
            self._wants_written = not (self.has_moved_on or self._declined)
            self._counting.cancel()
            if written:
                self._counting.start(
                    partial(_faults, document.problem, written, document.project.source_file is not None),
                    self._take_faults,
                )
            self.changed.emit()
        elif self._losses and document.is_open and self._losses[0][2] is not document.project.displaced:
            self._losses = None
            self.changed.emit()

    def _follow_timetable(self) -> None:
        if self._document.busy or not self.has_written or self.has_moved_on:
            self._wants_written = False
        self.changed.emit()

    def _take_faults(self, found: tuple[tuple[Violation, ...], Flags, float]) -> None:
        self.faults, self._fault_flags, self.written_cost = found
        self.changed.emit()
        self.faults_found.emit()


def _is_part_of(timetable: Timetable, written: Timetable) -> bool:
    """As it is until someone moves a class or solves."""
    return not any(timetable.meeting_times[event] for event in timetable.moved_from(written))


def _faults(problem: Problem, written: Timetable, in_brief: bool) -> tuple[tuple[Violation, ...], Flags, float]:
    scored, sentences = score(problem, written), dict[int, list[str]]()
    faults = scored.violations
    for fault in faults:
        for event in fault.events:
            sentences.setdefault(event, []).append(fault.message)
    faults = tuple(summarised(problem, written, faults)) if in_brief else faults
    flags = {event: (Flag.FAULT, "\n".join(found[:4])) for event, found in sentences.items()}
    return faults, flags, scored.soft_cost


def losses(problem: Problem, now: Timetable, before: Timetable) -> tuple[Flags, Timetable]:
    """The classes that have lost their place or some students since `before`, and `now` with the former put back."""
    places = {
        event: before.place(event)
        for event, time in enumerate(before.meeting_times)
        if time.days and not now.meeting_times[event].days
    }
    dropped = [0] * len(problem.sections)
    for had, has in zip(before.enrolments, now.enrolments, strict=True):
        for section in () if has else had:
            dropped[section] += 1
    flags: Flags = {
        event: (Flag.CUT, f"Lost {counted(count, 'student')}")
        for section, count in enumerate(dropped)
        for event in (problem.section_events[section] if count else ())
    }
    flags |= {event: (Flag.DISPLACED, f"Lost its place: {whereabouts(problem, before, event)}") for event in places}
    return flags, now.changed(places) if places else now
