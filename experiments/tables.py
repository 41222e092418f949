"""Stored runs as the write-ups quote them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from scipy import stats

from pipeline.toolkit import Comparison, compare, figure, open_summary

NOTHING = "–"
TIMED = ("default", "no_cuts")
BARE_ROOT = "bare_root"
load = cache(open_summary)


class Table(NamedTuple):
    """The first `names` columns hold names, and the others figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = 1

    def __str__(self) -> str:
        rule = ["---" if at < self.names else "---:" for at in range(len(self.header))]
        lines = (f"| {' | '.join(row)} |\n" for row in (self.header, rule, *self.rows))
        return "".join(lines).replace("~", r"\~")


class Estimate(NamedTuple):
    """With its 95 % interval."""

    value: float
    low: float
    high: float


def pairs_in(folder: Path, *runs: str, against: str = "baseline") -> pd.DataFrame:
    """Each solve beside that of `against`. `group` names its family and solver setting."""
    pairs = pd.concat([load(folder / run, against).pairs for run in runs], ignore_index=True)
    pairs = pairs[pairs["arm"] != "baseline"]
    named = pairs["family"] + ", " + pairs["solver"]
    return pairs.assign(group=pairs["family"].where(pairs["solver"] == "default", named))


def timed(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs[pairs["solver"].isin(TIMED)]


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


Text = Callable[[pd.DataFrame], str]


def grid(pairs: pd.DataFrame, corner: str, row: str, column: str, text: Text = speedup) -> Table:
    """One figure for each value of the columns `row` and `column`."""
    texts = {key: text(part) for key, part in pairs.groupby([row, column], sort=False)}
    columns = pairs[column].unique()
    rows = [
        [str(left), *(texts.get((left, top), NOTHING) for top in columns)]
        for left in pairs[row].unique()
    ]
    return Table([corner, *map(str, columns)], rows)


def listing(pairs: pd.DataFrame, keys: Mapping[str, str], texts: Mapping[str, Text]) -> Table:
    """A row for each value of the columns `keys`, which are given by title, as `texts` are."""
    rows = [
        [*map(str, names), *(text(part) for text in texts.values())]
        for names, part in pairs.groupby(list(keys.values()), sort=False)
    ]
    return Table([*keys, *texts], rows, len(keys))


def where(text: Text, **values: object) -> Text:
    """`text` of only those pairs that have these values."""

    def of_some(pairs: pd.DataFrame) -> str:
        some = having(pairs, **values)
        return text(some) if len(some) else NOTHING

    return of_some


def having(pairs: pd.DataFrame, **values: object) -> pd.DataFrame:
    return pairs[(pairs[list(values)] == list(values.values())).all(axis=1)]


def _instances(pairs: pd.DataFrame) -> pd.Series:
    return pairs["family"] + "/" + pairs["instance"]
