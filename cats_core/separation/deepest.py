"""The most violated cut on given sets."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import fsum, gcd, isfinite, isqrt

import numpy as np

from cats_core.compiled import Array, helper, kernel
from cats_core.cut import Cut, checked_sets
from cats_core.faces.frontier import better_point
from cats_core.knapsack import Knapsack, reachable_bounds
from cats_core.whole_numbers import WORD_LIMIT

TOLERANCE = 1e-9


def separate(row: Knapsack, sets: Iterable[Iterable[int]], point: Iterable[float]) -> Cut | None:
    """The cut of `generate_cuts(row, sets)` that `point` violates most, without listing them.

    `point` has one value an item. Violation is left-hand side over right-hand side, and the
    result is None unless it passes 1 + 1e-9.
    """
    checked = checked_sets(sets, len(row.weights))
    values = [float(value) for value in point]
    if len(values) != len(row.weights):
        raise ValueError(f"the row has {len(row.weights)} items but the point has {len(values)}")
    if not all(map(isfinite, values)):
        raise ValueError("the point must be finite")
    counts = [fsum(values[item] for item in members) for members in checked]
    bounds = reachable_bounds(row)
    fitting = [[item for item in members if bounds[item]] for members in checked]
    for axis, members in enumerate(fitting):
        if not members and counts[axis] > TOLERANCE:
            return Cut(checked, tuple(int(other == axis) for other in range(len(checked))), 0)

    axes = [axis for axis, members in enumerate(fitting) if members]
    if not axes:
        return None
    items = [item for axis in axes for item in fitting[axis]]
    *found, rhs = _deepest(
        Knapsack([row.weights[i] for i in items], row.capacity, [bounds[i] for i in items]),
        [place for place, axis in enumerate(axes) for _ in fitting[axis]],
        [max(counts[axis], 0.0) for axis in axes],
    )
    by_axis = dict(zip(axes, found, strict=True))
    coefficients = tuple(by_axis.get(axis, 0) for axis in range(len(checked)))
    ratio = fsum(value / rhs * count for value, count in zip(coefficients, counts, strict=True))
    return Cut(checked, coefficients, rhs) if ratio > 1 + TOLERANCE else None


def _deepest(row: Knapsack, labels: Sequence[int], counts: Sequence[float]) -> list[int]:
    sets, k, units = np.array(labels, np.int64), len(counts), sum(row.bounds) + 2
    # Up to this entry of the basis inverse, a pivot and its knapsack problem fit in 64 bits.
    if limit := min(isqrt(WORD_LIMIT // units), WORD_LIMIT // (k * units * (2 * row.capacity + 1))):
        weights, bounds, target = map(np.array, (row.weights, row.bounds, counts))
        target += 1e-11 * (1 + target) * (1 + np.sqrt(np.arange(2, k + 2) * np.pi) % 1)  # No ties.
        if len(facet := deepest_facet(weights, bounds, row.capacity, sets, target, limit)):
            return list(facet.tolist())
    # Powers of a tiny number order tied ratios lexicographically, which rules out cycling.
    tiny = Fraction(1, 2**80 * (len(counts) * sum(row.bounds)) ** len(counts))
    exact = [Fraction(count) + tiny ** (axis + 1) for axis, count in enumerate(counts)]
    weights, bounds, target = (np.array(x, object) for x in (row.weights, row.bounds, exact))
    return list(deepest_facet.py_func(weights, bounds, row.capacity, sets, target, 0).tolist())


@helper
def _pivot(inverse: Array, determinant: int, column: Array, target: Array) -> tuple[int, int]:
    """Bring `column` into the basis. Returns its place and the new determinant."""
    k = len(column)
    direction = np.zeros(k, dtype=inverse.dtype)
    leaving, least = -1, target[0]
    for place in range(k):
        level = target[0] * 0
        for axis in range(k):
            direction[place] += inverse[place, axis] * column[axis]
            level += inverse[place, axis] * target[axis]
        if direction[place] > 0 and (leaving < 0 or level / direction[place] < least):
            leaving, least = place, level / direction[place]
    for place in range(k):
        if place != leaving:
            for axis in range(k):
                scaled = direction[leaving] * inverse[place, axis]
                scaled -= direction[place] * inverse[leaving, axis]
                inverse[place, axis] = scaled // determinant
    return leaving, direction[leaving]


@kernel
def deepest_facet(
    weights: Array, bounds: Array, capacity: int, sets: Array, target: Array, limit: int
) -> Array:
    """The facet (α, β) with the greatest α · target / β, where item i is in set `sets[i]`.

    Every item must fit and every set have an item. The target is positive and in general
    position. If `limit` is positive, the result is empty once a number passes it or the
    method stalls.
    """
    k = len(target)
    inverse = np.zeros((k, k), dtype=weights.dtype)
    for axis in range(k):
        inverse[axis, axis] = 1
    determinant = 1
    is_point = np.ones(k, np.bool_)  # Otherwise the column is the surplus of one count.
    facet = np.zeros(k + 1, dtype=weights.dtype)
    values = np.zeros(len(weights), dtype=weights.dtype)
    column = np.zeros(k, dtype=weights.dtype)
    pivots = 0
    while True:
        facet[k] = divisor = determinant
        largest = determinant
        for axis in range(k):
            facet[axis] = column[axis] = 0
            for place in range(k):
                largest = max(largest, abs(inverse[place, axis]))
                if is_point[place]:
                    facet[axis] += inverse[place, axis]
            divisor = gcd(divisor, facet[axis])
        if limit and (largest > limit or pivots > 200 * k):
            return facet[:0]
        negative = -1
        for axis in range(k + 1):
            facet[axis] //= divisor
            if facet[axis] < 0:
                negative = axis

        if negative >= 0:
            column[negative] = -1
        else:
            for item in range(len(weights)):
                values[item] = facet[sets[item]]
            point = better_point(weights, values, bounds, capacity, facet[k])
            found = False
            for item in range(len(weights)):
                column[sets[item]] += point[item]
                found |= point[item] > 0
            if not found:
                return facet
        place, determinant = _pivot(inverse, determinant, column, target)
        is_point[place] = negative < 0
        pivots += 1
