"""Rules that look at the weights alone."""

from itertools import pairwise

from cats_core.knapsack import Knapsack
from cats_core.rules.context import RowContext, require_items
from cats_core.rules.splitting import heaviest_first, split_at_gaps, split_equally


def equal(context: RowContext, sets: int = 3) -> list[list[int]]:
    """Sort by weight and cut into parts of equal size."""
    return split_equally(heaviest_first(context.row), sets)


def gaps(context: RowContext, sets: int = 3) -> list[list[int]]:
    """Sort by weight and cut at the `sets` − 1 largest differences between neighbours."""
    return split_at_gaps(context.row, range(len(context.row.weights)), sets)


def clusters(context: RowContext, most_sets: int = 5) -> list[list[int]]:
    """As many sets as the weights have clusters; one set if they have none.

    Within a cluster a count nearly fixes the weight, so the count hull loses little of the row.
    Hojny and Roy (arXiv 2412.14919) study the limit, rows with few distinct weights.
    """
    require_items(most_sets, most_sets)
    return weight_clusters(context.row, most_sets)


def weight_clusters(row: Knapsack, most_sets: int) -> list[list[int]]:
    """The finest split at the largest gaps in which each gap is wider than the sets beside it."""
    items = heaviest_first(row)
    for sets in range(min(most_sets, len(items) // 2), 1, -1):
        parts = split_at_gaps(row, items, sets)
        spans = [(row.weights[part[0]], row.weights[part[-1]]) for part in parts]
        if min(map(len, parts)) > 1 and all(
            low - next_high > max(high - low, next_high - next_low)
            for (high, low), (next_high, next_low) in pairwise(spans)
        ):
            return parts
    return [items]
