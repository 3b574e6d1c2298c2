import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from pcgui.data import model
from pcgui.data.arranging import Arrangement, arranged
from pcgui.data.blocking import BookingDialog, UnavailableDialog
from pcgui.data.weights import WeightsDialog
from solver_core.model import NO_ROOM, UNPLACED
from solver_core.tables import Note, Severity, Table

CONTROL = Qt.KeyboardModifier.ControlModifier


def show_cell(data, table, row, column):
    data.tab.go_to(Note(Severity.INFO, "", table, row, column))
    data.tab.view.setFocus()
    return data.tab.view


def type_in(qtbot, view, text, ending=Qt.Key.Key_Return):
    qtbot.keyClick(view, text[0])
    editor = view.indexWidget(view.currentIndex())
    qtbot.keyClicks(editor, text[1:])
    if ending:
        qtbot.keyClick(QApplication.activePopupWidget() or editor, ending)
        QApplication.processEvents()
    return editor


def shown(view, column):
    return [view.source.index(line, column).data() for line in range(len(view.source.rows))]


def test_an_edit_and_what_it_undoes_are_one_step(solved, document, qtbot, settle):
    before = document.project
    type_in(qtbot, show_cell(solved, "sections", 2, "seats"), "1")
    settle()
    assert (document.problem.sections[0].seat_limit, document.project.draft) == (1, None)
    assert document.score.valid
    assert "lost a seat" in solved.tab.report.currentWidget().notes[0].message
    assert (document.undo_stack.count(), document.undo_stack.undoText()) == (1, "Change seats in sections, row 2")
    after = document.project
    document.undo_stack.undo()
    settle()
    assert (document.project, solved.review.lost, solved.review.notes) == (before, (), ())
    document.undo_stack.redo()
    settle()
    assert document.project == after


def test_a_typo_is_marked_and_costs_no_placement(solved, document, qtbot, settle, example):
    view = show_cell(solved, "sections", 2, "pattern")
    cell = view.currentIndex()
    type_in(qtbot, view, "MW")  # Suggestions are showing when Enter is pressed.
    settle()
    assert [note.place for note in solved.tab.report.check.notes] == ["sections, row 2, pattern"]
    assert "not a pattern" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert (solved.tab.report.verdict.text(), document.timetable) == ("Correct 1 mistake before solving", example[1])
    view.setCurrentIndex(cell)
    type_in(qtbot, view, example[0].sections.column("pattern")[0])
    settle()
    assert (document.project.draft, document.timetable, solved.review.notes) == (None, example[1], ())


def test_a_row_is_typed_in_while_checks_come_and_go(solved, document, qtbot, settle):
    view = show_cell(solved, "rooms", 2, "room")
    view.go_to(len(view.source.rows), 0)
    type_in(qtbot, view, "<b>New", Qt.Key.Key_Tab)
    editor = type_in(qtbot, view, "4", ending=None)
    settle()
    qtbot.keyClicks(editor, "2\r")
    QApplication.processEvents()
    settle()
    assert (document.problem.rooms[-1].name, document.problem.rooms[-1].seats) == ("<b>New", 42)


def test_a_move_made_during_a_rebuild_is_kept(solved, document, settle):
    view = show_cell(solved, "rooms", 2, "seats")
    before = document.project
    view.source.setData(view.currentIndex(), "500")
    moved = document.project.with_timetable(document.timetable.changed({0: (UNPLACED, NO_ROOM)})).timetable
    document.edit("Unplace", timetable=moved)
    settle()
    assert (document.problem.rooms[0].seats, document.timetable) == (500, moved)
    document.undo_stack.undo()  # It was made while the edit's step was open, and so is part of it.
    settle()
    assert (document.project, document.undo_stack.index()) == (before, 0)


@pytest.mark.parametrize("at_once", [10**6, 0])
def test_sorting_searching_and_deleting_act_on_the_rows_shown(solved, document, qtbot, settle, monkeypatch, at_once):
    monkeypatch.setattr(model, "_ARRANGED_AT_ONCE", at_once)
    view, problem = show_cell(solved, "requests", 2, "student"), document.problem
    course = next(course.code for course in problem.courses if not course.cross_listed)
    view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    qtbot.keyClicks(solved.tab.search, f"{course[:2].lower()} {course[2:]}")
    settle()
    students = shown(view, 0)
    assert (set(shown(view, 1)), students) == ({course}, sorted(students, reverse=True))
    view.go_to(1, 0)
    qtbot.keyClick(view, Qt.Key.Key_Minus, CONTROL)
    settle()
    assert (shown(view, 0), len(document.problem.requests)) == ([students[0], *students[2:]], len(problem.requests) - 1)
    hidden = view.source.table.column("course").index(
        next(each.code for each in problem.courses if each.code != course)
    )
    show_cell(solved, "requests", view.source.table.numbers[hidden], "course")
    assert (view.currentIndex().row(), solved.tab.search.text()) == (hidden, "")


