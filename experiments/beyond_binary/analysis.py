"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.plots import panels
from experiments.study import Study
from experiments.tables import (
    BARE_ROOT,
    Table,
    gap_closed,
    listing,
    mean_cuts,
    pairs_in,
    speedup,
    timed,
    where,
)

HERE = Path(__file__).parent
MEASURES = {
    "Cuts": where(mean_cuts, solver="default"),
    "Gap closed": where(gap_closed, solver=BARE_ROOT),
    "Speed-up": where(speedup, solver="default"),
    "With no_cuts": where(speedup, solver="no_cuts"),
}


def models() -> pd.DataFrame:
    return pairs_in(HERE, "not_binary", "miplib")


def kinds_of_model() -> Table:
    return listing(models(), {"Instances": "family", "Arm": "arm"}, MEASURES)


def several_rows() -> Table:
    pairs = pairs_in(HERE, "several_rows")
    pairs = pairs.assign(rule=pairs["rule"].replace("none", "placebo"))
    return listing(pairs, {"Instances": "family", "Cuts from": "rule"}, MEASURES)


def speedups() -> Figure:
    return panels(timed(models()), "family", "arm", "solver", height=3)


STUDY = Study(
    HERE, ("not_binary", "miplib", "several_rows"), (kinds_of_model, several_rows), speedups
)
