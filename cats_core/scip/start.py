"""Handing SCIP a starting solution."""

from math import isfinite

import numpy as np

from cats_core.scip.linear import LinearModel
from cats_core.start_search import Packing, search_start

_MOST_ROWS = 64


def add_start(linear: LinearModel) -> float | None:
    """Search a binary model of few inequalities; return the objective of the solution added."""
    problem = _as_packing(linear)
    if problem is None or linear.lp.objective is None:
        return None
    model = linear.model
    allowed = max(
        model.getParam("limits/gap") * abs(linear.lp.objective), model.getParam("limits/absgap")
    )
    point = search_start(problem, good_enough=problem.bound - 0.9 * allowed)
    if point is None:
        return None
    solution = model.createSol()
    for variable, value in zip(linear.variables, point.tolist(), strict=True):
        model.setSolVal(solution, variable, value)
    model.addSol(solution)
    return float(linear.sense * (linear.profits @ point) + model.getObjoffset())


def _as_packing(linear: LinearModel) -> Packing | None:
    if not linear.complete or not 0 < len(linear.rows) <= _MOST_ROWS:
        return None
    if any(domain != (0, 1, True) for domain in linear.domains):
        return None
    weights, capacities, prices = [], [], []
    for row, price in zip(linear.rows, linear.lp.prices, strict=True):
        dense = np.zeros(len(linear.variables))
        dense[row.variables] = row.values
        for side, rhs in ((1, row.upper), (-1, -row.lower)):
            if isfinite(rhs):
                weights.append(side * dense)
                capacities.append(rhs)
                prices.append(max(side * price, 0.0))
    if not weights:
        return None
    return Packing(linear.profits, np.array(weights), np.array(capacities), np.array(prices))
