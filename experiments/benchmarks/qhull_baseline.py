"""What a researcher would write: NumPy count points, Qhull, and integer normals from cofactors."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull


def qhull_cuts(
    weights: Sequence[int], capacity: int, sets: Sequence[Sequence[int]]
) -> NDArray[np.int64]:
    """Rows (α, β), for two or more sets of which something fits."""
    row = np.asarray(weights)
    tables = [np.concatenate([[0], np.sort(row[members]).cumsum()]) for members in sets]
    room = capacity - reduce(np.add.outer, [table[table <= capacity] for table in tables[:-1]])
    cells = np.argwhere(room >= 0)
    tops = np.searchsorted(tables[-1], room[room >= 0], side="right") - 1
    floor = np.column_stack([cells, 0 * tops])[(tops > 0) & _on_rim(room >= 0)[room >= 0]]
    points = np.concatenate([np.column_stack([cells, tops]), floor])

    hull = ConvexHull(points)
    corners = points[hull.simplices[hull.equations[:, -1] < -1e-9]]
    edges = corners[:, 1:] - corners[:, :1]
    k = len(sets)
    if k == 3:
        normals = np.cross(edges[:, 0], edges[:, 1])
    else:
        minors = [(-1) ** j * np.linalg.det(np.delete(edges, j, axis=2)) for j in range(k)]
        normals = np.rint(np.column_stack(minors)).astype(np.int64)
    facets = np.column_stack([normals, (normals * corners[:, 0]).sum(axis=1)])
    facets = facets[facets[:, -1] != 0]
    facets = facets // (np.gcd.reduce(facets, axis=1) * np.sign(facets[:, -1]))[:, None]
    return np.unique(facets, axis=0)


def _on_rim(fits: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The cells at either end of their line along the last axis."""
    rim = np.ones_like(fits)
    rim[..., 1:-1] = ~fits[..., 2:]
    return rim
