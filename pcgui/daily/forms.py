"""A form whose answers are tried as they are typed. It shows what they would do, or the mistake beside its field."""

from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any, TypeVar

from PySide6.QtCore import QStringListModel, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QCompleter,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from pcgui.data.cell_pickers import CellPicker
from pcgui.document import Document
from pcgui.running.background import Background
from pcgui.running.errors import show_error
from pcgui.widgets.labels import plain_label, set_role
from pcgui.widgets.theme import colours
from solver_core.errors import InputError
from solver_core.project import Project
from solver_core.project.steps import FieldError, Step

TYPING_PAUSE_MS = 300
Input = TypeVar("Input", bound=QWidget)
_CHANGE_SIGNALS = {
    QLineEdit: "textChanged",
    QPlainTextEdit: "textChanged",
    QComboBox: "currentIndexChanged",
    QSpinBox: "valueChanged",
    QDateEdit: "dateChanged",
    QAbstractButton: "toggled",
}


class _ListCompleter(QCompleter):
    """Completes the last name of a list with ; between its names."""

    def __init__(self, names: Iterable[str], box: QLineEdit) -> None:
        super().__init__(box)
        self._box = box
        self.setModel(QStringListModel(list(names), self))
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setFilterMode(Qt.MatchFlag.MatchContains)

    def splitPath(self, path: str) -> list[str]:
        return [path.rpartition(";")[2].strip() or ";"]

    def pathFromIndex(self, index: Any) -> str:
        earlier = self._box.text().rpartition(";")[0]
        return f"{earlier}; {index.data()}" if earlier else index.data()


def text_box(text: str = "", hint: str = "", names: Iterable[str] = ()) -> QLineEdit:
    box = QLineEdit(text, placeholderText=hint)
    box.setCursorPosition(0)
    if names := list(names):
        box.setCompleter(_ListCompleter(names, box))
    return box


def apply_step(document: Document, step: Step) -> None:
    document.apply(step.name, step.project)
    if step.events:
        document.select(*step.events)
    document.announced.emit(" ".join([f"Done: {step.name}.", *(step.warnings or step.lines)[:1]])[:200])


