"""One agent for each event, with a distribution over its slot-room pairs."""

from functools import cached_property

import numpy as np

from solver_core.engines.compiling.vectors import aligned_zeros
from solver_core.engines.distributions import Choices, Collectives, Pressure, narrowed
from solver_core.engines.tim.search.instance import WEEK_WIDTH, Instance, Lists, slot_table
from solver_core.model.tim import TIM_CALENDAR

MAX_ROWS = 60_000  # Past this many event-room pairs, each agent keeps only some of its rooms.
MIN_ROOMS = 4


class Agents:
    """A table of probabilities has a row for each of `rooms.items`, and a column for each slot."""

    def __init__(self, instance: Instance) -> None:
        self.rooms = _rooms_to_choose_from(instance)
        self.owners = self.rooms.owners()
        self.open = slot_table(instance.open_slots)[self.owners]

    def table(self, weights: np.ndarray | float = 1.0) -> np.ndarray:
        """Probabilities in proportion to the weights of each agent's open choices."""
        table = aligned_zeros(len(self.owners), WEEK_WIDTH, np.float32)
        table[:] = self.open * weights
        table /= np.bincount(self.owners, table.sum(axis=1))[self.owners, None]
        return table

    @cached_property
    def cells(self) -> np.ndarray:
        """The position in a flattened table of each choice, by event and then by slot."""
        rows, slots = np.nonzero(self.open)
        return (rows * WEEK_WIDTH + slots)[np.argsort(self.owners[rows] * WEEK_WIDTH + slots, kind="stable")]

    @cached_property
    def choices(self) -> Choices:
        rows, slots = np.divmod(self.cells, WEEK_WIDTH)
        offsets = np.searchsorted(self.owners[rows], np.arange(len(self.rooms.starts)))
        return Choices(offsets, slots.astype(np.int32), self.rooms.items[rows].astype(np.int32), TIM_CALENDAR.slots)

    def shown(self, probabilities: np.ndarray, pressure: Pressure | None = None) -> Collectives:
        """`probabilities` has one for each choice."""
        return Collectives(self.choices, narrowed(probabilities), pressure)


def _rooms_to_choose_from(instance: Instance) -> Lists:
    lists = [instance.rooms.row(event)[: None if slots else 0] for event, slots in enumerate(instance.open_slots)]
    if sum(map(len, lists)) > MAX_ROWS:
        kept = max(MIN_ROOMS, MAX_ROWS // len(lists))
        demand = np.zeros(instance.room_count)
        for event in sorted(range(len(lists)), key=lambda each: len(lists[each])):
            rooms = lists[event] = np.sort(lists[event][np.argsort(demand[lists[event]], kind="stable")[:kept]])
            demand[rooms] += 1 / max(1, len(rooms))
    return Lists.of(lists)
