"""Solving the model that an arm has left, by whichever solver the settings name."""

from collections.abc import Sequence
from math import inf

import numpy as np
from pyscipopt import Model, Variable

from cats_core.scip import Acceleration, native
from cats_core.scip.linear import COUNT
from cats_core.scip.separator import Separator
from cats_core.search import solving
from cats_core.search.encoding import Problem, encode
from cats_core.search.exact import search
from cats_core.search.progress import Limits, Progress, run
from cats_core.whole_numbers import Tolerance
from pipeline.config.solver import Solver
from pipeline.instances.additions import as_instance
from pipeline.instances.instance import Instance
from pipeline.instances.model import best_point
from pipeline.solving.other_solvers import Answer, Job, ask
from pipeline.solving.tracing import Stopwatch, Tracer

_FAULTS = {"memlimit": "SCIP ran out of memory", "unknown": "SCIP did not run"}
_FAULTS |= dict.fromkeys(("userinterrupt", "terminate"), "SCIP was interrupted")


def by_scip(model: Model, variables: Sequence[Variable], seconds: float, added: object) -> Answer:
    model.setParam("limits/time", seconds)
    tracer = Tracer(model)
    clock = Stopwatch()
    model.optimizeNogil()
    times = clock.read()
    if model.getStatus() in _FAULTS:
        raise RuntimeError(_FAULTS[model.getStatus()])
    events = [(at - clock.began, best, bound) for at, best, bound in tracer.events]
    nodes = model.getNTotalNodes()
    sense = 1 if model.getObjectiveSense() == "maximize" else -1
    dual = _unlimited(model, model.getDualbound())
    root = _unlimited(model, model.getDualboundRoot()) if nodes else dual
    # A root that was cut off has an infinite bound in SCIP's books.
    root = sense * max(sense * root, sense * dual) if abs(root) < inf else dual
    iterations = model.getNLPIterations() if nodes else 0
    if isinstance(added, Acceleration) and added.search:
        nodes += added.search.nodes
    point = best_point(model, variables)
    return Answer(model.getStatus(), point, dual, nodes, iterations, events, *times, root)


def _unlimited(model: Model, bound: float) -> float:
    return bound * inf if model.isInfinity(abs(bound)) else bound


def by_another(
    model: Model, variables: Sequence[Variable], seconds: float, solver: Solver, log: bool
) -> Answer:
    """It gets the model's rows and variables. Starts and branching priorities are SCIP's alone."""
    if native.users_plugins(model) or Separator.active(model):
        raise ValueError(f"the arm gave SCIP a plug-in, which {solver.backend} cannot take")
    instance, every = as_instance(model, variables)
    if solver.backend == "search":
        answer = _by_search(instance, every, seconds, solver.gap)
    else:
        seed = model.getParam("randomization/randomseedshift")
        answer = ask(solver.backend, Job(instance, seconds, solver.gap, seed, log))
    return answer._replace(point=None if answer.point is None else answer.point[: len(variables)])


def _by_search(
    instance: Instance, variables: Sequence[Variable], seconds: float, gap: float
) -> Answer:
    """Count variables become the sets to branch on, and their definitions go into other rows."""
    counts = [at for at, name in enumerate(instance.variables) if name.startswith(COUNT)]
    items, table = np.setdiff1d(range(len(variables)), counts), instance.matrix.toarray()
    if not instance.integer.all():
        raise ValueError("the arm added continuous variables, which the search cannot take")
    lower, upper = instance.row_lower.copy(), instance.row_upper.copy()
    counts.sort(key=lambda at: -native.branch_priority(variables[at]))
    defining = [instance.rows.index(f"{instance.variables[at]}_is") for at in counts]
    for count, row in zip(counts, defining, strict=True):
        definition = table[row].copy()
        table += np.outer(table[:, count], definition)
        table[row] = definition
        lower[row], upper[row] = instance.lower[count], instance.upper[count]
    domains = (instance.lower[items], instance.upper[items], instance.integer[items])
    aim = (1 if instance.maximize else -1, instance.offset)
    problem = Problem(instance.objective[items], table[:, items], lower, upper, *domains, *aim)
    encoded = encode(problem, Tolerance(1e-9, 1))
    encoded.program.priorities[defining] = np.arange(len(counts), 0, -1)
    objective, clock = encoded.objective, Stopwatch()
    progress = Progress(objective.limits(Limits(seconds, gap=gap)))
    run(search(encoded.program, progress, sets=[]), progress)
    times = clock.read()
    point = None if progress.point is None else encoded.values(progress.point)
    found = solving.result_of(objective, progress, point, problem.worth)
    events = [(at, objective.at(x), objective.at(y)) for at, x, y in progress.events]
    root = objective.at(np.ceil(encoded.program.lp.bound))
    return Answer(found.status, point, found.bound, found.nodes, None, events, *times, root)
