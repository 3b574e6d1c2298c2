"""One thread's search state for a term, and the best timetable that it has seen."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from solver_core.engines.compiling.primitives import random_state
from solver_core.engines.compiling.vectors import aligned_zeros
from solver_core.engines.general.search.annealing import anneal
from solver_core.engines.general.search.keeping import load
from solver_core.engines.general.search.layout import Layout
from solver_core.engines.general.search.passes import visit
from solver_core.engines.general.search.records import BEST, NO_OPTION, NOW, SHARED_BY_THREADS, Placements
from solver_core.engines.general.tables.building import NO_TIME
from solver_core.engines.general.tables.references import Reference

STEPS_PER_WORK = 1.6e7
SHORTEST_EPOCH, LONGEST_EPOCH = 0.006, 0.04  # The shortest gives the plots 20 frames a second on a slow machine.
LONGEST_CHAIN = 7
DRAWING_WARMTH = 5.0  # A chain's first draw is this much warmer, since its energies only estimate what will follow.
USUAL_CONTROL = {
    "longest_chain": LONGEST_CHAIN,
    "soft_scale": 1,
    "temperature": 1,
    "draw_temperature": 1,
    # Shares of the moves.
    "strict_share": 0.875,
    "seating_share": 0.3,
    "room_share": 0.15,
    "trouble_share": 0.05,  # For each trouble.
    # What a barred clash is taken to cost a student who has options: as a share of a request's price, in a draw, and
    # in soft units, when deciding whether a move is worth finishing.
    "reseat_risk": 0.02,
    "reseat_cost": 1,
}
FOREVER = 1 << 60


def _copy(array: np.ndarray) -> np.ndarray:
    if array.ndim < 2:
        return array.copy()
    copy = aligned_zeros(len(array), array.shape[1], array.dtype.type)
    copy[:] = array
    return copy


class Annealer:
    def __init__(self, layout: Layout, generator: np.random.Generator) -> None:
        own: dict[str, Any] = {
            name: _copy(array) for name, array in layout.blank._asdict().items() if name not in SHARED_BY_THREADS
        }
        self.layout, self.generator = layout, generator
        own["random"] = random_state(generator)
        self.search = layout.blank._replace(**own)
        self.control = self.search.control
        self.reference: Any = Reference(self.search)  # What the kernels take.
        for name, value in USUAL_CONTROL.items():
            self.control[name] = value
        self.best = layout.start.copy()
        self.best_totals["distance"] = FOREVER
        self.events = np.arange(len(self.search.events), dtype=np.int32)
        self.students = np.arange(self.control["first_teacher"], dtype=np.int32)
        # An epoch also takes a few passes over the requests, which must stay a small part of it.
        self.epoch_work = min(LONGEST_EPOCH, max(SHORTEST_EPOCH, 12 * len(self.search.requests) / STEPS_PER_WORK))
        self._counted_steps = 0

    @property
    def totals(self) -> np.void:
        return self.search.totals[NOW]

    @property
    def best_totals(self) -> np.void:
        return self.search.totals[BEST]

    def current(self) -> Placements:
        search = self.search
        return Placements(search.event_times, search.events["room"], search.seats["option"]).copy()

    def set_price(self, price: float) -> None:
        """What an unmet request of the least priority costs. It takes effect at the next `load`."""
        self.control["request_price"] = price
        for records in (self.search.requests, self.search.events):
            records["price"] = price * records["weight"]

    def load(self, placements: Placements) -> None:
        """Go to a timetable, and keep it if it is valid and the best."""
        load(self.reference, placements, self.best)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For work on valid timetables, after which the search goes on from where it was."""
        saved, relaxed = self.current(), bool(self.control["relaxed"])
        self.control["relaxed"] = False
        yield
        self.control["relaxed"] = relaxed
        self.load(saved)

    def set_temperature(self, temperature: float) -> None:
        control = self.control
        control["temperature"] = temperature
        control["draw_temperature"] = temperature + (0 if control["relaxed"] else DRAWING_WARMTH)

    def anneal(self, temperature: float, work: float) -> None:
        self.set_temperature(temperature)
        anneal(self.reference, self.best, int(work * STEPS_PER_WORK) + 1)

    def visit(self, order: np.ndarray, task: int, first: int = 0, work: float | None = None) -> int:
        return visit(self.reference, order, first, task, FOREVER if work is None else int(work * STEPS_PER_WORK) + 1)

    def raise_prices(self, step: float, decay: float) -> None:
        """Eq. 3 again: what stays unmet or unplaced grows dearer, until something else gives way to it."""
        search = self.search
        could_seat_more = search.courses["waiting"] > search.courses["hopeless"]
        unmet = (search.seats["option"] == NO_OPTION) & could_seat_more[search.requests["course"]]
        unplaced = (search.event_times == NO_TIME) & (search.events["times"] < search.events["times_end"])
        for records, lacking in ((search.requests, unmet), (search.events, unplaced)):
            base = self.control["request_price"] * records["weight"]
            records["price"] = base + decay * (records["price"] - base) + step * base * lacking

    @property
    def troubles(self) -> int:
        """The events and requests that are unplaced, unmet or, in a repair, moved, and might not need to be."""
        return int(self.control["troubles"])

    def take_work(self) -> float:
        """The work done since this was last asked."""
        steps = int(self.control["steps"])
        steps, self._counted_steps = steps - self._counted_steps, steps
        return steps / STEPS_PER_WORK
