"""Every facet of the hull of the feasible count vectors."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, repeat
from math import isqrt, lcm, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.cut import Cut, Sets, checked_sets
from cats_core.hull.count_points import SortedRow, most_counts, vertex_candidates
from cats_core.hull.double_description import add_points
from cats_core.hull.gift_wrapping import MOST_COUNT, wrap_loads, wrap_points
from cats_core.knapsack import Knapsack
from cats_core.whole_numbers import WORD_LIMIT

# By number of sets, the most cells in the grid of counts of all sets but the one of longest range.
CELL_LIMITS = {
    1: 1,
    2: 1_000_000,
    3: 25_000_000,
    4: 1_000_000,
    5: 400_000,
    6: 200_000,
    7: 40_000,
    8: 10_000,
    9: 2_000,
    10: 1_000,
}


class HullTooLargeError(ValueError):
    """Listing the facets would take too long."""


def generate_cuts(row: Knapsack, sets: Iterable[Iterable[int]]) -> list[Cut]:
    """Every facet of the count hull but `y ≥ 0`, each once, largest coefficients first.

    A set of which nothing fits gives the cut `y ≤ 0`, so the cuts and `y ≥ 0` always describe
    the hull. Raises `ValueError` for sets that overlap, leave the row or make too large a hull.
    """
    checked = checked_sets(sets, len(row.weights))
    facets = _three_binary_sets(row, checked)
    return _as_cuts(checked, _facets([row], checked) if facets is None else facets)


def joint_cuts(rows: Sequence[Knapsack], sets: Iterable[Iterable[int]]) -> list[Cut]:
    """The same for the count vectors that are feasible in each of several rows."""
    checked = checked_sets(sets, len(rows[0].weights))
    return _as_cuts(checked, _facets(rows, checked))


def check_size(most: Sequence[int]) -> int:
    """Refuse a hull whose sets count up to `most` if it is past the limits; give its cells."""
    cells = prod(count + 1 for count in sorted(most)[:-1])
    if len(most) > max(CELL_LIMITS):
        size = f"{len(most)} sets, and the limit is {max(CELL_LIMITS)}"
    elif cells > (limit := CELL_LIMITS.get(len(most), 1)):
        size = f"{cells:,} count cells, and the limit for {len(most)} sets is {limit:,}"
    else:
        return cells
    advice = "use fewer or smaller sets, or call separate() instead, which needs no hull"
    raise HullTooLargeError(f"the hull is too large: {size}; {advice}")


def hull_seconds(row: Knapsack, sets: Sets) -> float:
    """About the longest that listing takes, from what it takes at the limits."""
    most = [x.most for x in SortedRow.of(row, sets).sets if x.most]
    share = check_size(most) / max(CELL_LIMITS.get(len(most), 1), 1000)
    return share * (5 if len(most) < 4 else 20)


def _three_binary_sets(row: Knapsack, sets: Sets) -> NDArray[Any] | None:
    """The thesis's case, with no array made before the kernel; None for any other."""
    if len(sets) != 3 or row.capacity >= WORD_LIMIT or row.bounds.count(1) < len(row.bounds):
        return None
    loads: list[int] = []
    starts, most = [], []
    for members in sets:
        table = [0, *accumulate(sorted(map(row.weights.__getitem__, members)))]
        starts.append(len(loads))
        most.append(bisect_right(table, row.capacity) - 1)
        loads += table[: most[-1] + 1]
    if min(most) == 0 or max(most) > MOST_COUNT:
        return None
    check_size(most)
    return wrap_loads(np.array(loads), starts[1], starts[2], row.capacity)


def _facets(rows: Sequence[Knapsack], sets: Sets) -> NDArray[Any]:
    if not sets:
        raise ValueError("sets is empty: give at least one set")
    region = [SortedRow.of(row, sets) for row in rows]
    most = most_counts(region)
    axes = sorted((axis for axis, count in enumerate(most) if count), key=most.__getitem__)
    check_size([most[axis] for axis in axes])
    fixed = [axis for axis, count in enumerate(most) if not count]
    found = _full_hull([row.on(axes) for row in region]) if axes else np.zeros((0, 1), np.int64)
    facets = np.zeros((len(found) + len(fixed), len(sets) + 1), found.dtype)
    facets[: len(found), [*axes, -1]] = found
    facets[range(len(found), len(facets)), fixed] = 1
    return facets


def _full_hull(region: Sequence[SortedRow]) -> NDArray[Any]:
    most = most_counts(region)
    if len(most) == 1:
        return np.array([[1, most[0]]], object)
    points = vertex_candidates(region)
    if len(most) == 3 and max(most) <= MOST_COUNT:
        points = points.astype(np.int64)
        return wrap_points(points[np.lexsort(points.T[::-1])])

    # A scrambled order keeps the hulls on the way small. The result does not depend on it.
    points = points[np.argsort(np.arange(len(points)) * 0.6180339887 % 1)]
    scale = lcm(*most)
    simplex = np.zeros((len(most) + 1, len(most) + 1), object)
    simplex[range(len(most)), range(len(most))] = -1
    simplex[-1] = [*(scale // count for count in most), scale]
    limit = isqrt(WORD_LIMIT // (sum(most) + 1))  # Then a slack times a coefficient fits a word.
    facets = simplex[:0]
    if scale <= limit:
        facets = add_points(simplex.astype(np.int64), points.astype(np.int64), limit)
    if not len(facets):
        facets = add_points.py_func(simplex, points.astype(object), 0)
    return facets[facets[:, -1] > 0]


def _as_cuts(sets: Sets, facets: NDArray[Any]) -> list[Cut]:
    *coefficients, rhs = facets[np.lexsort(facets.T[::-1])[::-1]].T.tolist()
    fields = zip(repeat(sets), zip(*coefficients, strict=True), rhs, strict=False)
    # Three times as fast as calling Cut, which is much of the cost on a small row.
    return list(map(tuple.__new__, repeat(Cut), fields))
