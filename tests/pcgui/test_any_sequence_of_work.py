"""After any sequence of edits, locks, data changes, undos, saves and reopenings, the timetable is valid and true."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from pcgui.document import Document
from pcgui.inspector.applying import apply_proposal
from pcgui.inspector.editing import unplace
from solver_core.advice.drop_map import DropMap, Verdict
from solver_core.advice.mends import mend_event, mend_request
from solver_core.advice.suggestions import best_places, offers
from solver_core.errors import InputError
from solver_core.examples.quarter import example_quarter
from solver_core.formats.project import read_project, write_project
from solver_core.project import Project
from solver_core.project.alternatives import with_alternative_adopted, with_current_kept
from solver_core.project.carry_over import with_new_data
from solver_core.project.mending import with_mend
from solver_core.rules import score
from solver_core.tables import build_quarter
from tests.advice.situations import situation

ANY = st.integers(0, 10_000)
CELL_EDITS = [
    ("rooms", "seats", "4"),
    ("rooms", "features", ""),
    ("sections", "seats", "3"),
    ("sections", "times", "MW"),
    ("sections", "pattern", "TBA"),
    ("sections", "online", "yes"),
    ("instructors", "unavailable", "MTW"),
]


def pick(items, number):
    return items[number % len(items)]


def essence(project):
    return project.problem, project.timetable, project.locks, project.tables, project.alternatives


class Work(RuleBasedStateMachine):
    def __init__(self, project, path):
        super().__init__()
        self.document, self.path, self.saved = Document(), path, None
        self.document.open(project)
        self.states = [project]  # What each step of the undo history must come back to.

    def event(self, number):
        return number % len(self.document.problem.events)

    def keeps_promise(self, proposal, apply):
        before = self.document.score.rank
        apply()
        assert (
            tuple(round(new - old, 6) for new, old in zip(self.document.score.rank, before, strict=True))
            == proposal.effect[:3]
        )

    def apply(self, proposal):
        self.keeps_promise(proposal, lambda: apply_proposal(self.document, proposal))

    @rule(event=ANY, cell=ANY, choice=ANY)
    def drag(self, event, cell, choice):
        editor, event = self.document.editor, self.event(event)
        drop_map = DropMap(editor, event)
        drops = (drop_map.at(*start, room) for start in drop_map.starts() for room in editor.options.rooms(event))
        if allowed := [drop for drop in drops if drop.verdict not in (Verdict.HERE, Verdict.BARRED)]:
            drop = pick(allowed, cell)
            self.apply(pick(offers(editor, event, drop.time, drop.room), choice).proposal)

    @rule(event=ANY, choice=ANY)
    def take_a_suggestion(self, event, choice):
        if proposals := best_places(self.document.editor, self.event(event)):
            self.apply(pick(proposals, choice))

    @rule(events=st.lists(ANY, max_size=3))
    def unplace(self, events):
        unplace(self.document, map(self.event, events))

    @rule(request=ANY, section=ANY)
    def move_a_student(self, request, section):
        problem = self.document.problem
        request %= len(problem.requests)
        with suppress(InputError):
            self.apply(
                self.document.editor.move_student(
                    request, pick(list(problem.enrolments_for(request)) or [(0,)], section)
                )
            )

    @rule(subject=ANY, choice=ANY, for_event=st.booleans())
    def mend(self, subject, choice, for_event):
        editor, project = self.document.editor, self.document.project
        values = project.timetable.meeting_times if for_event else project.timetable.enrolments
        subject = pick([index for index, value in enumerate(values) if not value] or [0], subject)
        mends = (mend_event if for_event else mend_request)(editor, subject)
        if usable := [mend for mend in mends if mend.proposal and (project.tables or not mend.changes)]:
            mend = pick(usable, choice)
            self.keeps_promise(mend.proposal, lambda: self.document.apply(mend.title, with_mend(project, mend)))

    @rule(events=st.lists(ANY, min_size=1, max_size=6), time=st.booleans(), room=st.booleans())
    def lock(self, events, time, room):
        self.document.lock(map(self.event, events), time=time, room=room)

    @precondition(lambda self: self.document.project.tables)
    @rule(edit=st.sampled_from([*CELL_EDITS, ("rooms",), ("sections",), ("requests",)]), row=ANY)
    def change_the_data(self, edit, row):
        project = self.document.project
        table = project.tables[edit[0]]
        if not len(table):
            return
        row %= len(table)
        table = (
            table.with_cells({(row, table.schema.position(edit[1])): edit[2]})
            if edit[1:]
            else table.without_rows([row])
        )
        tables = project.tables.with_table(table)
        with suppress(InputError):
            self.document.apply("Edit the data", with_new_data(project, tables, build_quarter(tables)[0])[0])

    @rule(choice=ANY, adopt=st.booleans())
    def keep_or_adopt(self, choice, adopt):
        project = self.document.project
        if adopt and project.alternatives:
            self.document.apply("Use", with_alternative_adopted(project, pick(project.alternatives, choice)))
        else:
            self.document.apply("Keep", with_current_kept(project, "Kept"))

    @rule(steps=st.integers(-3, 2))
    def undo_or_redo(self, steps):
        stack = self.document.undo_stack
        stack.setIndex(min(max(stack.index() + steps, 0), stack.count()))
        assert essence(self.document.project) == essence(self.states[stack.index()])

    @rule()
    def save(self):
        self.saved = self.document.project
        write_project(self.saved, self.path)

    @precondition(lambda self: self.saved)
    @rule()
    def reopen(self):
        self.document.open(read_project(self.path), self.path)
        assert essence(self.document.project) == essence(self.saved)

    @invariant()
    def is_valid_true_to_its_locks_and_scored_as_a_recount(self):
        document, stack = self.document, self.document.undo_stack
        timetable, recount = document.timetable, score(document.problem, document.timetable)
        assert recount.valid
        assert document.score == recount
        for event in document.project.locks.events:
            place = timetable.place(event)
            assert not place[0] or document.project.locks.allow(event, *place)
        if stack.index() == stack.count():
            self.states[stack.index() :] = [document.project]


def quarter():
    tables, timetable = example_quarter(students=60)
    return replace(Project.new(build_quarter(tables)[0], tables), timetable=timetable)


def instance():
    return Project(situation("dense-3").problem, situation("dense-3").timetable)


@pytest.mark.parametrize("make", [quarter, instance])
def test_any_sequence_of_work(gui, tmp_path, make):
    project = make()
    limits = settings(max_examples=12, stateful_step_count=30, phases=[Phase.generate])  # Shrinking takes minutes.
    run_state_machine_as_test(lambda: Work(project, tmp_path / "work.pctt"), settings=limits)
