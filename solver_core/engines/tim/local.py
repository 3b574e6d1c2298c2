"""Local search as phases of a run: placing the last events, and polishing."""

import math

from solver_core.engines.tim.context import Context, Solution
from solver_core.engines.tim.search.annealing import anneal, new_annealer
from solver_core.engines.tim.search.ejection import eject, new_ejector
from solver_core.engines.tim.search.placement import MISSING, WAITING, Places, restore
from solver_core.engines.tim.search.relaxed import (
    UNIT,
    anneal_relaxed,
    new_relaxed,
    scale_of,
    suits,
    update_multipliers,
)
from solver_core.engines.worker import Phase, Worker

EJECTIONS = 1000
EJECTION_WORK = 5e-6
TURNS = 10_000

# Temperatures, in multiples of the mean event size.
MELTING = 0.4
WARM = 0.12
COOL = 0.05
FROZEN = 0.015

# The price of an unplaced event is steered so that this share of turns have every event placed.
COMPLETE_SHARE = 0.1
FIRST_PRICE, LEAST_PRICE, GREATEST_PRICE = 1.5, 0.5, 6.0
PRICE_STEP = 1.03

# Where hard rules have a price. Temperatures are in soft costs, for a mean event size of 10.
RELAXED_HOT, RELAXED_COLD = 0.75, 0.25
MULTIPLIER_UPDATES, MULTIPLIER_MEMORY = 2000, 50
CLOSING = 0.88  # From here on the multipliers rise faster and hardly fade, so that it ends on a valid timetable.


def place_the_rest(context: Context, worker: Worker, places: Places, span: float) -> Solution:
    """Search by ejection until `span` of the budget passes without a gain. Returns the fullest timetable."""
    placement = context.placement(places)
    ejector, end = new_ejector(placement, worker.random), worker.spent + span
    while placement.counts[WAITING] and worker.spent < end and worker.proceed():
        fullest = ejector.best_missing[0]
        worker.spend(EJECTION_WORK * eject(context.instance, placement, ejector, EJECTIONS))
        if ejector.best_missing[0] < fullest:
            end = worker.spent + span
        worker.epoch(Phase.PLACING, context.distance(placement.counts[MISSING]), math.nan)
    restore(context.instance, placement, ejector.best)
    return context.offer(worker, Solution.of(placement))


def polish(context: Context, worker: Worker, places: Places, span: float, warmth: float) -> Solution:
    """Anneal from `warmth` down to frozen over `span` of the budget. Returns the best timetable."""
    instance, placement = context.instance, context.placement(places)
    annealer, best, price = new_annealer(instance, placement, worker.random), Solution.of(placement), FIRST_PRICE
    began = worker.spent
    span = min(span, worker.budget - began)
    turns = max(100, min(TURNS, int(span * 1e5)))
    while worker.spent < began + span and worker.proceed():
        temperature = warmth * (FROZEN / warmth) ** ((worker.spent - began) / span)
        soft_cost, costed, made, complete = anneal(
            instance, placement, annealer, temperature * instance.mean_size, price, turns
        )
        worker.spend(5e-5 + 6e-8 * turns + (3e-8 + 1.5e-8 * instance.blocks) * costed + 6e-7 * made)
        price *= PRICE_STEP if complete < COMPLETE_SHARE * turns else 1 / PRICE_STEP
        price = min(max(price, LEAST_PRICE), GREATEST_PRICE)
        missing, least_cost = annealer.best_score.tolist()
        if (missing, least_cost) < (best.missing, best.soft_cost):
            best = context.offer(worker, Solution(missing, least_cost, annealer.best.copy()))
        worker.epoch(Phase.POLISHING, soft_cost + context.distance(placement.counts[MISSING]), temperature)
    return best


def polish_relaxed(context: Context, worker: Worker, start: Solution, span: float) -> Solution:
    """Melt a timetable that places every event, and cool it over `span` of the budget. Returns the best valid one."""
    instance, best, began = context.instance, start, worker.spent
    state, span = new_relaxed(instance, start.places, worker.random), min(span, worker.budget - began)
    turns, due, totals = max(100, min(TURNS, int(span * 1e3))), 0.0, state.totals[0]
    move_work = 4e-9 * instance.mean_size * len(instance.students.items) / max(1, instance.student_count)
    while worker.spent < began + span and worker.proceed():
        progress = (worker.spent - began) / span
        temperature = scale_of(instance) * RELAXED_HOT * (RELAXED_COLD / RELAXED_HOT) ** progress
        tried, made = anneal_relaxed(instance, state, temperature, turns)
        worker.spend(5e-5 + 4e-7 * turns + 3e-7 * tried + (1.5e-6 + 6 * move_work) * made)
        for _ in range(min(4, math.ceil((progress - due) * MULTIPLIER_UPDATES))):
            closing = progress > CLOSING
            update_multipliers(state, MULTIPLIER_MEMORY * (20 if closing else 1))
            due += (0.25 if closing else 1) / MULTIPLIER_UPDATES
        if totals["best"] // UNIT < best.soft_cost:
            best = context.offer(worker, Solution(0, int(totals["best"]) // UNIT, state.best.copy()))
        worker.epoch(Phase.POLISHING, totals["soft_cost"] / UNIT + totals["faults"], temperature / instance.mean_size)
    return best


def anneal_afresh(context: Context, worker: Worker, start: Places, fullest: Solution, span: float) -> Solution:
    """The relaxed search is the better where it applies, and once some timetable has placed every event."""
    if suits(context.instance) and not fullest.missing:
        return polish_relaxed(context, worker, fullest, span)
    return polish(context, worker, start, span, MELTING)


def run_annealing(context: Context, worker: Worker) -> None:
    best = Solution.of(context.placement(context.start))
    if suits(context.instance):
        best = polish(context, worker, context.start, 0.02 * worker.budget, MELTING)
        best = anneal_afresh(context, worker, best.places, best, 0.95 * worker.budget)
    polish(context, worker, best.places, worker.budget, COOL if suits(context.instance) else MELTING)
