"""Giving a cut the best coefficients on the items outside its sets, one item at a time."""

from collections.abc import Iterable
from functools import lru_cache
from math import gcd

import numpy as np

from cats_core.compiled import Array, helper, kernel
from cats_core.cut import Cut, checked_cut, checked_sets
from cats_core.faces.frontier import with_item
from cats_core.faces.validity import find_violation
from cats_core.knapsack import Knapsack, reachable_bounds
from cats_core.whole_numbers import WORD_LIMIT, exact_dtype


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

    start, is_fixed = np.array(cut.item_coefficients(items), object), np.isin(range(items), fixed)
    values, rhs = lifted(row, start, cut.rhs, np.array(sequence, np.int64), is_fixed)
    gained = [item for item in sequence if values[item]]
    sets = (*(members for members in cut.sets if members), *((item,) for item in gained))
    return Cut(sets, tuple(int(values[members[0]]) for members in sets), rhs)


@lru_cache(maxsize=4096)
def row_arrays(row: Knapsack) -> tuple[Array, Array, int]:
    """The weights, the bounds that can be reached, and a limit on the rhs.

    Up to that, one more step of lifting fits in 64 bits.
    """
    bounds, weights = reachable_bounds(row), [min(x, row.capacity + 1) for x in row.weights]
    dtype = exact_dtype((row.capacity + 1) * (sum(bounds) + 2))
    return np.array(weights, dtype), np.array(bounds, dtype), WORD_LIMIT // (sum(bounds) + 2) ** 3


def lifted(
    row: Knapsack, start: Array, rhs: int, order: Array, at_bound: Array
) -> tuple[Array, int]:
    """`lift` without its checks, from and to a coefficient for each item. The result is coprime."""
    weights, bounds, limit = row_arrays(row)
    side = -1
    if weights.dtype != object and start.max(initial=0) <= max(rhs, 1) <= limit:
        values = start.astype(np.int64)
        side = _lift_in_order(weights, bounds, row.capacity, values, rhs, order, at_bound, limit)
    if side < 0:
        weights, bounds, values = (array.astype(object) for array in (weights, bounds, start))
        side = _lift_in_order.py_func(
            weights, bounds, row.capacity, values, rhs, order, at_bound, 0
        )
    divisor = gcd(side, *values.tolist()) or 1
    return values // divisor, side // divisor


@helper
def _with_units(frontier: Array, weight: int, value: int, bound: int, capacity: int) -> Array:
    units = 1
    while bound and value > 0:
        units = min(units, bound)
        frontier = with_item(frontier, units * weight, units * value, capacity)
        bound -= units
        units *= 2
    return frontier


@helper
def _up(frontier: Array, weight: int, bound: int, room: int, rhs: int) -> tuple[int, int]:
    """The largest coefficient of an item fixed at 0: the least (rhs − value) / units."""
    top, units = rhs, 1
    for state in range(len(frontier)):
        free = room - frontier[state, 0]
        if free < weight or bound == 0:
            break
        most = min(bound, free // weight) if weight else bound
        if (rhs - frontier[state, 1]) * units < top * most:
            top, units = rhs - frontier[state, 1], most
    return top, units


@helper
def _down(frontier: Array, weight: int, bound: int, room: int, rhs: int) -> tuple[int, int]:
    """The least coefficient of an item fixed at its bound: the greatest (value − rhs) / units."""
    top, units = 0, 1
    for state in range(len(frontier)):
        excess = frontier[state, 0] - room
        if excess > weight * bound:
            break
        if excess > 0:
            least = (excess + weight - 1) // weight
            if (frontier[state, 1] - rhs) * units > top * least:
                top, units = frontier[state, 1] - rhs, least
    return top, units


@kernel
def _lift_in_order(
    weights: Array,
    bounds: Array,
    capacity: int,
    values: Array,
    rhs: int,
    order: Array,
    at_bound: Array,
    limit: int,
) -> int:
    """Lift the items of `order` into `values`, where they start at 0; return the new rhs.

    Items marked `at_bound` start fixed at their bound, the others at 0. An item that does not fit
    beside the fixed ones waits for a second pass. If `limit` is positive and the rhs passes it,
    the result is -1.
    """
    room = capacity
    frontier = np.zeros((1, 3), dtype=weights.dtype)
    for item in range(len(weights)):
        frontier = _with_units(frontier, weights[item], values[item], bounds[item], capacity)
        if at_bound[item]:
            room -= weights[item] * bounds[item]
    done = np.zeros(len(weights), np.bool_)
    for step in range(2 * len(order)):
        item = order[step % len(order)]
        weight, bound = weights[item], bounds[item]
        if done[item] or (step < len(order) and weight > room and not at_bound[item]):
            continue
        done[item] = True
        if at_bound[item]:
            top, units = _down(frontier, weight, bound, room, rhs)
        else:
            top, units = _up(frontier, weight, bound, room, rhs)
        divisor = gcd(top, units)
        top, units = top // divisor, units // divisor
        if units > 1:  # A general integer's coefficient may be a fraction: scale the rest.
            rhs *= units
            for other in range(len(values)):
                values[other] *= units
            for state in range(len(frontier)):
                frontier[state, 1] *= units
        values[item] = top
        if at_bound[item]:
            rhs += top * bound
            room += weight * bound
        if 0 < limit < rhs:
            return -1
        frontier = _with_units(frontier, weight, top, bound, capacity)
    return rhs
