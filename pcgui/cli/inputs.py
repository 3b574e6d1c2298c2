"""The INPUT argument that the commands share, and the options that say how to read it."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from pcgui.cli.output import tell, tell_some
from pcgui.importing.remembered import remembered_choices
from solver_core.errors import InputError
from solver_core.formats.opening import Opened, is_tables, open_import, open_input
from solver_core.formats.registrar import Import, read_import
from solver_core.formats.registrar.adding import read_added, with_import
from solver_core.formats.registrar.files import read_files
from solver_core.formats.registrar.importing import ASKS_FOR_ROOMS
from solver_core.formats.registrar.options import check_options, from_options
from solver_core.model import Problem
from solver_core.solving import Method, Settings
from solver_core.tables.notes import by_severity

Input = Annotated[
    Path,
    typer.Argument(
        metavar="INPUT",
        help="A class list, a workbook, a folder of CSV files, a .tim or .xml instance, or a .pctt project.",
    ),
]
OptionalResult = Annotated[
    Path | None, typer.Argument(metavar="[RESULT]", help="The timetable, unless INPUT is a project that has one.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Several = list[str] | None


def option(flag: str, metavar: str, words: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=words, show_default=False)


@dataclass(frozen=True)
class ImportOptions:
    term: Annotated[str | None, option("--term", "NAME", "Which of a class list's terms to read.")] = None
    answers: Annotated[Several, option("--answer", "QUESTION=ANSWER", "Answer a question of the import.")] = None
    columns: Annotated[Several, option("--column", "HEADING=FIELD", "Read a column as this field.")] = None
    ignored: Annotated[Several, option("--ignore", "NAME", "Leave out this column or sheet.")] = None
    sheets: Annotated[Several, option("--sheet", "SHEET=TABLE", "Read a sheet or file as this table.")] = None
    headers: Annotated[Several, option("--header-row", "[SHEET=]N", "The row of the headings, or 0 for none.")] = None
    room_list: Annotated[list[Path] | None, option("--rooms", "FILE", "Add a room list.")] = None
    roster: Annotated[list[Path] | None, option("--requests", "FILE", "Add requests or a roster.")] = None
    reservations: Annotated[list[Path] | None, option("--reservations", "FILE", "Add room reservations.")] = None
    forget: Annotated[bool, typer.Option("--no-remembered", help="Do not use the choices made in the window.")] = False


AS_USUAL = ImportOptions()


def with_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command an option for each field of its `importing` parameter."""
    shared = inspect.signature(ImportOptions).parameters

    @wraps(command)
    def run(**options: Any) -> None:
        command(importing=ImportOptions(**{name: options.pop(name) for name in shared}), **options)

    own = (each for each in inspect.signature(command).parameters.values() if each.name != "importing")
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def open_and_tell(path: Path, importing: ImportOptions = AS_USUAL, *, with_notes: bool = True) -> Opened:
    """Open INPUT, and say on standard error what was read and what was left out."""
    opened = _open(path, importing)
    if opened.project.draft is not None:
        tell(f"Warning: {path} has edits to its data that are not applied yet. The data before them is used.")
    if with_notes:
        tell_some(
            f"Read {path}:",
            [f"{note.severity}: {note}" for note in by_severity(opened.notes)],
            "pctt check lists them all.",
        )
    return opened


def _open(path: Path, options: ImportOptions) -> Opened:
    lists = (options.answers, options.columns, options.ignored, options.sheets, options.headers)
    choices = from_options(options.term, *(each or [] for each in lists))
    choices = replace(choices, remembered={} if options.forget else remembered_choices())
    files = {"rooms": options.room_list, "requests": options.roster, "bookings": options.reservations}
    added = [(table, each) for table, paths in files.items() for each in paths or ()]
    imports: list[Import] = [read_import(path, choices)] if is_tables(path) else []
    if not added:
        check_options(choices, imports)
    project, notes = open_import(imports[0]) if imports else open_input(path)
    for table, each in added:
        own = replace(choices, sheets={name: choice for name, choice in choices.sheets.items() if name})
        imports.append(read_added(replace(project, draft=None), read_files(each, alone=True), table, own))
        project, more = with_import(project, imports[-1])
        notes = (*(note for note in notes if not (table == "rooms" and ASKS_FOR_ROOMS in note.message)), *more)
    if added:
        check_options(choices, imports)
    return Opened(project, notes)


def check_method(problem: Problem, settings: Settings) -> None:
    """A Run refuses this too, but only once the kernels have been compiled."""
    if settings.method is Method.PAPER and not problem.policy.whole_events:
        raise InputError(f"--method paper takes only .tim instances, and {problem.name} is not one. Use auto.")
