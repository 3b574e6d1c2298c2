import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pcgui.compare.repair_review import RepairReview, review_repair
from pcgui.data.starting import NextQuarterDialog
from pcgui.importing.dialog import ImportDialog
from solver_core.formats.project import read_project, write_project
from solver_core.project.file_schedule import Way

CLASSES = """Term,Course,Days,Time,Room,Who
Fall,OC11,MW,9:00-9:50,A 1,Voss
Fall,OC12,MW,9:00-9:50,A 2,Voss
Spring,OC14,TR,9:00-9:50,A 1,Lund
"""


@pytest.fixture
def review(window, settle):
    def shown():
        settle()
        return next(each for each in window.findChildren(ImportDialog) if each.isVisible())

    return shown


@pytest.fixture
def imported(window, review, settle, tmp_path):
    (tmp_path / "fall.csv").write_text(CLASSES, encoding="utf-8")
    window.opener.open(tmp_path / "fall.csv")
    dialog = review()
    assert not dialog.import_button.isEnabled()
    dialog.boxes["term"].setCurrentIndex(1)
    dialog.boxes["term"].activated.emit(1)
    settle()
    assert "2 sections  ·  0 instructors" in dialog.found.text() and "Nothing clashes" in dialog.found.text()
    row = dialog.columns.findItems("Who", Qt.MatchFlag.MatchExactly)[0].row()
    assert dialog.columns.item(row, 2).text() == "Voss  ·  Lund"
    next(each for each in dialog.columns.menu_for(row).actions() if each.text() == "Instructors").trigger()
    settle()
    dialog.copy_button.click()
    assert QApplication.clipboard().text() == '--term "Fall" --column "Who=instructors"'
    dialog.import_button.click()
    settle()
    return window


def test_the_schedule_shows_at_once_with_its_clashes_and_the_ways_to_go_on(imported, settle, qtbot, tmp_path):
    showing, commands, document = imported.workspace.showing, imported.features.importing, imported.document
    assert (showing.as_written, commands.bar.isVisible(), imported.data.tab.isVisible()) == (True, True, False)
    assert ["Voss teaches both" in fault.message for fault in showing.faults] == [True]
    write_project(document.project, tmp_path / "fall.pctt")
    saved = read_project(tmp_path / "fall.pctt")
    assert (saved.source_file, saved.as_written) == (document.project.source_file, document.project.as_written)
    with qtbot.waitSignal(document.busy_changed, timeout=60_000):
        commands.ways[Way.ADJUST].trigger()
    assert (document.project.locks.events, commands.bar.isVisible()) == (frozenset(), False)
    imported.solver.shutdown()


def test_the_choices_are_remembered_for_the_layout(imported, review, tmp_path):
    (tmp_path / "later.csv").write_text(CLASSES.replace("OC1", "PH1"), encoding="utf-8")
    imported.opener.open(tmp_path / "later.csv")
    dialog = review()
    assert (dialog.import_button.isEnabled(), "1 instructor" in dialog.found.text()) == (True, True)
    dialog.reject()


def test_a_room_list_is_added_with_undo_and_the_list_is_written_back(imported, review, settle, tmp_path, messages):
    commands, document = imported.features.importing, imported.document
    (tmp_path / "spaces.csv").write_text("Room,Seats\n1,12\n", encoding="utf-8")
    commands.add_file(tmp_path / "spaces.csv", "rooms")
    review().import_button.click()
    settle()
    assert [room.seats for room in document.problem.rooms] == [12, 30]
    document.undo_stack.undo()
    assert [room.seats for room in document.problem.rooms] == [30, 30]
    messages.answers.append("OK")
    commands.write_to(tmp_path / "back.csv")
    settle()
    assert "unplaced: 1 meeting" in messages.shown[0] and "Spring,OC14" in (tmp_path / "back.csv").read_text()


def test_reloading_takes_the_new_schedule(imported, settle, tmp_path):
    (tmp_path / "fall.csv").write_text(CLASSES.replace("OC12,MW", "OC12,TR"), encoding="utf-8")
    imported.data.reload_action.trigger()
    settle()
    settle()
    assert [time.day_letters for time in imported.document.timetable.meeting_times] == ["MW", "TR"]


def test_the_next_quarter_can_start_from_a_class_list_that_needs_an_answer(window, review, settle, tmp_path):
    (tmp_path / "fall.csv").write_text(CLASSES, encoding="utf-8")
    window.data.next_quarter_action.trigger()
    dialog = window.findChild(NextQuarterDialog)
    dialog.start_from(tmp_path / "fall.csv")
    asking = review()
    asking.boxes["term"].setCurrentIndex(1)
    asking.boxes["term"].activated.emit(1)
    settle()
    asking.import_button.click()
    dialog.title.setText("Fall 2028")
    dialog.start.click()
    settle()
    assert (window.document.name, len(window.document.problem.events)) == ("Fall 2028", 2)


def test_a_fault_is_shown_on_the_day_of_its_clash(window, review, settle, tmp_path):
    rows = "Course,Days,Time,Room,Instructor\nOC11,F,9:00-9:50,A 1,Voss\nOC12,MF,9:00-9:50,A 2,Voss\n"
    (tmp_path / "fall.csv").write_text(rows, encoding="utf-8")
    window.opener.open(tmp_path / "fall.csv")
    review().import_button.click()
    settle()
    window.document.select(0, 1)
    grid = window.workspace.centre.grid
    assert grid.scene.sheet.moment(grid._cursor) == (4, 540)


def test_a_repair_says_why_a_class_cannot_keep_its_time(imported, settle):
    project = imported.document.project
    review_repair(imported.document, imported, project, project, lambda _: None)
    settle()
    shown = imported.findChild(RepairReview)
    assert shown.given_up.isVisible() and "Voss teaches" in shown.given_up.toPlainText()
    shown.reject()
