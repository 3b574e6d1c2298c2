from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QAction, QImage, QTextDocument

from pcgui.data.view import TableView
from pcgui.document import Subject
from pcgui.events.model import Group
from pcgui.grid.blocks import Blocks
from pcgui.grid.colouring import NO_CLASS, ColourBy
from pcgui.grid.sheet import Cell
from pcgui.grid.week_sheet import WeekSheet, subject_names
from pcgui.widgets.theme import theme
from pcgui.window import help_viewer
from pcgui.window.bars import Toolbar
from solver_core.model import NO_ROOM, UNMET, Room, Student, Timetable
from tests.random_problems import random_quarter


def test_every_kind_of_week_can_be_shown(quarter_window):
    document, pane = quarter_window.document, quarter_window.workspace.centre.week
    cohorts = {student: Student(cohort="AB"[student % 2]) for student in range(6)}
    document.edit("Cohorts", problem=replace(document.problem, student_details=cohorts))
    for subject in Subject:
        name = subject_names(document.problem, subject)[1]
        document.week_requested.emit(subject, name if subject in (Subject.DEPARTMENT, Subject.COHORT) else 1)
        assert pane.isVisible() and (pane.subject.currentText(), pane.name.currentText()) == (subject, name)
        assert pane.view.scene.sheet.events == WeekSheet(document.problem, document.timetable, subject, 1).events


def test_filters_narrow_the_rooms(quarter_window):
    pane, document = quarter_window.workspace.centre.rooms, quarter_window.document
    search = quarter_window.workspace.events.search
    search.setText("gl-103")
    assert [column.title for column in pane.view.scene.sheet.columns] == ["GL-103"]
    search.setText("no such thing")
    assert len(pane.view.scene.sheet.rooms) == len(document.problem.rooms)
    search.clear()
    pane.department.setCurrentText("A")
    sheet = pane.view.scene.sheet
    bright = {block.event for block in sheet.blocks() if block.event in sheet.bright}
    placed = (event for event, time in enumerate(document.timetable.meeting_times) if time)
    assert bright == {event for event in placed if document.problem.events[event].department == "A"}


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_blocks_are_painted_in_their_colours(quarter_window, settle, mode):
    centre, view = quarter_window.workspace.centre, quarter_window.workspace.centre.rooms.view
    theme().choose(mode)
    for by in ColourBy:
        centre.colourer.choose(by)
        settle()
        picture, colouring = view.viewport().grab().toImage(), view.scene.colouring
        assert colouring.by is by and bool(colouring.classes) == (by is not ColourBy.SETTLED)
        for block in view.scene.sheet.blocks():
            rect = view.cells.block_rect(block)
            fill = colouring.shade(colouring.classes[block.event] if colouring.classes else NO_CLASS).fill
            assert picture.pixelColor(rect.right() - 2, rect.bottom() - 1) == fill
    assert (picture.pixelColor(1, 1).lightness() < 100) == (mode == "dark")


def test_only_the_blocks_in_view_are_drawn(quarter_window, monkeypatch, qtbot):
    project, view, drawn = quarter_window.document.project, quarter_window.workspace.centre.rooms.view, set()
    rooms = project.problem.rooms + tuple(Room(f"XX-{number}", 9) for number in range(1000))
    quarter_window.opener.adopt(replace(project, problem=replace(project.problem, rooms=rooms)))
    qtbot.waitUntil(view.updatesEnabled)
    monkeypatch.setattr(Blocks, "caption", lambda _, event, *size: drawn.add(event) or [])
    view.set_zoom(1)
    view.horizontalScrollBar().setValue(view.horizontalScrollBar().maximum())
    view.grab()
    assert 1004 in view.cells.columns and len(view.cells.columns) < 20
    assert drawn and {project.timetable.rooms[event] for event in drawn} == {NO_ROOM}


def test_a_preview_shows_the_change_without_making_it(quarter_window):
    document, view = quarter_window.document, quarter_window.workspace.centre.rooms.view
    timetable = document.timetable
    event = next(event for event, room in enumerate(timetable.rooms) if room != NO_ROOM)
    document.set_preview(timetable.changed({event: (document.problem.calendar.slots[44], 0)}))
    assert view.scene.previewed == {event}
    assert event in [block.event for block in view.scene.sheet.blocks_at(Cell(0, 44 * 60))]
    events = quarter_window.workspace.events.model
    assert events.groups[Group.MOVED] == [event] and "Fri 1600" in events.words(events.row(1))[1]
    assert quarter_window.workspace.centre.banner.words.text().startswith("1 class would move")
    document.select(event)
    assert view.scene.sheet.timetable is timetable and not view.scene.previewed