def test_copy_paste_and_clear(solved, document, qtbot, settle):
    view = show_cell(solved, "rooms", 2, "room")
    view.go_to(len(view.source.rows), 0)
    QApplication.clipboard().setText('Z-1\t20\t"lab\nsink"\r\nZ-2\t9\t\r\n')
    qtbot.keyClick(view, Qt.Key.Key_V, CONTROL)
    settle()
    assert [(room.name, room.features) for room in document.problem.rooms[-2:]] == [
        ("Z-1", {"lab", "sink"}),
        ("Z-2", set()),
    ]
    view.go_to(len(view.source.rows) - 2, 2)
    qtbot.keyClick(view, Qt.Key.Key_X, CONTROL)
    settle()
    assert (QApplication.clipboard().text(), document.problem.rooms[-2].features) == ('"lab\nsink"\n', set())


def test_nothing_can_be_edited_during_a_run(solved, document, qtbot):
    view = show_cell(solved, "rooms", 2, "room")
    document.begin_run()
    qtbot.keyClick(view, Qt.Key.Key_Delete)
    assert not view.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable
    assert (document.undo_stack.count(), solved.reload_action.isEnabled()) == (0, False)


def test_weights(solved, document, settle, example):
    solved.weights_action.trigger()
    dialog = solved.parent().findChild(WeightsDialog)
    dialog.boxes["no_lunch"].setValue(2.5)
    dialog.boxes["last_hour"].setValue(0)
    dialog.accept()
    settle()
    assert (document.problem.weights["no_lunch"], document.problem.weights["last_hour"]) == (2.5, 0)
    assert ("no_lunch", "2.5") in document.project.tables.settings.rows
    assert document.timetable == example[1]


def test_marking_an_instructor_unavailable_repairs_once_the_data_is_applied(solved, document, settle):
    repair, seen = QAction(), []
    repair.triggered.connect(lambda: seen.append((document.project.draft, document.timetable.meeting_times[event])))
    solved.set_repair_action(repair)
    event = next(index for index, each in enumerate(document.problem.events) if each.instructors)
    teacher = document.problem.events[event].instructors[0]
    times = document.problem.instructors[teacher].unavailable | [document.timetable.meeting_times[event]]
    document.select(event)
    document.lock([event], time=True, room=None)
    solved.unavailable_action.trigger()
    dialog = solved.parent().findChild(UnavailableDialog)
    assert not dialog.apply.isEnabled()
    dialog.picker.set_times(times)
    assert f"lock on {document.problem.event_name(event)}" in dialog.outcome.text()
    dialog.repair.click()
    settle()
    unavailable = document.problem.instructors[teacher].unavailable
    assert (seen, bool(unavailable - times), bool(times - unavailable)) == ([(None, UNPLACED)], False, False)
    document.begin_run()
    document.end_run()
    [note] = solved.tab.report.lost.notes
    assert f"{document.problem.event_name(event)} is no longer locked" in note.message


def test_booking_a_room_unplaces_only_its_events(solved, document, qtbot, settle, example):
    room = max(example[1].rooms)
    solved.booking_action.trigger()
    dialog = solved.parent().findChild(BookingDialog)
    dialog.who.setCurrentText(document.problem.rooms[room].name)
    qtbot.keyClicks(dialog.picker.text, "soon")
    assert ("not a day" in dialog.outcome.text(), dialog.apply.isEnabled()) == (True, False)
    dialog.picker.whole_week.click()
    dialog.reason.setText("Painting")
    dialog.apply.click()
    settle()
    assert document.project.tables.bookings.rows[-1] == (document.problem.rooms[room].name, "MTWRF", "Painting", "")
    assert document.timetable.moved_from(example[1]) == [
        event for event, at in enumerate(example[1].rooms) if at == room
    ]


def test_a_tim_instance_has_only_the_data_check(data, tim_document, settle):
    settle()
    assert [action for action in data.actions if action and action.isEnabled()] == [data.check_action]
    assert (data.tab.pages.isVisible(), data.tab.report.isVisible()) == (False, True)


@pytest.mark.parametrize(("typed", "rows"), [("nguyen", [1]), ("NGUYỄN", [1]), ("o'brien", [0]), ("lukasz", [2])])
def test_a_search_needs_no_accents_or_curly_quotes(typed, rows):
    table = Table("instructors", (("O’Brien",), ("Nguyễn",), ("Łukasz",)), (2, 3, 4))
    assert arranged(table, Arrangement(typed), lambda _: "") == rows
