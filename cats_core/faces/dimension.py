"""The exact dimension of the face that a cut defines."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.cut import Cut, checked_cut, group_by_coefficient
from cats_core.faces.tight_counts import tight_counts
from cats_core.hull.count_points import SortedRow, SortedSet
from cats_core.knapsack import Knapsack
from cats_core.whole_numbers import exact_dtype


def face_dimension(row: Knapsack, cut: Cut) -> int:
    """The dimension of the row's feasible points that meet a valid cut with equality.

    It is `row.dimension - 1` for a facet and -1 if no point is tight. The face's directions are
    the differences between the lightest points of the tight count vectors, the exchanges within
    a set that their slack allows, and the items of coefficient 0 that fit in that slack.
    Raises `ValueError` if the cut is not valid.
    """
    cut = checked_cut(cut, len(row.weights))
    by_item = cut.item_coefficients(len(row.weights))
    # An item of negative coefficient is 0 at every tight point: without it the point would violate.
    merged = group_by_coefficient([max(value, 0) for value in by_item], cut.rhs)
    ordered = SortedRow.of(row, merged.sets or [()], max([abs(cut.rhs), *merged.coefficients]))
    terms = zip(ordered.sets, merged.coefficients or [1], strict=True)
    sets, coefficients = zip(*sorted(terms, key=lambda term: term[0].most), strict=True)
    counts = tight_counts(sets, coefficients, cut.rhs, row.capacity)
    if not len(counts):
        return -1

    slack = SortedRow(row.capacity, sets).slack(counts)
    most_slack = int(slack.max())
    dimension = sum(
        coefficient == 0 and bound > 0 and weight <= most_slack
        for coefficient, bound, weight in zip(by_item, row.bounds, row.weights, strict=True)
    )
    columns = []
    for at, members in enumerate(sets):
        borders = _group_borders(members, counts[:, at], slack)
        dimension += members.size - (len(borders) - 1)
        columns.append(np.minimum.outer(counts[:, at], members.counts[borders[1:]]))
    points = np.concatenate(columns, axis=1)
    return dimension + integer_rank(points - points[0])


def _group_borders(
    members: SortedSet, counts: NDArray[Any], slack: NDArray[Any]
) -> NDArray[np.intp]:
    """Where the set splits into runs of items that exchanges do not connect; 0 and its size too.

    At each point, the heaviest used item can give way to a range of unused ones, and the
    lightest unused one can replace a range of used ones. Together they join one run.
    """
    partly = (counts > 0) & (counts < members.counts[-1])
    counts, slack, weights = counts[partly], slack[partly], members.weights[:-1]
    heaviest_used = np.searchsorted(members.counts, counts, side="left") - 1
    lightest_unused = np.searchsorted(members.counts, counts, side="right") - 1
    first = np.searchsorted(weights, weights[lightest_unused] - slack, side="left")
    last = np.searchsorted(weights, weights[heaviest_used] + slack, side="right") - 1
    joins = first < last
    open_runs = np.zeros(members.size + 2, np.int64)
    np.add.at(open_runs, first[joins] + 1, 1)
    np.add.at(open_runs, last[joins] + 1, -1)
    return np.flatnonzero(open_runs.cumsum()[:-1] == 0)


def integer_rank(matrix: NDArray[Any]) -> int:
    """By Bareiss's fraction-free elimination, on the smaller Gram matrix."""
    matrix = matrix[:, (matrix != 0).any(axis=0)]
    if not matrix.size:
        return 0
    matrix = matrix.astype(exact_dtype(int(abs(matrix).max()) ** 2 * max(matrix.shape)))
    gram = (matrix.T @ matrix if len(matrix) > len(matrix.T) else matrix @ matrix.T).astype(object)
    rank, previous = 0, 1
    while len(gram):
        pivot, rest = gram[0, 0], gram[1:, 1:]
        if pivot:  # In a Gram matrix, a zero on the diagonal means a row of zeros.
            rest = (pivot * rest - np.outer(gram[1:, 0], gram[0, 1:])) // previous
            rank, previous = rank + 1, pivot
        gram = rest
    return rank
