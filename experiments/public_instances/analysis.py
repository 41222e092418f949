"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.measures import baseline_seconds
from experiments.pairs import load, pairs_in
from experiments.plots import panels
from experiments.study import Study
from experiments.tables import Table, for_each, listing, where

HERE = Path(__file__).parent
RUNS = ("public_instances", "jooken")


def times() -> Table:
    pairs = pairs_in(HERE, *RUNS)
    arms = for_each(pairs, "arm")
    return listing(pairs, {"Instances": "group"}, {"Plain, s": baseline_seconds} | arms)


def solved() -> Table:
    def count(solves: pd.DataFrame) -> str:
        return str((solves["solved"] & solves["verified"]).sum())

    solves = pd.concat(load(HERE / run).solves for run in RUNS)
    arms = for_each(solves, "arm", count)
    size = {"Solves": where(lambda some: str(len(some)), arm="baseline")}
    return listing(solves, {"Instances": "family"}, size | arms)


def speedups() -> Figure:
    return panels(pairs_in(HERE, *RUNS), "solver", "family", "arm", height=3.6)


STUDY = Study(HERE, RUNS, (times, solved), speedups)
