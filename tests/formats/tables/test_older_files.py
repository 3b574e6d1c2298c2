"""A file that the first release opened still opens, and the import names whatever it now reads."""

import pytest

from solver_core.formats.registrar import read_tables
from solver_core.formats.tables import write_workbook
from solver_core.tables import Severity, TableErrors
from tests.formats.tables.quarters import CLEAN, imported, save_folder


def with_column(table, heading, text):
    top, *rows = CLEAN[table].splitlines()
    return {
        table: "".join(
            f"{cell},{row}\n" for cell, row in zip([heading, *[text] * len(rows)], [top, *rows], strict=True)
        )
    }


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        (with_column("sections", "Weeks", "n/a"), "“Weeks”"),
        (with_column("sections", "Rooms", "2"), "“Rooms”"),
        (with_column("sections", "Goes with", "anything"), "“Goes with”"),
        (with_column("bookings", "Dates", "all winter"), "“Dates”"),
        (with_column("requests", "Priority", "high"), "“Priority”"),
        ({"Rules": "Remember\nBe kind\n"}, "“Rules.csv”"),
        ({"rules": "rule,classes\nNo food,All\n"}, "“rules.csv”"),
        ({"patterns": "pattern,times\nA,mornings\n"}, "“patterns.csv”"),
        ({"settings": "setting,value\nweeks,about ten\n"}, "“about ten”"),
    ],
)
def test_what_does_not_fit_its_new_meaning_is_left_out_with_a_warning(tmp_path, clean, tables, named):
    problem, notes = imported(save_folder(tmp_path, **tables))
    [warning] = [note for note in notes if note.severity is Severity.WARNING]
    assert (problem, named in warning.message) == (clean, True)


def test_only_the_plural_restricts_rooms_and_the_import_names_it(tmp_path):
    problem, notes = imported(save_folder(tmp_path, **with_column("sections", "Rooms", "GL-104")))
    assert problem.events[0].room_choices == {0: 0}
    assert any("Now read: the column “Rooms”" in note.message for note in notes)
    problem, _ = imported(save_folder(tmp_path, **with_column("sections", "Room", "GL-104")))
    assert problem.events[0].room_choices is None


def test_requests_in_a_sheet_called_students_are_still_requests(tmp_path, clean):
    assert imported(save_folder(tmp_path, requests=None, students=CLEAN["requests"]))[0] == clean


def test_a_faulty_rule_does_not_bar_a_file_that_opened_before(tmp_path):
    problem, notes = imported(
        save_folder(tmp_path, rules='rule,classes,value\nsame room,CS2026,\nmost days,"Quinn, I.",4\n')
    )
    [warning] = [note for note in notes if note.severity is Severity.WARNING]
    assert (warning.table, warning.row, "CS2026" in warning.message) == ("rules", 2, True)
    assert [(each.rule, each.row) for each in problem.constraints] == [("most days", 3)]


def test_what_is_plainly_meant_keeps_its_mistakes(tmp_path, clean_tables):
    with pytest.raises(TableErrors, match="rules, row 2, classes"):
        newer = with_column("requests", "Priority", "2")
        imported(save_folder(tmp_path / "csv", rules="rule,classes\nsame room,CS2026\n", **newer))
    tables = clean_tables.with_table(clean_tables.sections.with_values([0], {"weeks": "1-5x"}))
    write_workbook(tables, tmp_path / "new.xlsx")
    assert read_tables(tmp_path / "new.xlsx")[0] == tables
