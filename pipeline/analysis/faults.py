"""Solves that failed, are not verified, or contradict another."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any, NamedTuple

import pandas as pd

from pipeline.analysis.pairs import solve_name
from pipeline.instances.verification import beats
from pipeline.records import ERROR


class Fault(NamedTuple):
    solve: str
    cause: str
    solve_id: str = ""

    def __str__(self) -> str:
        return f"{self.solve}: {self.cause}"


def errors(solves: pd.DataFrame) -> list[Fault]:
    return [_fault(row, row.error) for row in solves[solves["status"] == ERROR].itertuples()]


def unverified(solves: pd.DataFrame) -> list[Fault]:
    rows = solves[solves["violation"].notna()].itertuples()
    return [_fault(row, f"the solver accepted a solution in which {row.violation}") for row in rows]


def contradictions(solves: pd.DataFrame) -> Iterator[Fault]:
    """Dual bounds that cut off a verified or known solution, and solutions past a known optimum."""
    is_better = partial(beats, sense=solves["sense"], exact=solves["exact"])
    for row in solves[is_better(solves["best"], solves["dual_bound"])].itertuples():
        claim = (
            "infeasibility" if abs(row.dual_bound) == inf else f"the bound {row.dual_bound:.12g}"
        )
        yield _fault(row, f"it claims {claim}, but a solution of {row.best:.12g} exists")
    past_known = solves["verified"] & is_better(solves["objective"], solves["known_value"])
    for row in solves[solves["known_optimal"] & past_known].itertuples():
        stated = f"the stated optimum {row.known_value:.12g}"
        yield _fault(row, f"its solution of {row.objective:.12g} beats {stated}")


def _fault(row: Any, cause: str) -> Fault:
    return Fault(solve_name(row), cause, row.solve_id)
