"""`pctt export`: each kind of published output, for everyone or for those chosen."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pcgui.cli.inputs import AS_USUAL, ImportOptions, Input, OptionalResult, open_and_tell, option, with_import_options
from pcgui.cli.output import say, tell, tell_some
from pcgui.publish.exporting import Export, Format, Written
from solver_core.errors import InputError
from solver_core.formats.exports.calendars.term import missing_settings, term_settings
from solver_core.formats.exports.paper import Paper
from solver_core.formats.exports.publication import Publication, gaps_in
from solver_core.formats.exports.published_result import published_from
from solver_core.formats.exports.subjects import EVERYONE, Group, Subject, find_subject, groups_in, subjects_of
from solver_core.formats.opening import read_result
from solver_core.formats.registrar.writing_back import write_class_list
from solver_core.formats.sources import check_not_source
from solver_core.model import Timetable
from solver_core.project import Project
from solver_core.project.publishing import with_publishing_settings
from solver_core.rules import score
from solver_core.tables.names import name_key
from solver_core.wording import counted, listed

_OTHER_FILES = {".xlsx", ".xls", ".ods", ".pdf", ".ics", ".csv", ".pctt", ".sln", ".tim", ".xml", ".eml", ".html"}
_CLASS_LIST = "registrar"
AnyFormat = StrEnum("AnyFormat", [(name, name) for name in (*map(str, Format), _CLASS_LIST)])  # type: ignore[misc]


@with_import_options
def export(
    source: Input,
    result: OptionalResult = None,
    *,
    wanted: Annotated[AnyFormat, typer.Option("--format", case_sensitive=False)],
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="OUT", help="A file with the format's suffix, or else a folder.")
    ],
    students: Annotated[list[str] | None, option("--student", "ID", "For this student. Can be repeated.")] = None,
    instructors: Annotated[list[str] | None, option("--instructor", "NAME", "For this instructor.")] = None,
    rooms: Annotated[list[str] | None, option("--room", "NAME", "For this room.")] = None,
    departments: Annotated[list[str] | None, option("--department", "NAME", "For this department.")] = None,
    cohorts: Annotated[list[str] | None, option("--cohort", "NAME", "For this cohort.")] = None,
    each: Annotated[list[Group] | None, typer.Option(case_sensitive=False, help="For every one of these.")] = None,
    changed: Annotated[bool, typer.Option("--changed", help="Only for those whose schedule has changed.")] = False,
    names: Annotated[bool, typer.Option("--names", help="Put students' names in a shared workbook.")] = False,
    title: Annotated[str | None, option("--title", "TEXT", "The term's name, which heads everything.")] = None,
    school: Annotated[str | None, option("--school", "TEXT", "The school's name.")] = None,
    paper: Annotated[Paper, typer.Option(case_sensitive=False, help="For PDFs and workbooks.")] = Paper.LETTER,
    published: Annotated[Path | None, option("--published", "RESULT", "The last published timetable.")] = None,
    first_day: Annotated[str | None, option("--first-day", "DATE", "The term's first day, as 2027-01-04.")] = None,
    last_day: Annotated[str | None, option("--last-day", "DATE", "The term's last day.")] = None,
    holidays: Annotated[list[str] | None, option("--holidays", "DATES", "As '2027-01-18; 2027-02-15'.")] = None,
    shift_days: Annotated[list[str] | None, option("--shift-days", "DATES", "As '2027-01-19 as Monday'.")] = None,
    time_zone: Annotated[str | None, option("--time-zone", "ZONE", "As America/Los_Angeles.")] = None,
    importing: ImportOptions = AS_USUAL,
) -> None:
    """Publish a timetable as a workbook, pages, calendars, CSV files, rosters, e-mail drafts or a web site."""
    if wanted == _CLASS_LIST:
        _write_back(open_and_tell(source, importing).project, source, result, out)
        return
    file_format = Format(wanted)
    to_file = _is_file(out, file_format)
    project = open_and_tell(source, importing).project
    dates = {"first day": first_day, "last day": last_day, "holidays": ";".join(holidays or []), "time zone": time_zone}
    project = _with_flags(project, dates | {"shift days": ";".join(shift_days or []), "title": title, "school": school})
    problem = project.problem
    if file_format is Format.ICS and (missing := missing_settings(problem.calendar)):
        flags = listed(f"--{name.replace(' ', '-')}" for name in missing)
        raise InputError(f"Calendars need the term's {listed(missing)}. Give {flags}, or fill in the settings table.")
    earlier = published_from(published, problem) if published else project.published
    publication = Publication(problem, _timetable(project, source, result), earlier, project.locks, project.term_id)
    chosen = {Group.STUDENT: students, Group.INSTRUCTOR: instructors, Group.ROOM: rooms}
    chosen |= {Group.DEPARTMENT: departments, Group.COHORT: cohorts}
    subjects = _chosen(publication, chosen, each or [])
    if not subjects:
        everybody = _chosen(publication, {}, groups_in(problem)) if file_format is Format.ICS and not to_file else ()
        subjects = (EVERYONE, *everybody)
    job = Export(publication, file_format, subjects, paper, names, changed)
    check_not_source(project, [out] if to_file else job.paths_in(out))
    if file_format.is_pages or file_format is Format.EML:
        _start_qt()
    written = _run(job, out, to_file)
    for warning in written.warnings:
        tell(f"Warning: {warning}")
    if not written.count:
        say("Nothing was written: " + ("nobody's schedule has changed." if changed else "there is nobody to write to."))
    else:
        say(f"Wrote {out}" if to_file else f"Wrote {counted(written.count, 'file')} to {out}")


def _write_back(project: Project, source: Path, result: Path | None, out: Path) -> None:
    check_not_source(project, [out])
    remarks = write_class_list(project, _timetable(project, source, result), out)
    say("\n".join([*remarks, f"Wrote {out}"]))


def _is_file(out: Path, file_format: Format) -> bool:
    suffix = "" if os.path.isdir(out) else out.suffix.lower()  # noqa: PTH112 - Path.is_dir raises for a bad name.
    own = file_format.kind.suffix
    if suffix in _OTHER_FILES and suffix != own:
        wanted = f"a {own} file or a folder" if own else "a folder"
        raise InputError(f"With --format {file_format}, OUT must be {wanted}, not {out}.")
    return bool(own) and suffix == own


def _with_flags(project: Project, given: dict[str, str | None]) -> Project:
    if not (flagged := {name: text for name, text in given.items() if text}):
        return project
    if flagged.keys() & {"first day", "last day"}:  # Each is checked against the other.
        flagged = term_settings(project.problem.calendar) | flagged
    project, lost = with_publishing_settings(project, flagged)
    tell_some("Warning: these dates change the timetable.", lost, "")
    return project


def _chosen(publication: Publication, names: dict[Group, list[str] | None], each: list[Group]) -> tuple[Subject, ...]:
    problem, named = publication.problem, []
    for group in (*each, *(group for group in names if names[group])):
        if group not in groups_in(problem):
            raise InputError(f"{problem.name} has no {group}s.")
    for group in filter(names.get, names):
        gone = {name_key(leaver.name): leaver for leaver in publication.leavers(group)}
        named += [gone.get(name_key(name)) or find_subject(problem, group, name) for name in names[group] or []]
    return tuple(dict.fromkeys([*named, *(subject for group in each for subject in subjects_of(problem, group))]))


def _timetable(project: Project, source: Path, result: Path | None) -> Timetable:
    if result is None:
        if project.timetable.is_empty:
            raise InputError(f"{source} holds no timetable. Make one with pctt solve, and give it as RESULT.")
        timetable = project.timetable
    else:
        timetable = read_result(result, project.problem)
    counts = score(project.problem, timetable)
    if not counts.valid:
        raise InputError(
            f"{result} is not a valid timetable, so it cannot be published. {counts.violations[0].message}\n"
            "pctt check lists every broken rule, and pctt solve --from repairs them."
        )
    if not counts.feasible:
        tell(f"Warning: the timetable still has {gaps_in(project.problem, timetable)}.")
    return timetable


def _start_qt() -> None:
    """Drawing needs an application for its fonts. Windows and macOS have theirs without a window on screen."""
    try:
        from PySide6.QtGui import QGuiApplication

        from pcgui.publish.pages.output import require_fonts
    except ImportError as error:
        raise InputError(f"PDFs are drawn with Qt, which could not be loaded: {error}.") from error
    if QGuiApplication.instance() is None:
        QGuiApplication(["pctt"] if sys.platform in ("win32", "darwin") else ["pctt", "-platform", "offscreen"])
    require_fonts()


def _run(job: Export, out: Path, to_file: bool) -> Written:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Exporting", total=None)

        def show(done: int, total: int) -> None:
            if total:
                bar.update(task, completed=done, total=total)

        return job.to_file(out, show) if to_file else job.to_folder(out, show)
