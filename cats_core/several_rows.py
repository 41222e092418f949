"""Putting several knapsack rows on one list of items, and adding them up."""

from collections.abc import Sequence

from cats_core.knapsack import Knapsack
from cats_core.relaxation import Item, Relaxation


def on_shared_items(parts: Sequence[Relaxation]) -> list[Relaxation]:
    """The same rows over all their items. A variable and its complement are two items."""
    bounds: dict[Item, int] = {}
    for part in parts:
        for item, bound in zip(part.items, part.row.bounds, strict=True):
            bounds[item] = min(bound, bounds.get(item, bound))
    shared = []
    for row, items, scale in parts:
        weights = dict(zip(items, row.weights, strict=True))
        padded = Knapsack([weights.get(item, 0) for item in bounds], row.capacity, bounds.values())
        shared.append(Relaxation(padded, tuple(bounds), scale))
    return shared


def aggregate(shared: Sequence[Relaxation], prices: Sequence[float]) -> Relaxation:
    """The rows added with whole multipliers in about the ratio of `prices` (Glover's surrogate).

    A price is for the row as the model wrote it. If all are 0, the rows count equally.
    """
    shares = [max(price, 0) / part.scale for price, part in zip(prices, shared, strict=True)]
    multipliers = [round(1000 * share / max(shares)) if max(shares) else 1 for share in shares]
    columns = zip(*((*part.row.weights, part.row.capacity) for part in shared), strict=True)
    *weights, capacity = (
        sum(multiplier * entry for multiplier, entry in zip(multipliers, column, strict=True))
        for column in columns
    )
    return Relaxation(Knapsack(weights, capacity, shared[0].row.bounds), shared[0].items, 1.0)
