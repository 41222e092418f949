"""Knapsacks in disguise: rows with a switch, and the row that a set of those implies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, lcm

from cats_core.knapsack import Knapsack
from cats_core.scip.linear import LinearModel
from cats_core.scip.relaxation import Item, Relaxation
from cats_core.scip.rows import ModelRow


def switch_of(row: ModelRow) -> int | None:
    """The binary item that leaves no room for any other, as 1 − y does in `w · x ≤ c y`."""
    weights, capacity = row.knapsack.weights, row.knapsack.capacity
    opposite = [at for at, item in enumerate(row.items) if item.sign < 0]
    at = opposite[0] if len(opposite) == 1 else weights.index(max(weights))
    others = weights[:at] + weights[at + 1 :]
    is_apart = len(opposite) == 1 or (weights[at] == capacity and weights[at] > max(others))
    fills = 0 <= capacity - weights[at] < min(others)
    return at if is_apart and fills and row.knapsack.bounds[at] == 1 else None


def implied_rows(linear: LinearModel, rows: Sequence[ModelRow]) -> Iterator[ModelRow]:
    """Such as "the open sites must hold all demand", for each group of rows with a switch.

    It is a sum of rows with multipliers, so it holds whatever else the model says. The rows with a
    switch are added up. From that, each row that demands some of their items is taken away, as
    often as leaves no coefficient below 0. Last, all items but the switches are dropped.
    """
    switched = [(row, at) for row in rows if (at := switch_of(row)) is not None]
    owner = {item: number for number, (row, _) in enumerate(switched) for item in row.items}
    groups, demands = {number: {number} for number in range(len(switched))}, []
    for items, least in _demands(linear) if len(switched) > 1 else ():
        if all(item in owner for item in items):
            demands.append((items, least))
            if len(owners := {owner[item] for item in items} - groups[owner[items[0]]]):
                joined = groups[owner[items[0]]].union(*(groups[number] for number in owners))
                groups |= dict.fromkeys(joined, joined)
    for number, group in groups.items():
        if len(group) > 1 and number == min(group):
            own = [(items, least) for items, least in demands if owner[items[0]] in group]
            if total := _total([switched[at] for at in sorted(group)], own):
                yield ModelRow(f"implied by {switched[number][0].name}", total)


def _demands(linear: LinearModel) -> Iterator[tuple[list[Item], int]]:
    """The rows that ask for a least sum of some variables, as the items of lower bound 0."""
    for row in linear.rows:
        if len(set(row.values)) == 1 and (value := row.values[0]):
            least = (row.lower if value > 0 else row.upper) / value
            if 0 < least < 1e6 and abs(value) >= 1e-3:
                yield [Item(variable, 1, 0) for variable in row.variables], ceil(least - 1e-2)


def _total(
    switched: Sequence[tuple[ModelRow, int]], demands: Sequence[tuple[list[Item], int]]
) -> Relaxation | None:
    # Each knapsack was divided by its own factor. Any multipliers are sound; these undo that.
    factors = [Fraction(1 / row.relaxation.scale).limit_denominator(10**6) for row, _ in switched]
    common = lcm(*(factor.denominator for factor in factors))
    weights: dict[Item, int] = defaultdict(int)
    capacity = 0
    for (row, _), factor in zip(switched, factors, strict=True):
        multiplier = int(factor * common)
        capacity += multiplier * row.knapsack.capacity
        for item, weight in zip(row.items, row.knapsack.weights, strict=True):
            weights[item] += multiplier * weight
    for items, least in demands:
        multiplier = min(weights[item] for item in items)
        capacity -= multiplier * least
        for item in items:
            weights[item] -= multiplier
    switches = tuple(dict.fromkeys(row.items[at] for row, at in switched))
    sizes = [weights[item] for item in switches]
    if len(sizes) < 2 or not 0 <= capacity < sum(sizes):
        return None
    return Relaxation(Knapsack(sizes, capacity), switches, float(common))
