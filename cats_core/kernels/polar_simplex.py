"""The most violated facet of a count hull, without the hull.

The simplex method writes the target as a least sum of count vectors; its duals are the facet.
Columns come from an exact knapsack solver. The basis inverse is kept as integers over the
determinant (Edmonds 1967), so the facet is exact whatever the type of the target.
"""

from math import gcd

import numpy as np

from cats_core.kernels.arrays import Array
from cats_core.kernels.compiled import helper, kernel
from cats_core.kernels.frontier import better_point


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
