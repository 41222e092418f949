"""A violated inequality on any number of sets, by column generation in floats (Boyd 1993).

The simplex method covers the point with the fewest feasible points, and its prices are the cut.
Floats only steer: the cut is in whole numbers, and an exact knapsack search has found it valid.
"""

from math import gcd

import numpy as np

from cats_core.compiled import Array, float_helper, float_kernel
from cats_core.faces.frontier import search_frontier

INSIDE, FOUND, UNDECIDED = range(3)
_INSIDE = 1 + 2e-6  # A point that this many feasible ones cover counts as within the hull.
_FIRST_SCALE, _LAST_SCALE, _LARGEST_FACET = 2**8, 2**24, 20_000


@float_helper
def _pivot(inverse: Array, levels: Array, column: Array) -> tuple[int, float]:
    """Bring `column` into the basis. Gives its place, or −1, and the pivot."""
    k, leaving, least = len(levels), -1, np.inf
    direction = np.zeros(k)
    for place in range(k):
        for axis in range(k):
            direction[place] += inverse[place, axis] * column[axis]
        if direction[place] > 1e-9 and levels[place] / direction[place] < least:
            leaving, least = place, levels[place] / direction[place]
    for axis in range(k if leaving >= 0 else 0):
        inverse[leaving, axis] /= direction[leaving]
    for place in range(k if leaving >= 0 else 0):
        if place != leaving and direction[place] != 0:
            levels[place] = max(levels[place] - least * direction[place], 0.0)
            for axis in range(k):
                inverse[place, axis] -= direction[place] * inverse[leaving, axis]
    levels[leaving] = least
    return leaving, direction[leaving]


@float_helper
def _as_facet(prices: Array, determinant: float, cut: Array) -> bool:
    """Whether the prices are fractions with a small denominator; `cut` then holds them."""
    divisor = cut[-1] = int(np.rint(min(determinant, 1e12)))
    for axis in range(len(prices)):
        cut[axis] = int(np.rint(prices[axis] * cut[-1]))
        if abs(cut[axis] - prices[axis] * cut[-1]) > 1e-4:
            return False
        divisor = gcd(divisor, cut[axis])
    for axis in range(len(cut)):
        cut[axis] //= max(divisor, 1)
    return 0 < cut[-1] <= _LARGEST_FACET


@float_kernel
def violated_cut(
    weights: Array, bounds: Array, capacity: int, sets: Array, counts: Array
) -> tuple[int, Array]:
    """The outcome, and if it is FOUND, a coefficient for each set and then the right-hand side.

    Item i is in `sets[i]` and fits `bounds[i]` ≥ 1 times. `counts` has the point's sum on each set.
    The cut is the most violated facet, or where that has large numbers, its rounding down.
    """
    k, cut, values = len(counts), np.zeros(len(counts) + 1, np.int64), np.zeros(len(sets), np.int64)
    inverse, levels, prices, column = np.zeros((k, k)), np.zeros(k), np.zeros(k), np.zeros(k)
    is_point, determinant, scale = np.ones(k, np.bool_), 1.0, _FIRST_SCALE
    for axis in range(k):  # Nudged, so that the ratio test meets no tie.
        inverse[axis, axis] = 1
        levels[axis] = counts[axis] + 1e-9 * (1 + np.sqrt((axis + 2) * np.pi) % 1)
    for _ in range(200 + 40 * k * k):
        cover, negative = 0.0, 0
        for axis in range(k):
            prices[axis] = column[axis] = 0
        for place in range(k):
            for axis in range(k if is_point[place] else 0):
                prices[axis] += inverse[place, axis]
            cover += levels[place] * is_point[place]
        if cover <= _INSIDE:
            return INSIDE, cut
        for axis in range(k):
            negative = axis if prices[axis] < prices[negative] else negative
        is_surplus = prices[negative] < -1e-9
        if is_surplus:
            column[negative] = -1
        else:
            is_facet, worth, left, found = _as_facet(prices, determinant, cut), 0.0, 0.0, False
            for axis in range(k):
                cut[axis] = cut[axis] if is_facet else int(max(prices[axis], 0.0) * scale)
                left += cut[axis] * counts[axis]
            cut[k] = cut[k] if is_facet else scale
            for item in range(len(sets)):
                values[item] = cut[sets[item]]
                worth += float(values[item]) * bounds[item]
            if (worth + cut[k] + 1) * (2.0 * capacity + 1) > 2.0**62:
                break
            point = search_frontier(weights, values, bounds, capacity, cut[k])
            for item in range(len(sets)):
                column[sets[item]] += point[item]
                found |= point[item] > 0
            if not found and left / cut[k] - 1 > (cover - 1) / 2:
                return FOUND, cut
            if not found and (is_facet or scale >= _LAST_SCALE):
                return INSIDE if cover < 1 + 9e-6 else UNDECIDED, cut
            if not found:
                scale *= 4
                continue
        place, pivot = _pivot(inverse, levels, column)
        if place < 0:
            break
        is_point[place], determinant = not is_surplus, determinant * pivot
    return UNDECIDED, cut
