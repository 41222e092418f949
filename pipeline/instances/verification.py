"""Checking a solution against the instance, without the solver."""

from fractions import Fraction
from math import fsum, isfinite
from typing import Any, NamedTuple

import numpy as np

from pipeline.instances.instance import Floats, Instance

_TOLERANCE = 1e-6  # Only where a continuous variable takes part.


class Checked(NamedTuple):
    point: Floats  # With its integers rounded.
    objective: float
    violation: str | None


def check_solution(instance: Instance, values: Floats) -> Checked:
    point = np.where(instance.integer, np.rint(values), values) + 0.0
    objective = fsum([*(instance.objective * point), instance.offset])
    return Checked(point, objective, _violation(instance, values, point))


def beats(value: Any, other: Any, sense: Any, exact: Any) -> Any:
    """Whether an objective is better than another by more than noise; for numbers or arrays.

    `sense` is 1 for a maximisation, else −1. Files round decimal optima, and continuous variables
    carry the solver's tolerance, so more is allowed unless all objectives are `exact`.
    """
    slack = np.where(exact, 1e-6 + 1e-9 * abs(value), 1e-5 * np.maximum(abs(value), 1))
    return sense * (value - other) > slack


def _violation(instance: Instance, values: Floats, point: Floats) -> str | None:
    slack = np.where(instance.integer, 1e-9, _TOLERANCE * np.maximum(1, abs(point)))
    outside = (point < instance.lower - slack) | (point > instance.upper + slack)
    for at in np.flatnonzero(outside | ~(abs(point - values) <= 10 * _TOLERANCE)):
        return f"{instance.variables[at]} = {values[at]} is outside its domain"
    matrix = instance.matrix
    for row, name in enumerate(instance.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, weights = matrix.indices[span], matrix.data[span]
        used = point[columns] != 0
        terms = [
            _exact(a) * _exact(x) for a, x in zip(weights[used], point[columns][used], strict=True)
        ]
        allowed = _allowance(weights, terms, bool(instance.integer[columns].all()))
        for sign, side in ((1, instance.row_upper[row]), (-1, instance.row_lower[row])):
            if isfinite(side) and (excess := sign * (sum(terms) - _exact(side))) > allowed:
                return f"row {name} is violated by {float(excess):.6g}"
    return None


def _allowance(weights: Floats, terms: list[int | Fraction], integers: bool) -> float:
    """0 for whole numbers, the rounding of floats for decimals, and else the solver's tolerance."""
    size = float(sum(max(term, -term) for term in terms))
    if not integers:
        return _TOLERANCE * max(1.0, size)
    return 1e-14 * size if (weights % 1).any() else 0.0


def _exact(number: float) -> int | Fraction:
    return int(number) if number % 1 == 0 else Fraction(repr(float(number)))
