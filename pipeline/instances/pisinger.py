"""The classes of Pisinger, "Where are the hard knapsack problems?" (2005)."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from pipeline.instances.families import Integers, at_least, filled, uniform_weights
from pipeline.instances.instance import Instance

# The profits, from the weights w and their range R.
_PROFITS: dict[str, Callable[[Integers, int, Generator], Integers]] = {
    "uncorrelated": lambda w, r, generator: generator.integers(1, r + 1, len(w)),
    "weakly_correlated": lambda w, r, generator: generator.integers(
        np.maximum(w - r // 10, 1), w + r // 10 + 1
    ),
    "strongly_correlated": lambda w, r, _: w + r // 10,
    "inversely_correlated": lambda w, r, _: w,
    "subset_sum": lambda w, r, _: w,
    "spanner": lambda w, r, _: w + r // 10,
    "multiple_strongly_correlated": lambda w, r, _: w + np.where(w % 6, 2 * r // 10, 3 * r // 10),
    "profit_ceiling": lambda w, r, _: 3 * -(-w // 3),
    "circle": lambda w, r, _: (2 / 3 * np.sqrt(4.0 * r**2 - (w - 2.0 * r) ** 2)).astype(np.int64),
}


def pisinger(
    generator: Generator,
    kind: str,
    items: int,
    rows: int,
    tightness: float,
    min_weight: int,
    max_weight: int,
) -> Instance:
    """With several rows, a profit follows from the item's mean weight.

    A spanner's items are multiples, up to 10, of two small strongly correlated ones.
    """
    if kind not in _PROFITS:
        raise ValueError(f"kind must be one of {', '.join(_PROFITS)}, not {kind!r}")
    at_least(2, items=items)
    weights = uniform_weights(generator, rows, items, min_weight, max_weight)
    profits = _PROFITS[kind](weights.sum(axis=0) // rows, max_weight, generator)
    if kind == "inversely_correlated":
        weights += max_weight // 10
    if kind == "spanner":
        picks, multiples = generator.integers(2, size=items), generator.integers(1, 11, items)
        profits, weights = (multiples * -(-x[..., picks] // 5) for x in (profits, weights))
    return filled(profits, weights, tightness)
