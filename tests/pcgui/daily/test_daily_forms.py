from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget
from shiboken6 import isValid

from pcgui.compare.repair_review import RepairReview, review_repair
from pcgui.daily.commands import DailyCommands
from pcgui.daily.forms import Form
from pcgui.inspector.panel import Inspector
from pcgui.widgets.menus import FreeCell, Menus
from solver_core.formats.tables.workbooks import read_workbook_sheets
from solver_core.project.editing_data import with_tables
from solver_core.project.late_changes import ADD, DROP
from solver_core.rules import GROUP_RULES
from tests.project.terms import sizes, small_term

TERM = small_term()


@pytest.fixture
def window(document, qtbot, monkeypatch):
    monkeypatch.setattr("pcgui.daily.forms.TYPING_PAUSE_MS", 0)
    document.open(TERM)
    widget = QWidget()
    widget.menus = Menus(widget)
    widget.daily = DailyCommands(document, widget, widget.menus)
    qtbot.addWidget(widget)
    widget.show()
    return widget


@pytest.fixture
def answer(window, qtbot, settle):
    """Call it to type into the open form. It returns the form once that has been worked out."""

    def type_in(**texts):
        form = next(each for each in window.findChildren(Form) if each.isVisible())
        for name, text in texts.items():
            form.fields[name].setText(text)
        qtbot.waitUntil(lambda: not form._timer.isActive())
        settle()
        return form

    return type_in


def test_a_room_is_booked_from_an_empty_cell_and_undone(window, document, answer, settle):
    book, _, _ = window.menus.cell[0](FreeCell(1, 600, 1, 1))
    book.trigger()
    form = answer(hours="10 to noonish")
    assert "is not a span of hours" in form.mistakes["hours"].text() and not form.go.isEnabled()
    answer(hours="1000-1130", reason="Defence")
    assert (form.summary.text(), form.go.text()) == ("2 rooms are free on Tue 1000–1130 (week 2).", "&Book B-2")
    assert not form.mistakes["hours"].isVisible()
    form.go.click()
    settle()
    assert document.project.tables.bookings.rows == (("B-2", "T 1000-1130", "Defence", "2027-01-12"),)
    document.undo_stack.undo()
    assert document.project.tables is TERM.tables


def test_a_free_time_for_the_selected_class_leads_to_a_room(window, document, answer):
    document.select(3)
    window.daily.find_time.trigger()
    form = answer(length="2")
    assert form.table.rows[0].cells == ("Mon 1000–1300", "2", "Nobody")
    form.go.click()
    assert (answer().texts()["hours"], answer().seats.value()) == ("1000-1200", 5)


def test_a_section_is_added_in_a_cell_with_its_courses_usual_cells(window, document, answer):
    window.menus.cell[0](FreeCell(1, 840, 1, None))[-1].trigger()
    form = answer(course="MA2", seats="lots")
    assert form.texts()["pattern"] == "MWx1; TRx1" and "lots" in form.mistakes["seats"].text()
    assert "MA2-2 lecture goes to Tue Thu 1400 in B-2." in answer(seats="9").outcome.toPlainText()
    assert not document.modified
    form.go.click()
    assert (document.undo_stack.undoText(), document.selection.events) == ("Add MA2-2", (4,))


@pytest.mark.parametrize(
    ("command", "texts", "name", "seated"),
    [
        ("edit", {"seats": "5"}, "Edit MA2-1 lecture", 5),
        ("duplicate", {"section": "B"}, "Add MA2-B", 4),
        ("split", {}, "Split MA2-1", 3),
        ("cancel", {}, "Cancel MA2-1", None),
    ],
)
def test_a_sections_menu(window, document, answer, command, texts, name, seated):
    document.select(3)
    getattr(window.daily.selected, command).trigger()
    answer(**texts).go.click()
    assert (document.undo_stack.undoText(), sizes(document.project).get("MA2-1")) == (name, seated)


def test_a_rule_is_chosen_from_the_menu_and_removed_in_the_inspector(window, document, answer, qtbot, settle):
    same_days = window.daily.selected.rules[GROUP_RULES["same days"]]
    document.select(0)
    assert not same_days.isEnabled()
    document.select(0, 3)
    same_days.trigger()
    answer().go.click()
    assert document.project.tables.rules.rows[-1] == ("same days", "CS1-1 lecture; MA2-1 lecture", "", "")
    inspector = Inspector(document)
    qtbot.addWidget(inspector)
    document.select(3)
    inspector.refresh()
    assert "must meet on the same days Remove" in inspector.details.toPlainText()
    inspector.details.anchorClicked.emit("remove:2")
    settle()
    assert document.problem == TERM.problem


def test_the_advice_to_add_a_section_has_a_button_with_a_preview(window, document, answer, settle, qtbot):
    inspector = Inspector(document)
    inspector.setParent(window)
    document.select_request(8)
    inspector.refresh()
    settle()
    qtbot.waitUntil(lambda: inspector.cards.is_complete)
    inspector.cards.views[-1].apply_button.click()
    assert "Student 05 gains MA2-2." in answer().outcome.toPlainText()


def test_enter_makes_a_late_change_at_once_unless_there_is_a_warning_to_read(window, document, answer, qtbot, settle):
    for action, student, done in ((DROP, "01", True), (ADD, "01", False)):
        window.daily.late_change.trigger()
        form = answer()
        form.action.setCurrentText(action)
        form.fields["course"].setText("MA2")
        qtbot.keyClicks(form.fields["student"], student)
        qtbot.keyClick(form.fields["student"], Qt.Key.Key_Return)
        qtbot.waitUntil(lambda form=form: form.step is not None)
        assert (isValid(form) and form.isVisible(), document.undo_stack.count()) == (not done, 1)
        settle()


def test_late_changes_are_reported_before_they_are_made(window, document, answer):
    window.daily.late_list.trigger()
    answer().text.setPlainText("drop 01 MA2\nadd 01 ZZ9")
    form = answer()
    assert form.summary.text() == "1 change can be made. 1 line will be left out."
    assert [row.cells[-1] for row in form.report.rows] == [
        "Leaves MA2-1.",
        "ZZ9 is not offered.",
        "Student 05 gains MA2-1.",
    ]
    form.go.click()
    assert (document.undo_stack.undoText(), document.score.distance) == ("Drop MA2 for student 01", 0)


def test_a_repair_is_previewed_exported_and_adopted_only_when_accepted(window, document, settle, monkeypatch, tmp_path):
    tables = TERM.tables.with_table(TERM.tables.sections.with_values([3], {"seats": "3", "features": "projector"}))
    document.open(before := with_tables(TERM, tables).project)
    accepted = []
    for button in ("discard_button", "accept_button"):
        review_repair(document, window, before, replace(before, displaced=None), accepted.append)
        settle()
        review = next(each for each in window.findChildren(RepairReview) if each.isVisible())
        assert review.summary.text().startswith("1 change of room only. This affects 4 students and 1 instructor.")
        assert review.given_up.toPlainText().startswith("Student 04 loses MA2-1.")
        assert (document.preview.rooms[3], accepted) == (1, [])
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "changes"), ""))
        review.changes.export_button.click()
        settle()
        getattr(review, button).click()
        assert document.preview is None
    assert accepted[0].timetable.rooms[3] == 1
    sheets = {sheet.name: sheet.rows for sheet in read_workbook_sheets(tmp_path / "changes.xlsx")}
    assert sheets["New rooms"][1] == ("MA2-1 lecture", "Mon Wed 1300", "A-1", "B-2")
    assert "Student 04" in sheets["Requests given up"][1][0]
