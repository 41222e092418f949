"""A good solution of a binary problem with few rows, before the solver begins.

The LP's prices make each item more or less likely to be in a good solution. The items are dealt
into two halves, the likeliest choices of each half are listed, and the lists are joined on profit,
so N + N partial solutions stand for N² whole ones. Each round lists more than the last.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cats_core.compiled import Array, kernel

Floats = NDArray[np.float64]
_LIST_SIZES = (2**8, 2**10, 2**12, 2**14, 2**16)
_CORE = 80
_CHECKS = 20_000_000  # Pairs times rows, in one round.


@dataclass(frozen=True)
class Packing:
    """Maximise `profits · x` with `weights @ x ≤ capacities`; `prices` are the rows' LP duals."""

    profits: Floats
    weights: Floats
    capacities: Floats
    prices: Floats

    @cached_property
    def reduced_costs(self) -> Floats:
        return self.profits - self.prices @ self.weights

    @cached_property
    def bound(self) -> float:
        return float(self.prices @ self.capacities + np.maximum(self.reduced_costs, 0).sum())


def search_start(problem: Packing, good_enough: float) -> Floats | None:
    """The best feasible point found. The search ends early at a profit of `good_enough`."""
    return [*better_starts(problem, good_enough)][-1]


def better_starts(problem: Packing, good_enough: float) -> Iterator[Floats | None]:
    """The best point after each step of that search."""
    best, generator = _greedy(problem), np.random.default_rng(0)
    yield best
    for size in _LIST_SIZES:
        worth = (
            problem.bound - abs(problem.profits).mean() if best is None else problem.profits @ best
        )
        if best is not None and worth >= min(good_enough, problem.bound - 1e-9):
            break
        odds = _log_odds(problem, temperature=max(problem.bound - float(worth), 1e-9) / 6)
        yield (best := _join(problem, odds, size, best))
        if _entropy(odds) > 2 * np.log(size):
            # The likeliest choices are then far from the typical ones: also look around a draw.
            yield (best := _join(problem, odds + generator.logistic(size=len(odds)), size, best))
        if size**2 >= 2 ** (len(odds) + 1):  # The lists held every subset.
            break


def _greedy(problem: Packing) -> Floats | None:
    point = (problem.weights.sum(axis=0) < 0).astype(float)
    room = problem.capacities - problem.weights @ point
    if (room < 0).any():
        return None
    signs = 1 - 2 * point
    for item in np.argsort(-signs * problem.reduced_costs, kind="stable"):
        column = signs[item] * problem.weights[:, item]
        if signs[item] * problem.profits[item] > 0 and (column <= room).all():
            point[item] += signs[item]
            room -= column
    return point


def _log_odds(problem: Packing, temperature: float) -> Floats:
    """Reduced costs over the temperature, tilted so that the expected weight fills the rows."""
    sizes = problem.prices @ problem.weights
    unit = abs(sizes).mean() or 1.0
    odds, low, high = problem.reduced_costs / temperature, -20.0, 20.0
    for _ in range(16):
        tilt = (low + high) / 2
        chances = 0.5 + 0.5 * np.tanh((odds - tilt * sizes / unit) / 2)
        too_full = chances @ sizes > problem.prices @ problem.capacities
        low, high = (tilt, high) if too_full else (low, tilt)
    return odds - tilt * sizes / unit


def _entropy(odds: Floats) -> float:
    unlikely = 0.5 - 0.5 * np.tanh(abs(odds) / 2)
    return float((np.logaddexp(0, -abs(odds)) + unlikely * abs(odds)).sum())


def _join(problem: Packing, odds: Floats, size: int, best: Floats | None) -> Floats | None:
    """The best point that the lists give, if it is better than `best`."""
    floor = -np.inf if best is None else problem.profits @ best
    point = (odds > 0).astype(float)
    core = np.argsort(abs(odds), kind="stable")[:_CORE]
    costs = problem.reduced_costs
    changes = (
        np.column_stack([problem.profits, -costs, problem.weights.T]) * (1 - 2 * point)[:, None]
    )
    halves = (core[::2], core[1::2])
    (left_masks, left), (right_masks, right) = (
        cheapest_subsets(abs(odds[half]), changes[half], size) for half in halves
    )
    order = np.argsort(right[:, 0])
    worth = problem.profits @ point
    loss = (np.maximum(costs, 0) - costs * point)[halves[0]].sum()
    one, other = best_pair(
        left,
        right[order],
        problem.capacities - problem.weights @ point,
        floor - worth + 1e-9,
        problem.bound - worth - loss + 1e-6,
        _CHECKS // len(problem.capacities),
    )
    if one < 0:
        return best
    for half, mask in zip(halves, (left_masks[one], right_masks[order[other]]), strict=True):
        flipped = half[mask >> np.arange(len(half)) & 1 == 1]
        point[flipped] = 1 - point[flipped]
    return point


@kernel
def cheapest_subsets(costs: Array, columns: Array, most: int) -> tuple[Array, Array]:
    """The `most` subsets of least cost, as bit masks, and the sum of `columns` over each."""
    masks, totals = np.zeros(most, np.int64), np.zeros(most)
    next_masks, next_totals = np.zeros(most, np.int64), np.zeros(most)
    size = 1
    for item in range(len(costs)):
        without = taking = 0
        grown = min(2 * size, most)
        for at in range(grown):
            if without < size and totals[without] <= totals[taking] + costs[item]:
                next_masks[at], next_totals[at] = masks[without], totals[without]
                without += 1
            else:
                next_masks[at] = masks[taking] | 1 << item
                next_totals[at] = totals[taking] + costs[item]
                taking += 1
        masks, next_masks, totals, next_totals = next_masks, masks, next_totals, totals
        size = grown
    sums = np.zeros((size, columns.shape[1]))
    for at in range(size):
        for item in range(len(costs)):
            if masks[at] >> item & 1:
                for column in range(columns.shape[1]):
                    sums[at, column] += columns[item, column]
    return masks[:size], sums


@kernel
def best_pair(
    left: Array, right: Array, room: Array, floor: float, ceiling: float, checks: int
) -> tuple[int, int]:
    """The pair of rows that fits `room` with most profit above `floor`, or (-1, -1).

    Columns are profit, loss and the weights; `right` rises in profit. No feasible pair has more
    profit than `ceiling` less its loss. The search ends after `checks` pairs.
    """
    best = (-1, -1)
    profits = right[:, 0].copy()
    for one in range(len(left)):
        low, high = 0, len(right)
        while low < high:
            middle = (low + high) // 2
            if left[one, 0] + profits[middle] > floor:
                high = middle
            else:
                low = middle + 1
        while low < len(right) and left[one, 0] + profits[low] <= ceiling - left[one, 1]:
            fits = True
            for row in range(len(room)):
                fits &= left[one, row + 2] + right[low, row + 2] <= room[row]
            if fits and left[one, 0] + profits[low] > floor:
                best, floor = (one, low), left[one, 0] + profits[low]
            low += 1
            checks -= 1
        if checks < 0:
            break
    return best
