"""The inspector: the selected event or request, and what can be done about it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QSizePolicy, QTabWidget, QToolButton, QVBoxLayout

from pcgui.daily.commands import SelectionCommands, late_change
from pcgui.document import Document, Subject
from pcgui.inspector.advising import Advice, advise_on_event, advise_on_request, explain_event, explain_request
from pcgui.inspector.applying import remove_rule
from pcgui.inspector.cards import CardList
from pcgui.inspector.editing import move_student, unplace
from pcgui.inspector.pages import CostPage, DetailsPage, PeoplePage
from pcgui.inspector.refreshing import RefreshingPanel
from pcgui.running.background import Background
from pcgui.widgets.controls import fill, icon_button
from pcgui.widgets.labels import plain_label, set_role
from pcgui.widgets.theme import icon
from solver_core.advice.comparison import sections_name
from solver_core.advice.costs import costs_by_goal
from solver_core.advice.details import event_details
from solver_core.advice.edits import Editor
from solver_core.model import NO_ROOM, Student
from solver_core.project import Project
from solver_core.rules import NO_LIMIT, rulebook
from solver_core.wording import counted, listed, place_name

ADVICE, DETAILS, COSTS, PEOPLE = range(4)


class Inspector(RefreshingPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._search, self._explaining = Background(self), Background(self)
        self.title, self.subtitle = plain_label(role="title", wrap=True), plain_label(role="muted", wrap=True)
        self.place, self.facts = plain_label(role="heading", wrap=True), plain_label(wrap=True)
        self.cards, self.costs, self.people = CardList(document, gradual=True), CostPage(), PeoplePage(document)
        self.details = DetailsPage(document)
        self.tabs = QTabWidget(documentMode=True)
        for page in (self.cards, self.details, self.costs, self.people):
            self.tabs.addTab(page, "")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 6, 4)
        layout.setSpacing(2)
        for label in self._labels():
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setMinimumWidth(1)  # A long word must not widen the dock.
            layout.addWidget(label)
        self.previewed = plain_label(role="warning", wrap=True)
        layout.insertWidget(layout.indexOf(self.facts), self.previewed)
        self._button_row = QHBoxLayout()
        self._button_row.setSpacing(0)
        self.time_lock = self._button("Time", "lock-open-variant-outline", "Lock the time", self._lock_time)
        self.room_lock = self._button("Room", "lock-open-variant-outline", "Lock the room", self._lock_room)
        self.watch = self._button("", "chart-bell-curve", "Watch how the solver places it", self._watch)
        self.unplace = self._button("", "tray-arrow-up", "Unplace: take it off the grid", self._unplace)
        self.change = self._button("Edit", "pencil-outline", "Edit, split or cancel it, or add a rule", self._show_menu)
        self.commands = SelectionCommands(document, self)
        self._menu = fill(QMenu(self), [*self.commands.section_menu.actions(), None, self.commands.rule_menu])
        self.week = self._button("Week", "calendar-week", "Show the student's week", self._show_week)
        self.section = self._button("Section…", "account-switch", "Seat the student by hand", self._seat)
        self.drop = self._button("Drop…", "account-minus-outline", "Drop the request", self._drop)
        for button in (self.time_lock, self.room_lock, self.watch):
            button.setCheckable(True)
        self._button_row.addStretch()
        layout.addLayout(self._button_row)
        layout.addWidget(self.tabs, 1)
        layout.addStretch()
        self.setMinimumSize(200, 160)
        for signal in (document.selection_changed, document.changed, document.busy_changed):
            signal.connect(self.refresh_now)
        document.timetable_changed.connect(self.refresh_soon)
        self.details.removal_requested.connect(partial(remove_rule, document, self))
        document.preview_changed.connect(self._show_previewed)
        document.watched_changed.connect(self._show_buttons)

    def _labels(self) -> tuple[QLabel, ...]:
        return self.title, self.subtitle, self.place, self.facts

    def _button(self, text: str, picture: str, tip: str, slot: Callable[[], None]) -> QToolButton:
        button = icon_button(picture, tip)
        if text:
            button.setText(text)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        button.clicked.connect(slot)
        self._button_row.addWidget(button)
        return button

    def refresh(self) -> None:
        self._search.cancel()
        self._explaining.cancel()
        self.cards.show_cards("")
        selection = self.document.selection
        if selection.request is not None:
            self._show_request(selection.request)
        elif len(selection.events) > 1:
            self._show_several(selection.events)
        elif selection.event is not None:
            self._show_event(selection.event)
        else:
            hint = "Choose a class or an unmet request to see who it affects, what it costs and where else it could go."
            self._show_words("", hint if self.document.is_open else "")
            self._show_tabs({})
        self._show_buttons()
        self._show_previewed()

    def _show_previewed(self) -> None:
        """Not for its own suggestions, whose cards say it, and would shift under the pointer."""
        document, events, words = self.document, self.document.selection.events, ""
        if document.preview and len(events) == 1 and not self.cards.is_previewing:
            place = document.preview.place(events[0])
            words = f"In the preview: {place_name(document.problem, *place)}" * (
                place != document.timetable.place(events[0])
            )
        self.previewed.setText(words)
        self.previewed.setVisible(bool(words))

    def _show_words(self, title: str, subtitle: str, place: str = "", facts: str = "", trouble: bool = False) -> None:
        for label, text in zip(self._labels(), (title, subtitle, place, facts), strict=True):
            label.setText(text)
            label.setVisible(bool(text))
        set_role(self.place, "bad" if trouble else "heading")

    def _show_tabs(self, titles: dict[int, str]) -> None:
        current = self.tabs.currentIndex()
        for tab in (ADVICE, DETAILS, COSTS, PEOPLE):
            self.tabs.setTabText(tab, titles.get(tab, ""))
            self.tabs.setTabVisible(tab, tab in titles)
        self.tabs.setCurrentIndex(current if current in titles else min(titles, default=ADVICE))
        self.tabs.setVisible(bool(titles))

    def _show_several(self, events: tuple[int, ...]) -> None:
        problem, occupancy = self.document.problem, self.document.occupancy
        sections = {problem.events[event].section for event in events}
        students = {problem.requests[request].student for each in sections for request in occupancy.rosters[each]}
        left_out = [event for event in events if not occupancy.timetable.is_placed(problem, event)]
        placed = len(events) - len(left_out)
        locked = len(self.document.project.locks.events.intersection(events))
        facts = f"{placed:,} placed, {locked:,} locked" + f", {counted(len(students), 'student')}" * bool(
            problem.requests
        )
        if left_out:
            facts += f".\nClick {problem.event_name(left_out[0])} alone to see why it is unplaced, and how to fix that."
        self._show_words(counted(len(events), "class"), listed(map(problem.event_name, events), 8), facts=facts)
        self._show_tabs({})

    def _show_event(self, event: int) -> None:
        problem, timetable, details = (
            self.document.problem,
            self.document.timetable,
            self.document.problem.events[event],
        )
        name, course = problem.event_name(event), problem.course_name(problem.course_of(event))
        subtitle = " · ".join(filter(None, ["" if course in name else course, details.title, details.department]))
        teachers = listed(problem.instructors[teacher].name for teacher in details.instructors)
        tabs, editor = {DETAILS: "Details", PEOPLE: "People"}, self.document.editor
        if timetable.meeting_times[event]:
            where = place_name(problem, timetable.meeting_times[event], timetable.rooms[event])
            self._show_words(name, subtitle, where, " · ".join(filter(None, [self._seats(event), teachers])))
            self.costs.show_costs(costs_by_goal(editor, event))
            tabs |= {ADVICE: "Moves", COSTS: "Goals"}
        elif details.tba:
            self._show_words(name, subtitle, "Not timetabled (TBA)", self._seats(event))
        else:
            self._show_words(name, " · ".join(filter(None, [subtitle, teachers])), "Unplaced", trouble=True)
            self._explain(explain_event, event)
            tabs |= {ADVICE: "How to fix it"}
        self.details.show_details(event_details(editor, event))
        self.people.show_people(event)
        self._show_tabs(tabs)
        if not details.tba:
            self._advise(advise_on_event, event)

    def _seats(self, event: int) -> str:
        problem, occupancy = self.document.problem, self.document.occupancy
        seats = rulebook(problem).capacity(problem.events[event].section, occupancy.rooms)
        size, expected = occupancy.size(event), problem.sections[problem.events[event].section].expected
        if expected > size:
            return f"{counted(expected, 'student')} expected" + f", at most {seats:,}" * (seats != NO_LIMIT)
        return counted(size, "student") if seats == NO_LIMIT else f"{size:,} of {counted(seats, 'seat')}"

    def _show_request(self, request: int) -> None:
        problem, sections = self.document.problem, self.document.timetable.enrolments[request]
        student, course, _, priority, alternative = problem.requests[request]
        name, number = problem.student_details.get(student, Student()).name, problem.students[student]
        title, subtitle = (
            f"{name} ({number})" if name else f"Student {number}",
            f"Asks for {problem.course_name(course)}",
        )
        subtitle += "" if alternative is None else f", or else {problem.course_name(alternative)}"
        subtitle += "" if priority == 1 else f" (priority {priority})"
        if not sections:
            self._show_words(title, subtitle, "Unmet", trouble=True)
            self._explain(explain_request, request)
            self._advise(advise_on_request, request)
        else:
            self._show_words(title, subtitle, f"Seated in {sections_name(problem, sections)}")
        self._show_tabs({} if sections else {ADVICE: "How to fix it"})

    def _explain(self, explain: Callable[[Project, int], str], subject: int) -> None:
        on_show = replace(self.document.project, timetable=self.document.timetable)
        self._explaining.start(partial(explain, on_show, subject), self._show_reason)

    def _show_reason(self, reason: str) -> None:
        self.facts.setText(reason)
        self.facts.show()

    def _advise(self, advise: Callable[[Editor, int], Advice], subject: int) -> None:
        if self.document.busy:
            self.cards.show_cards("Suggestions will be here when the solver stops.")
        else:
            self.cards.show_cards("Looking…")
            self._search.start(partial(advise, self.document.editor, subject), self._show_advice)

    def _show_advice(self, advice: Advice) -> None:
        self.cards.show_cards(*advice)

    def _show_buttons(self) -> None:
        document, events, request = self.document, self.document.selection.events, self.document.selection.request
        for button in (self.time_lock, self.room_lock, self.watch, self.unplace):
            button.setVisible(bool(events))
        has_tables = document.is_open and document.project.tables is not None
        for button, about in ((self.change, bool(events)), (self.drop, request is not None)):
            button.setVisible(about and has_tables)
            button.setEnabled(document.editable)
        self.week.setVisible(request is not None)
        self.section.setVisible(request is not None and not document.problem.policy.whole_events)
        self.section.setEnabled(
            document.editable and request is not None and any(document.problem.enrolments_for(request))
        )
        if not events:
            return
        locks, timetable = document.project.locks, document.timetable
        placed = [event for event in events if timetable.meeting_times[event]]
        roomed = [event for event in placed if timetable.rooms[event] != NO_ROOM]
        for button, held, lockable in ((self.time_lock, locks.times, placed), (self.room_lock, locks.rooms, roomed)):
            locked = any(event in held for event in events) and all(event in held for event in lockable)
            button.setChecked(locked)
            button.setIcon(icon("lock" if locked else "lock-open-variant-outline"))
            button.setEnabled(document.editable and (locked or bool(lockable)))
        self.watch.setChecked(set(events) <= set(document.watched))
        self.unplace.setEnabled(document.editable and bool(placed))

    def _lock_time(self) -> None:
        self.document.lock(self.document.selection.events, time=self.time_lock.isChecked(), room=None)

    def _lock_room(self) -> None:
        self.document.lock(self.document.selection.events, time=None, room=self.room_lock.isChecked())

    def _watch(self) -> None:
        events = self.document.selection.events
        others = [event for event in self.document.watched if event not in events]
        self.document.set_watched([*others, *events] if self.watch.isChecked() else others)

    def _unplace(self) -> None:
        unplace(self.document, self.document.selection.events)

    def _show_week(self) -> None:
        if (request := self.document.selection.request) is not None:
            self.document.week_requested.emit(Subject.STUDENT, self.document.problem.requests[request].student)

    def _show_menu(self) -> None:
        self._menu.popup(self.change.mapToGlobal(self.change.rect().bottomLeft()))

    def _drop(self) -> None:
        late_change(self.document, self)

    def _seat(self) -> None:
        move_student(self.document, self)
