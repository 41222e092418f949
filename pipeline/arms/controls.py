"""Arms that add nothing."""

from pyscipopt import Model


def baseline(model: Model) -> None:
    """SCIP as it is."""


def placebo(model: Model) -> None:
    """SCIP with another random seed, which shows what noise alone does."""
    shift = "randomization/randomseedshift"
    model.setParam(shift, (model.getParam(shift) + 1_000_003) % 2**31)
