"""Joining two lists of partial solutions (Horowitz and Sahni 1974)."""

import numpy as np

from cats_core.kernels.arrays import Array
from cats_core.kernels.compiled import kernel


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
