"""An instance as a SCIP model."""

from collections.abc import Mapping, Sequence
from math import ceil, isfinite, log2

import numpy as np
from pyscipopt import Expr, ExprCons, Model, Variable, quicksum
from pyscipopt.scip import Term

from pipeline.instances.instance import Floats, Instance
from pipeline.instances.special import Row, SemiContinuous, Sos, Special, Value

_LEAST_COEFFICIENT = 1e-8  # SCIP takes one of 1e-9 or less for 0.


def build_model(
    instance: Instance, order: Sequence[int] | None = None
) -> tuple[Model, list[Variable]]:
    """A silent model whose variables are made in `order`, and those in the instance's order."""
    model, names = Model(), instance.variables
    model.hideOutput()
    order = range(len(names)) if order is None else order
    made = {at: _add_variable(model, instance, at, names[at]) for at in order}
    terms = [Term(made[at]) for at in order]
    matrix = instance.matrix[:, list(order)].sorted_indices()
    for row, name in enumerate(instance.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        scale = visible_scale(matrix.data[span])
        values = (scale * matrix.data[span]).tolist()
        entries = zip(matrix.indices[span].tolist(), values, strict=True)
        sides = _sides(scale * instance.row_lower[row], scale * instance.row_upper[row])
        model.addCons(ExprCons(Expr({terms[at]: value for at, value in entries}), *sides), name)
    model.addObjoffset(instance.offset)
    if instance.maximize:
        model.setMaximize()
    variables = [made[at] for at in range(len(names))]
    for constraint in instance.special:
        _add_special(model, variables, constraint)
    return model, variables


def visible_scale(coefficients: Floats, least: float = _LEAST_COEFFICIENT) -> float:
    """A power of two that lifts the smallest of them to `least`, as far as the largest allows."""
    sizes = abs(coefficients[coefficients != 0])
    if not len(sizes) or sizes.min() >= least:
        return 1.0
    return 2.0 ** max(ceil(log2(min(least / sizes.min(), 1e15 / sizes.max()))), 0)


def _sides(lower: Value, upper: Value) -> tuple[float, float]:
    return max(float(lower), -1e20), min(float(upper), 1e20)


def _add_special(model: Model, variables: Sequence[Variable], constraint: Special) -> None:
    def total(terms: Mapping[int, Value]) -> Expr:
        return quicksum(float(value) * variables[at] for at, value in terms.items())

    match constraint:
        case Sos(name, order, terms):
            add = model.addConsSOS1 if order == 1 else model.addConsSOS2
            add([variables[at] for at, _ in terms], [weight for _, weight in terms], name)
        case Row(name, lower, upper, terms, _, (switch, on)):
            for sign, side in ((1, upper), (-1, lower)):
                if isfinite(side):
                    row = sign * total(terms) <= sign * float(side)
                    model.addConsIndicator(row, variables[switch], bool(on), name)
        case SemiContinuous(at, least):
            used = model.addVar(f"{variables[at].name}_used", "B")
            model.addCons(variables[at] >= least * used)
            model.addConsIndicator(variables[at] <= 0, used, activeone=False)
        case Row(name, lower, upper, terms, products):
            squares = quicksum(value * variables[i] * variables[j] for i, j, value in products)
            model.addCons(ExprCons(total(terms) + squares, *_sides(lower, upper)), name)


def best_point(model: Model, variables: Sequence[Variable]) -> Floats | None:
    if not model.getNSols() or model.getStatus() == "unbounded":  # SCIP then holds a ray.
        return None
    solution = model.getBestSol()
    return np.array([model.getSolVal(solution, variable) for variable in variables], float)


def _add_variable(model: Model, instance: Instance, at: int, name: str) -> Variable:
    lower, upper = float(instance.lower[at]), float(instance.upper[at])
    kind = "C" if not instance.integer[at] else "B" if (lower, upper) == (0, 1) else "I"
    bounds = (bound if isfinite(bound) else None for bound in (lower, upper))
    return model.addVar(name, kind, *bounds, obj=float(instance.objective[at]))
