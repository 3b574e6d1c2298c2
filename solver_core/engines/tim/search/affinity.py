"""What it costs two events to share a slot, in clashes. It is below zero for a pair that probably belongs together.

A student attends at most one event in a slot, so the events of a slot stand in for each other in students' weeks.
A pair's affinity is the evidence of that.
"""

import numpy as np

from solver_core.engines.tim.search.instance import Instance

RIDGE = 0.5  # In mean event sizes. There can be fewer students than events.
MOST_WEEKS, NEAREST_WEEKS = 1500, 6
LEAST_AFFINITY, MOST_AFFINITY = -3, 10  # In standard deviations.
AFFINITY_GAIN = 0.085
SHARING_COST = 0.05  # Of any pair, which keeps the slots equally full.
ROOM_COST, ROOM_CERTAINTY = 0.375, 0.9  # Two events with the same one room cost nearly a clash.


def pair_costs(instance: Instance) -> np.ndarray:
    events, rooms = len(instance.sizes), instance.rooms
    shared = np.diag(instance.sizes.astype(float))
    shared[instance.rivals.owners(), instance.rivals.items] = instance.overlaps
    room_chances = np.zeros((events, instance.room_count))
    room_chances[rooms.owners(), rooms.items] = 1 / np.diff(rooms.starts)[rooms.owners()]
    costs = SHARING_COST - ROOM_COST * np.log1p(-ROOM_CERTAINTY * room_chances @ room_chances.T)
    costs -= AFFINITY_GAIN * _affinities(instance, shared)
    costs[shared > 0] = 1
    np.fill_diagonal(costs, 0)
    costs[instance.open_slots == 0] = costs[:, instance.open_slots == 0] = 0
    return np.clip(costs, -1, 1)


def _affinities(instance: Instance, shared: np.ndarray) -> np.ndarray:
    """In standard deviations. Each event's mean is taken off, or a few would draw all the rest."""
    apart = shared == 0
    np.fill_diagonal(apart, False)
    if not apart.any():
        return np.zeros_like(shared)
    measures = _negative_correlations(shared, RIDGE * instance.mean_size), np.sqrt(_substitutions(instance))
    scores = _standardised(np.sum([_standardised(measure, apart) for measure in measures], axis=0), apart)
    scores = np.clip(scores, LEAST_AFFINITY, MOST_AFFINITY)
    means = (scores * apart).sum(axis=1) / np.maximum(1, apart.sum(axis=1))
    return scores - np.add.outer(means, means) + means.mean()


def _standardised(scores: np.ndarray, among: np.ndarray) -> np.ndarray:
    return (scores - scores[among].mean()) / max(1e-6, scores[among].std())


def _negative_correlations(shared: np.ndarray, ridge: float) -> np.ndarray:
    """Minus the partial correlation of two events' attendance, given all other events."""
    precision = np.linalg.inv(shared + ridge * np.eye(len(shared)))
    scales = np.sqrt(precision.diagonal())
    return precision / np.outer(scales, scales)


def _substitutions(instance: Instance) -> np.ndarray:
    """How often a week has one event and a like week has the other. The weight halves with each rank of likeness."""
    attended = instance.attended
    taken = {tuple(attended.row(student).tolist()) for student in range(instance.student_count)}
    distinct = sorted(taken - {()})[:: len(taken) // MOST_WEEKS + 1]
    weeks = np.zeros((len(distinct), len(instance.sizes)), np.float32)
    for row, week in zip(weeks, distinct, strict=True):
        row[list(week)] = 1
    likeness, nearby = weeks @ weeks.T / np.sqrt(weeks.sum(axis=1)), np.zeros_like(weeks)
    np.fill_diagonal(likeness, 0)
    rows = np.arange(len(weeks))
    for rank in range(min(NEAREST_WEEKS, len(weeks))):
        nearest = likeness.argmax(axis=1)
        nearby += weeks[nearest] * (likeness[rows, nearest, None] > 0) / 2**rank
        likeness[rows, nearest] = 0
    counts = weeks.T @ nearby
    return counts + counts.T
