"""The thesis's test for a facet (Harris 2010, Theorem 3.4), for any number of sets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.cut import Cut, checked_cut
from cats_core.faces.dimension import integer_rank
from cats_core.hull.count_points import SortedRow, SortedSet, heights
from cats_core.hull.facets import check_size
from cats_core.knapsack import Knapsack


def meets_facet_condition(row: Knapsack, cut: Cut) -> bool:
    """Whether Theorem 3.4 shows the cut to be a facet. It misses many; see `face_dimension`.

    It asks for independent tight count vectors, one a set. Vector j uses set j partly, and has
    the slack to put the set's heaviest item in place of its heaviest used one, or its lightest
    unused item in place of its lightest. One vector has the slack for any item outside the sets.
    The theorem covers binary rows only.
    """
    cut = checked_cut(cut, len(row.weights))
    if set(row.bounds) != {1} or cut.rhs <= 0 or min(map(len, cut.sets), default=0) < 2:
        return False
    if min(cut.coefficients) < 0 or max(cut.coefficients) == 0:
        return False
    terms = sorted(zip(cut.coefficients, cut.sets, strict=True))  # The last must be positive.
    ordered = SortedRow.of(row, [members for _, members in terms], max(cut.rhs, *cut.coefficients))
    counts = _tight(ordered, [value for value, _ in terms], cut.rhs)
    sets, slack = ordered.sets, ordered.slack(counts)
    inside = {item for members in cut.sets for item in members}
    outside = [w for item, w in enumerate(row.weights) if item not in inside and w <= row.capacity]
    choices = [_exchanging(members, counts[:, at], slack) for at, members in enumerate(sets)]
    roomy = slack >= max(outside, default=0)
    return any(
        _independent(counts, [*choices[:at], choice[roomy[choice]], *choices[at + 1 :]], [])
        for at, choice in enumerate(choices)
    )


def _tight(row: SortedRow, coefficients: Sequence[int], rhs: int) -> NDArray[Any]:
    """All tight count vectors, or none if the cut is invalid."""
    check_size([members.most for members in row.sets])
    tops = heights([row])
    counts = np.column_stack([np.argwhere(tops >= 0).astype(tops.dtype), tops[tops >= 0]])
    values = counts @ np.array(coefficients, tops.dtype)
    return counts[(values == rhs) & (values.max() == rhs)]


def _exchanging(members: SortedSet, counts: NDArray[Any], slack: NDArray[Any]) -> NDArray[np.intp]:
    weights = members.weights[:-1]
    partly = np.flatnonzero((counts > 0) & (counts < members.size))
    used = counts[partly].astype(np.intp)
    gain = np.maximum(weights[-1] - weights[used - 1], weights[used] - weights[0])
    return partly[gain <= slack[partly]]


def _independent(
    counts: NDArray[Any], choices: Sequence[NDArray[np.intp]], chosen: list[int]
) -> bool:
    """Whether one more vector from each of `choices` can keep the `chosen` ones independent."""
    if integer_rank(counts[chosen]) < len(chosen):
        return False
    if not choices:
        return True
    if integer_rank(counts[np.concatenate([chosen, *choices]).astype(np.intp)]) < counts.shape[1]:
        return False
    choices = sorted(choices, key=len)
    return any(_independent(counts, choices[1:], [*chosen, int(pick)]) for pick in choices[0])
