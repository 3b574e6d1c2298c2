"""Regenerates the pictures in docs/images from the real window and the bundled example: python docs/screenshots.py

It needs no display, and takes a few minutes. Your own preferences are left alone.
"""

import argparse
import csv
import json
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QTimer
from PySide6.QtGui import QColor, QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from pcgui.app import launch
from pcgui.compare.repair_review import RepairReview
from pcgui.data.blocking import UnavailableDialog
from pcgui.document import Subject
from pcgui.importing.dialog import ImportDialog
from pcgui.inspector.applying import apply_proposal
from pcgui.running import background
from pcgui.scenarios.dialog import ScenarioDialog
from pcgui.widgets.theme import colours, theme
from pcgui.window.centre import ROOMS
from pcgui.window.start_page import EXAMPLE_TERM
from solver_core.advice.drop_map import DropMap
from solver_core.examples.term import example_term
from solver_core.model import NO_ROOM, TimeSet
from solver_core.tables import build_quarter

LAPTOP = (1366, 745)
SMALL = (1024, 600)  # Help shrinks wide pictures, so most are taken of a small window.
PATIENCE_SECONDS = 300
HEADINGS = ("Course", "Section", "Title", "Days", "Start", "End", "Room", "Instructor", "Cap", "Enrolled")


def write_class_list(path: Path) -> None:
    """The example's lectures as a registrar would list them, with two rooms given twice."""
    tables, timetable = example_term()
    problem, rows = build_quarter(tables)[0], []
    for event, meeting, room in zip(problem.events, timetable.meeting_times, timetable.rooms, strict=True):
        if event.part == "lecture" and room != NO_ROOM and len(meeting.week_numbers) >= problem.calendar.weeks:
            section = problem.sections[event.section]
            hours = (f"{minute // 60}:{minute % 60:02d}" for minute in (meeting.start, meeting.end))
            teachers = "; ".join(problem.instructors[each].name for each in event.instructors)
            enrolled = sum(event.section in each for each in timetable.enrolments)
            names = problem.courses[section.course].code, section.name, event.title
            seats = section.seat_limit, enrolled
            rows.append([*names, meeting.day_letters, *hours, problem.rooms[room].name, teachers, *seats])
    for row in rows[:2]:
        row[6] = next(other[6] for other in rows[2:] if other[3:5] == row[3:5])
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([HEADINGS, *rows])


def laptop_platform(folder: Path) -> str:
    """Dialogs size themselves by the screen."""
    screen = {"name": "laptop", "width": 1366, "height": 768, "logicalDpi": 96, "logicalBaseDpi": 96}
    (folder / "screen.json").write_text(json.dumps({"screens": [screen]}))
    return f"offscreen:configfile={os.path.relpath(folder / 'screen.json')}"  # A drive's colon would end the option.


