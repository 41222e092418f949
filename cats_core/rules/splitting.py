"""Ways to cut a list of items into runs, heaviest first."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from cats_core.knapsack import Knapsack
from cats_core.rules.context import require_items


def heaviest_first(row: Knapsack, items: Iterable[int] | None = None) -> list[int]:
    chosen = range(len(row.weights)) if items is None else items
    return sorted(chosen, key=lambda item: -row.weights[item])


def split_at(items: Sequence[int], borders: Iterable[int]) -> list[list[int]]:
    return [list(items[a:b]) for a, b in pairwise([0, *sorted(borders), len(items)])]


def split_equally(items: Sequence[int], sets: int) -> list[list[int]]:
    require_items(len(items), sets)
    return split_at(items, (len(items) * part // sets for part in range(1, sets)))


def split_at_gaps(row: Knapsack, items: Iterable[int], sets: int) -> list[list[int]]:
    order = heaviest_first(row, items)
    require_items(len(order), sets)
    borders = sorted(range(1, len(order)), key=lambda border: -gap(row, order, border))
    return split_at(order, borders[: sets - 1])


def gap(row: Knapsack, order: Sequence[int], border: int) -> int:
    return row.weights[order[border - 1]] - row.weights[order[border]]
