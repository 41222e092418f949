"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.measures import facet_share, gap_gained, mean_cuts
from experiments.pairs import BARE_ROOT, having, pairs_in
from experiments.plots import dots, side_by_side
from experiments.study import Study
from experiments.tables import BOUND_AND_TIME, Table, listing

HERE = Path(__file__).parent
CLASSICAL = ("cover", "extended", "lifted")


def over_plain() -> Table:
    pairs = pairs_in(HERE, "covers")
    return listing(
        pairs, {"Cut": "rule"}, {"Cuts": mean_cuts, "Facets": facet_share} | BOUND_AND_TIME
    )


def over_covers() -> Table:
    pairs = pd.concat(pairs_in(HERE, "covers", against=f"cats: {rule}") for rule in CLASSICAL)
    seeded = pairs[pairs["rule"].str.startswith("seeded")].sort_values("rule", kind="stable")
    return listing(seeded, {"CATS": "rule", "Over": "rule_base"}, BOUND_AND_TIME)


def gaps() -> Figure:
    pairs = having(pairs_in(HERE, "covers"), arm="cats", solver=BARE_ROOT)
    drawing = Figure((9, 2.6))
    for axes, part in side_by_side(drawing, pairs, "family"):
        dots(axes, part, "rule", "arm", gap_gained)
        axes.set_xlim(left=0)
    drawing.supxlabel("Root gap closed by the cuts alone, %", size=9)
    return drawing


STUDY = Study(HERE, ("covers",), (over_plain, over_covers), gaps)
