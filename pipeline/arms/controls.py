"""Arms that add nothing."""

from pyscipopt import Model

from pipeline.solver import shift_seed


def baseline(model: Model) -> None:
    """SCIP as it is."""


def placebo(model: Model) -> None:
    """SCIP with another random seed, which shows what noise alone does."""
    shift_seed(model, 1_000_003)
