"""Slow, plain answers that share no code with the project."""

from fractions import Fraction
from itertools import product
from math import gcd

from hypothesis import strategies as st

from cats_core import Knapsack

THESIS_ROW = Knapsack([31, 30, 28, 25, 20, 20, 19, 18, 18, 17, 17, 15, 14, 14, 13, 12], 94)
THESIS_SETS = [range(4), range(4, 11), range(11, 16)]


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def feasible_points(row):
    box = product(*(range(bound + 1) for bound in row.bounds))
    return [point for point in box if dot(row.weights, point) <= row.capacity]


def count_vectors(row, sets):
    return {tuple(sum(x[i] for i in members) for members in sets) for x in feasible_points(row)}


def left_side(cut, point):
    return dot(cut.coefficients, [sum(point[i] for i in members) for members in cut.sets])


def rank(vectors):
    basis = []
    for vector in vectors:
        vector = list(vector)
        for lead, known in basis:
            if vector[lead]:
                vector = [
                    a * known[lead] - b * vector[lead] for a, b in zip(vector, known, strict=True)
                ]
        if any(vector):
            divisor = gcd(*vector)
            basis.append(
                (next(i for i, a in enumerate(vector) if a), [a // divisor for a in vector])
            )
    return len(basis)


def dimension(points):
    return rank((1, *point) for point in points) - 1


def enumerated_dimension(row, cut):
    return dimension(x for x in feasible_points(row) if left_side(cut, x) == cut.rhs)


def rational_hull(points):
    """(α, β) of a down-closed set: the vertices of its polar, by clipping a box in fractions."""
    points = sorted(points, reverse=True)
    k = len(points[0])
    tops = [max(point[j] for point in points) for j in range(k)]
    live = [j for j in range(k) if tops[j]]
    units = [tuple(int(i == j) for i in range(k)) for j in range(k)]
    walls = [tuple(tops[j] * a for a in units[j]) for j in live]
    vertices = list(product(*([Fraction(0), Fraction(1, top)] if top else [0] for top in tops)))

    def tight(vertex):
        floors = {units[j] for j in live if not vertex[j]}
        return {(*p, 1) for p in walls if dot(p, vertex) == 1} | {(*u, 0) for u in floors}

    for point in points:
        levels = {vertex: dot(point, vertex) for vertex in vertices}
        if max(levels.values()) <= 1:
            continue
        touching = {vertex: tight(vertex) for vertex in vertices}
        vertices = [vertex for vertex in levels if levels[vertex] <= 1]
        for out, inside in product(levels, repeat=2):
            common = touching[out] & touching[inside] if levels[out] > 1 > levels[inside] else None
            if common is not None and rank(wall[:-1] for wall in common) == len(live) - 1:
                share = (1 - levels[inside]) / (levels[out] - levels[inside])
                vertices.append(
                    tuple(a + share * (b - a) for a, b in zip(inside, out, strict=True))
                )
        walls.append(point)

    facets = {(unit, 0) for unit, top in zip(units, tops, strict=True) if not top}
    for vertex in vertices:
        if any(vertex) and dimension(p for p in points if dot(p, vertex) == 1) == len(live) - 1:
            scale = next(s for s in range(1, 10**6) if all((a * s) % 1 == 0 for a in vertex))
            facets.add((tuple(int(a * scale) for a in vertex), scale))
    return facets


@st.composite
def rows(draw, most_items=9):
    """Small weights, so that ties are common; some general integers; some numbers past 64 bits."""
    general = draw(st.booleans())
    items = draw(st.integers(2, most_items - 4 * general))
    weights = draw(st.lists(st.integers(0, 14), min_size=items, max_size=items))
    bounds = [draw(st.sampled_from([2, 1, 3, 4, 0])) if general else 1 for _ in weights]
    capacity = dot(weights, bounds) * draw(st.sampled_from([5, 4, 3, 6, 7, 2, 8, 1, 0, 11])) // 10
    scale = draw(st.sampled_from([1, 1, 2**56, 2**63, 10**30]))
    noise = [draw(st.integers(0, 1)) if scale > 1 else 0 for _ in range(items + 1)]
    weights = [weight * scale + extra for weight, extra in zip(weights, noise, strict=False)]
    return Knapsack(weights, capacity * scale + noise[-1], bounds)


@st.composite
def rows_with_sets(draw, most_sets=6):
    row = draw(rows())
    order = draw(st.permutations(range(len(row.weights))))
    order = order[: len(order) - draw(st.sampled_from([0, 0, 1, 2]))] or order
    k = min(draw(st.sampled_from([3, 3, 2, 4, 1, 5, 6])), most_sets, len(order))
    return row, [order[j::k] for j in range(k)]
