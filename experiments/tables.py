"""Markdown tables of pairs."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from experiments.measures import NOTHING, gap_closed, speedup
from experiments.pairs import BARE_ROOT, having

Text = Callable[[pd.DataFrame], str]


class Table(NamedTuple):
    """The first `names` columns hold names, and the others figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = 1

    def __str__(self) -> str:
        rule = ["---" if at < self.names else "---:" for at in range(len(self.header))]
        lines = (f"| {' | '.join(row)} |\n" for row in (self.header, rule, *self.rows))
        return "".join(lines).replace("~", r"\~")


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


def for_each(pairs: pd.DataFrame, column: str, text: Text = speedup) -> dict[str, Text]:
    """For `listing`: `text` once for each value of a column, which is its title."""
    return {value: where(text, **{column: value}) for value in pairs[column].unique()}


TIME = {
    "Speed-up": where(speedup, solver="default"),
    "With no_cuts": where(speedup, solver="no_cuts"),
}
BOUND_AND_TIME = {"Gap closed": where(gap_closed, solver=BARE_ROOT)} | TIME
