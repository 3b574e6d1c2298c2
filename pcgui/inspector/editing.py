"""The hand edits that the grid and the menus ask for. A refusal goes to the status bar, and changes nothing."""

from collections.abc import Collection, Iterable

from PySide6.QtWidgets import QWidget

from pcgui.document import Document
from pcgui.inspector.applying import apply_proposal
from pcgui.inspector.dialogs import OfferDialog, SectionDialog
from solver_core.advice.drop_map import DropMap, Verdict
from solver_core.errors import InputError
from solver_core.model import Place, Time


def drop(document: Document, parent: QWidget, event: int, time: Time, room: int) -> None:
    """Make a move that harms nobody at once, and ask about any other."""
    if not document.editable:
        return
    editor = document.editor
    drop_map = DropMap(editor, event)
    landing = drop_map.of_place(time, room)
    if landing.verdict is Verdict.FREE:
        apply_proposal(document, editor.move(event, time, room))
    elif landing.verdict is Verdict.BARRED:
        document.announced.emit(drop_map.explain(landing))
    elif landing.verdict is not Verdict.HERE:
        OfferDialog(document, parent, editor, event, Place(time, room), drop_map.explain(landing)).open()


def unplace(document: Document, events: Iterable[int]) -> None:
    if not document.editable:
        return
    try:
        apply_proposal(document, document.editor.unplace(events))
    except InputError as refusal:
        document.announced.emit(str(refusal))


def move_student(document: Document, parent: QWidget, request: int | None = None) -> None:
    """For that request, or else the selected one, or else any student of the selected event."""
    if not document.editable:
        return
    editor, selection = document.editor, document.selection
    request = selection.request if request is None else request
    requests: Collection[int] = () if selection.event is None else editor.base.audience(selection.event)
    if request is not None:
        requests = (request,)
    if document.problem.policy.whole_events:
        document.announced.emit("This instance has no sections to choose between.")
    elif requests:
        SectionDialog(document, parent, editor, sorted(requests)).open()
    else:
        document.announced.emit("Choose a request, or a class that has students.")
