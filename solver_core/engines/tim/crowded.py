"""The phases for instances in which it is hard to place every event. They heed only the hard rules."""

from solver_core.engines.tim.context import Context, Solution
from solver_core.engines.tim.search.grouping import decode, draw_allowances, new_grouping, regroup
from solver_core.engines.tim.search.instance import Instance
from solver_core.engines.tim.search.packing import new_packing, pack, reweigh
from solver_core.engines.tim.search.placement import Places
from solver_core.engines.worker import Phase, Worker

# Packing. Temperatures and the multipliers' step are in mean weights, and their memory in epochs.
PACKING_HOT, PACKING_COOL, PACKING_COLD = 0.18, 0.12, 0.09
PACKING_STEP, PACKING_MEMORY = 0.003, 800
PACKING_TURNS = 10_000

# Grouping. The temperature, in clashes, is steered so that a falling share of the turns move an event.
FIRST_MOVING, LAST_MOVING = 0.09, 0.03
FIRST_TEMPERATURE, LEAST_TEMPERATURE, GREATEST_TEMPERATURE = 0.35, 0.05, 2.0
STEERING = 0.02
SWEEPS, STEPS = 100, 10  # Sweeps in a step of the temperature, and steps in an epoch.
GROUPING_SHARE = 0.8  # Of an attempt. Packing has the rest.
AFFINITY_WORK = 3e-10  # Times the cube of the number of events.
MOST_GROUPED = 1500  # Events. The affinities then take a second, in which the run cannot be stopped.


def pack_afresh(context: Context, worker: Worker, places: Places, span: float, warmth: float = PACKING_HOT) -> Solution:
    """Cool a timetable from `warmth`, over `span` of the budget. Returns the fullest."""
    instance, best, began = context.instance, Solution.of(context.placement(places)), worker.spent
    state, turns = new_packing(instance, places, worker.random), max(100, min(PACKING_TURNS, int(span * 1e5)))
    totals = state.totals[0]
    while totals["waiting"] and worker.spent < began + span and worker.proceed():
        temperature = warmth * (PACKING_COLD / warmth) ** ((worker.spent - began) / span)
        made = pack(instance, state, temperature, turns)
        reweigh(state, PACKING_STEP, PACKING_MEMORY)
        worker.spend(5e-5 + 1.2e-7 * turns + (1e-7 + 3e-10 * len(instance.sizes)) * made)
        if totals["best"] < best.missing:
            best = context.offer(worker, Solution.of(context.placement(state.best)))
        worker.epoch(Phase.PLACING, context.distance(totals["missing"]), temperature)
    return best


def suits_grouping(instance: Instance, span: float) -> bool:
    events = len(instance.sizes)
    return events <= MOST_GROUPED and 3 * AFFINITY_WORK * events**3 < span


def group_and_pack(context: Context, worker: Worker, span: float) -> Solution:
    """Group the events from scratch, and pack those that this leaves out, over `span` of the budget."""
    end = worker.spent + span
    grouped = _group(context, worker, GROUPING_SHARE * span)
    return pack_afresh(context, worker, grouped.places, end - worker.spent, PACKING_COOL)


def _group(context: Context, worker: Worker, span: float) -> Solution:
    instance, began, temperature = context.instance, worker.spent, FIRST_TEMPERATURE
    state, events = new_grouping(instance, worker.random), len(instance.sizes)
    worker.spend(AFFINITY_WORK * events**3)
    turns, best = SWEEPS * events, Solution.of(decode(instance, state))
    while best.missing and worker.spent < began + span and worker.proceed():
        wanted = FIRST_MOVING * (LAST_MOVING / FIRST_MOVING) ** ((worker.spent - began) / span) * turns
        for _ in range(STEPS):
            made = regroup(state, draw_allowances(worker.random, temperature), SWEEPS)
            temperature *= min(max(wanted / (made + 1), 1 / 3), 3) ** STEERING
            temperature = min(max(temperature, LEAST_TEMPERATURE), GREATEST_TEMPERATURE)
            worker.spend(5e-5 + 3e-9 * turns + (5e-8 + 1e-10 * events) * made)
        solution = context.offer(worker, Solution.of(decode(instance, state)))
        best = min(best, solution)
        worker.epoch(Phase.PLACING, context.distance(solution.missing), temperature)
    return best
