"""The figures of a set of pairs, as numbers and as the write-ups quote them."""

from typing import NamedTuple

import pandas as pd
from scipy import stats

from pipeline.toolkit import Comparison, compare, figure

NOTHING = "–"


class Estimate(NamedTuple):
    """With its 95 % interval."""

    value: float
    low: float
    high: float


def compare_times(pairs: pd.DataFrame) -> Comparison:
    return compare(pairs["seconds_base"], pairs["seconds"], _instances(pairs), shift=1)


def time_ratio(pairs: pd.DataFrame) -> Estimate:
    time = compare_times(pairs)
    return Estimate(time.ratio, time.low or time.ratio, time.high or time.ratio)


def mean_of(pairs: pd.DataFrame, values: pd.Series) -> Estimate:
    """Over instances, with Student's interval."""
    means = values.groupby(_instances(pairs)).mean().dropna()
    reach = stats.t.ppf(0.975, len(means) - 1) * means.sem()
    return Estimate(means.mean(), means.mean() - reach, means.mean() + reach)


def gap_gained(pairs: pd.DataFrame) -> Estimate:
    """The percent of the root gap that the arm closes beyond what it is compared with."""
    return mean_of(pairs, pairs["gap_closed"] - pairs["gap_closed_base"])


def as_ratio(comparison: Comparison) -> str:
    return f"{figure(comparison.ratio)}× ({figure(comparison.low)}–{figure(comparison.high)})"


def speedup(pairs: pd.DataFrame) -> str:
    """`≥` if only the baseline ever timed out, `≤` if only the arm did, and `~` if both did."""
    own, other = pairs["timed_out"].any(), pairs["timed_out_base"].any()
    return ("", "≤", "≥", "~")[own + 2 * other] + as_ratio(compare_times(pairs))


def node_ratio(pairs: pd.DataFrame) -> str:
    """The arm over the baseline, so below 1 is fewer."""
    return as_ratio(compare(pairs["nodes"], pairs["nodes_base"], _instances(pairs), shift=100))


def compare_gaps(pairs: pd.DataFrame) -> Comparison:
    """The percent between solution and bound at the end, shifted by the usual gap limit."""
    return compare(pairs["gap_base"], pairs["gap"], _instances(pairs), shift=0.01)


def gap_closed(pairs: pd.DataFrame) -> str:
    value, low, high = (f"{x:z.1f}".replace("-", "−") for x in gap_gained(pairs))
    return f"{value}% ({low} to {high})"


def baseline_seconds(pairs: pd.DataFrame) -> str:
    return figure(compare_times(pairs).baseline)


def mean_cuts(pairs: pd.DataFrame) -> str:
    return figure(pairs["cuts"].mean())


def facet_share(pairs: pd.DataFrame) -> str:
    examined = pairs["cuts_examined"].sum()
    return f"{pairs['facets'].sum() / examined:.0%}" if examined else NOTHING


def _instances(pairs: pd.DataFrame) -> pd.Series:
    return pairs["family"] + "/" + pairs["instance"]
