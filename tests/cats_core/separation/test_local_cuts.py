from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from cats_core import Cut, Knapsack, find_violation
from cats_core.separation import cats, check_separator, cover, exact
from tests.oracles import feasible_points, left_side, rows

SEPARATORS = [exact, cover, cats, partial(cats, sets=1), partial(cats, sets=8)]


def needed(points, point):
    """How many feasible points it takes to cover `point`: above 1, it is outside their hull."""
    found = linprog(np.ones(len(points)), A_ub=-np.array(points, float).T, b_ub=-point)
    return found.fun if found.status == 0 else np.inf


@pytest.mark.parametrize("separator", SEPARATORS)
def test_every_separator_keeps_the_contract(separator):
    assert check_separator(separator) > 150


@given(rows(), st.sampled_from(SEPARATORS), st.randoms(use_true_random=True))
def test_cuts_hold_for_every_point_and_exact_misses_none(row, separator, random):
    shares = [0, 1, 0.3, 0.5, 0.8, 1 - 1e-10, 1e-10, 1 - 1e-7]
    point = np.array([bound * random.choice(shares) for bound in row.bounds], float)
    points = feasible_points(row)
    for cut in separator(row, point):
        assert all(left_side(cut, x) <= cut.rhs for x in points) and left_side(cut, point) > cut.rhs
    assert exact(row, point) or needed(points, point.round(8)) <= 1 + 1e-5


@pytest.mark.parametrize("largest", [30, 10**9])
@pytest.mark.parametrize("bound", [1, 3])
def test_exact_tells_points_just_outside_from_those_just_inside(largest, bound):
    for seed in range(25):
        generator, items = np.random.default_rng(seed), 11 if bound == 1 else 5
        weights = generator.integers(largest // 4, largest, items).tolist()
        row = Knapsack(weights, bound * sum(weights) // 2, [bound] * items)
        point = generator.uniform(0.2, 1, items)
        point /= needed(feasible_points(row), point)
        assert exact(row, point * (1 + 2e-5)) and not exact(row, point * (1 - 1e-7))


@pytest.mark.parametrize("largest", [100, 10**9])
def test_exact_takes_sixty_fractional_items(largest):
    generator = np.random.default_rng(0)
    weights = generator.integers(largest // 2, largest, 60)
    row = Knapsack(weights.tolist(), int(weights.sum()) // 9)
    mixed = np.zeros((200, 60))
    for packing in mixed:
        order = generator.permutation(60)
        packing[order[weights[order].cumsum() <= row.capacity]] = 1
    inside = mixed.mean(axis=0)
    assert inside.all() and not exact(row, inside)
    outside = inside * row.capacity / (weights @ inside) * 1.001
    (cut,) = exact(row, outside)
    assert left_side(cut, outside) > cut.rhs and find_violation(row, cut) is None


def too_strong(row, point):
    return [cut._replace(rhs=cut.rhs - 1) for cut in exact(row, point)]


@pytest.mark.parametrize(
    ("separator", "message"),
    [
        (too_strong, "is not valid for the row.*cuts off the feasible point"),
        (lambda row, point: Cut(((0,),), (1,), 99), "is not violated"),
        (lambda row, point: point.fill(0), "changed its point"),
        (lambda row, point: [], "found no cut"),
        (lambda row, point: [Cut(((99,),), (1,), 0)], "out of range"),
    ],
)
def test_the_contract_names_what_a_separator_does_wrong(separator, message):
    with pytest.raises(ValueError, match=message):
        check_separator(separator)
