"""What every separator must do, and checks of that."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from cats_core.compiled import Array
from cats_core.cut import Cut, checked_cut
from cats_core.faces.validity import find_violation
from cats_core.knapsack import Knapsack

SeparatorFunction = Callable[..., Iterable[Cut] | Cut | None]


class InvalidCutError(ValueError):
    """A cut that removes a feasible point."""


def cuts_of(found: Any, items: int) -> list[Cut]:
    """What a separator returned or yielded, as well-formed cuts. It may be None, or one cut."""
    many = isinstance(found, Iterable) and not isinstance(found, Cut)
    cuts = list(found) if many else [] if found is None else [found]
    for cut in (cut for cut in cuts if not isinstance(cut, Cut)):
        raise TypeError(f"a separator must return or yield Cuts, not {type(cut).__name__}")
    return [checked_cut(cut, items) for cut in cuts]


def require_valid(row: Knapsack, cut: Cut, name: str, items: Iterable[str] = ()) -> None:
    """Raises `InvalidCutError`, with the row's and the items' names, unless the cut is valid."""
    if (point := find_violation(row, cut)) is not None:
        names = list(items) or [f"x{item}" for item in range(len(point))]
        terms = zip(cut.item_coefficients(len(point)), names, strict=True)
        taken = ", ".join(f"{x} = {value}" for x, value in zip(names, point, strict=True) if value)
        raise InvalidCutError(
            f"the cut {' + '.join(f'{a} {x}' for a, x in terms if a) or 0} <= {cut.rhs} is not "
            f"valid for the row {name}: it cuts off the feasible point "
            f"{f'{taken}, with the other items' if taken else 'with all items'} at 0"
        )


def check_separator(separator: SeparatorFunction, trials: int = 300, **settings: Any) -> int:
    """Try a separator on seeded rows and points, and give the number of cuts that it found.

    Raises `ValueError` if a cut is not valid or not violated by its point, if the point is changed,
    if a second call gives other cuts, or if there is no cut at all. The rows have ties, weights of
    0 and of 1e9, items that do not fit, and general integers.
    """
    count = 0
    for row, point in _trials(trials):
        given, where = point.copy(), f"{row} at the point {point.tolist()}"
        cuts = cuts_of(separator(row, given, **settings), len(point))
        if not np.array_equal(given, point):
            raise ValueError(f"the separator changed its point, on {where}")
        if cuts != cuts_of(separator(row, given, **settings), len(point)):
            raise ValueError(f"a second call gave other cuts, on {where}")
        for cut in cuts:
            require_valid(row, cut, str(row))
            if not np.array(cut.item_coefficients(len(point)), float) @ point > cut.rhs:
                raise ValueError(f"{cut} is not violated, on {where}")
        count += len(cuts)
    if not count:
        raise ValueError(f"the separator found no cut in {trials} trials")
    return count


def _trials(count: int) -> Iterator[tuple[Knapsack, Array]]:
    """Each point meets its row, and is a mix of up to three solutions of the row's LP."""
    generator = np.random.default_rng(0)
    for trial in range(count):
        items = int(generator.integers(2, 13))
        weights = generator.integers(trial % 7 > 0, (6, 100, 10**9)[trial % 3], items)
        bounds = generator.integers(1, 5 if trial % 4 == 3 else 2, items)
        capacity = int(weights @ bounds * generator.uniform(0.1, 0.8))
        points = np.zeros((generator.integers(1, 4), items))
        for point in points:
            for item in generator.permutation(items):
                room = max(capacity - weights @ point, 0)
                point[item] = min(bounds[item], room / weights[item] if weights[item] else 1)
        yield Knapsack(weights.tolist(), capacity, bounds.tolist()), points.mean(axis=0)
