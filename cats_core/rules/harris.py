"""The rule of the thesis's experiment."""

from math import ceil, floor

from cats_core.rules.context import RowContext, require_items
from cats_core.rules.splitting import gap, heaviest_first, split_at


def thesis(
    context: RowContext,
    sets: int = 3,
    drop: float = 0.2,
    smallest: float = 0.15,
    largest: float = 0.3,
) -> list[list[int]]:
    """Drop the items of most negative reduced cost, then cut at weight gaps (Harris 2010, ch. 4).

    From the heavy end, each set ends at the largest gap that leaves it between `smallest` and
    `largest` of the row; the last takes the rest. The shares are for three sets and scale by
    3 / `sets`. On a row too short for them, every set still gets an item.
    """
    row, items = context.row, len(context.row.weights)
    require_items(items, sets)
    if not 0 <= drop < 1:
        raise ValueError(f"drop must be at least 0 and below 1, not {drop}")
    if not 0 <= smallest <= largest <= 1:
        raise ValueError(f"smallest ({smallest}) and largest ({largest}) must rise from 0 to 1")
    by_cost = sorted(range(items), key=context.reduced_costs.__getitem__)
    order = heaviest_first(row, by_cost[min(floor(drop * items + 1e-9), items - sets) :])
    least = max(1, min(ceil(smallest * items * 3 / sets - 1e-9), len(order) // sets))
    most = max(least, floor(largest * items * 3 / sets + 1e-9))
    borders = [0]
    for to_come in range(sets - 1, 0, -1):
        last = min(borders[-1] + most, len(order) - to_come * least)
        borders.append(max(range(borders[-1] + least, last + 1), key=lambda b: gap(row, order, b)))
    return split_at(order, borders[1:])
