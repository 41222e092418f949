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
    "yang": "Facility location, Yang",
    "p_median_50": "p-median, 50 points",
    "p_median_100": "p-median, 100 points",
    "assignment_small": "Assignment, small",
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


def by_arm(
    arms: dict[str, str], measure: measures.Measure = measures.speedup
) -> dict[str, measures.Measure]:
    return {name: measures.where(measure, arm=arm) for arm, name in arms.items()}


def speedups() -> Table:
    texts = {"Plain, s": measures.where(measures.baseline_seconds, arm="accelerate")}
    texts |= by_arm({"placebo": "Placebo", **ARMS})
    texts["Solved"] = measures.where(measures.solved, arm="accelerate")
    return listing(timed(), {"Class": "kind"}, texts)


def pooled() -> Table:
    pairs = by_class("block_classes")
    problems = pairs.assign(problem=pairs["kind"].str.partition(",")[0])
    arms = {"placebo": "Placebo", "separator": "Ours beside SCIP's", **ARMS}
    texts = {"Instances": lambda some: str(some["instance"].nunique()), **by_arm(arms)}
    return listing(
        pd.concat([problems, pairs.assign(problem="All")]), {"Problem": "problem"}, texts
    )


def unfinished() -> Table:
    """Times say little in a class of which plain SCIP solves under a fifth."""
    pairs = timed()
    pairs = pairs[pairs.groupby("family")["timed_out_base"].transform("mean") > 0.8]
    arms = {"placebo": "Placebo", "cuts_off": "No cuts", "stand_in": "Our cuts"}
    texts = {"Plain SCIP's gap": measures.where(measures.baseline_gap, arm="placebo")}
    return listing(pairs, {"Class": "kind"}, texts | by_arm(arms, measures.gap_ratio))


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
    found = Figure((8.5, 6.6))
    axes, pairs = found.subplots(), having(timed(), arm=tuple(ARMS))
    ordered = pd.concat(having(pairs, arm=arm) for arm in ("stand_in", "accelerate", "cuts_off"))
    plots.speedups(axes, ordered.replace({"arm": ARMS}), "kind", "arm")
    axes.set(xlabel="Speed-up over plain SCIP, with its 95% interval", xlim=(0.08, 600))
    plots.add_legend(found, axes)
    return found


STUDY = Study(
    HERE,
    ("block_classes", "other_classes", "root_test"),
    (speedups, pooled, unfinished, root_test),
    drawing,
)
