"""The layouts that are nothing but numbers, and telling them apart."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pipeline.instances.formats.numbers import Numbers
from pipeline.instances.formats.text import FileFault
from pipeline.instances.instance import (
    Instance,
    Known,
    assignment_rows,
    binary_instance,
    location_instance,
    median_instance,
)


def orlib(numbers: Numbers) -> list[Instance]:
    """A count, then for each: n, m, the optimum or 0, profits, rows, capacities."""
    return [_orlib_instance(numbers, optimal=True) for _ in range(numbers.take_count("instances"))]


def gk(numbers: Numbers) -> list[Instance]:
    """One such instance, whose value is only the best known."""
    return [_orlib_instance(numbers, optimal=False)]


def sac94(numbers: Numbers) -> list[Instance]:
    """m, n, profits, capacities, rows, the optimum."""
    rows, items = numbers.take_count("rows"), numbers.take_count("items")
    profits, capacities = numbers.take(items, "profits"), numbers.take(rows, "capacities")
    weights = numbers.take_table(rows, items, "weights")
    instance = Instance.knapsack(profits, weights, capacities)
    return [_valued(instance, numbers.take(1, "the optimum")[0], optimal=True)]


def plain(numbers: Numbers) -> list[Instance]:
    """n and the capacity, a line of profit and weight for each item, and perhaps a solution."""
    items, capacity = numbers.take_count("items"), numbers.take(1, "the capacity")
    profits, weights = numbers.take_lines(items, 2, "items").T
    instance = Instance.knapsack(profits, weights, capacity)
    if not numbers.left or not np.isin(numbers.values[numbers.taken :], (0, 1)).all():
        return [instance]
    chosen = numbers.take(items, "the solution")
    if weights @ chosen > capacity[0] * (1 + 1e-14):
        raise numbers.fault("the solution given is too heavy")
    return [_valued(instance, profits @ chosen, optimal=False)]


def jooken(numbers: Numbers) -> list[Instance]:
    """n, a line of index, profit and weight for each item, the capacity."""
    indices, profits, weights = numbers.take_lines(numbers.take_count("items"), 3, "items").T
    for skip in np.flatnonzero(indices != np.arange(len(indices)) + (indices[0] == 1)):
        raise FileFault(
            numbers.line_of(3 * int(skip) + 1), "the items' indices do not count up from 0 or 1"
        )
    return [Instance.knapsack(profits, weights, numbers.take(1, "the capacity"))]


def kplib(numbers: Numbers) -> list[Instance]:
    """n, the capacity, a line of profit and weight for each item."""
    items, capacity = numbers.take_count("items"), numbers.take_lines(1, 1, "the capacity")[0]
    profits, weights = numbers.take_lines(items, 2, "items").T
    return [Instance.knapsack(profits, weights, capacity)]


def gap(numbers: Numbers) -> list[Instance]:
    """Generalised assignment. Perhaps a count on a line of its own; then for each instance: m, n,
    m rows of costs, m rows of weights, m capacities. Each job goes to one agent, at least cost."""
    instances = []
    for _ in range(numbers.take_count("instances") if [*numbers.widths[:1]] == [1] else 1):
        agents, jobs = numbers.take_count("agents"), numbers.take_count("jobs")
        costs, weights = (numbers.take_table(agents, jobs, what) for what in ("costs", "weights"))
        rows = assignment_rows(weights, numbers.take(agents, "capacities"), least=1)
        instances.append(binary_instance(costs.ravel(), *rows, maximize=False))
    return instances


def multiknapsack(numbers: Numbers) -> list[Instance]:
    """m, n, m capacities, a line of weight and profit for each item. Each goes in at most one."""
    sacks, items = numbers.take_count("knapsacks"), numbers.take_count("items")
    capacities = numbers.take(sacks, "capacities")
    weights, profits = numbers.take_lines(items, 2, "items").T
    if sacks * items > 10**7:
        raise FileFault(numbers.line_of(0), "knapsacks × items must be at most 10^7")
    rows = assignment_rows(np.tile(weights, (sacks, 1)), capacities, least=-np.inf)
    return [binary_instance(np.tile(profits, sacks), *rows)]


def sscflp(numbers: Numbers) -> list[Instance]:
    """Facility location: m, n, m capacities, m opening costs, n demands, n rows of m serving costs.

    Each customer is served by one open site. The last m variables open the sites.
    """
    sites, customers = numbers.take_count("sites"), numbers.take_count("customers")
    capacities, opening = numbers.take(sites, "capacities"), numbers.take(sites, "opening costs")
    demands = numbers.take(customers, "demands")
    serving = numbers.take_table(customers, sites, "serving costs")
    return [location_instance(serving.T, demands, capacities, opening)]


def cpmp(numbers: Numbers) -> list[Instance]:
    """Capacitated p-median. A count; then for each: its number and best known value, n, p and the
    capacity, and a line of index, x, y and demand for each point."""
    instances = []
    for _ in range(numbers.take_count("instances")):
        value = numbers.take_lines(1, 2, "the number and the value")[0, 1]
        points, medians = numbers.take_count("points"), numbers.take_count("medians")
        (capacity,) = numbers.take(1, "the capacity")
        table = numbers.take_lines(points, 4, "points")
        if points > 3000:
            raise numbers.fault("there may be at most 3,000 points")
        instance = median_instance(table[:, 1:3], table[:, 3], medians, capacity)
        instances.append(_valued(instance, value, optimal=False))
    return instances


def mdmkp(numbers: Numbers) -> list[Instance]:
    """Multi-demand knapsacks. A count; then for each: n, m, m rows, m capacities, m demand rows,
    m demands, six rows of profits. Those make six instances, with 1, m / 2 and m demand rows."""
    instances = []
    for _ in range(numbers.take_count("problems")):
        items, rows = numbers.take_count("items"), numbers.take_count("rows")
        weights = numbers.take_table(rows, items, "weights")
        capacities = numbers.take(rows, "capacities")
        supplies = numbers.take_table(rows, items, "demand rows")
        demands = numbers.take(rows, "demands")
        for used in (1, rows // 2, rows) * 2:
            lower, upper = [*[-np.inf] * rows, *demands[:used]], [*capacities, *[np.inf] * used]
            matrix = np.vstack([weights, supplies[:used]])
            instances.append(binary_instance(numbers.take(items, "profits"), matrix, lower, upper))
    return instances


def mmkp(numbers: Numbers) -> list[Instance]:
    """Multiple choice: groups, their size, m, m capacities. Then for each group its number, and for
    each of its items a profit and m weights. Exactly one item of each group is taken."""
    groups, size, rows = map(numbers.take_count, ("groups", "items in a group", "rows"))
    capacities, tables = numbers.take(rows, "capacities"), []
    for group in range(1, groups + 1):
        if numbers.take(1, f"group {group}")[0] != group:
            raise numbers.fault(f"group {group} should start here")
        tables.append(numbers.take_table(size, 1 + rows, "items"))
    table = np.vstack(tables).T
    choices = sparse.kron(sparse.eye_array(groups), np.ones((1, size)))
    lower, upper = [*[-np.inf] * rows, *[1] * groups], [*capacities, *[1] * groups]
    matrix = sparse.vstack([sparse.csr_array(table[1:]), choices])
    return [binary_instance(table[0], matrix, lower, upper)]


class _Layout(NamedTuple):
    read: Callable[[Numbers], list[Instance]]
    first_lines: tuple[int, ...]  # How many numbers the first line may hold; 0 is over three.
    usual: Callable[[int, int, int], bool]  # Of the first three lines' lengths.


LAYOUTS = {
    "orlib": _Layout(orlib, (0, 1, 2, 3), lambda a, b, _: (a, b) == (1, 3)),
    "gk": _Layout(gk, (0, 3), lambda a, _, c: a == 3 and c > 1),
    "sac94": _Layout(sac94, (0, 2), lambda a, b, _: a == 2 and b > 2),
    "plain": _Layout(plain, (2,), lambda a, b, _: a == 2 and b <= 2),
    "jooken": _Layout(jooken, (1,), lambda *three: three == (1, 3, 3)),
    "kplib": _Layout(kplib, (1,), lambda *three: three == (1, 1, 2)),
    "gap": _Layout(gap, (0, 1, 2), lambda a, b, _: (a, b) == (1, 2) or (a == 2 and b > 2)),
    "multiknapsack": _Layout(multiknapsack, (1, 2), lambda *three: three == (1, 1, 1)),
    "sscflp": _Layout(sscflp, (0, 2), lambda a, b, c: a == 2 and b == c > 2),
    "cpmp": _Layout(cpmp, (1,), lambda *three: three == (1, 2, 3)),
    "mdmkp": _Layout(mdmkp, (0, 1, 3), lambda a, b, _: (a, b) == (1, 2)),
    "mmkp": _Layout(mmkp, (0, 3), lambda a, _, c: a == 3 and c == 1),
}


def read_layout(numbers: Numbers, name: str) -> list[Instance]:
    instances = LAYOUTS[name].read(numbers)
    numbers.finish()
    return instances


def tell_layout(numbers: Numbers) -> tuple[str, list[Instance]]:
    """The one layout that fits. If none does, the fault names one that much of the file follows.

    The first line rules some out: gk and sac94 files always hold equally many numbers. Where the
    counts still suit several, those whose parts end with their lines come first.
    """
    widths = [*numbers.widths[:3], 0, 0, 0][:3]
    fits, near = {}, []
    for name, layout in LAYOUTS.items():
        if (widths[0] if widths[0] < 4 else 0) in layout.first_lines:
            trial = copy(numbers)
            try:
                fits[name] = read_layout(trial, name), not trial.ragged
            except FileFault as fault:
                # Three whole lines are the start of many layouts, and no sign of damage.
                is_near = layout.usual(*widths) and len(numbers.widths) > 3
                near += [(trial.ragged or -trial.even, name, fault)] * is_near
    # A damaged file of one layout may have the count of another by chance, but not its lines.
    damaged = any(unevenness < -2 for unevenness, _, _ in near)
    names = [name for name, (_, even) in fits.items() if even] or [*fits] * (not damaged)
    if len(names) == 1:
        return names[0], fits[names[0]][0]
    if names:
        cause = (
            f"it fits the layouts {' and '.join(names)}; name one with family.format or --format"
        )
        raise FileFault(numbers.line_of(0), cause)
    cause = "it fits no layout that CATS reads"
    advice = "Name one with --format to see where it departs; cats solve --help lists them"
    if not near:
        cause += ", or it is cut short" * (not widths[1] == widths[2] > 0)
        raise FileFault(None, f"{cause}. {advice}")
    _, name, nearest = min(near, key=lambda found: found[0])
    raise FileFault(nearest.line, f"{cause}. If it is meant as {name}, {nearest.cause}. {advice}")


def _orlib_instance(numbers: Numbers, optimal: bool) -> Instance:
    items, rows = numbers.take_count("items"), numbers.take_count("rows")
    value, profits = numbers.take(1, "the known value")[0], numbers.take(items, "profits")
    weights = numbers.take_table(rows, items, "weights")
    instance = Instance.knapsack(profits, weights, numbers.take(rows, "capacities"))
    return _valued(instance, value, optimal)


def _valued(instance: Instance, value: float, optimal: bool) -> Instance:
    return replace(instance, known=Known(float(value), optimal) if value else None)
