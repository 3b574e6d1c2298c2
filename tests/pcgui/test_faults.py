"""Background work, the error path and garbage collection."""

import gc
import sys
import threading

import pytest
from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QLabel, QMessageBox
from shiboken6 import delete

from pcgui.running import errors
from pcgui.running.background import Background, report_progress
from pcgui.running.safety import Safety
from pcgui.system.preferences import data_folder, recall, remember
from solver_core.errors import InputError


def until_cancelled():
    while True:
        report_progress()
        threading.Event().wait(0.001)


def fail(error):
    raise error


@pytest.fixture
def safety(gui, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    owner = QObject()
    yield Safety(owner)
    delete(owner)


def test_the_newest_work_wins_and_reports_on_the_gui_thread(document, settle):
    background, results = Background(document), []
    for work in (until_cancelled, lambda: "skipped", threading.current_thread):
        background.start(work, lambda outcome: results.append((outcome, threading.current_thread())))
    settle()
    [(worker, receiver)] = results
    assert receiver is threading.main_thread() is not worker


def test_a_users_mistake_is_shown_but_not_logged(document, settle, messages):
    messages.answers.append("OK")
    Background(document).start(lambda: fail(InputError("Row 3 has no room.")))
    settle()
    assert "Row 3 has no room." in messages.shown[0] and not errors.log_path().exists()


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize(
    "start", [lambda work: QTimer.singleShot(0, work), lambda work: threading.Thread(target=work).start()]
)
def test_an_unexpected_fault_is_logged_with_a_way_to_save(safety, qtbot, messages, monkeypatch, start):
    saved = []
    monkeypatch.setattr(errors, "_rescue", lambda: saved.append(True))
    messages.answers.append(errors.SAVE_COPY)
    start(lambda: fail(KeyError("lost")))
    qtbot.waitUntil(lambda: bool(saved))
    assert "KeyError: 'lost'" in errors.log_path().read_text(encoding="utf-8")


@pytest.mark.qt_no_exception_capture
def test_a_fault_that_keeps_recurring_is_shown_once(safety, qtbot, messages):
    messages.answers.append("Carry on")
    for _ in range(3):
        QTimer.singleShot(0, lambda: fail(KeyError("again")))
    qtbot.wait(50)
    assert len(messages.shown) == 1


def test_a_workers_garbage_is_collected_on_the_gui_thread(safety, qtbot):
    collectors = set()

    class Knot:
        def __init__(self):
            self.itself = self

        def __del__(self):
            collectors.add(threading.current_thread())

    worker = threading.Thread(target=lambda: [Knot() and None for _ in range(3 * gc.get_threshold()[0])])
    worker.start()
    worker.join()
    qtbot.waitUntil(lambda: bool(collectors))
    assert collectors == {threading.main_thread()}


def test_damaged_preferences_give_the_defaults(gui):
    (data_folder() / "preferences.ini").write_text("[General]\nzoom={\nrecent=3\n")
    assert (recall("zoom", 1.0), recall("recent", [])) == (1.0, [])
    remember("recent", ["a, b", "é"])
    assert recall("recent", []) == ["a, b", "é"]


@pytest.mark.parametrize("words", [12, 60])
def test_a_long_headline_is_shown_whole(gui, monkeypatch, words):
    fits = []

    def look(box):
        box.setIcon(QMessageBox.Icon.NoIcon)  # Or on the small test screen Qt would wrap it in any case.
        box.layout().setContentsMargins(0, 0, 0, 0)
        box.show()
        label = box.findChild(QLabel, "qt_msgbox_label")
        wanted = label.heightForWidth(label.width()) if label.wordWrap() else label.sizeHint().width()
        fits.append(wanted <= (label.height() if label.wordWrap() else label.width()))

    monkeypatch.setattr(QMessageBox, "exec", look)
    errors.tell(None, "room " * words, "Why.")
    assert fits == [True]
