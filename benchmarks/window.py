"""Times the window: start-up, first-run compiling, a session of work, and what watching costs the solver.

python benchmarks/window.py INPUT [--seconds S] [--threads N] [--pairs N] [--parts start compile session watching]

Each part runs in a process of its own. Without a display, put `xvfb-run -a -s "-screen 0 1366x768x24"` in front.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from driving import Driver, Paints, driven_window, megabytes
from PySide6.QtWidgets import QAbstractScrollArea, QScrollBar

from pcgui.running.background import report_progress, run_with_progress

PLAYING_SECONDS = 3
SCROLL_STEPS = 60


def report(name: str, value: str) -> None:
    print(f"| {name} | {value} |", flush=True)


def report_stalls(driver: Driver, *activities: str) -> None:
    for activity in activities:
        report(f"Longest stall while {activity}", f"{driver.stalls[activity] * 1000:.0f} ms")


def open_input(driver: Driver, options: argparse.Namespace) -> float:
    seconds = driver.open(options.input)
    driver.document.amend(settings=replace(driver.solver.settings, seconds=options.seconds, threads=options.threads))
    return seconds


def measure_start(driver: Driver, options: argparse.Namespace) -> None:
    paints = Paints(driver.window)
    driver.wait("starting", lambda: paints.times)
    report("Window on screen, from starting Python", f"{time.time() - options.launched:.2f} s")
    open_input(driver, options)
    report("First epoch, when Solve is pressed the moment the file opens", f"{driver.start_solving():.2f} s")


def measure_compile(driver: Driver, options: argparse.Namespace) -> None:
    open_input(driver, options)
    report("First epoch on a first run, compiling included", f"{driver.start_solving('compiling'):.1f} s")
    report_stalls(driver, "compiling")


def measure_session(driver: Driver, options: argparse.Namespace) -> None:
    driver.rest("starting", 0.3)
    report("File open", f"{open_input(driver, options):.2f} s")
    driver.rest("opening", 0.3)
    driver.settle("loading the kernels and plots")
    watch_a_run(driver)
    with tempfile.TemporaryDirectory() as folder:
        save = partial(driver.window.saver.save_to, Path(folder, "project.pctt"))
        driver.wait("saving", lambda: not driver.document.modified, save)
        export_workbook(driver, Path(folder, "timetable.xlsx"))
    report_stalls(driver, "opening", "loading the kernels and plots", "solving", "playing back", "saving", "exporting")
    driver.watching.work_requested.emit()
    driver.rest("scrolling", 0.3)
    workspace = driver.window.workspace
    grid, events = workspace.centre.rooms.view, workspace.events.table
    grid.set_zoom(1)
    scroll(driver, "the grid", grid, grid.horizontalScrollBar())
    scroll(driver, "the event list", events, events.verticalScrollBar())
    report("Peak memory", f"{megabytes('VmHWM'):.0f} MB")


def watch_a_run(driver: Driver) -> None:
    document, watching = driver.document, driver.watching
    driver.wait("loading the kernels and plots", lambda: watching.curves.view and watching.card.history.view)
    views = {"curves": watching.curves.view, "collective": watching.card.history.view, "timetable": watching.overview}
    paints, placed = {name: Paints(view.viewport()) for name, view in views.items()}, []

    def note_timetable() -> None:
        moment = watching.playhead.moment
        if not placed and not moment.is_present and not moment.timetable.is_empty:
            placed.append(time.perf_counter())

    def report_frames(when: str, began: float, ended: float) -> None:
        for name, painted in paints.items():
            frames = sum(began < each <= ended for each in painted.times)
            report(f"Frames a second of the {name}, {when}", f"{frames / (ended - began):.1f}")

    watching.playhead.moved.connect(note_timetable)
    pressed = time.perf_counter()
    report("First epoch after Solve", f"{driver.start_solving():.2f} s")
    began = time.perf_counter()
    driver.finish_solving()
    ended = time.perf_counter()
    driver.rest("solving", 0.5)
    shown = next(each for each in paints["timetable"].times if each > min(placed, default=ended - 0.1))
    report("First timetable on screen", f"{shown - pressed:.2f} s")
    report("Epochs a second", f"{document.history.trace['epoch'][-1] / (ended - began):.0f}")
    report_frames("live", began, ended)
    watching.playhead.seconds, began = PLAYING_SECONDS, time.perf_counter()
    driver.wait("playing back", lambda: not watching.playhead.is_playing, watching.playhead.toggle_playing)
    report_frames("played back", began, time.perf_counter())


def export_workbook(driver: Driver, path: Path) -> None:
    def work() -> None:
        from pcgui.publish.exporting import Export, Format
        from solver_core.formats.exports.publication import Publication
        from solver_core.formats.exports.subjects import EVERYONE

        publication = Publication(project.problem, project.timetable)
        Export(publication, Format.XLSX, (EVERYONE,)).to_file(path, report_progress)

    project = driver.document.project
    driver.wait("exporting", path.exists, partial(run_with_progress, driver.window, "Exporting", work))


def scroll(driver: Driver, name: str, view: QAbstractScrollArea, bar: QScrollBar) -> None:
    """Jump from end to end in even steps, painting each."""
    if not bar.maximum():
        return
    frames = []
    for step in range(1, SCROLL_STEPS + 1):
        began = time.perf_counter()
        bar.setValue(bar.maximum() * step // SCROLL_STEPS)
        view.viewport().repaint()
        frames.append(1000 * (time.perf_counter() - began))
        driver.rest("scrolling", 0)
    report(f"A frame of scrolling {name}", f"{statistics.median(frames):.0f} ms, at worst {max(frames):.0f} ms")


def measure_watching(driver: Driver, options: argparse.Namespace) -> None:
    """Compares the work done in a second by one thread, in turn with the window following the run and idle.

    The control is an idle window beside a busy process. What that costs is due to shared cores.
    """
    from solver_core.solving import Mode

    options.threads, driver.tick_ms = 1, 250  # Quick ticks would add a cost of their own.
    open_input(driver, options)
    driver.rest("opening", 0.3)
    driver.settle("opening")
    project, watching, control, shares = driver.document.project, [], [], []
    for _ in range(options.pairs):
        driver.wait("solving", lambda: driver.solver.run, driver.solver.solve)
        run, began = driver.solver.run, time.thread_time()
        seconds = driver.finish_solving()
        shares.append((time.thread_time() - began) / seconds)
        watched = run.result()
        driver.settle("solving")
        unwatched = project.begin_run(Mode.FRESH).result()
        with subprocess.Popen([sys.executable, "-c", "while True: sorted(map(str, range(10**5)))"]) as busy:
            crowded = project.begin_run(Mode.FRESH).result()
            busy.kill()
        for losses, result in ((watching, watched), (control, crowded)):
            losses.append(1 - (result.work / result.seconds) / (unwatched.work / unwatched.seconds))
    for name, losses in (("watching", watching), ("a busy process on another core", control)):
        low, median, high = statistics.quantiles(losses)
        spread = f"quartiles {low:.1%} and {high:.1%} in {options.pairs} pairs of runs"
        report(f"Cost of {name}, on one thread", f"{median:.1%} ({spread})")
    report("Share of a core that the window takes", f"{statistics.median(shares):.0%}")


PARTS = {"start": measure_start, "compile": measure_compile, "session": measure_session, "watching": measure_watching}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("input", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--pairs", type=int, default=25, help="of runs for `watching`, since speeds vary")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--launched", type=float, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.launched:
        with driven_window() as driver:
            PARTS[options.parts[0]](driver, options)
        return
    from pcgui.solve.compile_kernels import start_child
    from solver_core import load
    from solver_core.solving.engines import engine_for

    start_child(engine_for(load(options.input).problem)).wait()
    print(f"| {options.input.name} | Measured |\n| --- | ---: |", flush=True)
    for part in options.parts:
        with tempfile.TemporaryDirectory() as empty_cache:
            environment = os.environ | ({"PCTT_CACHE": empty_cache} if part == "compile" else {})
            command = [sys.executable, *sys.argv, "--parts", part, "--launched", str(time.time())]
            subprocess.run(command, env=environment, check=True)


if __name__ == "__main__":
    main()
