"""A quarter under strain.

python benchmarks/quarter_stress.py repair INPUT RESULT [--rooms N]
python benchmarks/quarter_stress.py shortage INPUT [--keep 2 --of 3] [--seeds N] [--seconds S] [--method M]
python benchmarks/quarter_stress.py popular INPUT [--seats 80] [--seconds S]
python benchmarks/quarter_stress.py methods INPUT [--seeds N] [--seconds S]
python benchmarks/quarter_stress.py speed INPUT
"""

import argparse
import random
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np

from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.general.search.layout import Layout
from solver_core.engines.general.strategy import PROHIBITIVE, REQUEST_PRICE
from solver_core.engines.job import make_job
from solver_core.formats.opening import open_input, read_result
from solver_core.model import NO_LOCKS, UNMET, Booking, Course, Event, Problem, Request, Section, TimeSet, Timetable
from solver_core.rules import score
from solver_core.solving import Method, Mode, Run, Settings
from solver_core.solving.engines import engine_for, ready_strategy


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_headings(*headings: str) -> None:
    print_row(*headings)
    print_row("---", *["---:"] * (len(headings) - 1))


def laid_out(problem: Problem, start: Timetable | None = None) -> Layout:
    return Layout(make_job(problem, Settings(), Mode.CONTINUE, start, NO_LOCKS))


def without(problem: Problem, rooms: list[int]) -> Problem:
    always = TimeSet([problem.calendar.teaching_time._replace(start=0, length=24 * 60)])
    return replace(problem, bookings=(*problem.bookings, *(Booking(room, always) for room in rooms)))


def measure_repairs(problem: Problem, before: Timetable, count: int, settings: Settings) -> None:
    """Half of the rooms tried are the busiest, and the rest are drawn at random."""
    used = sorted(set(before.rooms) - {-1}, key=before.rooms.count, reverse=True)
    unmet = score(problem, before).distance
    print_headings("Room", "Events in it", "Events moved", "Requests lost", "With no seat anywhere", "Seconds")
    for room in used[: count // 2] + random.Random(1).sample(used[count // 2 :], count - count // 2):
        hopeless = laid_out(without(problem, [room])).blank.courses["hopeless"].sum()
        began = time.perf_counter()
        after = Run(without(problem, [room]), settings, start=before, mode=Mode.REPAIR).result()
        seconds = time.perf_counter() - began
        moved, lost = len(after.timetable.moved_from(before)), after.score.distance - unmet
        print_row(problem.rooms[room].name, before.rooms.count(room), moved, lost, hopeless, f"{seconds:.1f}")


def measure_shortage(problem: Problem, keep: int, of: int, seeds: int, settings: Settings) -> None:
    lost = [room for room in range(len(problem.rooms)) if room % of >= keep]
    runs = (Run(without(problem, lost), replace(settings, seed=1 + seed)) for seed in range(seeds))
    ranks = [run.result().score.rank for run in runs]
    print(f"Without {len(lost)} of {len(problem.rooms)} rooms: unmet, unplaced and soft cost, by seed: {ranks}")


def with_popular_course(problem: Problem, seats: int) -> Problem:
    """One that every student requests."""
    course, section = len(problem.courses), len(problem.sections)
    return replace(
        problem,
        courses=(*problem.courses, Course("POPULAR")),
        sections=(*problem.sections, Section(course, seat_limit=seats)),
        events=(*problem.events, Event(section, problem.events[0].time_choices, seat_limit=seats)),
        requests=(*problem.requests, *(Request(student, course) for student in range(len(problem.students)))),
    )


def measure_popular_course(problem: Problem, seats: int, settings: Settings) -> None:
    enrolments = Run(with_popular_course(problem, seats), settings).result().timetable.enrolments
    others, own = enrolments[: len(problem.requests)], enrolments[len(problem.requests) :]
    print(f"Seated in it: {len(own) - own.count(UNMET)}. Unmet requests for other courses: {others.count(UNMET)}")


def compare_methods(problem: Problem, seeds: int, settings: Settings) -> None:
    print_headings("Method", "Unmet, by seed", "All met after, by seed", "Soft cost, by seed", "Mean")
    for method in (Method.AUTO, Method.ANNEALING, Method.COLLECTIVES):
        runs = [Run(problem, replace(settings, method=method, seed=1 + seed)).result() for seed in range(seeds)]
        unmet, costs = [run.score.distance for run in runs], [run.score.soft_cost for run in runs]
        met_after = [run.seconds_to_feasible and round(run.seconds_to_feasible, 1) for run in runs]
        print_row(method, unmet, met_after, costs, f"{mean(costs):,.0f}")


def measure_speed(problem: Problem) -> None:
    """In processor time, on one thread, from the timetable of a short run."""
    start, began = Run(problem, Settings(work=5, threads=1)).result().timetable, time.process_time()
    layout = laid_out(replace(problem), start)
    print(f"Set-up: {time.process_time() - began:.2f} s")
    for clashes, priced in (("barred", False), ("priced", True)):
        annealer = Annealer(layout, np.random.default_rng(1))
        annealer.control["relaxed"], annealer.control["drawing"] = priced, True
        annealer.control["strict_share"] *= not priced
        annealer.set_price(REQUEST_PRICE * PROHIBITIVE)
        annealer.load(layout.start)
        began = time.process_time()
        annealer.anneal(3.0, 2.0)
        print(f"Clashes {clashes}: {annealer.control['moves'] / (time.process_time() - began):,.0f} moves a second")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["repair", "shortage", "popular", "methods", "speed"])
    parser.add_argument("input", type=Path)
    parser.add_argument("result", type=Path, nargs="?")
    defaults = {"rooms": 12, "keep": 2, "of": 3, "seats": 80, "seeds": 3, "seconds": 60, "threads": None}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--method", type=Method, default=Method.AUTO)
    options = parser.parse_args()
    problem = open_input(options.input).project.problem
    ready_strategy(engine_for(problem))
    settings = Settings(method=options.method, seconds=options.seconds, threads=options.threads)
    if options.task == "repair":
        measure_repairs(problem, read_result(options.result, problem), options.rooms, settings)
    elif options.task == "shortage":
        measure_shortage(problem, options.keep, options.of, options.seeds, settings)
    elif options.task == "popular":
        measure_popular_course(problem, options.seats, settings)
    elif options.task == "methods":
        compare_methods(problem, options.seeds, settings)
    else:
        measure_speed(problem)


if __name__ == "__main__":
    main()
