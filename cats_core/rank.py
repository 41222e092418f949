"""The exact rank of an integer matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.whole_numbers import exact_dtype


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
