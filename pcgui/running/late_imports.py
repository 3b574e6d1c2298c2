"""Imports of large libraries on background threads."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from PySide6 import QtCore, QtGui, QtWidgets

from solver_core.foreground import give_way

_importing = threading.Lock()


@cache
def _give_way_between_modules() -> None:
    """They are the only places at which an import can pause. A finder would hold the import lock as it waited."""
    sys.addaudithook(lambda event, _: give_way() if event == "import" else None)


@contextmanager
def late_import() -> Iterator[None]:
    """One at a time: when two threads enter a package by different modules, Python's own locks can fail one of them."""
    with _importing:
        _give_way_between_modules()
        yield
    gc.freeze()  # A library's objects last to the end, and a collection that visited them would stall the window.


def make_qt_classes() -> None:
    """Call on the GUI thread before another imports a library that uses Qt.

    PySide makes each class when it is first named, and crashes if two threads do so at once. Drawing the first icon
    makes them all, so as a rule this costs nothing.
    """
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)
