"""Feasible count vectors, and those of them that may be vertices of their hull.

A *region* lists, for each row, its capacity and the same sets sorted by that row's weights.
"""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import accumulate, combinations, product
from operator import mul
from typing import Any, NamedTuple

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


def _row_dtype(row: Knapsack, largest_coefficient: int) -> Any:
    """An array type that holds every weight, count and left-hand side on this row."""
    largest = max(max(row.weights, default=0), largest_coefficient, 1)
    return exact_dtype(row.capacity + largest * (sum(row.bounds) + 1))


class SortedRow(NamedTuple):
    capacity: int
    sets: Sequence[SortedSet]

    @classmethod
    def of(cls, row: Knapsack, sets: Iterable[Iterable[int]], largest: int = 1) -> "SortedRow":
        """`largest` is the largest coefficient that counts will be multiplied by."""
        dtype = _row_dtype(row, largest)
        return cls(row.capacity, [SortedSet(row, members, dtype) for members in sets])

    def slack(self, counts: NDArray[Any]) -> Any:
        """The room that each count vector leaves at most."""
        return self.capacity - sum(x.load(counts[:, at]) for at, x in enumerate(self.sets))

    def on(self, axes: Sequence[int]) -> "SortedRow":
        return SortedRow(self.capacity, [self.sets[axis] for axis in axes])


def most_counts(region: Sequence[SortedRow]) -> list[int]:
    return [min(row.sets[axis].most for row in region) for axis in range(len(region[0].sets))]


def heights(region: Sequence[SortedRow]) -> NDArray[Any]:
    """The largest count of the last set over the grid of the others; -1 where none fits."""
    most = most_counts(region)[:-1]
    tops = []
    for capacity, (*others, last) in region:
        room = np.array(capacity, last.loads.dtype)
        for members, count in zip(others, most, strict=True):
            room = np.subtract.outer(room, members.load(members.all_counts()[: count + 1]))
        fits = room >= 0
        top = np.full(room.shape, -1, room.dtype)
        top[fits] = last.fitting(room[fits])
        tops.append(top)
    return reduce(np.minimum, tops)


def vertex_candidates(region: Sequence[SortedRow]) -> NDArray[Any]:
    """Distinct count vectors, among them every vertex of the hull."""
    most = most_counts(region)
    if len(most) == 1:
        return np.array([[0], [most[0]]], np.result_type(*(r.sets[0].loads for r in region)))
    floor = vertex_candidates([row.on(range(len(most) - 1)) for row in region])
    floor = np.column_stack([floor, np.zeros(len(floor), floor.dtype)])
    return np.concatenate([floor, _peaks(heights(region))])


def _peaks(tops: NDArray[Any]) -> NDArray[Any]:
    """The top points above the floor that lie strictly above the middle of any two neighbours."""
    padded = np.full([length + 2 for length in tops.shape], -1, tops.dtype)
    padded[(slice(1, -1),) * tops.ndim] = tops
    flat = padded.ravel()
    cells = np.flatnonzero(flat > 0)
    for step in _directions(tops.ndim) @ (np.array(padded.strides) // padded.itemsize):
        before, after = flat[cells - step], flat[cells + step]
        cells = cells[(2 * flat[cells] > before + after) | (np.minimum(before, after) < 0)]
    grid = np.column_stack(np.unravel_index(cells, padded.shape)) - 1
    return np.column_stack([grid.astype(tops.dtype), flat[cells]])


@cache
def _directions(axes: int) -> NDArray[np.int64]:
    """Steps of ±1 along up to three axes, one of each opposite pair, shortest first."""
    steps = []
    for length in range(1, 4):
        for chosen in combinations(range(axes), length):
            for signs in product((-1, 1), repeat=length - 1):
                step = np.zeros(axes, np.int64)
                step[list(chosen)] = (1, *signs)
                steps.append(step)
    return np.array(steps)
