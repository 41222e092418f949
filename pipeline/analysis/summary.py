"""All that the terminal, the report and MLflow say of an experiment."""

from dataclasses import dataclass

import pandas as pd

from pipeline.analysis import faults
from pipeline.analysis.cells import Cell, compare_cells
from pipeline.analysis.faults import Fault
from pipeline.analysis.pairs import paired, with_derived_columns
from pipeline.store.records import BASELINE
from pipeline.store.results import Results


@dataclass(frozen=True)
class Summary:
    results: Results
    solves: pd.DataFrame
    pairs: pd.DataFrame
    cells: list[Cell]
    contradictions: list[Fault]
    errors: list[Fault]
    unverified: list[Fault]

    @property
    def faults(self) -> dict[str, list[Fault]]:
        titled = {
            "CONTRADICTIONS, so some result is wrong": self.contradictions,
            "Errors, which the next run tries again": self.errors,
            "Solutions that are not verified": self.unverified,
        }
        return {title: found for title, found in titled.items() if found}


def summarise(results: Results, against: str = BASELINE) -> Summary:
    """`against` is the treatment that every other is compared with."""
    solves = with_derived_columns(results.solves.to_pandas())
    pairs = paired(solves, against)
    compared = solves[~solves["treatment"].isin((BASELINE, against))]
    found = (list(faults.contradictions(solves)), faults.errors(solves), faults.unverified(solves))
    return Summary(results, solves, pairs, compare_cells(compared, pairs), *found)
