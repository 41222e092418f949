"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.measures import baseline_seconds, mean_cuts
from experiments.pairs import pairs_in, timed
from experiments.plots import panels
from experiments.study import Study
from experiments.tables import BOUND_AND_TIME, TIME, Table, listing, where

HERE = Path(__file__).parent
MEASURES = {"Cuts": where(mean_cuts, solver="default")} | BOUND_AND_TIME


def models() -> pd.DataFrame:
    return pairs_in(HERE, "not_binary", "miplib")


def kinds_of_model() -> Table:
    return listing(models(), {"Instances": "family", "Arm": "arm"}, MEASURES)


def continuous_items() -> Table:
    plain = {"Plain, s": where(baseline_seconds, solver="default")}
    pairs = pairs_in(HERE, "continuous")
    return listing(pairs, {"Instances": "family", "Arm": "arm"}, plain | TIME)


def several_rows() -> Table:
    pairs = pairs_in(HERE, "several_rows")
    return listing(pairs, {"Instances": "family", "Cuts from": "rule"}, MEASURES)


def speedups() -> Figure:
    return panels(timed(models()), "family", "arm", "solver", height=3)


STUDY = Study(
    HERE,
    ("not_binary", "miplib", "continuous", "several_rows"),
    (kinds_of_model, continuous_items, several_rows),
    speedups,
)