class Form(QDialog):
    """A subclass adds its fields, and says what `work` to do with their answers and how to show the result."""

    def __init__(self, document: Document, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self.problem = document, document.problem
        self.fields: dict[str, Any] = {}
        self.mistakes: dict[str, QLabel] = {}
        self.form, self.body = QFormLayout(verticalSpacing=5), QVBoxLayout()
        self.message = plain_label(role="bad", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self._go_when_ready = False
        self._working = Background(self)
        self._timer = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._touched: set[str] = set()
        self._tried_on: Project | None = None
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        layout.addWidget(self.message)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.buttons)
        self.message.hide()
        self.buttons.accepted.connect(self._go_ahead)
        self.buttons.rejected.connect(self.reject)
        self._timer.timeout.connect(self._try)
        self.finished.connect(self._timer.stop)
        self.finished.connect(self._working.cancel)
        document.problem_changed.connect(self.reject)
        document.changed.connect(self.answers_changed)
        self._timer.start(0)
        self.go.setEnabled(False)

    def work(self, project: Project) -> Callable[[], Any]:
        """Reads the fields. What it returns is called off the GUI thread, and may raise InputError."""
        raise NotImplementedError

    def show_result(self, result: Any) -> None:
        """It is None while there is none."""
        raise NotImplementedError

    def go_ahead(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
            button.setDefault(button is self.go)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter may come before the last answer has been tried. It then waits, and goes ahead if all is well."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(button := self.focusWidget(), QPushButton):
            button.click()
        elif self._timer.isActive() or self._working.busy:
            self._go_when_ready = True
        else:
            self.go.click()

    def add(self, name: str, label: str, widget: Input, picker: Callable[[str], CellPicker] | None = None) -> Input:
        row, line = QWidget(), QHBoxLayout()
        line.addWidget(widget, 1)
        if picker and isinstance(widget, QLineEdit):
            button = QPushButton("Choose…", autoDefault=False)
            button.setAccessibleName(f"Choose {label.replace('&', '')}")
            button.clicked.connect(partial(_pick, widget, picker))
            line.addWidget(button)
        self.fields[name], self.mistakes[name] = widget, plain_label(role="bad", wrap=True)
        column = QVBoxLayout(row)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        column.addLayout(line)
        column.addWidget(self.mistakes[name])
        self.mistakes[name].hide()
        caption = QLabel(label)
        caption.setBuddy(widget)
        self.form.addRow(caption, row)
        signal = next(signal for kind, signal in _CHANGE_SIGNALS.items() if isinstance(widget, kind))
        getattr(widget, signal).connect(lambda *_: self._edited(name))
        return widget

    def show_field(self, name: str, shown: bool) -> None:
        self.form.setRowVisible(self.fields[name].parentWidget(), shown)

    def texts(self) -> dict[str, str]:
        return {name: box.text().strip() for name, box in self.fields.items() if isinstance(box, QLineEdit)}

    def _edited(self, name: str) -> None:
        self._touched.add(name)
        self.answers_changed()

    def answers_changed(self) -> None:
        self._working.cancel()
        self._tried_on, self._go_when_ready = None, False
        self.go.setEnabled(False)
        self._timer.start(TYPING_PAUSE_MS)

    def _try(self) -> None:
        if self.document.is_open and self.document.problem is self.problem:
            project = self.document.project
            self._working.start(self.work(project), partial(self._succeed, project), self.show_mistake)

    def _succeed(self, project: Project, result: object) -> None:
        self._clear_mistakes()
        self._tried_on = project
        self.show_result(result)
        if self._go_when_ready and isinstance(result, Step) and not result.warnings:
            self._go_ahead()

    def _clear_mistakes(self) -> None:
        for label in (self.message, *self.mistakes.values()):
            label.clear()
            label.hide()

    def show_mistake(self, error: Exception) -> None:
        self._clear_mistakes()
        self.show_result(None)
        self.go.setEnabled(False)
        if not isinstance(error, InputError):
            show_error(error, parent=self)
            return
        name = error.field if isinstance(error, FieldError) else ""
        label = self.mistakes.get(name, self.message)
        unanswered = name not in self._touched and self.texts().get(name) == ""
        set_role(label, "muted" if unanswered else "bad")
        label.setText(str(error))
        label.show()

    def _go_ahead(self) -> None:
        if self.document.editable and self.document.project is self._tried_on:
            self.go_ahead()


def _pick(box: QLineEdit, picker: Callable[[str], CellPicker]) -> None:
    dialog = picker(box.text())
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(lambda: box.setText(dialog.text.text()))
    dialog.open()


class StepForm(Form):
    """Its work gives a Step, which it describes and then applies."""

    def __init__(self, document: Document, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(document, parent, title, verb)
        self.step: Step | None = None
        self.outcome = QTextBrowser()
        self.outcome.setAccessibleName("What this will do")
        self.outcome.setPlaceholderText("Working it out…")
        self.outcome.setMinimumHeight(6 * self.fontMetrics().lineSpacing())
        self.outcome.setTabChangesFocus(True)
        self.body.addWidget(plain_label("What this will do", "heading"))
        self.body.addWidget(self.outcome, 1)
        self.resize(580, 380)

    def show_result(self, result: Step | None) -> None:
        self.step = result
        self.go.setEnabled(result is not None)
        self.outcome.setPlaceholderText("")
        self.outcome.setHtml(step_markup(result) if result else "")

    def go_ahead(self) -> None:
        if step := self.step:
            self.accept()
            apply_step(self.document, step)


def step_markup(step: Step) -> str:
    lines = step.lines or (() if step.warnings else ("No class moves, and no student changes section.",))
    coloured = [*((each, colours().bad) for each in step.warnings), *((each, colours().text) for each in lines)]
    return "".join(f"<p style='margin:0 0 4px 0; color:{colour}'>{escape(text)}</p>" for text, colour in coloured)
