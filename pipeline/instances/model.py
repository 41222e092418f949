"""An instance as a SCIP model."""

from collections.abc import Sequence
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pyscipopt import Expr, ExprCons, Model, Variable
from pyscipopt.scip import Term

from pipeline.instances.instance import Floats, Instance, Source


def build_model(
    instance: Instance, order: Sequence[int] | None = None
) -> tuple[Model, list[Variable]]:
    """A silent model whose variables are made in `order`, and those in the instance's order."""
    model, names = Model(), instance.variables
    model.hideOutput()
    if instance.source:
        read_source(model, instance.source)
        by_name = {variable.name: variable for variable in model.getVars()}
        return model, [by_name[name] for name in names]

    order = range(len(names)) if order is None else order
    made = {at: _add_variable(model, instance, at, names[at]) for at in order}
    terms = [Term(made[at]) for at in order]
    matrix = instance.matrix[:, list(order)].sorted_indices()
    for row, name in enumerate(instance.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        entries = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        sides = np.clip([instance.row_lower[row], instance.row_upper[row]], -1e20, 1e20).tolist()
        model.addCons(ExprCons(Expr({terms[at]: value for at, value in entries}), *sides), name)
    model.addObjoffset(instance.offset)
    if instance.maximize:
        model.setMaximize()
    return model, [made[at] for at in range(len(names))]


def read_source(model: Model, source: Source) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"model.{source.format}")
        path.write_text(source.text, encoding="utf-8")
        model.readProblem(str(path))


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
