import pytest
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from pcgui.inspector.cards import CardList
from solver_core.project import Project


@pytest.fixture
def opened(document):
    """Call it with an editor to open that editor's timetable."""

    def open_(editor):
        document.open(Project(editor.problem, editor.timetable, locks=editor.locks))
        return document

    return open_


@pytest.fixture
def redraw(settle, qtbot):
    """A panel starts its background work on a timer, after the work that changed the document."""

    def wait():
        settle()
        QApplication.processEvents()
        settle()
        lists = [each for each in QApplication.allWidgets() if isinstance(each, CardList)]
        qtbot.waitUntil(lambda: all(each.is_complete for each in lists if isValid(each)))

    return wait
