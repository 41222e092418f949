"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.measures import as_ratio, baseline_seconds, compare_gaps
from experiments.pairs import load, pairs_in
from experiments.plots import panels
from experiments.study import Study
from experiments.tables import Table, for_each, listing, where
from pipeline.toolkit import figure

HERE = Path(__file__).parent
RUNS = ("public_instances", "jooken")
_LEAST_FOR_AN_INTERVAL = 5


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


def gaps_left() -> Table:
    pairs = pairs_in(HERE, "public_large")
    plain = {"Plain gap": lambda some: figure(compare_gaps(some).baseline, "%")}
    arms = for_each(pairs, "arm", _gap_ratio)
    ended = {"Solved, plain → auto": where(_solved_by_each, arm="auto")}
    return listing(pairs, {"Instances": "group"}, plain | arms | ended)


def _gap_ratio(pairs: pd.DataFrame) -> str:
    gaps = compare_gaps(pairs)
    return as_ratio(gaps) if len(pairs) >= _LEAST_FOR_AN_INTERVAL else figure(gaps.ratio, "×")


def _solved_by_each(pairs: pd.DataFrame) -> str:
    return f"{pairs['solved_base'].sum()} → {pairs['solved'].sum()} of {len(pairs)}"


def speedups() -> Figure:
    return panels(pairs_in(HERE, *RUNS), "solver", "family", "arm", height=3.6)


STUDY = Study(HERE, (*RUNS, "public_large"), (times, solved, gaps_left), speedups)
