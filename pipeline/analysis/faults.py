"""Solves that failed, are not verified, or contradict another."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pipeline.instances.verification import objective_slack
from pipeline.store.records import ERROR


class Fault(NamedTuple):
    solve: str
    cause: str

    def __str__(self) -> str:
        return f"{self.solve}: {self.cause}"


def errors(solves: pd.DataFrame) -> list[Fault]:
    return [_fault(row, row.error) for row in solves[solves["status"] == ERROR].itertuples()]


def unverified(solves: pd.DataFrame) -> list[Fault]:
    rows = solves[solves["violation"].notna()].itertuples()
    return [_fault(row, f"SCIP accepted a solution in which {row.violation}") for row in rows]


def contradictions(solves: pd.DataFrame) -> Iterator[Fault]:
    """Dual bounds that cut off a verified or known solution, and solutions past a known optimum."""
    sense = np.where(solves["maximize"], 1.0, -1.0)
    known, own = (
        sense * solves["known_value"],
        sense * solves["objective"].where(solves["verified"]),
    )
    best = np.fmax(own, known).groupby([solves["family"], solves["instance"]]).transform("max")
    slack = objective_slack(best, solves["exact"])
    table = solves.assign(best=sense * best)
    for row in table[sense * solves["dual_bound"] < best - slack].itertuples():
        claim = (
            "infeasibility" if abs(row.dual_bound) == inf else f"the bound {row.dual_bound:.12g}"
        )
        yield _fault(row, f"it claims {claim}, but a solution of {row.best:.12g} exists")
    for row in table[solves["known_optimal"] & (own > known + slack)].itertuples():
        yield _fault(
            row,
            f"its solution of {row.objective:.12g} beats the stated optimum {row.known_value:.12g}",
        )


def _fault(row: Any, cause: str) -> Fault:
    return Fault(f"{row.instance} ({row.treatment}, {row.solver}, seed {row.seed})", cause)