class Tour:
    def __init__(self, output: Path) -> None:
        application = QApplication([])
        font = application.font()
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)  # Grey edges suit any screen, and pack smaller.
        application.setFont(font)
        self.output, self.window = output, launch()
        self.window.showNormal()
        self.window.resize(*SMALL)
        self.document, self.workspace = self.window.document, self.window.workspace
        self.centre = self.workspace.centre
        theme().choose("light")

    def wait(self, until: Callable[[], object] = background.all_idle, seconds: float = 0.6) -> None:
        """Until the condition holds, and for at least that long."""
        start = time.monotonic()
        while time.monotonic() - start < seconds or not until():
            if time.monotonic() - start > PATIENCE_SECONDS:
                raise TimeoutError("The window did not get to the next picture.")
            QApplication.processEvents()
            time.sleep(0.01)

    def dialog(self, kind: type[QDialog]) -> QDialog:
        def shown() -> list[QDialog]:
            return [each for each in self.window.findChildren(kind) if each.isVisible()]

        self.wait(shown)
        return shown()[0]

    @contextmanager
    def on_laptop(self) -> Iterator[None]:
        self.window.resize(*LAPTOP)
        yield
        self.window.resize(*SMALL)

    def shoot(self, name: str, widget: QWidget | None = None, size: tuple[int, int] | None = None) -> None:
        if widget and size:
            widget.resize(*size)
        self.wait()
        picture = (widget or self.window).grab().toImage()
        with QPainter(picture) as painter:
            painter.setPen(QColor(colours().line))
            painter.drawRect(QRect(QPoint(), picture.size()).adjusted(0, 0, -1, -1))
        picture.convertToFormat(QImage.Format.Format_RGB888).save(str(self.output / f"{name}.png"), "PNG", 0)

    def shoot_dialog(self, name: str, command: Callable[[], object], size: tuple[int, int]) -> None:
        """The command may not return until its dialog closes."""

        def shoot_and_close() -> None:
            self.shoot(name, dialog := self.dialog(QDialog), size)
            dialog.reject()
            taken.append(name)

        taken: list[str] = []
        QTimer.singleShot(1000, self.window, shoot_and_close)
        command()
        self.wait(lambda: taken)

    def import_class_list(self, path: Path) -> None:
        write_class_list(path)
        self.window.opener.open(path)
        self.shoot("import", dialog := self.dialog(ImportDialog), (900, 440))
        dialog.accept()
        self.wait(lambda: self.document.is_open)
        self.wait()
        self.shoot("class-list")

    def open(self, path: Path) -> None:
        self.window.opener.adopt(None)
        self.window.opener.open(path)
        self.wait(lambda: self.document.is_open and background.all_idle())

    def check_data(self) -> None:
        """Spoil a few cells, so that the data check has something to say."""
        tables = self.document.project.tables
        column = list(next(tables.sections.records())[1]).index
        spoilt = {(1, column("seats")): "3O", (3, column("pattern")): "twice"}
        self.document.edit("Mistakes", draft=tables.with_table(tables.sections.with_cells(spoilt)))
        self.wait()
        self.window.data.show_check()
        self.shoot("data", self.workspace)
        self.document.undo_stack.undo()
        self.wait()

    def solve(self, seconds: float) -> None:
        document = self.document
        document.amend(settings=replace(self.window.solver.settings, seconds=seconds, threads=1))
        with self.on_laptop():
            self.window.solver.solve()
            self.wait(lambda: document.snapshot and document.snapshot.progress > 0.3 and document.watched)
            self.shoot("watching")
            self.wait(lambda: not document.busy)
        self.window.layouts.work()

    def choose_class(self) -> int:
        """A class of some size that could go to a few other places."""
        editor, events = self.document.editor, range(len(self.document.problem.events))
        sized = [each for each in events if 12 <= self.document.occupancy.size(each) <= 24]
        return max(sized[:25], key=lambda each: len({drop.time for drop in DropMap(editor, each).best(5)}))

    def adjust(self, event: int) -> None:
        document, mover = self.document, self.workspace.mover
        self.centre.tabs.setCurrentIndex(ROOMS)
        with self.on_laptop():
            self.wait()
            document.select(event)
            self.shoot("rooms")
        self.workspace.list_button.setChecked(False)
        self.wait()
        self.centre.move_selected()
        self.wait(lambda: mover.best is not None)
        mover.pick(next(iter(mover.best), None))
        self.shoot("dragging", self.workspace)
        mover.cancel()
        document.select()
        document.week_requested.emit(Subject.DEPARTMENT, document.problem.events[event].department)
        self.shoot("week", self.workspace)
        self.workspace.list_button.setChecked(True)
        self.centre.show_page(self.workspace.reports)
        self.workspace.reports.tabs.setCurrentIndex(1)
        self.shoot("reports", self.workspace)
        self.centre.tabs.setCurrentIndex(ROOMS)

    def lose_a_request(self, event: int) -> None:
        """Put a class where it costs a student a course, and show what the inspector makes of that."""
        document, drop_map = self.document, DropMap(self.document.editor, event)
        drops = (drop_map.at(day, minute, None) for day, minute in drop_map.starts())
        harmful = min((drop for drop in drops if drop.lost and drop.effect), key=lambda drop: drop.lost)
        before = document.timetable.enrolments
        apply_proposal(document, drop_map.editor.move(event, harmful.time, harmful.room))
        after = document.timetable.enrolments
        document.select_request(next(each for each, seat in enumerate(after) if before[each] and not seat))
        self.shoot("unmet", self.workspace)
        document.undo_stack.undo()
        document.select()

    def change_late(self, event: int) -> None:
        """An instructor can no longer teach at their class's time."""
        document = self.document
        self.window.features.scenarios.action.trigger()
        what_if = self.dialog(ScenarioDialog)
        what_if.name.setText("As first solved")
        what_if.keep_button.click()
        document.select(event)
        self.window.data.unavailable_action.trigger()
        dialog = self.dialog(UnavailableDialog)
        dialog.picker.set_times(dialog.picker.times | TimeSet([document.timetable.meeting_times[event]]))
        dialog.picker.changed.emit()
        self.shoot("unavailable", dialog)
        dialog.repair.click()
        self.shoot("repair", review := self.dialog(RepairReview), (900, 240))
        review.accept()
        self.shoot("what-if", what_if, (1120, 480))
        what_if.reject()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=20, help="for the solver")
    parser.add_argument("--output", type=Path, default=Path(__file__).parent / "images")
    options = parser.parse_args()
    options.output.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(PCTT_DATA_DIR=scratch, QT_QPA_PLATFORM=laptop_platform(Path(scratch)))
        tour = Tour(options.output)
        tour.import_class_list(Path(scratch) / "Winter classes.csv")
        tour.open(EXAMPLE_TERM)
        tour.check_data()
        tour.solve(options.seconds)
        tour.adjust(event := tour.choose_class())
        tour.lose_a_request(event)
        tour.shoot_dialog("export", tour.window.publisher.pdf_action.trigger, (900, 520))
        tour.shoot_dialog("exams", tour.window.features.exams.action.trigger, (820, 440))
        tour.change_late(event)
        tour.window.opener.adopt(None)
        tour.window.close()


if __name__ == "__main__":
    main()
