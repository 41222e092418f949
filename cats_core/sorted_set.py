"""One set of a row, lightest item first."""

from collections.abc import Iterable
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.knapsack import Knapsack
from cats_core.whole_numbers import exact_dtype


class SortedSet:
    """The least weight of a count, and its inverse, as piecewise linear functions.

    There is one piece an item, however large its bound. Items with bound 0 are left out.
    """

    def __init__(self, row: Knapsack, members: Iterable[int], dtype: Any) -> None:
        items = sorted((i for i in members if row.bounds[i]), key=row.weights.__getitem__)
        weights = [row.weights[item] for item in items]
        bounds = [row.bounds[item] for item in items]
        self.size = len(items)
        # The piece after the last item never fits, which spares both functions a special case.
        self.weights = np.array([*weights, row.capacity + 1], dtype)
        self.counts = np.array([0, *accumulate(bounds)], dtype)
        self.loads = np.array([0, *accumulate(map(mul, weights, bounds))], dtype)
        self.most = int(self.fitting(np.array([row.capacity], dtype))[0])

    def load(self, counts: NDArray[Any]) -> NDArray[Any]:
        """The weight of the lightest `counts` units, for counts up to `most`."""
        piece = np.searchsorted(self.counts, counts, side="right") - 1
        return self.loads[piece] + (counts - self.counts[piece]) * self.weights[piece]

    def fitting(self, room: NDArray[Any]) -> NDArray[Any]:
        """The most units that weigh at most `room`, for room from 0 to the capacity."""
        piece = np.searchsorted(self.loads, room, side="right") - 1
        return self.counts[piece] + (room - self.loads[piece]) // self.weights[piece]

    def all_counts(self) -> NDArray[Any]:
        return np.arange(self.most + 1).astype(self.counts.dtype)


def row_dtype(row: Knapsack, largest_coefficient: int = 1) -> Any:
    """An array type that holds every weight, count and left-hand side on this row."""
    largest = max(max(row.weights, default=0), largest_coefficient, 1)
    return exact_dtype(row.capacity + largest * (sum(row.bounds) + 1))
