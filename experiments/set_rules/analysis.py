"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.measures import facet_share, mean_cuts, node_ratio, speedup
from experiments.pairs import having, pairs_in
from experiments.plots import panels
from experiments.study import Study
from experiments.tables import Table, for_each, grid, listing, where

HERE = Path(__file__).parent


def by_rule(arm: str) -> Table:
    pairs = pairs_in(HERE, "set_rules")
    pairs = pairs[pairs["arm"].isin([arm, "placebo"])]
    families = for_each(pairs, "family", where(speedup, solver="default"))
    pooled = {
        "All": where(speedup, solver="default"),
        "All, no_cuts": where(speedup, solver="no_cuts"),
    }
    facets = {"Facets": facet_share} if arm == "cats" else {}
    return listing(pairs, {"Rule": "rule"}, families | pooled | facets)


def as_cuts() -> Table:
    return by_rule("cats")


def as_counts() -> Table:
    return by_rule("counts")


def facets_over_others() -> Table:
    matched = pd.concat(
        having(
            pairs_in(HERE, "facets_or_not", against=f"other_cuts: {rule}"),
            treatment=f"facet_cuts: {rule}",
        )
        for rule in ("lp_support", "gaps")
    )
    texts = {"Cuts in each": mean_cuts, "Speed-up": speedup, "Nodes": node_ratio}
    return listing(matched, {"Rule": "rule", "Solver": "solver"}, texts)


def facets_on_mkp50() -> Table:
    return grid(pairs_in(HERE, "facet_rates"), "Facets on", "family", "rule", facet_share)


def speedups() -> Figure:
    pairs = having(pairs_in(HERE, "set_rules"), solver="default")
    return panels(pairs, "family", "rule", "arm", height=3.8)


STUDY = Study(
    HERE,
    experiments=("set_rules", "facets_or_not", "facet_rates"),
    tables=(as_cuts, as_counts, facets_over_others, facets_on_mkp50),
    figure=speedups,
)
