"""Between the document and the advice: an editor for what is open, and applying what it proposes."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pcgui.daily.forms import apply_step
from pcgui.document import Document
from pcgui.running.background import run_with_progress
from solver_core.advice.edits import Editor
from solver_core.advice.mends import Mend
from solver_core.advice.proposals import Proposal
from solver_core.project import Project
from solver_core.project.mending import with_mend
from solver_core.project.rule_edits import rule_removed
from solver_core.project.steps import Step


def is_current(editor: Editor, document: Document) -> bool:
    """Whether what the editor proposes may be applied now."""
    if not document.editable:
        return False
    project = document.project
    return editor.problem is project.problem and editor.timetable is project.timetable and editor.locks == project.locks


def apply_proposal(document: Document, proposal: Proposal) -> None:
    document.edit(proposal.name, timetable=proposal.timetable)
    document.announced.emit(f"{proposal.name}: {proposal.effect.words}.")


def remove_rule(document: Document, parent: QWidget, constraint: int) -> None:
    project = document.project

    def adopt(step: Step) -> None:
        if document.editable and document.project is project:
            apply_step(document, step)

    if document.editable:
        run_with_progress(parent.window(), "Changing the data…", partial(rule_removed, project, constraint), adopt)


def apply_mend(document: Document, parent: QWidget, mend: Mend) -> None:
    project, proposal = document.project, mend.proposal
    assert proposal

    def adopt(mended: Project) -> None:
        if document.editable and document.project is project:
            document.apply(mend.title, mended)
            document.announced.emit(f"{mend.title}: {proposal.effect.words}.")

    if mend.changes:
        run_with_progress(parent.window(), "Changing the data…", partial(with_mend, project, mend), adopt)
    elif mend.unlocks:
        adopt(with_mend(project, mend))
    else:
        apply_proposal(document, proposal)