def test_the_list_puts_trouble_first_and_searches(quarter_window, qtbot):
    document, panel = quarter_window.document, quarter_window.workspace.events
    unmet = [request for request, seat in enumerate(document.timetable.enrolments) if seat == UNMET]
    assert list(panel.model.groups)[-2:] == [Group.UNMET, Group.PLACED] and panel.model.groups[Group.UNMET] == unmet
    qtbot.mouseClick(quarter_window.score_strip.requests, Qt.MouseButton.LeftButton)
    assert document.selection.request == unmet[0]
    student = document.problem.requests[unmet[-1]].student
    panel.search.setText(document.problem.students[student])
    theirs = [each for each in unmet if document.problem.requests[each].student == student]
    assert panel.model.groups == {Group.STUDENTS: [student], Group.UNMET: theirs}
    document.edit("Clear", timetable=Timetable.empty(document.problem))
    assert list(panel.model.groups) == [Group.STUDENTS]


def test_the_strip_breaks_the_cost_down(quarter_window):
    strip, score = quarter_window.score_strip, quarter_window.document.score
    assert strip.requests.value.text() == f"{score.requests - score.distance} of {score.requests}"
    assert sum(int(part.split()[-1]) for part in strip.breakdown.parts) == score.soft_cost > 0


def test_the_layout_is_remembered_and_can_be_reset(new_window, filled_project):
    first, project = new_window(), filled_project(random_quarter(1))
    first.opener.adopt(project)
    first.view_commands.list.trigger()
    first.workspace.centre.rooms.turn()
    first.workspace.centre.show_data()
    first.close()
    second = new_window()
    second.opener.adopt(project)
    assert second.workspace.lists.isHidden() and second.workspace.centre.grid.turned
    second.view_commands.reset_layout.trigger()
    assert second.workspace.events.isVisible()


def test_the_window_fits_a_full_hd_screen_at_double_scale(quarter_window, settle, qtbot):
    quarter_window.document.select(0)
    for tab in range(quarter_window.workspace.centre.tabs.count()):
        quarter_window.workspace.centre.tabs.setCurrentIndex(tab)
        settle()
        least = quarter_window.minimumSizeHint()
        assert least.width() <= 960 and least.height() <= 480
    toolbar = quarter_window.findChild(Toolbar)
    quarter_window.resize(toolbar.sizeHint().width() - 100, 480)
    qtbot.waitUntil(toolbar.widgetForAction(quarter_window.help_commands.guide).isVisible)
    assert toolbar.sizeHint().width() <= toolbar.width()


def test_no_two_commands_share_a_key(window):
    actions = [each for each in window.findChildren(QAction) if not isinstance(each.parent(), TableView)]
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) > 20 and len(keys) == len(set(keys))
    for menu in [window.menuBar(), *(action.menu() for action in window.menuBar().actions())]:
        if menu is not window.menuBar():
            menu.aboutToShow.emit()
        letters = [action.text().partition("&")[2][:1].lower() for action in menu.actions() if "&" in action.text()]
        assert len(letters) == len(set(letters)), [action.text() for action in menu.actions()]


def test_help_follows_links_and_shows_pictures(window, qtbot, monkeypatch, tmp_path):
    (tmp_path / "images").mkdir()
    picture = QImage(2000, 100, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "images" / "wide.png"))
    (tmp_path / "guide.md").write_text("# Guide\n\n![Wide](images/wide.png)\n\n[Keys](window.md#the-keys)")
    (tmp_path / "window.md").write_text("# Window\n\n" + "Words.\n\n" * 99 + "## The keys\n\nF5")
    monkeypatch.setattr(help_viewer, "docs_folder", lambda: tmp_path)
    qtbot.keyClick(window, Qt.Key.Key_F1)
    page = window.help_commands.viewer.page
    shown = page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("images/wide.png"))
    assert shown.width() == help_viewer.PICTURE_WIDTH
    page.anchorClicked.emit(QUrl("window.md#the-keys"))
    assert page.toPlainText().startswith("Window")
    qtbot.waitUntil(lambda: page.verticalScrollBar().value() > 0)
