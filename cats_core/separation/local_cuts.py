"""The separators: fix the items that are at a bound, find a cut on the rest, and lift it.

These are local cuts (Applegate, Bixby, Chvátal and Cook 2001).
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cats_core.compiled import Array
from cats_core.cut import Cut, group_by_coefficient
from cats_core.knapsack import Knapsack
from cats_core.lifting.sequential import lifted, row_arrays
from cats_core.separation.column_generation import FOUND, INSIDE, violated_cut
from cats_core.separation.deepest import separate

_WHOLE = 1e-9
_VIOLATED = 1e-6


class _Rest(NamedTuple):
    """The row on its fractional items, by rising weight, beside those at their upper bound."""

    weights: Array
    bounds: Array  # Each is at least 1.
    room: int
    point: Array


_Found = tuple[Array, int] | None  # A coefficient for each of those items, and the rhs.


def cats(
    row: Knapsack, point: ArrayLike, sets: int = 3, reduced_costs: ArrayLike | None = None
) -> list[Cut]:
    """A CATS cut that `point` violates, on at most `sets` sets of its fractional items, or none.

    The items are ordered by weight and split at the widest gaps. The cut on those sets is the most
    violated one. The other items are then lifted, those of small `reduced_costs` first.
    """
    if sets < 1:
        raise ValueError(f"sets must be at least 1, not {sets}")
    return _local_cuts(row, point, reduced_costs, partial(_on_sets, sets=sets))


def exact(row: Knapsack, point: ArrayLike, reduced_costs: ArrayLike | None = None) -> list[Cut]:
    """A cut that `point` violates, whenever it lies outside the row's integer hull.

    This is `cats` with a set for each item (Kaparis and Letchford 2010). Outside means that some
    valid `a · x ≤ b` is violated by more than 1e-5 b. Where numbers pass 64 bits, or floats cannot
    decide, it goes on in fractions, which is as exact and far slower.
    """
    return _local_cuts(row, point, reduced_costs, partial(_on_sets, sets=len(row.weights)))


def cover(row: Knapsack, point: ArrayLike, reduced_costs: ArrayLike | None = None) -> list[Cut]:
    """A lifted minimal cover that `point` violates, if a greedy choice finds one.

    The cover takes the fractional items by falling value (Gu, Nemhauser and Savelsbergh 1998).
    """
    return _local_cuts(row, point, reduced_costs, _on_a_cover)


@cache
def warm_up() -> None:
    """Load or compile the kernels."""
    exact(Knapsack([3, 4, 5], 7), [0.9, 0.5, 0.4])


def _local_cuts(
    row: Knapsack, given: ArrayLike, costs: ArrayLike | None, find: Callable[[_Rest], _Found]
) -> list[Cut]:
    point, (weights, bounds, _) = np.asarray(given, float), row_arrays(row)
    if point.shape != weights.shape or not np.isfinite(point).all():
        raise ValueError(f"the point must have a finite value for each of the {len(bounds)} items")
    outside = np.flatnonzero((point > bounds + _VIOLATED) | (point < -_VIOLATED)).tolist()
    if outside:
        sides = ((1, int(bounds[item])) if point[item] > 0 else (-1, 0) for item in outside)
        return [Cut(((i,),), (sign,), rhs) for i, (sign, rhs) in zip(outside, sides, strict=True)]
    at_bound = (point > bounds - _WHOLE) & (bounds > 0)
    if (room := row.capacity - int(weights[at_bound] @ bounds[at_bound])) < 0:
        at_bound, room = at_bound & False, row.capacity
    free = np.flatnonzero((point > _WHOLE) & ~at_bound)
    free = free[np.argsort(weights[free], kind="stable")]
    sizes, values = weights[free], point[free]
    most = np.where(sizes > 0, np.minimum(bounds[free], room // np.maximum(sizes, 1)), bounds[free])
    over = (values - most).astype(float)
    if over.max(initial=0) > _VIOLATED:  # That much of it does not fit beside the fixed items.
        free, found = free[[worst := over.argmax()]], (np.ones(1, np.int64), int(most[worst]))
    elif sizes @ np.ceil(values - _WHOLE).astype(np.int64) <= room:
        return []
    else:
        free, fits = free[most > 0], most > 0
        if not fits.any() or not (cut := find(_Rest(sizes[fits], most[fits], room, values[fits]))):
            return []
        found = cut
    later = -weights if costs is None else abs(np.asarray(costs, float))
    order = np.lexsort((later.astype(float), -np.where(at_bound, np.inf, point.clip(_WHOLE))))
    start = np.zeros(len(point), found[0].dtype)
    start[free] = found[0]
    coefficients, rhs = lifted(row, start, found[1], order[start[order] == 0], at_bound)
    if coefficients.astype(float) @ point <= rhs + _WHOLE:
        return []
    return [group_by_coefficient(coefficients.tolist(), rhs)]


def _on_sets(rest: _Rest, sets: int) -> _Found:
    for labels in _partitions(rest, sets):
        if rest.weights.dtype != object:
            counts = np.bincount(labels, rest.point)
            outcome, found = violated_cut(rest.weights, rest.bounds, rest.room, labels, counts)
            if outcome == FOUND:
                return found[labels], int(found[-1])
            if outcome == INSIDE:
                continue
        members = [np.flatnonzero(labels == label).tolist() for label in range(labels[-1] + 1)]
        row = Knapsack(rest.weights.tolist(), rest.room, rest.bounds.tolist())
        if cut := separate(row, members, rest.point):
            return np.array(cut.coefficients, object)[labels], cut.rhs
    return None


def _partitions(rest: _Rest, sets: int) -> Iterator[Array]:
    """Each item's set. Splits are at the widest gaps, then at those that matter to the point."""
    if len(values := rest.point) <= sets:
        yield np.arange(len(values))
        return
    gaps = np.diff(rest.weights).astype(float)
    for merit in (gaps, gaps * np.minimum(values[1:], values[:-1]), abs(np.diff(values))):
        starts = np.zeros(len(values), np.int64)
        starts[np.argsort(-merit, kind="stable")[: sets - 1] + 1] = 1
        yield starts.cumsum()


def _on_a_cover(rest: _Rest) -> _Found:
    order = np.argsort((rest.bounds - rest.point).astype(float), kind="stable")
    loads, members = (rest.weights * rest.bounds)[order], np.zeros(len(order), np.int64)
    count = int(np.searchsorted(loads.cumsum(), rest.room, side="right")) + 1
    if (excess := loads[:count].sum() - rest.room) <= 0:
        return None
    for at in reversed(range(count)):
        members[order[at]] = loads[at] >= excess
        excess -= 0 if loads[at] >= excess else loads[at]
    # The items outside the cover are lifted next, which may be what makes the cut violated.
    return members, int(members @ rest.bounds) - 1
