"""Opens any input, and reads or writes any result, by the file's suffix."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.formats.files import check_writable
from solver_core.formats.itc2019 import check_solution_fits, read_instance, read_solution, write_solution
from solver_core.formats.project import read_project, write_project
from solver_core.formats.registrar import Choices, Import, read_import
from solver_core.formats.result_folder import read_result_folder, write_result_folder
from solver_core.formats.sln import check_sln_fits, read_sln, write_sln
from solver_core.formats.solutions import instance_beside, is_solution
from solver_core.formats.sources import RESULT_FILES, check_not_source
from solver_core.formats.tables import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from solver_core.formats.tim import read_tim
from solver_core.garbage import without_collecting
from solver_core.model import NO_ROOM, Problem, Timetable
from solver_core.project import Project
from solver_core.project.carry_over import with_new_data
from solver_core.project.file_schedule import with_file_schedule, without_file_locks
from solver_core.project.matching import Matching
from solver_core.tables import Note, Severity, TableErrors, build_quarter
from solver_core.tables.notes import by_cause

PROJECT_SUFFIX = ".pctt"
_RESULTS = "a .sln file, an ITC2019 solution, a result folder or a .pctt project"
_NEVER_FOLDERS = {".tim", ".json", ".pdf", ".ics", *TEXT_SUFFIXES, *WORKBOOK_SUFFIXES}


class Opened(NamedTuple):
    project: Project
    notes: tuple[Note, ...] = ()


def is_tables(path: Path) -> bool:
    return _suffix(path) not in (PROJECT_SUFFIX, ".xml", ".tim", ".sln")


def open_input(path: Path, *, choices: Choices | None = None) -> Opened:
    """Open an instance, a class list, a workbook, a folder of CSV files or a project. `choices` are for tables."""
    suffix = _suffix(path)
    if suffix == PROJECT_SUFFIX:
        warnings: list[str] = []
        project = read_project(path, warnings.append)
        return Opened(project, tuple(Note(Severity.WARNING, each) for each in warnings))
    if is_solution(path):
        if (instance := instance_beside(path)) is None:
            raise InputError(f"{path} is a solution. Open its {'.tim ' * (suffix == '.sln')}instance first.")
        project, lost = with_earlier_result(open_input(instance).project, path)
        return Opened(project, tuple(Note(Severity.WARNING, each) for each in lost))
    if suffix == ".xml":
        return Opened(Project.new(read_instance(path), source=path.absolute()))
    if suffix == ".tim":
        return Opened(Project.new(read_tim(path), source=path.absolute()))
    return open_import(read_import(path, choices))


@without_collecting()
def open_import(imported: Import) -> Opened:
    """Raises ImportQuestion unless it is settled. A class list's own schedule becomes the timetable, and is kept to."""
    imported.check()
    tables, source = imported.tables, imported.files.source
    try:
        problem, building_notes = build_quarter(tables, imported.files.name)
    except TableErrors as error:
        raise TableErrors((*imported.notes, *error.notes), tables, imported.files.name) from None
    project = replace(Project.new(problem, tables, source), source_file=imported.source_file)
    return Opened(with_file_schedule(project), (*imported.notes, *by_cause(building_notes)))


def read_result(path: Path, problem: Problem) -> Timetable:
    """The timetable as it is written, which may break rules. A project's is matched to `problem` by names."""
    suffix = _suffix(path)
    if suffix == ".sln":
        return read_sln(path, problem)
    if suffix == ".xml":
        check_solution_fits(path, problem)
        return read_solution(path, problem)
    if suffix == PROJECT_SUFFIX:
        other = _related_project(path, problem)
        return Matching(other.problem, problem).timetable(other.timetable)
    return read_result_folder(_result_folder(path), problem)


def with_earlier_result(project: Project, path: Path) -> tuple[Project, tuple[str, ...]]:
    """Adopt a result that may be for an earlier version of the data. Also says what in it no longer holds."""
    problem, lost, project = project.problem, list[str](), without_file_locks(project, only_if_alone=True)
    if _suffix(path) == PROJECT_SUFFIX:
        earlier = _related_project(path, problem)
        carried, lost_work = with_new_data(earlier, project.tables, problem)
        if project.locks.events or project.published or project.alternatives:  # The input has work of its own.
            return project.with_timetable(carried.repair_start), lost_work
        own = {name: getattr(project, name) for name in ("source", "draft", "imported", "source_file", "as_written")}
        return replace(carried, **own), lost_work
    is_one_file = _suffix(path) in (".sln", ".xml")
    given = read_result(path, problem) if is_one_file else read_result_folder(_result_folder(path), problem, lost=lost)
    given = replace(given, rooms=tuple(max(room, NO_ROOM) for room in given.rooms))
    lost += given.faults
    if lost and given.is_empty:
        raise InputError(f"{path} places none of the events of {problem.name}. {lost[0]}")
    adopted, lost_work = with_new_data(
        replace(project, timetable=given, displaced=None, earlier=None), project.tables, problem
    )
    as_written = given if is_one_file and (lost or lost_work) else project.as_written
    return replace(adopted, draft=project.draft, earlier=None, as_written=as_written), (*lost, *lost_work)


def write_result(project: Project, path: Path) -> None:
    suffix = _result_suffix(path, project)
    if suffix == PROJECT_SUFFIX:
        write_project(project, path)
    elif suffix == ".sln":
        write_sln(project.problem, project.timetable, path)
    elif suffix == ".xml":
        write_solution(project.problem, project.timetable, path)
    else:
        write_result_folder(project.problem, project.timetable, path)


def check_result_path(path: Path, project: Project) -> None:
    """Raise now what `write_result` would raise after a long run."""
    is_folder = not _result_suffix(path, project)
    check_writable(path, folder=is_folder)
    if is_folder and path.is_dir():
        for name in RESULT_FILES:
            check_writable(path / name)


def _suffix(path: Path) -> str:
    """A folder has none, whatever its name."""
    try:
        return "" if path.is_dir() else path.suffix.lower()
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error


def _result_suffix(path: Path, project: Project) -> str:
    """Blank for a result folder."""
    suffix, problem = path.suffix.lower(), project.problem
    if suffix == ".sln":
        check_sln_fits(path, problem)
    if _suffix(path) in _NEVER_FOLDERS:
        raise InputError(f"Cannot save {path}: a result is {_RESULTS}. Other formats are made by exporting.")
    if suffix in (".sln", PROJECT_SUFFIX) or (suffix == ".xml" and problem.policy.clashes_priced):
        check_not_source(project, [path])
        return suffix
    check_not_source(project, (path / name for name in RESULT_FILES))
    return ""


def _result_folder(path: Path) -> Path:
    if not path.is_dir():
        cause = f"a result is {_RESULTS}" if path.exists() else "there is no such file or folder"
        raise InputError(f"Cannot open {path}: {cause}.")
    return path


def _related_project(path: Path, problem: Problem) -> Project:
    other = read_project(path)
    if other.problem.policy == problem.policy:
        events = Matching(other.problem, problem).events
        if not events or any(event is not None for event in events):
            return other
    raise InputError(f"{path} is a project for other data: it has no event in common with {problem.name}.")
