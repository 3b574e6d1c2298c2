"""Reads a file off the GUI thread, and has the user review the import where there is something to review."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from pcgui.importing.dialog import ImportDialog, Outcome, Reader
from pcgui.importing.remembered import remember_choices, remembered_choices
from pcgui.running.background import run_with_progress
from pcgui.running.errors import show_error
from pcgui.system.preferences import recall
from solver_core.errors import InputError
from solver_core.formats.opening import open_import
from solver_core.formats.registrar import Choices, SheetChoice, translate
from solver_core.formats.registrar.columns import layout_key
from solver_core.formats.registrar.files import CLASS_LIST_SUFFIXES, Files, read_files
from solver_core.formats.tables.headings import find_layout
from solver_core.project import Project
from solver_core.tables import TableErrors, Tables, build_quarter
from solver_core.tables.schema import SCHEMAS

FILE_FILTER = f"Workbooks and CSV files ({' '.join(f'*{suffix}' for suffix in CLASS_LIST_SUFFIXES)});;All files (*)"
_FIRST_RELEASE_KEY = "import_choices"


def read_whole(files: Files, choices: Choices) -> Outcome:
    """Tables with mistakes open as the draft of an empty quarter, so that they can be corrected in the window."""
    imported = translate(files, choices)
    if not imported.is_settled:
        return Outcome(imported)
    try:
        return Outcome.of(imported, *open_import(imported))
    except TableErrors as error:
        empty = Project.new(build_quarter(Tables(), files.name)[0], Tables(), files.source)
        project = replace(empty, draft=error.tables, imported=error.tables, source_file=imported.source_file)
        return Outcome(imported, project, error.notes)


def is_new_to_us(outcome: Outcome) -> bool:
    return not outcome.imported.is_own_format


def review_import(
    window: QWidget,
    path: Path,
    read: Reader,
    done: Callable[[Outcome], object],
    is_worth_showing: Callable[[Outcome], bool],
    table: str = "",
) -> None:
    """`table` is the only one to be read, where the file is added to a quarter."""
    earlier = recall(_FIRST_RELEASE_KEY, {})

    def first_reading() -> tuple[Choices, Outcome]:
        files, remembered = read_files(path, alone=bool(table)), remembered_choices()
        known = {
            it.name: remembered[key] for it in files.sheets if remembered and (key := layout_key(it)) in remembered
        }
        choices = Choices(_first_release_choices(files, earlier.get(str(files.source))) | known)
        outcome = read(files, choices)
        for other in reversed(earlier.values()) if outcome.imported.faults else ():
            tried = Choices(_first_release_choices(files, other))
            if tried.sheets and not (better := read(files, tried)).imported.faults:
                return tried, better
        return choices, outcome

    def show(first: tuple[Choices, Outcome]) -> None:
        choices, outcome = first
        if outcome.imported.is_settled and not is_worth_showing(outcome):
            done(outcome)
            return
        dialog = ImportDialog(outcome, choices, read, window, table)
        dialog.accepted.connect(partial(_accept, dialog, done))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    failed = partial(show_error, headline=f"{path.name} could not be opened", parent=window)
    run_with_progress(window, f"Reading {path.name}…", first_reading, show, failed)


def _accept(dialog: ImportDialog, done: Callable[[Outcome], object]) -> None:
    chosen = dialog.confirmed_choices().sheets
    with suppress(InputError, OSError):  # The import is worth more than the memory of it.
        remember_choices(
            {layout_key(it): chosen[it.name] for it in dialog.outcome.imported.files.sheets if it.name in chosen}
        )
    done(dialog.outcome)


def _first_release_choices(files: Files, stored: Any) -> dict[str, SheetChoice]:
    """It kept, by table, a sheet's name, its header row, and the headings for each column."""
    sheets, found = {sheet.name: sheet for sheet in files.sheets}, {}
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        for table, choice in stored.items():
            if sheet := sheets.get(choice["sheet"]):
                header = None if choice.get("header") is None else abs(int(choice["header"]))
                usual, picked = find_layout(SCHEMAS[table], sheet, header), choice.get("columns", {})
                columns = {usual.headings[at]: "" for name in picked for at in usual.sources.get(name, ())}
                columns |= {str(heading): name for name, headings in picked.items() for heading in headings}
                found[sheet.name] = SheetChoice(table, header, columns)
            elif choice["sheet"] == "":
                found |= {
                    name: SheetChoice("") for name in sheets if name.lower().startswith(table) and name not in found
                }
    return found
