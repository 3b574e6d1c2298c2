"""Lays out each event's rooms: their costs, and the order in which they are tried."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np

from solver_core.engines.general.search.records import ROOM_COST, Links
from solver_core.engines.general.tables.domains import Domains, RoomList
from solver_core.model import Problem

USUAL_HOURS = 3  # In a week.


def lay_out_rooms(
    problem: Problem,
    domains: Domains,
    seats: np.ndarray,
    events: np.ndarray,
    links: Links,
    checkpoint: Callable[[], None],
) -> np.ndarray:
    """Fills in the events' ranges of rooms, and returns `room_costs`."""
    users = Counter(feature for room in problem.rooms for feature in room.features)
    scarce = {feature: 1 - count / len(problem.rooms) for feature, count in users.items()}

    @cache
    def spare_features(needed: frozenset[str]) -> np.ndarray:
        shares = (sorted(scarce[each] for each in room.features - needed) for room in problem.rooms)
        return np.array(list(map(sum, shares)), np.float32)

    def in_order(event: int, room_list: RoomList) -> tuple[np.ndarray, ...]:
        """The rooms, their records and their usual costs: by cost, then by scarce features to spare, then by size."""
        rooms, once, hourly = room_list
        spare = spare_features(problem.events[event].features)[rooms]
        usual = once + USUAL_HOURS * problem.calendar.weeks * hourly
        order, costs = np.lexsort((seats[rooms], spare, usual)), np.zeros(len(rooms), ROOM_COST)
        costs["once"], costs["hourly"], costs["spare_features"] = once, hourly, spare
        return rooms[order], costs[order], usual[order]

    firsts = np.unique(domains.list_numbers, return_index=True)[1].tolist()
    tables, found, dearest = np.zeros((len(firsts), len(problem.rooms)), ROOM_COST), [], []
    tables["once"] = math.inf
    for event, room_list, table in zip(firsts, domains.room_lists, tables, strict=True):
        checkpoint()
        rooms, table_costs, usual = in_order(event, room_list)
        table[rooms], (start, end) = table_costs, links.add_array(rooms)
        # The cheap ones are those short of the dearest, so that a free room does not hide a department's.
        found.append((start, end, start + (int((usual < usual.max(initial=0)).sum()) or len(rooms))))
        dearest.append(usual.max(initial=0) if len(rooms) else math.inf)
    fields = np.array(found, np.int64).reshape(-1, 3)[domains.list_numbers].T
    events["rooms"], events["rooms_end"], events["cheap_end"] = fields
    events["room_costs"] = domains.list_numbers * len(problem.rooms)

    parts, count = [tables.ravel()], tables.size
    for event, named in enumerate(domains.named_rooms):
        if len(named.rooms) and problem.events[event].needs_room:
            checkpoint()
            record, (rooms, costs, usual) = events[event], in_order(event, named)
            record["named"], record["named_end"] = links.add_array(rooms)
            record["favoured_end"] = record["named"] + (usual < dearest[domains.list_numbers[event]]).sum()
            record["named_costs"], count = count, count + len(costs)
            parts.append(costs)
    return np.concatenate(parts)
