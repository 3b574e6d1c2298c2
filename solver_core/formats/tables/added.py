"""The columns and sheets that the first release ignored. A file from then may mean something else by their names."""

from collections.abc import Iterator, Mapping

from solver_core.formats.tables.headings import Layout
from solver_core.tables import Note, Severity, Table, TableErrors, Tables, build_quarter
from solver_core.tables.constraints import find_rule
from solver_core.tables.notes import quoted
from solver_core.tables.schema import SCHEMAS
from solver_core.tables.shorthand import with_catalogue_hours
from solver_core.wording import counted

# Such as ("sections", "weeks"). A whole table has no column.
ADDED = tuple(
    (name, column)
    for name, schema in SCHEMAS.items()
    for column in ([""] if schema.added else [each.name for each in schema.columns if each.added])
)


def option_name(table: str, column: str) -> str:
    return f"{table}.{column}" if column else table


def _filled(tables: Tables) -> list[tuple[str, str]]:
    return [(name, column) for name, column in ADDED if (any(tables[name].column(column)) if column else tables[name])]


def _errors(tables: Tables) -> list[Note]:
    try:
        build_quarter(tables)
    except TableErrors as error:
        return [note for note in error.notes if note.severity is Severity.ERROR]
    return []


def with_only_what_fits(tables: Tables, layouts: Mapping[str, Layout]) -> tuple[Tables, list[Note]]:
    """Leaves out an added column or sheet that has mistakes, and names those that are read.

    A workbook with all of today's columns means them, so its mistakes stay, to be corrected.
    """
    tables, spelt_out = with_catalogue_hours(tables)
    message = f"Catalogue hours are spelt out in {counted(len(spelt_out), 'row')}. Labs are added at the table's end."
    notes = [Note(Severity.INFO, message, "sections", spelt_out[0], "pattern")] if spelt_out else []
    if tables.sections and not tables.requests and "requests" in layouts:
        message = (
            f"{quoted(layouts['requests'].sheet.name)} has headings but no requests, so no student will be seated."
        )
        notes.append(Note(Severity.WARNING, message, "requests"))
    columns = layouts["sections"].sources if "sections" in layouts else ()
    if not _filled(tables) or set(columns) == set(tables.sections.schema.column_names):
        return tables, notes
    while misfits := dict(_misfits(tables)):
        for (name, column), note in misfits.items():
            table = tables[name]
            what = _as_written(layouts[name], column)
            message = f"Left out: {what}, which does not fit its meaning here. {note.message}"
            notes.append(Note(Severity.WARNING, message, name, note.row, column or note.column))
            tables = tables.with_table(table.with_values(range(len(table)), {column: ""}) if column else Table(name))
    tables, left_out = _without_faulty_rules(tables)
    notes += left_out
    for name, column in _filled(tables):
        meaning = SCHEMAS[name].columns[SCHEMAS[name].position(column)].note if column else SCHEMAS[name].note
        message = (
            f"Now read: {_as_written(layouts[name], column)}, which the first release ignored. {meaning} "
            f"To ignore it, review the import in the window, or give --ignore {option_name(name, column)}."
        )
        notes.append(Note(Severity.INFO, message, name, column=column))
    return tables, notes


def _as_written(layout: Layout, column: str) -> str:
    if not column:
        return f"the sheet {quoted(layout.sheet.name)}"
    return f"the column {' and '.join(quoted(layout.headings[index]) for index in layout.sources[column])}"


def _names_a_rule(tables: Tables) -> bool:
    return any(map(find_rule, tables.rules.column("rule")))


def _without_faulty_rules(tables: Tables) -> tuple[Tables, list[Note]]:
    """Where the sheet is all that is new, the first release opened the file. So its mistakes must not bar it now."""
    errors = _errors(tables) if _filled(tables) == [("rules", "")] and _names_a_rule(tables) else []
    if not errors or any(note.table != "rules" for note in errors):
        return tables, []
    rules, faulty = tables.rules, {note.row for note in errors}
    rows = [index for index, number in enumerate(rules.numbers) if number in faulty]
    notes = [
        Note(
            Severity.WARNING,
            f"Left out: this rule, so it will not be kept. {note.message}",
            "rules",
            note.row,
            note.column,
        )
        for note in errors
    ]
    return tables.with_table(rules.with_values(rows, dict.fromkeys(rules.schema.column_names, ""))), notes


def _misfits(tables: Tables) -> Iterator[tuple[tuple[str, str], Note]]:
    """Each with its first mistake. A table that is plainly meant keeps its mistakes."""
    errors, filled = _errors(tables), _filled(tables)
    meant = {
        "rules": _names_a_rule(tables),
        "patterns": any((note.table, note.column) == ("sections", "pattern") for note in errors),
    }
    for note in reversed(errors):
        place = note.table, "" if SCHEMAS[note.table].added else note.column
        if place in filled and not meant.get(note.table):
            yield place, note
