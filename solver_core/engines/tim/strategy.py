"""How each method goes about a .tim instance."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver_core.engines.job import Job, make_job
from solver_core.engines.settings import Method, Mode, Settings
from solver_core.engines.tim.auto import run_auto
from solver_core.engines.tim.collectives.regimes import SEEKING
from solver_core.engines.tim.context import Context, Solution
from solver_core.engines.tim.crowded import pack_afresh
from solver_core.engines.tim.descent import Descent, run_collectives
from solver_core.engines.tim.local import place_the_rest, polish, run_annealing
from solver_core.engines.tim.paper import run_paper
from solver_core.engines.tim.repair import repair
from solver_core.engines.tim.search.grouping import decode, draw_allowances, new_grouping, regroup
from solver_core.engines.tim.search.homing import return_home
from solver_core.engines.tim.search.relaxed import anneal_relaxed, new_relaxed, update_multipliers
from solver_core.engines.worker import Worker
from solver_core.model import NO_LOCKS
from solver_core.model.tim import tim_problem

_METHODS = {
    Method.AUTO: run_auto,
    Method.COLLECTIVES: run_collectives,
    Method.ANNEALING: run_annealing,
    Method.PAPER: run_paper,
}


def warm_up(new_worker: Callable[[Settings], Worker]) -> None:
    """Compile every kernel, or load it, by giving each phase a moment on a tiny instance."""
    problem = tim_problem(room_seats=[2], room_features=[[]], event_features=[[], []], attendance=[[0, 1], [0]])
    settings = Settings(work=1e-9, threads=1)
    context = Context(make_job(problem, settings, Mode.FRESH, None, NO_LOCKS))

    worker, generator = partial(new_worker, settings), np.random.default_rng(0)
    run_paper(context, worker())
    polish(context, worker(), context.start, 1.0, 1.0)
    Descent(context, worker()).epoch(SEEKING)
    full = place_the_rest(context, worker(), context.start, 1.0)
    pack_afresh(context, worker(), context.start, 1.0)
    grouping = new_grouping(context.instance, generator)
    regroup(grouping, draw_allowances(generator, 1.0), 1)
    decode(context.instance, grouping)
    relaxed = new_relaxed(context.instance, full.places, generator)
    anneal_relaxed(context.instance, relaxed, 1.0, 1)
    update_multipliers(relaxed, 1)
    return_home(context.instance, context.placement(context.start), context.start)


def prepare(job: Job) -> Callable[[Worker], None]:
    return partial(_search, Context(job))


def _search(context: Context, worker: Worker) -> None:
    job = context.job
    context.offer(worker, Solution.of(context.placement(context.start)))
    if job.mode is Mode.CONTINUE:
        # Otherwise it would retrace the very run that it continues.
        worker.random = np.random.default_rng([worker.random.integers(2**63), *(context.start.slots + 1).tolist()])
    if job.mode is Mode.REPAIR:
        repair(context, worker)
    elif context.instance.open_slots.any():
        _METHODS[job.settings.method](context, worker)
