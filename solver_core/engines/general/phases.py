"""A phase's share of the budget, and its settings."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver_core.engines.general.search.annealer import Annealer
from solver_core.engines.worker import Worker

FEW_TROUBLES = 25


def epochs(worker: Worker, share: float, work: float = math.inf) -> Iterator[float]:
    """Each epoch's progress through a share of the budget that is left, or through `work` if that ends sooner."""
    began, first_work = worker.spent, worker.work
    while work and worker.proceed():
        progress = max((worker.spent - began) / (share * (worker.budget - began)), (worker.work - first_work) / work)
        if progress >= 1:
            return
        yield progress


def share_until(worker: Worker, end: float) -> float:
    """Of the budget that is left, the share up to a mark. It is never quite 0."""
    return max(1e-9, (end - worker.spent) / max(1e-9, worker.budget - worker.spent))


def between(first: float, last: float, progress: float) -> float:
    """Geometrically."""
    return float(first * (last / first) ** progress)


def price_step(annealer: Annealer, step: float) -> float:
    """With many troubles, rising prices only pass the shortage around, so they rise slowly."""
    return step * (FEW_TROUBLES / max(FEW_TROUBLES, annealer.troubles)) ** 2


@contextmanager
def controlled(control: np.ndarray, **values: float) -> Iterator[None]:
    """Give some fields of a search's control these values for a while."""
    kept = {name: control[name].item() for name in values}
    for name, value in values.items():
        control[name] = value
    yield
    for name, value in kept.items():
        control[name] = value
