"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.study import Study, pairs_in
from pipeline.toolkit import Table, having, listing, measures, plots, time_ratio

HERE = Path(__file__).parent
CLASSES = {
    "diaz": "Facility location, Díaz",
    "holmberg": "Facility location, Holmberg",
    "p_median_50": "p-median, 50 points",
    "assignment_c_e": "Assignment, C and E to 200 jobs",
    "assignment_harder": "Assignment, D and 400 jobs",
    "multidimensional": "Multidimensional, 5 × 100",
    "multidimensional_easy": "Multidimensional, SAC-94",
    "multi_demand": "Multi-demand",
    "multiple_choice": "Multiple-choice",
    "multiple_knapsack": "Multiple knapsack",
    "one_row_easy": "One row, Pisinger",
    "one_row_hard": "One row, Jooken",
    "miplib": "MIPLIB 3",
}
ARMS = {"cuts_off": "No cuts", "stand_in": "Our cuts", "accelerate": "accelerate"}
ENOUGH = 50  # Percent of the root gap. It was fixed before these classes were run.


def by_class(*runs: str) -> pd.DataFrame:
    pairs = pairs_in(HERE, *runs)
    places = pairs["family"].map(list(CLASSES).index)
    return pairs.assign(kind=pairs["family"].map(CLASSES)).iloc[places.argsort(kind="stable")]


def timed() -> pd.DataFrame:
    return by_class("block_classes", "other_classes")


def speedups() -> Table:
    texts = {"Plain, s": measures.where(measures.baseline_seconds, arm="accelerate")}
    texts |= {name: measures.where(measures.speedup, arm=arm) for arm, name in ARMS.items()}
    texts["Solved"] = measures.where(measures.solved, arm="accelerate")
    return listing(timed(), {"Class": "kind"}, texts)


def beside() -> Table:
    pairs = by_class("block_classes").assign(every="Jobs in knapsacks")
    arms = {"separator": "Ours beside SCIP's", **ARMS}
    texts = {name: measures.where(measures.speedup, arm=arm) for arm, name in arms.items()}
    return listing(pairs, {"Pooled": "every"}, texts)


def root_test() -> Table:
    def outcome(pairs: pd.DataFrame) -> str:
        _, low, high = time_ratio(having(timed(), arm="stand_in", family=pairs["family"].iloc[0]))
        return "faster" if low > 1 else "slower" if high < 1 else "unclear"

    texts = {
        "Gap closed": lambda pairs: f"{pairs['gap_closed'].mean():.0f}%",
        "Seconds": lambda pairs: f"{pairs['total_seconds'].median():.2f}",
        "Foretold": lambda pairs: "gain" if pairs["gap_closed"].mean() >= ENOUGH else "none",
        "Our cuts were": outcome,
    }
    return listing(by_class("root_test"), {"Class": "kind"}, texts)


def drawing() -> Figure:
    found = Figure((8.5, 5.6))
    axes, pairs = found.subplots(), having(timed(), arm=tuple(ARMS))
    ordered = pd.concat(having(pairs, arm=arm) for arm in ("stand_in", "accelerate", "cuts_off"))
    plots.speedups(axes, ordered.replace({"arm": ARMS}), "kind", "arm")
    axes.set(xlabel="Speed-up over plain SCIP, with its 95% interval", xlim=(0.08, 600))
    plots.add_legend(found, axes)
    return found


STUDY = Study(
    HERE, ("block_classes", "other_classes", "root_test"), (speedups, beside, root_test), drawing
)
