"""One's own analysis of the Parquet files. Takes a results folder; by default a published one."""

import sys
from pathlib import Path

import pandas as pd

from pipeline.toolkit import having, open_pairs, time_ratio

published = Path(__file__).parents[2] / "experiments/which_sets/set_rules"
folder = Path(sys.argv[1]) if sys.argv[1:] else published

# The files are plain Parquet. Are cuts with small coefficients more often facets?
cuts = pd.read_parquet(folder / "cuts.parquet").dropna(subset="facet")
largest = pd.cut(cuts["coefficients"].map(max), [0, 1, 2, 4, 8, float("inf")])
shares = cuts["facet"].astype(bool).groupby(largest, observed=True).agg(["size", "mean"])
print(shares.rename_axis("Largest coefficient").set_axis(["Cuts", "Facets"], axis=1).round(2))

# For times, let CATS set each solve beside its baseline. Do counts gain more with fewer sets?
pairs = having(open_pairs(folder), arm="counts", solver="default")
for few, part in pairs.groupby(pairs["count_variables"] <= 6):
    value, low, high = time_ratio(part)
    print(f"{'Up to' if few else 'Over'} 6 counts: {value:.2f}× ({low:.2f}–{high:.2f})")
