"""Giving a cut the best coefficients on the items outside its sets, one item at a time."""

from collections.abc import Iterable
from math import gcd
from operator import mul

import numpy as np

from cats_core.cut import Cut, checked_cut, checked_sets
from cats_core.kernels.sequential_lifting import lift_in_order
from cats_core.knapsack import Knapsack, reachable_bounds
from cats_core.validity import find_violation
from cats_core.whole_numbers import WORD_LIMIT


def lift(
    row: Knapsack, cut: Cut, order: Iterable[int] | None = None, at_bound: Iterable[int] = ()
) -> Cut:
    """Lift a cut over the items of `order` (default: all outside its sets, heaviest first).

    The cut must be valid with the items `at_bound` fixed at their upper bounds; those are lifted
    down, last unless `order` places them. The others are lifted up. The result is valid for the
    whole row, and has one more set for each item that gained a coefficient.
    """
    items = len(row.weights)
    cut = checked_cut(cut, items)
    fixed = checked_sets([*cut.sets, at_bound], items)[-1]
    if order is None:
        outside = set(range(items)).difference(fixed, *cut.sets)
        order = sorted(outside, key=lambda item: (-row.weights[item], item))
    sequence = list(dict.fromkeys(checked_sets([*cut.sets, order], items)[-1] + fixed))
    if min(cut.coefficients, default=0) < 0:
        raise ValueError("only a cut without negative coefficients can be lifted")
    room = row.capacity - sum(row.weights[item] * row.bounds[item] for item in fixed)
    if room < 0:
        raise ValueError(f"the items at_bound do not fit together: they are {-room} too heavy")
    if point := find_violation(Knapsack(row.weights, room, row.bounds), cut):
        raise ValueError(f"the cut is not valid, so it cannot be lifted: {point} violates it")

    values, rhs = _lifted(row, cut, sequence, fixed)
    gained = [item for item in sequence if values[item]]
    sets = (*(members for members in cut.sets if members), *((item,) for item in gained))
    divisor = gcd(rhs, *values) or 1
    return Cut(sets, tuple(values[members[0]] // divisor for members in sets), rhs // divisor)


def _lifted(
    row: Knapsack, cut: Cut, order: list[int], fixed: tuple[int, ...]
) -> tuple[list[int], int]:
    bounds = reachable_bounds(row)
    at_bound = np.zeros(len(bounds), np.bool_)
    at_bound[list(fixed)] = True
    start = cut.item_coefficients(len(bounds))
    limit = lifting_limit(bounds)
    small = max(row.capacity, *row.weights, 0) < WORD_LIMIT
    small = small and max(cut.rhs, sum(map(mul, start, bounds)), *start, 1) <= limit
    for dtype in (np.int64, object) if small else (object,):
        weights, most, values = (np.array(x, dtype) for x in (row.weights, bounds, start))
        run, cap = (lift_in_order.py_func, 0) if dtype is object else (lift_in_order, limit)
        sequence = np.array(order, np.int64)
        rhs = run(weights, most, row.capacity, values, cut.rhs, sequence, at_bound, cap)
        if rhs >= 0:
            break
    return values.tolist(), int(rhs)


def lifting_limit(bounds: Iterable[int]) -> int:
    """Up to this rhs and these coefficients, one more step of lifting fits in 64 bits."""
    return WORD_LIMIT // (sum(bounds) + 2) ** 3
