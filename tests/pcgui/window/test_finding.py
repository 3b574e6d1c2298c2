"""The search box, the menus on the grid, the reports, and the views of what is amiss."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QApplication

from pcgui.events.model import Group, Row
from pcgui.grid.scene import Flag
from pcgui.grid.sheet import Cell
from pcgui.widgets.labels import figure
from pcgui.widgets.menus import FreeCell
from solver_core.model import (
    Calendar,
    Course,
    Event,
    Instructor,
    Problem,
    Request,
    Room,
    Section,
    Student,
    Time,
    Timetable,
)
from solver_core.project import Project
from solver_core.rules import score
from tests.itc_cases import itc_problem

MON, TUE, LATE = Time.on("M", 540, 60, 0b11), Time.on("T", 540, 60, 0b11), Time.on("T", 600, 60, 0b10)
TIMES = dict.fromkeys((MON, TUE, LATE), 0)
PROBLEM = Problem(
    rooms=(Room("GL-104", 30, frozenset({"projector"}), "CS"), Room("SP-221", 20)),
    courses=(Course("CS2062"), Course("MA1113")),
    sections=(Section(0), Section(1)),
    events=(Event(0, TIMES, title="Compilers", instructors=(0,)), Event(1, TIMES, title="=Calculus", instructors=(1,))),
    instructors=(Instructor("L. Berg"), Instructor("Z. Uéda-Søn")),
    students=("0189322", "7700001"),
    student_details={0: Student("Ana Silva", "Navy 12")},
    requests=(Request(0, 0), Request(0, 1), Request(1, 1)),
    calendar=Calendar(weeks=2),
)
TIMETABLE = Timetable.of(PROBLEM, (MON, LATE), (0, 1), ((0,), (1,), (1,)))


@pytest.fixture
def workspace(window, settle):
    window.opener.adopt(Project(PROBLEM, TIMETABLE))
    settle()
    return window.workspace


def test_one_box_finds_anything_and_says_which(workspace, qtbot):
    panel, pane = workspace.events, workspace.centre.week
    workspace.centre.show_data()
    for typed, group, *shown in (
        ("ma11", Group.COURSES, "Course", "MA1113", [1]),
        ("compil", Group.COURSES, "Course", "CS2062", [0]),
        ("ueda-son", Group.INSTRUCTORS, "Instructor", "Z. Uéda-Søn", [1]),
        ("UÉDA", Group.INSTRUCTORS, "Instructor", "Z. Uéda-Søn", [1]),
        ("sp-221", Group.ROOMS, "Room", "SP-221", [1]),
        ("0189322", Group.STUDENTS, "Student", "Ana Silva (0189322)", [0, 1]),
        ("navy", Group.COHORTS, "Cohort", "Navy 12", [0, 1]),
        ("silva ana", Group.STUDENTS, "Student", "Ana Silva (0189322)", [0, 1]),
    ):
        panel.search.setText(typed)
        assert panel.isVisible() and next(iter(panel.model.groups)) is group
        qtbot.keyClick(panel.search, Qt.Key.Key_Return)
        assert [pane.subject.currentText(), pane.name.currentText(), pane.view.scene.sheet.events] == shown


def test_a_class_found_by_its_instructor_says_so_and_stands_out(workspace):
    workspace.events.search.setText("berg")
    sheet = workspace.centre.grid.scene.sheet
    assert workspace.events.model.words(Row(Group.PLACED, 0)) == ("CS2062-1 lecture", "L. Berg")
    assert (sheet.bright, sheet.rooms) == ({0}, [0, 1])


def test_one_week_can_be_chosen(workspace):
    rooms, week = workspace.centre.rooms, workspace.centre.week
    rooms.weeks.activated.emit(1)
    assert [block.event for block in rooms.view.scene.sheet.blocks()] == [0]
    rooms.document.week_requested.emit("Student", 0)
    assert week.weeks.currentText() == "Week 1" and len(week.view.scene.sheet.blocks()) == 1


def menu_at(view, point):
    QApplication.sendEvent(view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = QApplication.activePopupWidget()
    texts = [action.text() for action in menu.actions() if action.text()]
    menu.close()
    return texts


def test_an_empty_cell_and_a_rooms_header_have_menus(window, workspace):
    view, asked = workspace.centre.grid, []
    window.menus.add_to_cell(lambda cell: asked.append(cell) or [QAction("Added", window)])
    spot = view.cells.rect(Cell(0, 11 * 60)).center()
    texts = menu_at(view, spot)
    assert (texts[0], *texts[-2:]) == ("Tue 1000, GL-104", "Added", "Schedule of GL-104")
    assert asked == [FreeCell(1, 600, 0, None)]
    assert menu_at(view, QPoint(spot.x(), view.cells.corner.y() - 5))[:4] == [
        "GL-104",
        "30 seats",
        "projector",
        "Belongs to CS",
    ]


def test_a_files_own_schedule_is_shown_as_written_with_its_faults(window, workspace, settle):
    written = TIMETABLE.changed({1: (MON, 0)})
    window.opener.adopt(replace(Project.new(PROBLEM).with_timetable(written), as_written=written))
    settle()
    view, banner, model = workspace.centre.grid, workspace.centre.banner, workspace.events.model
    assert banner.isVisible() and banner.title.text() == "As written in the file"
    assert f"soft cost {figure(score(PROBLEM, written).soft_cost)}. The score above is of" in banner.words.text()
    assert view.scene.sheet.timetable is written and [block.lanes for block in view.scene.sheet.blocks()] == [2, 2]
    assert {event: flag for event, (flag, _) in view.scene.flags.items()} == {0: Flag.FAULT, 1: Flag.FAULT}
    assert any("GL-104 holds both" in model.words(Row(Group.FAULTS, at))[0] for at in model.groups[Group.FAULTS])
    workspace.events.reveal_group(Group.FAULTS)
    assert set(window.document.selection.events) == {0, 1}
    view.pick_up(0)
    assert not workspace.mover.active
    banner.button.click()
    assert Group.FAULTS not in model.groups and model.groups[Group.UNPLACED] == [0]
    banner.button.click()
    assert view.scene.sheet.timetable is written
    workspace.events.search.setText("gl")
    window.opener.adopt(Project.new(Problem(rooms=PROBLEM.rooms)))
    assert banner.isHidden() and not view.scene.sheet.blocks()


def test_classes_that_a_change_of_data_displaced_or_cut_are_marked_until_it_is_undone(window, workspace):
    document, view = window.document, workspace.centre.grid
    problem = replace(PROBLEM, rooms=(replace(PROBLEM.rooms[0], exclusive=True), Room("SP-221", 1)))
    document.apply("Mistype", replace(document.project, problem=problem).with_timetable(TIMETABLE))
    assert view.scene.flags == {
        0: (Flag.DISPLACED, "Lost its place: Mon 0900, GL-104"),
        1: (Flag.CUT, "Lost 1 student"),
    }
    assert len(view.scene.sheet.blocks()) == 2 and workspace.events.model.groups[Group.CUT] == [1]
    assert workspace.centre.banner.words.text().startswith("1 class lost its place and 1 class lost students.")
    document.undo_stack.undo()
    assert not view.scene.flags and workspace.centre.banner.isHidden()


def show_report(browser, title, settle):
    browser.tabs.setCurrentIndex([browser.tabs.tabText(at) for at in range(browser.tabs.count())].index(title))
    settle()
    return browser.table


def test_reports_sort_and_lead_to_the_grid(window, workspace, settle, qtbot):
    workspace.centre.show_page(workspace.reports)
    table = show_report(workspace.reports, "Section fill", settle)
    table.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert [row.cells[0] for row in table.source.rows] == ["MA1113-1", "CS2062-1"]
    table.selectRow(0)
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith("MA1113-1\t'=Calculus\tZ. Uéda-Søn\t2")
    qtbot.keyClick(table, Qt.Key.Key_Return)
    assert workspace.centre.rooms.isVisible() and window.document.selection.events == (1,)
    workspace.centre.show_page(workspace.reports)
    table = show_report(workspace.reports, "Room use", settle)
    assert table.horizontalScrollBar().maximum() == 0
    monday = [column.heading for column in table.source.report.columns].index("Mon 0900")
    table.followed.emit(table.source.index(0, monday))
    assert workspace.centre.week.name.currentText() == "GL-104" and window.document.selection.events == (0,)


def test_an_instances_tables_can_be_browsed(tim_window, filled_project, settle):
    workspace, problem = tim_window.workspace, tim_window.document.problem
    workspace.centre.show_data()
    table = show_report(workspace.instance, "Events", settle)
    event = next(event for event, details in enumerate(problem.events) if details.after)
    cells = dict(
        zip((column.heading for column in table.source.report.columns), table.source.rows[event].cells, strict=True)
    )
    assert cells["After"] == ", ".join(map(str, problem.events[event].after))
    assert cells["Students"] == sum(request.course == event for request in problem.requests)
    tim_window.opener.adopt(filled_project(problem := itc_problem(1)))
    workspace.centre.show_data()
    counts = {"Classes": problem.events, "Courses": problem.courses, "Rooms": problem.rooms}
    for title, things in (counts | {"Students": problem.students, "Rules": problem.constraints}).items():
        assert len(show_report(workspace.instance, title, settle).source.rows) == len(things) > 0
