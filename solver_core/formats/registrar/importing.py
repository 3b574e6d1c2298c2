"""One import from end to end: the sheets, how each is read, the tables that they give, and what is still to ask."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from solver_core.errors import InputError
from solver_core.formats.registrar import codes
from solver_core.formats.registrar.accounts import account, faults, unused_sheets
from solver_core.formats.registrar.class_list import with_classes
from solver_core.formats.registrar.files import Assignment, Files, is_whole, read_files
from solver_core.formats.registrar.reading import Reading
from solver_core.formats.registrar.reservations import with_bookings
from solver_core.formats.registrar.review import Choices, Question, Review
from solver_core.formats.registrar.room_list import with_rooms
from solver_core.formats.registrar.roster import with_requests
from solver_core.formats.registrar.writing_back import as_saved
from solver_core.formats.tables.added import with_only_what_fits
from solver_core.formats.tables.headings import Layout
from solver_core.garbage import without_collecting
from solver_core.project.source_file import SourceFile
from solver_core.tables import Note, Severity, Table, TableErrors, Tables, build_quarter
from solver_core.tables.building import check_sizes
from solver_core.tables.notes import quoted

ASKS_FOR_ROOMS = "Add a room list"
ADDABLE = ("rooms", "requests", "bookings")


@dataclass(frozen=True)
class Import:
    files: Files
    readings: Mapping[str, Reading]  # By table.
    tables: Tables = field(default_factory=Tables)
    notes: tuple[Note, ...] = ()
    questions: tuple[Question, ...] = ()
    faults: Mapping[str, str] = field(default_factory=dict)  # By table, why it cannot be read.
    source_file: SourceFile | None = None
    is_own_format: bool = False  # It needed nothing but our own columns.

    @property
    def is_settled(self) -> bool:
        return not self.faults and all(question.answer for question in self.questions)

    def check(self) -> None:
        if not self.is_settled:
            raise ImportQuestion(self)


class ImportQuestion(InputError):
    """The user must pick a sheet or a column, or answer a question."""

    def __init__(self, imported: Import) -> None:
        name = imported.files.source.name
        if imported.faults:
            lines = [
                f"Some sheets or columns of {name} are not recognised:",
                *(f"  {it}" for it in imported.faults.values()),
            ]
            lines.append('Say which column is which with --column "HEADING=FIELD", or open the file in the window.')
        else:
            lines = []
            for question in (each for each in imported.questions if not each.answer):
                lines.append(f"{question.text} Give one of:")
                lines += [
                    f"  {question.option(answer)}   {text}" for answer, text in list(question.options.items())[:40]
                ]
        super().__init__("\n".join(lines))


@without_collecting()
def read_import(path: Path, choices: Choices | None = None) -> Import:
    return translate(read_files(path), choices or Choices())


def read_tables(path: Path, choices: Choices | None = None) -> tuple[Tables, tuple[Note, ...]]:
    """Read a class list, a workbook or a folder of CSV files."""
    imported = read_import(path, choices)
    imported.check()
    return imported.tables, imported.notes


def translate(files: Files, choices: Choices) -> Import:
    review = Review(choices.answers)
    assignment = Assignment(files.sheets, choices, review)
    readings = assignment.readings
    classes = readings.get("sections")
    needs_rooms = classes and classes.is_plain and "requests" in readings and not classes.has("room", "room_number")
    if lacking := faults(files.sheets, readings, ("sections", "rooms") if needs_rooms else ("sections",)):
        return Import(files, readings, questions=tuple(review.questions.values()), faults=lacking)
    own = _own_tables({name: reading.layout for name, reading in readings.items()})
    notes = [*files.notes, *(note for name, reading in readings.items() for note in account(reading, own[name]))]
    if readings["sections"].is_plain:
        fitting = own if readings.get("bookings", readings["sections"]).is_plain else own.with_table(Table("bookings"))
        fitting, added = with_only_what_fits(fitting, {name: reading.layout for name, reading in readings.items()})
        own, notes = (
            fitting if fitting.bookings or not own.bookings else fitting.with_table(own.bookings),
            notes + added,
        )
    tables, source = _translated(own, readings, review)
    check_sizes(tables)
    notes += [*review.notes(), *unused_sheets(files.sheets, readings, assignment.left_out)]
    if review.must_not_ask and "bookings" in readings.keys() - assignment.own.keys() and not choices.sheets:
        name = readings["bookings"].sheet.name
        notes.append(
            Note(
                Severity.INFO,
                f'Now read: {quoted(name)}, which the first release ignored. --ignore "{name}" leaves it out.',
            )
        )
    if review.must_not_ask and tables != own and is_whole(assignment.own) and (mistake := _first_mistake(tables)):
        plain = with_only_what_fits(_own_tables(assignment.own), assignment.own)[0]
        if not _first_mistake(plain):  # It opened in the first release, so it must open now.
            message = f"Only the columns of our own format are read, because the others do not fit: {mistake}"
            tables, source, notes = plain, None, [*files.notes, Note(Severity.WARNING, message)]
    if source and not (source.meetings or source.section_aliases or source.roomless):
        source = None
    elif source:
        source = as_saved(source, files.source) if source.meetings else replace(source, rows=(), header=0)
    about_the_file = tuple(replace(note, about_the_file=True) for note in notes)
    is_own = (
        review.must_not_ask
        and not review.questions
        and not any(each.added or not each.is_plain for each in readings.values())
    )
    return Import(files, readings, tables, about_the_file, tuple(review.questions.values()), {}, source, is_own)


def translate_added(files: Files, choices: Choices, table: str, tables: Tables, source: SourceFile | None) -> Import:
    """`tables` with the rooms, requests or bookings of another file."""
    review = Review(choices.answers, table=table)
    readings = Assignment(files.sheets, choices, review, table).readings
    if lacking := faults(files.sheets, readings, (table,)):
        return Import(files, readings, tables, questions=tuple(review.questions.values()), faults=lacking)
    listed_rows = _own_tables({table: readings[table].layout})[table]
    tables = _with_table(tables, readings[table], listed_rows, source, review)
    check_sizes(tables)
    notes = (*files.notes, *account(readings[table], listed_rows), *review.notes())
    about_the_file = tuple(replace(note, about_the_file=True) for note in notes)
    source = replace(source, roomless=()) if source and tables.rooms else source
    return Import(files, readings, tables, about_the_file, tuple(review.questions.values()), {}, source)


def _own_tables(layouts: Mapping[str, Layout]) -> Tables:
    tables = Tables()
    for name, layout in layouts.items():
        rows = dict(layout.rows())
        tables = tables.with_table(Table(name, tuple(rows.values()), tuple(rows)))
    check_sizes(tables)
    return tables


def _first_mistake(tables: Tables) -> Note | None:
    try:
        build_quarter(tables)
    except TableErrors as error:
        return next(note for note in error.notes if note.severity is Severity.ERROR)
    return None


def _translated(own: Tables, readings: Mapping[str, Reading], review: Review) -> tuple[Tables, SourceFile | None]:
    review.table = "sections"
    bare = replace(own, **{name: Table(name) for name in ADDABLE})
    tables, source, guessed = with_classes(bare, readings["sections"], review, has_room_list="rooms" in readings)
    if guessed and "rooms" not in readings:
        review.table = "rooms"
        message = "The file does not give the seats of {count}, so each has those of its largest class: {examples}."
        for name in guessed:
            review.warn(f"{message} {ASKS_FOR_ROOMS} to correct that.", "room", name)
    if source.roomless:
        review.say(
            Severity.WARNING, f"No rooms are named, so classes get times alone. {ASKS_FOR_ROOMS} to have them chosen."
        )
    dropped = _section_keys(own) - _section_keys(tables)
    for name in ADDABLE:
        if name in readings:
            review.table = name
            tables = _with_table(tables, readings[name], own[name], source, review, dropped)
    return tables, source


def _section_keys(tables: Tables) -> frozenset[tuple[str, str]]:
    return frozenset(map(codes.listing_key, tables.sections.column("course"), tables.sections.column("section")))


def _with_table(
    tables: Tables,
    reading: Reading,
    rows: Table,
    source: SourceFile | None,
    review: Review,
    dropped: frozenset[tuple[str, str]] = frozenset(),
) -> Tables:
    if reading.table == "requests":
        return with_requests(tables, reading, rows, source, review, dropped)
    return (with_rooms if reading.table == "rooms" else with_bookings)(tables, reading, rows, source, review)
