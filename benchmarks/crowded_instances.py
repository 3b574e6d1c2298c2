"""Writes .tim instances that are hard to place at all, like the largest of Lewis and Paechter's.

python benchmarks/crowded_instances.py FOLDER

Each is built around a timetable that places every event. As in theirs, most events suit only one room, and students
fill each slot's events one after another. Some stray to other events, so that 10% to 26% of the pairs share a student.
"""

import sys
from itertools import combinations
from pathlib import Path
from random import Random

from solver_core.formats.tim import write_tim
from solver_core.model import Problem
from solver_core.model.tim import TIM_CALENDAR, tim_problem

ROOMS, STUDENTS, FEATURES = 25, 1000, 20
# Events, events for each student, and the chance of straying.
SHAPES = [
    (1075, 20, 0.06),
    (1050, 20, 0.12),
    (1000, 20, 0.22),
    (1075, 25, 0.05),
    (1050, 25, 0.1),
    (1000, 30, 0.09),
    (1000, 30, 0.15),
    (1050, 35, 0.1),
]


def crowded_instance(seed: int, events: int, load: int, straying: float) -> Problem:
    rng, slots = Random(seed), range(TIM_CALENDAR.slot_count)
    places = rng.sample([(slot, room) for slot in slots for room in range(ROOMS)], events)
    in_slot = [[event for event in range(events) if places[event][0] == slot] for slot in slots]
    sizes, attendance, most = [0] * events, [], STUDENTS * load // events
    leaning = [rng.random() for _ in slots]
    for _ in range(STUDENTS):
        leaning = [0.7 * each + 0.3 * rng.random() for each in leaning]
        own = []
        for slot in sorted(slots, key=leaning.__getitem__)[:load]:
            open_events = [event for event in in_slot[slot] if sizes[event] < most] or in_slot[slot]
            own.append(
                rng.choice(open_events)
                if rng.random() < straying
                else min(open_events, key=lambda it: sizes[it] // most)
            )
            sizes[own[-1]] += 1
        attendance.append(sorted(own))
    room_features = [rng.sample(range(FEATURES), FEATURES // 2) for _ in range(ROOMS)]
    return tim_problem(
        room_seats=[max(sizes)] * ROOMS,
        room_features=room_features,
        event_features=[rng.sample(room_features[room], rng.randint(3, 8)) for _, room in places],
        attendance=attendance,
    )


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for seed, shape in enumerate(SHAPES, 1):
        problem = crowded_instance(seed, *shape)
        courses = ([problem.requests[each].course for each in own] for own in problem.student_requests)
        pairs = len({pair for own in courses for pair in combinations(own, 2)})
        write_tim(problem, path := folder / f"crowded-{seed}.tim")
        print(f"{path}: {shape[0]} events, {200 * pairs / shape[0] / (shape[0] - 1):.0f}% of the pairs in conflict")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
