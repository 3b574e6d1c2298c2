"""Everything that a grid draws."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from pcgui.document import Selection
from pcgui.grid.colouring import Colouring
from pcgui.grid.glow import ANY_COLUMN
from pcgui.grid.sheet import Cell, Sheet
from solver_core.model import NO_LOCKS, Locks, Problem, Timetable


class Outlook(Enum):
    """What a drop would do: a sign, words for it and a colour of the theme. The best comes first."""

    FREE = "✓", "free", "good"
    LOSES = "!", "loses requests", "warning"
    DISPLACES = "⇄", "displaces classes", "accent"
    NEVER = "×", "not allowed", "muted"

    __hash__ = object.__hash__  # Enum's own is Python, and a drop map asks thousands of times.

    def __init__(self, sign: str, words: str, role: str) -> None:
        self.sign, self.words, self.role = sign, words, role


class Flag(Enum):
    """What is amiss with a class, as the legend says it."""

    FAULT = "breaks a rule"
    DISPLACED = "lost its place"
    CUT = "lost students"


class Mark(NamedTuple):
    """A place at which the carried class may start, with the minutes that stand for it."""

    position: int
    length: int
    outlook: Outlook | None  # None where it is now, or until that is worked out.
    figure: str = ""


class Carried(NamedTuple):
    """An event on its way to another place."""

    event: int
    marks_in: Callable[[int, bool], Sequence[Mark]]  # By column, and whether the figures are wanted.
    ghost: Sequence[tuple[Cell, int]]  # The meetings that a drop would make.
    outlook: Outlook


@dataclass
class Scene:
    sheet: Sheet
    colouring: Colouring
    locks: Locks = NO_LOCKS
    selected: frozenset[int] = frozenset()
    related: frozenset[int] = frozenset()
    previewed: frozenset[int] = frozenset()
    lowest_named: int = 0  # Pixels. Blocks that are lower go without names, even where one would fit.
    flags: Mapping[int, tuple[Flag, str]] = field(default_factory=dict)  # By event, with the reason.
    glow: Sequence[tuple[Cell, int, float]] = ()
    glow_epoch: int = 0
    cursor: Cell | None = None
    carried: Carried | None = None

    @property
    def glows_in_bands(self) -> bool:
        return bool(self.glow) and self.glow[0][0].column == ANY_COLUMN

    @property
    def under_marks(self) -> tuple[object, ...]:
        """All that the picture of the classes depends on."""
        chosen = self.selected, self.related, self.previewed
        dimmed_for = bool(self.glow), self.glows_in_bands, bool(self.carried)
        return self.sheet, self.colouring, self.locks, self.flags, *chosen, *dimmed_for


def related_events(problem: Problem, timetable: Timetable, selection: Selection) -> frozenset[int]:
    """Those that share people with the one selected event or request.

    An unplaced event's students are those who wait for it.
    """
    related: set[int] = set()
    if selection.request is not None:
        requests = [selection.request]
    elif len(selection.events) == 1:
        event = selection.events[0]
        if timetable.is_placed(problem, event):
            requests = audience(problem, timetable, event)
        else:
            requests = [at for at in problem.course_requests[problem.course_of(event)] if not timetable.enrolments[at]]
        teachers = problem.events[event].instructors
        related.update(other for teacher in teachers for other in problem.instructor_events[teacher])
    else:
        return frozenset()
    students = (problem.requests[request].student for request in requests)
    theirs = (timetable.enrolments[request] for student in students for request in problem.student_requests[student])
    related.update(other for section in set().union(*theirs) for other in problem.section_events[section])
    return frozenset(related.difference(selection.events))


def audience(problem: Problem, timetable: Timetable, event: int) -> list[int]:
    """The requests that are seated in it."""
    course, section = problem.course_of(event), problem.events[event].section
    requests = (*problem.course_requests[course], *problem.alternative_requests[course])
    return [request for request in requests if section in timetable.enrolments[request]]
