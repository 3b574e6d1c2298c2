"""Times the solver's set-up on ever more copies of a quarter, and how soon it heeds the time limit and Stop.

python benchmarks/set_up.py QUARTER_FOLDER [--events 12500 25000 50000]

Each copy has its own courses, rooms, instructors and students. The departments stay the same.
"""

import argparse
import csv
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from driving import megabytes

from solver_core.engines.job import make_job
from solver_core.formats.opening import open_input
from solver_core.model import NO_LOCKS
from solver_core.solving import Mode, Run, Settings
from solver_core.solving.engines import engine_for, ready_strategy

NAME_COLUMNS = {"course", "student", "room", "instructor", "instructors", "avoid_rooms"}
STOPS = 5


def write_copies(quarter: Path, folder: Path, copies: int) -> None:
    for path in quarter.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as stream:
            headings, *rows = csv.reader(stream)
        copied = (
            tuple(
                re.sub(r"(?<=\w)(?=[;/]|$)", f"x{copy}", cell) if heading in NAME_COLUMNS else cell
                for heading, cell in zip(headings, row, strict=True)
            )
            for copy in range(copies)
            for row in rows
        )
        with (folder / path.name).open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([headings, *dict.fromkeys(copied)])


def measure(folder: Path) -> str:
    """Each trial has a new copy of the problem, so that nothing is left cached."""
    problem = open_input(folder).project.problem
    prepare = ready_strategy(engine_for(problem))
    began = time.perf_counter()
    prepare(make_job(replace(problem), Settings(), Mode.FRESH, None, NO_LOCKS))
    seconds, memory, delays = time.perf_counter() - began, megabytes("VmHWM"), []
    for trial in range(STOPS):
        run = Run(replace(problem))
        time.sleep(seconds * trial / (STOPS - 1))
        began = time.perf_counter()
        run.stop()
        run.wait()
        delays.append(time.perf_counter() - began)
    began = time.perf_counter()
    Run(replace(problem), Settings(seconds=seconds / 2)).wait()
    overrun = time.perf_counter() - began - seconds / 2
    sizes = f"{len(problem.events):,} | {len(problem.rooms):,} | {len(problem.requests):,}"
    return f"| {sizes} | {seconds:.1f} s | {memory:,.0f} MB | {max(delays):.2f} s | {overrun:.2f} s |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("quarter", type=Path)
    parser.add_argument("--events", type=int, nargs="+", default=[12_500, 25_000, 50_000])
    options = parser.parse_args()
    size = len(open_input(options.quarter).project.problem.events)
    print("| Events | Rooms | Requests | Set-up | Peak memory | Longest wait after Stop | Past the time limit |")
    print("| ---: " * 7 + "|", flush=True)
    for events in options.events:
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
            write_copies(options.quarter, Path(folder), max(1, events // size))
            print(pool.submit(measure, Path(folder)).result(), flush=True)


if __name__ == "__main__":
    main()
