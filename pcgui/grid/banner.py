"""The line over the grid that says when it is showing something other than the plain timetable."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from pcgui.document import Document
from pcgui.grid.scene import Flag
from pcgui.grid.showing import Showing
from pcgui.grid.words import classes
from pcgui.widgets.labels import figure, plain_label, set_role
from solver_core.wording import counted


class Banner(QFrame):
    def __init__(self, document: Document, showing: Showing, repair: QAction) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._document, self._showing, self._repair = document, showing, repair
        self.title, self.words = plain_label(role="heading"), plain_label(wrap=True)
        self.button = QPushButton()
        self._command: Callable[[], object] = self.hide
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.setSpacing(10)
        row.addWidget(self.title)
        row.addWidget(self.words, 1)
        row.addWidget(self.button)
        self.button.clicked.connect(lambda: self._command())
        showing.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        document, showing = self._document, self._showing
        if not document.editable:
            self.hide()
        elif document.preview:
            words = f"{classes(len(showing.moved))} would move. Nothing has changed yet."
            self._say("accent", "Preview", words, "End preview", partial(document.set_preview, None))
        elif showing.as_written:
            words = "Checking it…"
            if showing.faults is not None:
                words = f"{counted(len(showing.faults), 'fault')}, soft cost {figure(showing.written_cost)}."
            if left_out := len(document.timetable.moved_from(showing.timetable)):
                words += f" The score above is of your working copy, which takes {classes(left_out)} out."
            self._say(
                "bad", "As written in the file", words, "Show the working copy", partial(showing.show_written, False)
            )
        elif showing.has_written and showing.faults and not showing.has_moved_on:
            words = f"It leaves out what causes the {counted(len(showing.faults), 'fault')} in the file's schedule."
            self._say("accent", "Your working copy", words, "Show it as written", partial(showing.show_written, True))
        elif flags := [flag for flag, _ in showing.flags.values()]:
            counts = (f"{classes(flags.count(flag))} {flag.value}" for flag in Flag if flag in flags)
            words = f"{' and '.join(counts).replace('es lost its place', 'es lost their places')}."
            words += " Correct the data to get them back, or repair."
            self._say("warning", "No longer fits", words, "Repair", self._repair.trigger)
        else:
            self.hide()

    def _say(self, role: str, title: str, words: str, button: str, command: Callable[[], object]) -> None:
        set_role(self, role)
        self.title.setText(title)
        self.words.setText(words)
        self.button.setText(button)
        self._command = command
        self.show()
