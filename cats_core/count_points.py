"""Feasible count vectors, and those of them that may be vertices of their hull.

A *region* lists, for each row, its capacity and the same sets sorted by that row's weights.
"""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cats_core.sorted_set import SortedSet


class SortedRow(NamedTuple):
    capacity: int
    sets: Sequence[SortedSet]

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
