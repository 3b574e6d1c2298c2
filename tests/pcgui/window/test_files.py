import os
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractButton

from pcgui.watching.layout import WatchingLayout
from pcgui.window.start_page import Card
from solver_core.formats.project import read_project, write_project
from solver_core.formats.sln import read_sln, write_sln
from solver_core.model import Timetable
from solver_core.rules import score
from tests.projects import write_csv_folder

CTRL = Qt.KeyboardModifier.ControlModifier


def press(qtbot, window, text):
    button = next(each for each in window.findChildren(QAbstractButton) if text in (each.text(), each.accessibleName()))
    assert button.isVisible() and button.isEnabled()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def start_solving(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_F5)
    qtbot.waitUntil(lambda: window.document.busy and any(window.document.timetable.times))


def lock_something(document):
    placed = (event for event, time in enumerate(document.timetable.times) if time)
    document.lock([next(event for event in placed if event not in document.project.locks.events)], time=True, room=True)


def test_open_solve_pause_stop_and_save(window, instance, qtbot, pick, settle, tmp_path):
    document, strip = window.document, window.score_strip
    pick(instance)
    press(qtbot, window.start_page, "Open your class list…")
    settle()
    assert strip.unplaced.value.text() == "30"
    start_solving(qtbot, window)
    assert not window.edit_commands.undo.isEnabled()
    press(qtbot, window, "Pause")
    qtbot.waitUntil(lambda: strip.phase.text() == "Paused")
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: not document.busy)
    assert window.isWindowModified()
    pick(tmp_path / "best.sln")
    window.file_commands.save_result.trigger()
    saved = score(document.problem, read_sln(tmp_path / "best.sln", document.problem))
    assert saved.valid and saved.unplaced < 30
    shown = [each.value.text() for each in (strip.requests, strip.unplaced, strip.soft_cost)]
    assert shown == [str(saved.distance), str(saved.unplaced), f"{saved.soft_cost:g}"]
    assert not window.isWindowModified()
    qtbot.keyClick(window, Qt.Key.Key_Z, CTRL)
    assert not any(document.timetable.times)


def test_closing_during_a_run_asks_and_can_save_its_best(tim_window, qtbot, messages, pick, tmp_path):
    start_solving(qtbot, tim_window)
    messages.answers.append("Cancel")
    assert not tim_window.close()
    assert tim_window.document.busy
    messages.answers.append("Save")
    pick(tmp_path / "kept")
    assert tim_window.close()
    assert any(read_project(tmp_path / "kept.pctt").timetable.times)


def test_saving_during_a_run_lets_it_go_on(tim_window, qtbot, pick, tmp_path):
    start_solving(qtbot, tim_window)
    pick(tmp_path / "so far.pctt")
    assert tim_window.saver.save()
    assert tim_window.document.busy
    assert any(read_project(tmp_path / "so far.pctt").timetable.times)


def test_solve_option_starts_a_run(window, instance, qtbot):
    window.begin(instance, solve=True)
    qtbot.waitUntil(lambda: window.document.busy)


def test_solve_option_shows_the_run_of_tables_and_not_their_import_summary(window, tmp_path, qtbot):
    write_csv_folder(tmp_path / "term")
    with qtbot.waitSignal(window.data.source.imported):
        window.begin(tmp_path / "term", solve=True)
    qtbot.waitUntil(lambda: window.document.busy)
    assert window.findChild(WatchingLayout).isVisible()


def test_a_failed_save_keeps_the_window_open(quarter_window, messages, pick, tmp_path):
    lock_something(quarter_window.document)
    pick(tmp_path / "absent" / "plan.pctt")
    messages.answers += ["Save", "OK"]
    assert not quarter_window.close()
    assert "folder does not exist" in messages.shown[-1]
    assert quarter_window.document.modified


@pytest.mark.parametrize("name", ["broken.pctt", "broken.tim", "broken.sln", "broken.xlsx"])
def test_a_broken_file_leaves_the_open_work(tim_window, messages, settle, tmp_path, name):
    (tmp_path / name).write_text("<b>nonsense")
    project = tim_window.document.project
    messages.answers.append("OK")
    tim_window.opener.open(tmp_path / name)
    settle()
    assert name in messages.shown[0]
    assert tim_window.document.project is project


def test_a_colleagues_change_is_not_overwritten_unasked(window, instance, filled_project, messages, settle, tmp_path):
    path, document = tmp_path / "shared.pctt", window.document
    window.opener.open(instance)
    settle()
    write_project(filled_project(document.problem), path)
    window.opener.open(path)
    settle()
    lock_something(document)
    assert window.saver.save()
    write_project(filled_project(document.problem, seed=2), path)
    theirs = path.read_bytes()
    messages.answers.append("Cancel")
    assert not window.saver.save()
    assert path.read_bytes() == theirs
    messages.answers.append("Overwrite their changes")
    assert window.saver.save()
    assert read_project(path).locks == document.project.locks


def test_an_invalid_solution_opens_with_offenders_unplaced(tim_window, messages, settle, tmp_path):
    document, count = tim_window.document, len(tim_window.document.problem.events)
    times = [document.problem.calendar.slots[0]] * count
    write_sln(document.problem, Timetable.of_whole_events(document.problem, times, [0] * count), tmp_path / "a.sln")
    messages.answers.append("OK")
    tim_window.opener.open(tmp_path / "a.sln")
    settle()
    assert document.score.valid and document.score.unplaced == count - 1
    assert "Room 0 holds both" in messages.shown[0]
    assert document.undo_stack.undoText() == "Open a.sln"


def test_a_result_folder_is_saved_and_opened_again(quarter_window, messages, pick, settle, tmp_path):
    document, timetable = quarter_window.document, quarter_window.document.timetable
    pick(tmp_path)
    quarter_window.file_commands.save_result.trigger()
    document.edit("Clear", timetable=Timetable.empty(document.problem))
    messages.answers.append("Cancel")
    quarter_window.file_commands.save_result.trigger()
    quarter_window.opener.open(tmp_path / "placements.csv")
    settle()
    assert document.timetable == timetable


def test_a_dropped_file_opens_and_is_listed_as_recent(window, instance, qtbot):
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(instance)])
    button, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, files, button, keys))
    qtbot.waitUntil(lambda: window.document.is_open)
    qtbot.keyClick(window, Qt.Key.Key_W, CTRL)
    assert window.start_page.isVisible()
    assert "spring.tim" in [card.accessibleName() for card in window.start_page.findChildren(Card)]
    window.file_commands.recent.actions()[0].trigger()
    qtbot.waitUntil(lambda: window.document.is_open)


@pytest.mark.skipif(sys.platform != "linux" or os.nice(0) == 19, reason="needs a lower priority for one thread")
def test_the_solver_gives_way_to_the_window(window, instance, qtbot, settle):
    before = os.nice(0)
    window.opener.open(instance)
    settle()
    start_solving(qtbot, window)
    solvers = [each.native_id for each in threading.enumerate() if each.name.startswith("solver")]
    assert solvers and all(os.getpriority(os.PRIO_PROCESS, each) > before for each in solvers)
    assert os.nice(0) == before


def test_the_start_page_cuts_none_of_its_own_words_short(window):
    cards = window.start_page.findChildren(Card)
    assert len(cards) == 7
    assert all(card.width() >= card.uncut_width() for card in cards)


def test_a_name_is_shown_as_it_is(quarter_window):
    project = quarter_window.document.project
    quarter_window.opener.adopt(replace(project, problem=replace(project.problem, name="<i>a[*]b")))
    assert quarter_window.windowHandle().title().startswith("<i>a[*]b –")
