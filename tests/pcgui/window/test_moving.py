"""Selecting and moving events with the real mouse and key events."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

from pcgui.events.model import Group
from pcgui.grid.scene import Outlook
from pcgui.grid.sheet import Cell
from pcgui.inspector.dialogs import OfferDialog
from solver_core.model import NO_ROOM, UNPLACED, Calendar, Course, Event, Problem, Room, Section, Time, Timetable
from solver_core.model.tim import TIM_CALENDAR, tim_problem
from solver_core.project import Project

LEFT, Key, CTRL = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier.ControlModifier


class Desk:
    """Events 0 and 1 share a student and sit in room 0 at slots 0 and 2. Event 2 is unplaced. Room 2 is too small."""

    def __init__(self, window, qtbot):
        problem = tim_problem(
            room_seats=[5, 5, 0], room_features=[[]] * 3, event_features=[[]] * 3, attendance=[[0, 1], [2]]
        )
        times = TIM_CALENDAR.slots[0], TIM_CALENDAR.slots[2], UNPLACED
        window.opener.adopt(Project(problem, Timetable.of_whole_events(problem, times, [0, 0, NO_ROOM])))
        self.window, self.document, self.qtbot = window, window.document, qtbot
        self.grid, self.events = window.workspace.centre.rooms.view, window.workspace.events
        self.canvas, self.rows = self.grid.viewport(), self.events.table.viewport()

    def cell(self, room, slot):
        return self.canvas.mapToGlobal(self.grid.cells.rect(Cell(room, 60 * slot)).center())

    def row(self, event):
        index = self.events.model.index(self.events.model.numbers_of([event], None)[0])
        return self.rows.mapToGlobal(self.events.table.visualRect(index).center())

    def click(self, widget, point, keys=Qt.KeyboardModifier.NoModifier):
        self.qtbot.mouseClick(widget, LEFT, keys, widget.mapFromGlobal(point))

    def drag(self, widget, start, end, release=True):
        self.qtbot.mousePress(widget, LEFT, pos=widget.mapFromGlobal(start))
        for point in (start + QPoint(12, 0), end):
            self.qtbot.mouseMove(widget, widget.mapFromGlobal(point))
        if release:
            self.qtbot.mouseRelease(widget, LEFT, pos=widget.mapFromGlobal(end))

    def keys(self, *keys):
        for key in keys:
            self.qtbot.keyClick(self.window.focusWidget(), key)

    def place(self, event):
        assert self.document.score.valid
        time, room = self.document.timetable.place(event)
        return room, TIM_CALENDAR.slot_of(time) if time else -1


@pytest.fixture
def desk(window, qtbot, settle):
    desk = Desk(window, qtbot)
    settle()
    return desk


def test_dragging_moves_an_event_in_one_undoable_step(desk):
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(1, 3))
    assert desk.place(0) == (1, 3)
    assert desk.window.edit_commands.undo.text().startswith("&Undo: Move Event 0")
    desk.window.edit_commands.undo.trigger()
    assert desk.place(0) == (0, 0)


def test_every_cell_is_marked_with_a_sign_while_dragging(desk):
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(1, 2), release=False)

    def mark_at(room, slot):
        marks = desk.grid.scene.carried.marks_in(room, True)
        return next(mark for mark in marks if mark.position == 60 * slot)

    desk.qtbot.waitUntil(lambda: all(mark_at(room, slot).outlook for room in range(3) for slot in range(1, 45)))
    outlooks = [mark_at(*cell).outlook for cell in ((1, 1), (1, 2), (2, 1))]
    assert outlooks == [Outlook.FREE, Outlook.DISPLACES, Outlook.NEVER]
    assert mark_at(1, 9).figure == "+2", "Both of the student's classes would be alone in their day."
    assert desk.grid.hint.isVisible() and "Event 1" in desk.grid.hint.text()
    desk.keys(Key.Key_Escape)
    desk.qtbot.mouseRelease(desk.canvas, LEFT)
    assert desk.grid.scene.carried is None and desk.place(0) == (0, 0)


def test_a_barred_drop_says_why(desk):
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(2, 1))
    assert desk.place(0) == (0, 0)
    assert "Room 2" in desk.window.statusBar().currentMessage()


def test_dropping_on_an_event_asks_first(desk):
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(0, 2))
    offer = desk.window.findChild(OfferDialog)
    assert offer.isVisible() and desk.place(0) == (0, 0)
    offer.reject()


def test_dragging_from_the_list_and_back(desk):
    desk.drag(desk.rows, desk.row(2), desk.cell(1, 4))
    assert desk.place(2) == (1, 4)
    assert Group.UNPLACED not in desk.events.model.groups
    desk.drag(desk.canvas, desk.cell(1, 4), desk.row(0))
    assert desk.events.model.groups[Group.UNPLACED] == [2]


def test_the_keyboard_selects_moves_and_unplaces(desk):
    desk.grid.setFocus()
    desk.keys(Key.Key_Down, Key.Key_Down)
    assert desk.document.selection.events == (1,)
    desk.keys(Key.Key_Return, Key.Key_Right, Key.Key_PageDown, Key.Key_Return)
    assert desk.place(1) == (1, 11)
    desk.keys(Key.Key_Delete)
    assert desk.place(1) == (-1, -1)


def test_the_keyboard_places_an_event_from_the_list(desk):
    desk.qtbot.keyClick(desk.window, Key.Key_F, CTRL)
    desk.qtbot.keyClicks(desk.window.focusWidget(), "event 2")
    desk.keys(Key.Key_Return, Key.Key_Return, Key.Key_Down, Key.Key_Return)
    assert desk.place(2) == (0, 1)


def test_one_selection_is_shared_and_marks_related_events(desk):
    desk.click(desk.rows, desk.row(1))
    assert (desk.grid.scene.selected, desk.grid.scene.related) == ({1}, {0})
    desk.click(desk.canvas, desk.cell(0, 0), CTRL)
    assert len(desk.events.table.selectionModel().selectedIndexes()) == 2
    desk.qtbot.keyClick(desk.window, Key.Key_L, CTRL)
    assert desk.document.undo_stack.undoText() == "Lock 2 events"
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(1, 3))
    assert desk.place(0) == (0, 0)
    assert "locked" in desk.window.statusBar().currentMessage()


def test_nothing_moves_during_a_run(desk):
    desk.document.begin_run()
    desk.window.layouts.work()
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(1, 3))
    assert desk.place(0) == (0, 0)


def test_dragging_within_a_week(desk):
    desk.document.week_requested.emit("Student", 0)
    week = desk.window.workspace.centre.week.view
    start, end = (week.viewport().mapToGlobal(week.cells.rect(Cell(*at)).center()) for at in ((0, 0), (2, 240)))
    desk.drag(week.viewport(), start, end)
    assert desk.place(0) == (0, 22)


def test_the_inspector_waits_until_the_block_is_let_go(desk):
    before = desk.cell(1, 3)
    desk.drag(desk.canvas, desk.cell(0, 0), before, release=False)
    assert desk.window.workspace.inspector.isHidden() and desk.cell(1, 3) == before
    desk.qtbot.mouseRelease(desk.canvas, LEFT, pos=desk.canvas.mapFromGlobal(before))
    assert desk.window.workspace.inspector.isVisible()


def test_a_turned_grid_drags_and_steps_the_other_way(desk):
    desk.window.workspace.centre.rooms.turn()
    assert desk.cell(0, 1).x() > desk.cell(0, 0).x() and desk.cell(1, 0).y() > desk.cell(0, 0).y()
    desk.drag(desk.canvas, desk.cell(0, 0), desk.cell(1, 3))
    desk.keys(Key.Key_Return, Key.Key_Right, Key.Key_Up, Key.Key_Return)
    assert desk.place(0) == (0, 4)


@pytest.fixture
def campus(desk, settle):
    """A class of 75 minutes on Mon Wed, which Tue Thu or Mon Fri would suit too. It may use 3 of 200 rooms."""
    times = {Time.on(days, start, 75, 1): 0 for days in ("MF", "MW", "TR") for start in (480, 570, 660, 1110)}
    problem = Problem(
        rooms=tuple(Room(f"GL-{100 + number}", 30) for number in range(200)),
        courses=(Course("CS1"),),
        sections=(Section(0),),
        events=(Event(0, times, {0: 0, 1: 0, 199: 0}),),
        calendar=Calendar(),
    )
    desk.window.opener.adopt(Project(problem, Timetable.of(problem, [Time.on("MW", 570, 75, 1)], [0], [])))
    settle()
    desk.grid.set_zoom(1)
    return desk


def spot(desk, room, day, minute):
    cell, length = desk.grid.scene.sheet.stretch(day, minute, 10, room)
    return desk.canvas.mapToGlobal(desk.grid.cells.rect(cell, length).center())


def test_a_move_along_a_row_keeps_its_pattern(campus):
    campus.drag(campus.canvas, spot(campus, 0, 0, 600), spot(campus, 1, 0, 610))
    assert campus.document.timetable.place(0) == (Time.on("MW", 570, 75, 1), 1)


def test_a_block_lands_on_the_nearest_start_even_in_the_evening(campus):
    campus.drag(campus.canvas, spot(campus, 0, 0, 600), spot(campus, 1, 0, 1160))
    assert campus.document.timetable.place(0) == (Time.on("MW", 1110, 75, 1), 1)


def test_a_best_place_can_be_dropped_on_though_its_room_is_off_screen(campus, settle):
    project = campus.document.project
    event = replace(project.problem.events[0], room_choices={0: 9, 199: 0})
    problem = replace(project.problem, events=(event,), weights={"room": 1})
    campus.window.opener.adopt(replace(project, problem=problem))
    campus.grid.set_zoom(1)
    campus.drag(campus.canvas, spot(campus, 0, 0, 600), spot(campus, 1, 0, 600), release=False)
    settle()
    tray = campus.window.workspace.centre.rooms.footer.best_places
    rect, words, drop = next(target for target in tray.targets() if target[2].room == 199)
    assert tray.isVisible() and "GL-299" in words and 199 not in campus.grid.cells.columns
    where = campus.canvas.mapFromGlobal(tray.mapToGlobal(rect.center()))
    campus.qtbot.mouseMove(campus.canvas, where)
    assert 199 in campus.grid.cells.columns
    campus.qtbot.mouseRelease(campus.canvas, LEFT, pos=where)
    assert campus.document.timetable.place(0) == (drop.time, 199)
