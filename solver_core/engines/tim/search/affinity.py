"""What it costs two events to share a slot, in clashes. It is below zero for a pair that probably belongs together.

A student attends at most one event in a slot. So two events that share no student, although their other events are
alike, stand in for each other. The measure of that is their partial correlation of attendance, given all other events.
"""

import numpy as np

from solver_core.engines.tim.search.instance import Instance

RIDGE = 0.5  # In mean event sizes. There can be fewer students than events.
LEAST_AFFINITY, MOST_AFFINITY = -3, 4  # In standard deviations.
AFFINITY_GAIN = 0.125
SHARING_COST = 0.05  # Of any pair, which keeps the slots equally full.
ROOM_COST, ROOM_CERTAINTY = 0.375, 0.9  # Two events with the same one room cost nearly a clash.


def pair_costs(instance: Instance) -> np.ndarray:
    events, rooms = len(instance.sizes), instance.rooms
    shared = np.diag(instance.sizes.astype(float))
    shared[instance.rivals.owners(), instance.rivals.items] = instance.overlaps
    room_chances = np.zeros((events, instance.room_count))
    room_chances[rooms.owners(), rooms.items] = 1 / np.diff(rooms.starts)[rooms.owners()]
    costs = SHARING_COST - ROOM_COST * np.log1p(-ROOM_CERTAINTY * room_chances @ room_chances.T)
    costs -= AFFINITY_GAIN * _affinities(shared, RIDGE * instance.mean_size)
    costs[shared > 0] = 1
    np.fill_diagonal(costs, 0)
    costs[instance.open_slots == 0] = costs[:, instance.open_slots == 0] = 0
    return np.clip(costs, -1, 1)


def _affinities(shared: np.ndarray, ridge: float) -> np.ndarray:
    """In standard deviations. Each event's mean is taken off, or a few would draw all the rest."""
    apart = shared == 0
    np.fill_diagonal(apart, False)
    precision = np.linalg.inv(shared + ridge * np.eye(len(shared)))
    scales = np.sqrt(precision.diagonal())
    scores = precision / np.outer(scales, scales)
    if not apart.any() or (spread := scores[apart].std()) < 1e-9:
        return np.zeros_like(shared)
    scores = np.clip((scores - scores[apart].mean()) / spread, LEAST_AFFINITY, MOST_AFFINITY)
    means = (scores * apart).sum(axis=1) / np.maximum(1, apart.sum(axis=1))
    return scores - np.add.outer(means, means) + means.mean()
