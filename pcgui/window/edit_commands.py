"""The Edit menu: undo and its history, and what can be done to the selection."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMenu, QUndoView, QWidgetAction

from pcgui.document import Document
from pcgui.inspector import editing
from pcgui.widgets.controls import make_action
from pcgui.widgets.labels import menu_text, tooltip
from pcgui.widgets.menus import Entry
from pcgui.widgets.theme import icon
from pcgui.window.workspace import Workspace

LONGEST_NAME = 320  # Pixels, in a menu.


class EditCommands(QObject):
    def __init__(self, document: Document, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._document, self._workspace = document, workspace
        stack, action = document.undo_stack, partial(make_action, self)
        self.undo = action("Undo", partial(self._step, "Undone", stack.undoText, stack.undo), "Ctrl+Z", "undo")
        self.redo = action(
            "Redo", partial(self._step, "Redone", stack.redoText, stack.redo), "Ctrl+Y; Ctrl+Shift+Z", "redo"
        )
        self.history = self._history_menu()
        self.find = action("&Find", workspace.find_text, "Ctrl+F", "magnify")
        self.move = action("&Move with the keyboard", self._move, "Ctrl+M", "cursor-move")
        self.unplace = action("Un&place", self._unplace, "Del", "tray-arrow-up")
        self.move_student = action("Move a &student…", partial(editing.move_student, document, workspace))
        self.lock = action("&Lock time and room", partial(self._lock, time=True, room=True), "Ctrl+L", "lock")
        self.lock_time = action("Lock &time only", partial(self._lock, time=True, room=False))
        self.lock_room = action("Lock r&oom only", partial(self._lock, time=False, room=True))
        self.unlock = action(
            "Unloc&k", partial(self._lock, time=False, room=False), "Ctrl+Shift+L", "lock-open-variant-outline"
        )
        self.watch = action("&Watch how the solver places it", self._watch)
        self.watch.setCheckable(True)
        locks = self.lock, self.lock_time, self.lock_room, self.unlock
        self.on_selection: list[Entry] = [
            self.move,
            self.unplace,
            self.move_student,
            None,
            *locks,
            None,
            self.watch,
        ]
        # Elsewhere Delete belongs to tables and text.
        self.unplace.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for widget in (workspace.centre.rooms.view, workspace.centre.week.view, workspace.events.table):
            widget.addAction(self.unplace)
        for signal in (document.changed, document.selection_changed, document.busy_changed, document.watched_changed):
            signal.connect(self._enable)
        stack.indexChanged.connect(self._name_steps)
        document.busy_changed.connect(self._name_steps)
        self._enable()
        self._name_steps()

    def _history_menu(self) -> QMenu:
        menu = QMenu("&History", self._workspace)
        menu.setIcon(icon("history"))
        menu.menuAction().setToolTip("Go back or forward to any step")
        steps = QUndoView(self._document.undo_stack)
        steps.setEmptyLabel("As opened")
        steps.setCleanIcon(icon("content-save-outline", "muted"))
        steps.setAccessibleName("History")
        steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        steps.setMinimumSize(420, 240)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(steps)
        menu.addAction(holder)
        menu.aboutToShow.connect(steps.setFocus)
        return menu

    def _step(self, done: str, name: Callable[[], str], step: Callable[[], None]) -> None:
        words = f"{done}: {name()}."
        step()
        self._document.announced.emit(words)

    def _name_steps(self) -> None:
        stack, editable = self._document.undo_stack, self._document.editable
        for action, verb, step in ((self.undo, "Undo", stack.undoText()), (self.redo, "Redo", stack.redoText())):
            short = self.history.fontMetrics().elidedText(step, Qt.TextElideMode.ElideRight, LONGEST_NAME)
            action.setText(f"&{verb}: {menu_text(short)}" if step else f"&{verb}")
            action.setIconText(verb)
            action.setToolTip(tooltip(f"{verb}: {step}" if step else verb))
            action.setEnabled(editable and bool(step))
        self.history.menuAction().setEnabled(editable and stack.count() > 0)

    def _enable(self) -> None:
        document = self._document
        selection, editable = document.selection, document.editable
        placed = editable and any(document.timetable.meeting_times[event] for event in selection.events)
        single = len(selection.events) == 1
        for action in (self.unplace, self.lock, self.lock_time, self.lock_room):
            action.setEnabled(placed)
        self.find.setEnabled(document.is_open)
        self.move.setEnabled(editable and single)
        has_sections = editable and not document.problem.policy.whole_events
        self.move_student.setEnabled(has_sections and ((single and placed) or selection.request is not None))
        self.unlock.setEnabled(editable and not document.project.locks.events.isdisjoint(selection.events))
        self.watch.setEnabled(single)
        self.watch.setChecked(selection.event in document.watched)

    def _move(self) -> None:
        self._workspace.wanted.emit()
        self._workspace.centre.move_selected()

    def _unplace(self) -> None:
        editing.unplace(self._document, self._document.selection.events)

    def _lock(self, *, time: bool, room: bool) -> None:
        self._document.lock(self._document.selection.events, time=time, room=room)

    def _watch(self) -> None:
        if (event := self._document.selection.event) is not None:
            self._document.toggle_watched(event)
