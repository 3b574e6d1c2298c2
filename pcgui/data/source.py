"""The file that the data came from: opening it, reloading it, and writing the tables back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from pcgui.data.review import DataReview
from pcgui.data.starting import ask_for_workbook
from pcgui.document import Document
from pcgui.importing.dialog import Outcome
from pcgui.importing.reviewing import FILE_FILTER, is_new_to_us, read_whole, review_import
from pcgui.running.background import run_with_progress
from pcgui.running.errors import ask, show_error
from pcgui.system.preferences import last_folder
from resources import FOLDER
from solver_core.errors import InputError
from solver_core.formats.opening import Opened, is_tables, open_input
from solver_core.formats.tables import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, write_workbook
from solver_core.formats.tables.reading import files_in
from solver_core.project import Project
from solver_core.project.file_schedule import follows_the_file, with_source_file
from solver_core.tables import Tables
from solver_core.tables.merging import Merged, merge_edits
from solver_core.wording import counted


def stamp(source: Path) -> object:
    """Differs after the file, or any table in the folder, is saved."""
    try:
        paths = files_in(source, TEXT_SUFFIXES + WORKBOOK_SUFFIXES) if source.is_dir() else [source]
        return [(path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in paths]
    except (InputError, OSError):
        return None


class DataSource(QObject):
    imported = Signal()  # Tables were read from a file just now.
    stamped = Signal()

    def __init__(self, document: Document, review: DataReview, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._review, self._window = document, review, window
        self._stamp: tuple[Path, object] | None = None  # The source as it was when last read or written.
        self._written: tuple[Path, object] | None = None

    @property
    def path(self) -> Path | None:
        return self._document.project.source if self._review.tables is not None else None

    @property
    def changed_on_disk(self) -> bool:
        return bool(self._stamp and self._stamp[0] == self.path and self._stamp[1] != stamp(self._stamp[0]))

    def open_path(self, path: Path, done: Callable[[Opened], object]) -> None:
        """Read any input. `done` is to open it in the document."""

        def finish(opened: Opened) -> None:
            done(opened)
            if self._document.is_open and self._document.problem is opened.project.problem:
                self._review.set_reading_notes(note for note in opened.notes if note.about_the_file)
                self._take_stamp()
                if opened.notes and opened.project.as_written is None:  # A file's own schedule is shown at once.
                    QTimer.singleShot(1, self, self.imported.emit)  # The window answers in between.

        def take(outcome: Outcome) -> None:
            assert outcome.project
            finish(Opened(outcome.project, outcome.notes))

        if is_tables(path):
            review_import(self._window, path, read_whole, take, is_new_to_us)
        else:
            failed = partial(show_error, headline=f"{path.name} could not be opened", parent=self._window)
            run_with_progress(self._window, f"Reading {path.name}…", partial(open_input, path), finish, failed)

    def reload(self, path: Path | None = None, *, review: bool = False) -> None:
        project, tables, path = self._document.project, self._review.tables, path or self.path

        def merge(outcome: Outcome) -> None:
            assert tables is not None
            work = partial(merge_edits, project.imported or tables, tables, outcome.imported.tables)
            run_with_progress(self._window, "Reloading…", work, partial(self._take_reloaded, tables, outcome))

        if path and tables is not None:
            is_other = path != self.path
            review_import(
                self._window, path, read_whole, merge, lambda read: review or (is_other and is_new_to_us(read))
            )

    def reload_from(self) -> None:
        start = str(self.path.parent if self.path else last_folder())
        if name := QFileDialog.getOpenFileName(self._window, "Reload from another file", start, FILE_FILTER)[0]:
            self.reload(Path(name))

    def review_again(self) -> None:
        self.reload(review=True)

    def write_back(self) -> None:
        tables, source = self._review.tables, self.path
        ours = source is not None and self._written == (source, stamp(source))
        folder = source.parent if source and not source.is_relative_to(FOLDER) else last_folder()
        suggestion = source if source and ours else folder / f"{self._document.problem.name or 'quarter'} edited.xlsx"
        path = ask_for_workbook(self._window, "Save the data as a workbook", suggestion)
        if path is None or tables is None or (path == source and not ours and not self._may_replace(path)):
            return
        work, done = partial(write_workbook, tables, path), partial(self._take_written, tables, path)
        run_with_progress(self._window, f"Writing {path.name}…", work, done, cancellable=False)

    def _take_reloaded(self, edited: Tables, outcome: Outcome, merged: Merged) -> None:
        if self._review.tables is not edited or not self._document.editable:
            self._document.announced.emit("Not reloaded, because the data was in use. Try again.")
            return
        read, project = outcome.imported, self._document.project
        source = read.files.source
        same = (merged.tables, read.tables, source) == (edited, project.imported, project.source)
        same = same and read.source_file == project.source_file
        if same and all(ours.numbers == theirs.numbers for ours, theirs in zip(merged.tables, edited, strict=True)):
            self._document.announced.emit(f"{source.name} has not changed.")
        else:
            then = (
                partial(self._take_schedule, follows_the_file(project))
                if read.source_file or project.source_file
                else None
            )
            fields = {"imported": read.tables, "source": source, "source_file": read.source_file}
            self._review.edit(f"Reload {source.name}", merged.tables, then, **fields)
            kept = f" Your changes here to {counted(merged.kept, 'row')} are kept." if merged.kept else ""
            self._document.announced.emit(f"Reloaded {source.name}.{kept}")
        self._review.set_reading_notes(read.notes)
        self._take_stamp()
        self.imported.emit()
        self._review.note_lost(merged.overruled)

    def _take_schedule(self, follow: bool) -> None:
        before = self._document.project

        def take(project: Project) -> None:
            if self._document.editable and self._document.project is before:
                self._document.apply("Take the file's schedule", project)

        run_with_progress(self._window, "Reloading…", partial(with_source_file, before, follow=follow), take)

    def _take_written(self, tables: Tables, path: Path, _: None) -> None:
        """The new workbook becomes the source, so rows take the numbers that they have in it."""
        self._written = path, stamp(path)
        if self._review.tables is tables and self._document.editable:
            numbered, holder = tables.renumbered(), "tables" if self._document.project.draft is None else "draft"
            self._document.edit(f"Take the data from {path.name}", source=path, imported=numbered, **{holder: numbered})
            self._take_stamp()
        self._document.announced.emit(f"Saved the data as {path.name}.")

    def _take_stamp(self) -> None:
        self._stamp = (self.path, stamp(self.path)) if self.path else None
        self.stamped.emit()

    def _may_replace(self, path: Path) -> bool:
        text = "It will hold only the tables. Any other sheets, columns, formulas and formatting in it will be lost."
        if self.changed_on_disk:
            text += " So will the changes made to it since it was last read."
        return (
            ask(self._window, f"Replace {path.name}, which the data came from?", text, ["Replace", "Cancel"])
            == "Replace"
        )
