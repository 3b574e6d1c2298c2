"""`pctt exams`: the data for a timetable of final exams, from a finished timetable's rosters."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pcgui.cli.inputs import AS_USUAL, ImportOptions, Input, OptionalResult, open_and_tell, option, with_import_options
from pcgui.cli.output import say, tell
from solver_core.errors import InputError
from solver_core.formats.opening import PROJECT_SUFFIX, read_result, write_result
from solver_core.formats.sources import check_not_source
from solver_core.formats.tables import write_workbook
from solver_core.model import Problem
from solver_core.project.exams import USUAL_PERIODS, ExamPlan, exam_days, exam_project, parse_periods, usual_days
from solver_core.rules import score
from solver_core.tables.cells import calendar_date
from solver_core.tables.names import Names
from solver_core.tables.times import parse_length
from solver_core.wording import counted


@with_import_options
def exams(
    source: Input,
    result: OptionalResult = None,
    *,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="OUT", help="A new .pctt project or .xlsx workbook.")],
    first_day: Annotated[str | None, option("--first-day", "DATE", "By default, the weekday after the term.")] = None,
    last_day: Annotated[str | None, option("--last-day", "DATE", "By default there are three days.")] = None,
    periods: Annotated[str, typer.Option(metavar="TIMES", help="The periods of each day.")] = USUAL_PERIODS,
    lengths: Annotated[
        list[str] | None, option("--length", "[COURSE=]HOURS", "As 1:30 or CS2062=3. By default, the whole period.")
    ] = None,
    together: Annotated[
        list[str] | None, option("--together", "COURSE", "One time for its sections, or 'all'.")
    ] = None,
    without: Annotated[list[str] | None, option("--without", "COURSE", "It has no exam. Can be repeated.")] = None,
    spacing: Annotated[int, typer.Option(min=1, metavar="SEATS", help="Seats for each student.")] = 1,
    importing: ImportOptions = AS_USUAL,
) -> None:
    """Make the data for final exams from a timetable's rosters. Then solve it like any other."""
    if out.suffix.lower() not in (PROJECT_SUFFIX, ".xlsx"):
        raise InputError(f"OUT must be a .pctt project or an .xlsx workbook, not {out}.")
    project = open_and_tell(source, importing).project
    problem = project.problem
    check_not_source(project, [out])
    if out.exists() and any(each and each.exists() and out.samefile(each) for each in (source, result)):
        raise InputError(f"{out} holds the classes' timetable, and the exams would replace it. Choose another name.")
    if result:
        project = replace(project, timetable=read_result(result, problem))
        if broken := score(problem, project.timetable).violations:
            raise InputError(f"{result} is not a valid timetable. {broken[0].message}")
    if not (first_day or problem.calendar.last_day):
        raise InputError("The term has no last day to count from, so give the exams' --first-day.")
    first, last = usual_days(problem.calendar, calendar_date(first_day) if first_day else None)
    given = {course: parse_length(hours) for course, _, hours in (each.rpartition("=") for each in lengths or [])}
    usual = given.pop("", None)
    plan = ExamPlan(
        first,
        calendar_date(last_day) if last_day else last,
        parse_periods(periods),
        usual,
        dict(zip(_courses(problem, list(given)), given.values(), strict=True)),
        frozenset(range(len(problem.courses)) if "all" in (together or []) else _courses(problem, together)),
        frozenset(_courses(problem, without)),
        spacing,
    )
    made, notes = exam_project(project, plan)
    assert made.tables
    if out.suffix.lower() == PROJECT_SUFFIX:
        write_result(made, out)
    else:
        write_workbook(made.tables, out)
    for note in notes:
        tell(note)
    count = len(exam_days(problem.calendar, plan.first_day, plan.last_day)) * len(plan.periods)
    say(f"Wrote {out}: {counted(len(made.problem.events), 'sitting')} for {counted(count, 'period')}.")


def _courses(problem: Problem, codes: list[str] | None) -> list[int]:
    known = {code: index for index, each in enumerate(problem.courses) for code in (each.code, *each.cross_listed)}
    names, found = Names(known), []
    for code in codes or []:
        if (index := names.find(code)) is None:
            raise InputError(f"There is no course “{code}”.{names.hint(code)}")
        found.append(known[names.spellings[index]])
    return found
