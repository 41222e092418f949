"""The linear part of a model as it was written."""

import time
from collections import defaultdict
from collections.abc import Container
from functools import cached_property
from math import copysign, fsum, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, SCIP_LPPARAM, Constraint, Model, Variable

from cats_core.scip.relaxation import Domain

CUT, COUNT = ADDED = ("cats__cut_", "cats__count_")  # How the names of all additions start.


class LinearRow(NamedTuple):
    name: str
    variables: list[int]
    values: list[float]
    lower: float
    upper: float


class LpSolution(NamedTuple):
    """As for a maximisation. A row's price is positive at its upper side."""

    values: NDArray[np.float64]
    reduced_costs: NDArray[np.float64]
    prices: NDArray[np.float64]
    objective: float | None  # In the model's own sense; None if the LP has no optimum.


def is_plain_linear(constraint: Constraint) -> bool:
    """Whether it is a linear row that every solution must satisfy as it stands."""
    return bool(
        constraint.getConshdlrName() in ("linear", "knapsack")
        and constraint.isChecked()
        and not (constraint.isModifiable() or constraint.isLocal())
    )


class LinearModel:
    """A model's original variables and linear rows, without those that CATS added.

    Each part is read when it is first used, and only once. `deadline` ends the LP, by
    `time.perf_counter`. `only` names the rows that are wanted.
    """

    def __init__(
        self, model: Model, deadline: float = inf, only: Container[str] | None = None
    ) -> None:
        self.model, self.deadline, self._only = model, deadline, only
        self.size = model.getNVars(False)
        self.sense = 1 if model.getObjectiveSense() == "maximize" else -1
        self._constraints = model.getConss(transformed=False)
        self.knapsacks: list[Any] | None = None  # Kept by `knapsack_rows`.

    @cached_property
    def linear_constraints(self) -> list[Constraint]:
        return list(filter(Constraint.isLinearType, self._constraints))

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        """Of the `linear_constraints`, which is far quicker to read than the `rows`."""
        return np.fromiter(map(self.model.getConsNVars, self.linear_constraints), np.int64)

    @cached_property
    def entries(self) -> int:
        return int(self.lengths.sum())

    @cached_property
    def longest(self) -> int:
        return int(self.lengths.max(initial=0))

    @cached_property
    def variables(self) -> list[Variable]:
        return list(self.model.getVars(transformed=False))

    @cached_property
    def domains(self) -> list[Domain]:
        ends = np.array([(x.getLbOriginal(), x.getUbOriginal()) for x in self.variables], float)
        ends = np.where(abs(ends) < self.model.infinity(), ends, np.copysign(inf, ends))
        kinds = (x.vtype() in ("BINARY", "INTEGER") for x in self.variables)
        return list(map(Domain, *ends.reshape(-1, 2).T.tolist(), kinds))

    @cached_property
    def _places(self) -> dict[int, int]:
        return {variable.ptr(): at for at, variable in enumerate(self.variables)}

    @cached_property
    def _read(self) -> list[LinearRow | None]:
        return [
            self.row(row)
            for row in self._constraints
            if not row.name.startswith(ADDED) and (self._only is None or row.name in self._only)
        ]

    @cached_property
    def rows(self) -> list[LinearRow]:
        return [row for row in self._read if row]

    @property
    def complete(self) -> bool:
        """Whether the rows are all of the model's constraints."""
        return len(self.rows) == len(self._read)

    @cached_property
    def largest_safe_number(self) -> float:
        """In a row with larger ones, one unit would drown in SCIP's relative tolerance."""
        return 0.1 / max(self.model.getParam("numerics/feastol"), 1e-6)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    @cached_property
    def profits(self) -> NDArray[np.float64]:
        return self.sense * np.array([variable.getObj() for variable in self.variables], float)

    @cached_property
    def lp(self) -> LpSolution:
        """The relaxation's optimum; zeros if none is found in time, as it only guides choices."""
        lp = LP(sense="minimize")

        def bounded(numbers: list[float]) -> list[float]:
            return list(np.clip(numbers, -lp.infinity(), lp.infinity()).tolist())

        lp.addCols(
            [[] for _ in self.variables],
            (-self.profits).tolist(),
            bounded([domain.lower for domain in self.domains]),
            bounded([domain.upper for domain in self.domains]),
        )
        if self.rows:
            lp.addRows(
                [list(zip(row.variables, row.values, strict=True)) for row in self.rows],
                bounded([row.lower for row in self.rows]),
                bounded([row.upper for row in self.rows]),
            )
        if self.deadline < inf:
            lp.setRealParam(SCIP_LPPARAM.LPTILIM, max(self.seconds_left, 1e-3))
        try:
            lp.solve()
            solved = lp.isOptimal()
        except Exception:  # PySCIPOpt raises a plain one on numerical trouble.
            solved = False
        if not solved:
            return LpSolution(0 * self.profits, 0 * self.profits, np.zeros(len(self.rows)), None)
        values, costs, prices = map(np.array, (lp.getPrimal(), lp.getRedcost(), lp.getDual()))
        return LpSolution(values, -costs, -prices, self.worth(values))

    def _finite(self, number: float) -> float:
        return copysign(inf, number) if self.model.isInfinity(abs(number)) else number

    def worth(self, values: NDArray[np.float64]) -> float:
        """The model's objective at these values of its `variables`."""
        return self.sense * fsum((self.profits * values).tolist()) + self.model.getObjoffset()

    def solution(self, values: NDArray[np.float64]) -> Any:
        """The same values as a solution of SCIP's, in the original problem."""
        solution = self.model.createOrigSol()
        for at in np.flatnonzero(values).tolist():
            self.model.setSolVal(solution, self.variables[at], values[at])
        return solution

    def row(self, constraint: Constraint) -> LinearRow | None:
        """None unless it is a plain linear row."""
        if not is_plain_linear(constraint):
            return None
        model = self.model
        variables = map(Variable.ptr, model.getConsVars(constraint) or [])
        places, values = list(map(self._places.get, variables)), model.getConsVals(constraint) or []
        if None in places:  # The negation of a variable.
            return None
        terms: dict[Any, float] = dict(zip(places, values, strict=True))
        if len(terms) < len(places):
            terms = defaultdict(float)
            for place, value in zip(places, values, strict=True):
                terms[place] += value
        lower = self._finite(model.getLhs(constraint))
        upper = self._finite(model.getRhs(constraint))
        return LinearRow(constraint.name, list(terms), list(terms.values()), lower, upper)
