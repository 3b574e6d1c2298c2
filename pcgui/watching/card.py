"""The watched event: where it is, and its probability collective now and through the run."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from pcgui.document import Document
from pcgui.plots.chances import ChoiceHistory, LikeliestChoices
from pcgui.plots.event_choices import EventChoices
from pcgui.plots.phases import words_for
from pcgui.running.background import Background
from pcgui.watching.playhead import Moment, Playhead
from pcgui.watching.text_line import TextLine
from pcgui.watching.whereabouts import whereabouts
from pcgui.watching.worth_watching import size_in_words, worth_watching
from pcgui.widgets.controls import compact_box, icon_button
from pcgui.widgets.labels import plain_label
from solver_core.model import Timetable

MOST_WATCHED = 12


class EventCard(QWidget):
    """It shows one of the document's watched events. `chooser` and `dismiss` are for the layout to place."""

    event_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.watched: int | None = None
        self._document, self._playhead = document, Playhead.of(document)
        self._listed: tuple[int, ...] = ()
        self._defaults: tuple[int, ...] = ()
        self._defaults_for: object = None
        self._user_chose = self._was_asked = False
        self._start: Timetable | None = None  # What the last run began with.
        self._choices: EventChoices | None = None
        self._shown: tuple[object, ...] = ()
        self._picker = Background(self)
        self.chooser = compact_box("The watched classes. Click any block of the timetable to watch it too.", 36)
        self.dismiss = icon_button("close", "Stop watching this class")
        self.whereabouts = TextLine(2, 0.95)
        self.likeliest, self.history = LikeliestChoices(), ChoiceHistory()
        self.absence = plain_label(role="muted", wrap=True)
        self.absence.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.age = TextLine(1, 0.85)
        self._lay_out()
        self.chooser.activated.connect(self._choose)
        self.dismiss.clicked.connect(self._dismiss)
        self.history.epoch_chosen.connect(self._playhead.seek)
        document.opened.connect(self._start_afresh)
        document.problem_changed.connect(self._note_start)
        document.busy_changed.connect(self._note_start)
        document.watched_changed.connect(self._list_watched)
        self._playhead.moved.connect(self._show)

    def _lay_out(self) -> None:
        plots = QWidget()
        row = QHBoxLayout(plots)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.likeliest, 4)
        row.addWidget(self.history, 5)
        self._pages = QStackedLayout()
        self._pages.addWidget(self.absence)
        self._pages.addWidget(plots)
        words = QVBoxLayout()
        words.setContentsMargins(8, 3, 8, 0)
        words.setSpacing(0)
        words.addWidget(self.whereabouts)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(words)
        column.addLayout(self._pages, 1)
        caption = QVBoxLayout()
        caption.setContentsMargins(8, 0, 8, 2)
        caption.addWidget(self.age)
        column.addLayout(caption)

    @property
    def glows(self) -> bool:
        """A run's result is left clear of the glow, until the user asks about a class."""
        moment = self._playhead.moment
        return moment.has_live_frame and (self._document.busy or moment.is_rewound or self._was_asked)

    def watch(self, event: int) -> None:
        self._user_chose, self._was_asked = True, not self._document.busy
        others = [each for each in self._document.watched if each != event]
        if event not in self._document.watched:
            self._document.set_watched([*others[1 - MOST_WATCHED :], event])
        self._focus(event)

    def _choose(self, index: int) -> None:
        self.watch(self._listed[index])
        self._document.select(self._listed[index])

    def _dismiss(self) -> None:
        if self.watched is not None:
            self._user_chose = True
            self._document.toggle_watched(self.watched)

    def _note_start(self) -> None:
        document, self._was_asked = self._document, False
        if document.busy:
            self._start, self._defaults_for = document.project.timetable, None
        elif self._start and (not document.is_open or len(self._start.rooms) != len(document.problem.events)):
            self._start = None

    def _start_afresh(self) -> None:
        self._picker.cancel()
        self._defaults, self._defaults_for, self._user_chose = (), None, False
        self._listed, self.watched, self._choices, self._start = (), None, None, None

    def _list_watched(self) -> None:
        problem = self._document.problem if self._document.is_open else None
        watched, before = self._document.watched, self._listed
        self._listed = watched
        self.chooser.clear()
        for event in watched if problem else ():
            assert problem
            self.chooser.addItem(", ".join(filter(None, (problem.event_name(event), size_in_words(problem, event)))))
        added = [event for event in watched if event not in before]
        wanted = [*added[-1:], self.watched] if len(added) == 1 and watched != self._defaults else [self.watched]
        self._focus(next((event for event in (*wanted, *watched) if event in watched), None))

    def _focus(self, event: int | None) -> None:
        self.watched, self._shown = event, ()
        self.chooser.setCurrentIndex(self._listed.index(event) if event in self._listed else -1)
        self.dismiss.setEnabled(event is not None)
        self._show()
        self.event_changed.emit()

    def _pick_defaults(self, moment: Moment) -> None:
        """When a run has its first distributions, and again when it has shown which events are slow to settle."""
        document, frames = self._document, moment.history.frames
        occasion = frames[-1].collectives.choices if frames else None, bool(frames) and document.busy
        if moment.row >= 0 and occasion != self._defaults_for and not self._user_chose:
            self._defaults_for = occasion
            self._picker.start(
                partial(worth_watching, document.problem, frames, self._start),
                partial(self._take_defaults, document.problem),
            )

    def _take_defaults(self, problem: object, events: tuple[int, ...]) -> None:
        document = self._document
        if (
            document.is_open
            and document.problem is problem
            and not self._user_chose
            and document.watched in ((), self._defaults)
        ):
            if self.watched is not None and not document.busy:  # The one on show stays when a run ends.
                events = tuple(dict.fromkeys((self.watched, *events)))[: len(events)]
            self._defaults = events
            document.set_watched(events)
            self._focus(next(iter(events), None))

    def _show(self) -> None:
        document, moment, event = self._document, self._playhead.moment, self.watched
        if not (self._playhead.is_shown and document.is_open and moment.timetable):
            return
        self._pick_defaults(moment)
        if event is None or event not in document.watched:
            self._show_absence("Click any block of the timetable to watch that class." if moment.row >= 0 else "")
            self.whereabouts.say("")
            return
        frame, live = moment.frame, moment.has_live_frame
        self.history.show_run(moment.history, growing=document.busy)
        newest = moment.history.frames[-1:], document.busy
        shown = event, frame, newest, moment.stage, id(moment.timetable), live, self.glows, moment.row < 0
        if shown == self._shown and frame:
            return
        if moment.is_passing and self._shown:
            if frame and self._pages.currentIndex() == 1:
                self.history.show_frame(frame)
            return
        self._shown = shown
        choices = self._choices_in(moment, event)
        self.whereabouts.say(whereabouts(document.problem, event, moment, choices))
        if not (frame and choices):
            self._show_absence(self._explain_absence(moment))
            return
        held = choices.find(moment.timetable.place(event))
        for plot in (self.likeliest, self.history):
            plot.show_choices(choices, frame, held)
        self._pages.setCurrentIndex(1)
        if live and not self.glows:
            self.age.say("Press Replay, or click any class, to see its chances glow on the timetable.", role="muted")
        elif live:
            what = (
                "Its times glow as bands, and it takes the best free room"
                if choices.are_of_times
                else "Its chances glow on the timetable"
            )
            outlined = " Its present place is outlined." * bool(moment.timetable.meeting_times[event])
            self.age.say(f"{what}.{outlined}", role="muted")
        else:
            self.age.say(
                f"This phase uses no chances, so nothing glows. These are from epoch {frame.epoch:,}.", role="warning"
            )

    def _choices_in(self, moment: Moment, event: int) -> EventChoices | None:
        if moment.frame is None:
            return None
        choices, known, problem = moment.frame.collectives.choices, self._choices, self._document.problem
        if known is None or known.choices is not choices or known.event != event or known.problem is not problem:
            self._choices = EventChoices(problem, choices, event)
        return self._choices

    def _show_absence(self, words: str) -> None:
        self.absence.setText(words)
        self.age.say("")
        self._pages.setCurrentIndex(0)

    def _explain_absence(self, moment: Moment) -> str:
        trace = moment.history.trace
        if moment.frame:
            return "It has no time and room to choose from."
        if moment.row < 0:
            return "Its chances for each time and room appear here during a run."
        if not self._document.busy and not moment.history.frames and np.isfinite(trace["entropy"]).any():
            return "This run's chances are no longer kept. Solve again to see new ones."
        phase = words_for(trace["phase"][moment.row]).name
        return f"{phase} works on one timetable at a time, so there are no chances to show."
