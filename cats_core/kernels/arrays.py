"""Growing the arrays of a kernel."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cats_core.kernels.compiled import helper

Array = NDArray[Any]


@helper
def with_room(table: Array, rows: int) -> Array:
    """`table`, or a copy of it with at least `rows` rows."""
    if rows <= len(table):
        return table
    larger = np.zeros((2 * rows, table.shape[1]), dtype=table.dtype)
    for row in range(len(table)):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger
