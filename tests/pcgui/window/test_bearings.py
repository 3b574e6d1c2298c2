"""The window says what state the work is in, and keeps the user's place in it."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog

from pcgui.data.blocking import BookingDialog
from pcgui.publish.export_dialog import ExportDialog
from pcgui.system.preferences import last_folder, remember_folder
from pcgui.window.centre import DATA, ROOMS
from solver_core.examples.quarter import example_quarter
from solver_core.formats.opening import open_input
from solver_core.formats.tables import write_workbook
from solver_core.model import NOWHERE, UNMET


@pytest.fixture(scope="module")
def example():
    return example_quarter(students=100)


@pytest.fixture
def solved(window, example, tmp_path, settle):
    write_workbook(example[0], tmp_path / "winter.xlsx")
    window.opener.adopt(replace(open_input(tmp_path / "winter.xlsx").project, timetable=example[1]))
    settle()
    return window


def with_cell(tables, name, row, column, text):
    table = tables[name]
    return tables.with_table(table.with_cells({(row, table.schema.position(column)): text}))


def type_in(window, settle, *cell):
    window.data.review.edit("Type", with_cell(window.data.review.tables, *cell))
    settle()
    settle()


def test_mistakes_are_in_sight_from_every_tab_until_mended(window, example, tmp_path, settle, messages):
    write_workbook(with_cell(example[0], "sections", 0, "pattern", "MW 2 hrs"), tmp_path / "winter.xlsx")
    window.opener.open(tmp_path / "winter.xlsx")
    settle()
    settle()
    strip, centre = window.score_strip, window.workspace.centre
    centre.show_grid()
    assert (strip.requests.value.text(), strip.mistakes.value.text(), strip.mistakes.isVisible()) == ("–", "1", True)
    assert "mistakes in the Data tab" in centre.rooms.view.empty_text
    messages.answers = ["OK"]
    for command in (strip.mistakes.click, window.solver.solve):
        centre.tabs.setCurrentIndex(ROOMS)
        command()
        assert centre.tabs.currentIndex() == DATA
    type_in(window, settle, "sections", 0, "pattern", "MWx2")
    assert not strip.mistakes.isVisible()
    assert strip.requests.value.text().startswith("0 of ")


def test_a_change_of_data_leaves_the_grid_and_the_list_where_they_were(solved, settle):
    workspace = solved.workspace
    grid = workspace.centre.rooms.view
    grid.set_zoom(3)
    bars = grid.horizontalScrollBar(), grid.verticalScrollBar()
    for bar in bars:
        bar.setValue(150)
    type_in(solved, settle, "sections", 0, "title", "Another title")
    assert [bar.value() for bar in bars] == [150, 150]
    solved.document.select(len(solved.document.problem.events) // 2)
    workspace.events.table.scrollToTop()
    type_in(solved, settle, "sections", 0, "title", "A third title")
    assert workspace.events.table.verticalScrollBar().value() == 0


def test_the_selected_request_outlasts_a_change_of_data(solved, settle):
    document = solved.document
    document.select_request(20)
    tables = document.project.tables
    solved.data.review.edit("Delete", tables.with_table(tables.requests.without_rows([0, 1])))
    settle()
    assert document.selection.request == 18
    type_in(solved, settle, "requests", 18, "student", "Somebody else")
    assert document.selection.request is None


def test_old_warnings_are_not_announced_again(solved, settle):
    said = []
    solved.document.announced.connect(said.append)
    type_in(solved, settle, "requests", 0, "course", "XX0000")
    type_in(solved, settle, "sections", 0, "title", "Another title")
    assert sum("data check lists" in words for words in said) == 1


def test_a_course_that_is_not_offered_has_no_section_to_choose(solved, settle, qtbot):
    type_in(solved, settle, "requests", 0, "course", "XX0000")
    solved.document.select_request(solved.document.timetable.enrolments.index(UNMET))
    inspector = solved.workspace.inspector
    qtbot.waitUntil(lambda: bool(inspector.cards.views))
    assert inspector.cards.views[0].mend.title.startswith("Correct or remove XX0000")
    assert not inspector.section.isEnabled()


def test_focus_stays_in_the_inspector_after_apply(solved, settle, qtbot):
    solved.document.select(0)
    cards = solved.workspace.inspector.cards
    qtbot.waitUntil(lambda: bool(cards.views))
    cards.views[0].apply_button.setFocus()
    cards.show_cards("")
    assert solved.focusWidget() is cards


def test_the_bottlenecks_stay_in_sight_beside_the_inspector(solved):
    workspace = solved.workspace
    workspace.lists.setCurrentWidget(workspace.bottlenecks)
    solved.document.select(0)
    assert workspace.bottlenecks.isVisible() and workspace.inspector.isVisible()


def test_going_to_a_cell_keeps_the_course_in_view(solved, settle):
    solved.workspace.centre.show_data()
    solved.resize(1000, 700)
    settle()
    view = solved.data.tab.views["sections"]
    view.go_to(5, solved.document.project.tables.sections.schema.position("instructors"))
    assert view.horizontalScrollBar().maximum() > view.horizontalScrollBar().value() == 0


def test_dialogs_start_in_the_folder_last_exported_to(solved, pick, tmp_path, monkeypatch, messages, settle):
    (folder := tmp_path / "out").mkdir()
    pick(folder)
    monkeypatch.setattr(ExportDialog, "exec", lambda _: QDialog.DialogCode.Accepted)
    messages.answers = ["Close"]
    solved.publisher.csv_action.trigger()
    settle()
    assert last_folder() == folder


def test_dialogs_never_start_in_a_folder_that_is_not_there(gui, tmp_path, monkeypatch):
    remember_folder(tmp_path / "gone")
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path / "no documents"))
    assert last_folder() == tmp_path.home()


def test_help_puts_a_schedulers_pages_first_and_answers_to_keys(window, qtbot):
    qtbot.keyClick(window, Qt.Key.Key_F1)
    viewer = window.help_commands.viewer
    qtbot.waitUntil(viewer.isActiveWindow)
    titles = [viewer._contents.item(row).text() for row in range(viewer._contents.count())]
    assert titles.index("Publishing") < titles.index("Architecture")
    qtbot.keyClick(viewer.page, Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    assert viewer.focusWidget() is viewer._search
    qtbot.keyClick(viewer.page, Qt.Key.Key_Escape)
    assert not viewer.isVisible()


def test_row_numbers_are_sized_without_reading_the_rows(solved, monkeypatch):
    view, asked = solved.data.tab.views["requests"], []
    monkeypatch.setattr(type(view.source), "headerData", lambda *arguments: asked.append(arguments))
    numbers = view.verticalHeader()
    numbers.headerDataChanged(Qt.Orientation.Vertical, 0, 0)
    assert numbers.sizeHint().width() > numbers.fontMetrics().horizontalAdvance(str(len(view.source.table)))
    assert not asked


def test_the_keys_for_the_tabs_take_the_focus_along(tim_window, qtbot):
    centre = tim_window.workspace.centre
    for key, focused in ((Qt.Key.Key_3, centre.tabs), (Qt.Key.Key_2, centre.week.view)):
        qtbot.keyClick(tim_window, key, Qt.KeyboardModifier.ControlModifier)
        assert tim_window.focusWidget() is focused


def test_solve_pressed_straight_after_an_edit_waits_for_it(solved, qtbot, messages):
    messages.answers = ["Solve afresh"]
    solved.data.review.edit("Type", with_cell(solved.data.review.tables, "rooms", 0, "seats", "77"))
    solved.solver.solve()
    assert not solved.document.busy
    qtbot.waitUntil(lambda: solved.document.busy)
    assert solved.document.problem.rooms[0].seats == 77


def test_a_room_is_closed_from_its_header(solved, monkeypatch):
    started = []
    monkeypatch.setattr(BookingDialog, "start_with", lambda _, name: started.append(name))
    solved.menus.room[0](2)[0].trigger()
    assert started == [solved.document.problem.rooms[2].name]
    solved.findChild(BookingDialog).reject()


def test_the_grid_goes_to_a_new_booking(solved, settle):
    review, view = solved.data.review, solved.workspace.centre.rooms.view
    view.set_zoom(3)
    room, tables = len(solved.document.problem.rooms) - 1, review.tables
    booking = {"room": solved.document.problem.rooms[room].name, "times": "F 1600-1700", "reason": "Visit"}
    review.edit("Book", tables.with_table(tables.bookings.with_rows([booking])))
    settle()
    settle()
    sheet = view.scene.sheet
    place = sheet.stretch(4, 16 * 60, 60, sheet.column_for(room))
    assert view.verticalScrollBar().value() > 0 and view.cells.body.contains(view.cells.rect(*place))


def test_the_list_holds_still_when_a_group_appears_above(solved, settle):
    panel, document = solved.workspace.events, solved.document
    panel.table.scrollTo(panel.model.index(20), panel.table.ScrollHint.PositionAtTop)
    before = panel.model.row(panel.table.rowAt(0))
    timetable = document.timetable.changed({len(document.problem.events) - 1: NOWHERE})
    document.apply("Unplace", replace(document.project, timetable=timetable))
    settle()
    assert panel.table.rowAt(0) > 20 and panel.model.row(panel.table.rowAt(0)) == before
