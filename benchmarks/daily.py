"""Times the drop map on screen, and the longest stall of each everyday form, in the real window.

    xvfb-run -a -s '-screen 0 1366x768x24' python benchmarks/daily.py SOLVED.pctt [--samples 10]

Targets on nps-term: the drop map on screen in 100 ms, and no stall over 100 ms.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from driving import Driver, driven_window
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from pcgui.daily.forms import Form
from pcgui.running.background import all_idle
from solver_core.rules import GROUP_RULES


def time_drop_map(driver: Driver, event: int) -> tuple[float, float]:
    """From pressing a class that is not selected yet and pulling it, until every cell on screen is painted: by the
    clock, and in the window thread's own processor time."""
    grid, mover = driver.window.workspace.centre.grid, driver.window.workspace.mover
    spot = grid.cells.block_rect(grid.scene.sheet.blocks_of(event)[0]).center()
    began = time.thread_time()

    def pick_up() -> None:
        QTest.mousePress(grid.viewport(), Qt.MouseButton.LeftButton, pos=spot)
        QTest.mouseMove(grid.viewport(), spot + QPoint(15, 0))

    seconds = driver.wait("dragging", lambda: mover.active and mover.is_mapped, pick_up)
    worked = time.thread_time() - began

    def let_go() -> None:
        mover.cancel()
        QTest.mouseRelease(grid.viewport(), Qt.MouseButton.LeftButton, pos=spot)

    driver.wait("dragging", lambda: not mover.active, let_go)
    driver.rest("dragging", 0.1)
    driver.settle("dragging")
    return 1000 * seconds, 1000 * worked


def use_form(driver: Driver, name: str, trigger: Callable[[], object], **answers: str) -> None:
    """Open it, answer it, apply it and undo it."""

    def shown() -> list[Form]:
        return [form for form in driver.window.findChildren(Form) if form.isVisible()]

    driver.wait(name, shown, trigger)
    form, stack = shown()[0], driver.document.undo_stack
    for field, text in answers.items():
        form.fields[field].setText(text)
    driver.wait(name, lambda: form.go.isEnabled() and all_idle())
    driver.wait(name, stack.canUndo, form.go.click)
    driver.settle(name)
    driver.wait(name, lambda: not stack.canUndo() and all_idle(), stack.undo)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", type=Path, help="with tables and a timetable")
    parser.add_argument("--samples", type=int, default=10, help="classes that are picked up")
    options = parser.parse_args()
    with driven_window() as driver:
        driver.tick_ms, document, daily = 2, driver.document, driver.window.features.daily
        driver.open(options.project)
        driver.rest("opening", 2)
        driver.settle("opening")
        driver.rest("opening", 1)
        problem = document.problem
        placed = [event for event, when in enumerate(document.timetable.meeting_times) if when]
        events = random.Random(1).sample(placed, min(len(placed), options.samples))
        laps = list(map(partial(time_drop_map, driver), events))
        for label, each in zip(("by the clock", "of the window's thread"), zip(*laps, strict=True), strict=True):
            print(f"Drop map on screen, {label}: median {statistics.median(each):.0f} ms, worst {max(each):.0f} ms")
        course = problem.courses[problem.course_of(events[0])].code
        for name, action, answers in (
            ("booking a room", daily.find_room, {}),
            ("adding a section", daily.add_section, {"course": course}),
            ("splitting a section", daily.selected.split, {}),
            ("cancelling a section", daily.selected.cancel, {}),
            ("adding a rule", daily.selected.rules[GROUP_RULES["most days"]], {}),
            ("a late add", daily.late_change, {"student": "new"}),
        ):
            driver.wait(name, all_idle, partial(document.select, events[0]))
            driver.rest(name, 0.2)
            use_form(driver, name, action.trigger, **answers)
        print("| Longest stall while | ms |\n| --- | ---: |")
        for activity, seconds in driver.stalls.items():
            print(f"| {activity} | {1000 * seconds:.0f} |")


if __name__ == "__main__":
    main()
