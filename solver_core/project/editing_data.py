"""Gives a project edited tables, and says what there is to say about its data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from solver_core.advice.data_check import check_data
from solver_core.errors import InputError
from solver_core.project import Project
from solver_core.project.carry_over import LostLock, with_new_data
from solver_core.tables import Note, Severity, TableErrors, Tables, build_quarter, locate_findings


class Edited(NamedTuple):
    project: Project  # Where the tables have mistakes they are only its draft, and its timetable is as it was.
    notes: tuple[Note, ...]
    lost: tuple[str, ...] = ()  # A sentence for each place, seat and lock that the change has cost.


def shown_tables(project: Project) -> Tables | None:
    return project.tables if project.draft is None else project.draft


def is_about_a_lock(sentence: str) -> bool:
    """For one of `Edited.lost`."""
    return isinstance(sentence, LostLock)


def with_tables(project: Project, tables: Tables) -> Edited:
    try:
        problem, notes = build_quarter(tables, project.problem.name)
    except InputError as error:
        mistakes = error.notes if isinstance(error, TableErrors) else (Note(Severity.ERROR, str(error)),)
        return Edited(replace(project, draft=tables), mistakes)
    if problem == project.problem:
        return Edited(replace(project, tables=tables, draft=None), notes)
    changed, lost = with_new_data(project, tables, problem)
    return Edited(changed, notes, lost)


def data_notes(project: Project, notes: Sequence[Note] | None = None) -> tuple[Note, ...]:
    """The data check's findings, and then the notes from building the tables, which may be known already."""
    if notes is None:
        notes = () if project.tables is None else build_quarter(project.tables)[1]
    misspelt = {note.place for note in notes if note.column == "features"}  # These say the same, and name the slip.
    findings = locate_findings(check_data(project.problem), project.tables, project.problem)
    return (*(finding for finding in findings if finding.place not in misspelt), *notes)
