"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.plots import add_legend, dots
from experiments.study import Study
from experiments.tables import (
    BARE_ROOT,
    Table,
    facet_share,
    gap_closed,
    gap_gained,
    having,
    listing,
    mean_cuts,
    pairs_in,
    speedup,
    where,
)

HERE = Path(__file__).parent
CLASSICAL = ("cover", "extended", "lifted")
MEASURES = {
    "Gap closed": where(gap_closed, solver=BARE_ROOT),
    "Speed-up": where(speedup, solver="default"),
    "With no_cuts": where(speedup, solver="no_cuts"),
}


def over_plain() -> Table:
    pairs = pairs_in(HERE, "covers")
    pairs = pairs.assign(rule=pairs["rule"].replace("none", "placebo"))
    return listing(pairs, {"Cut": "rule"}, {"Cuts": mean_cuts, "Facets": facet_share} | MEASURES)


def over_covers() -> Table:
    pairs = pd.concat(pairs_in(HERE, "covers", against=f"cats: {rule}") for rule in CLASSICAL)
    seeded = pairs[pairs["rule"].str.startswith("seeded")].sort_values("rule", kind="stable")
    return listing(seeded, {"CATS": "rule", "Over": "rule_base"}, MEASURES)


def gaps() -> Figure:
    pairs = having(pairs_in(HERE, "covers"), arm="cats", solver=BARE_ROOT)
    drawing = Figure((8, 4))
    axes = drawing.subplots()
    dots(axes, pairs, "family", "rule", gap_gained)
    axes.set_xlabel("Root gap closed by the cuts alone, %")
    add_legend(drawing, axes)
    return drawing


STUDY = Study(HERE, ("covers",), (over_plain, over_covers), gaps)
