"""The worked examples of Harris (2010), with the values that docs/mathematics.md corrects."""

import pytest

from cats_core import (
    Cut,
    cover_cut,
    extended_cover,
    face_dimension,
    find_violation,
    generate_cuts,
    lift,
    meets_facet_condition,
    minimal_cover,
)
from tests.oracles import THESIS_ROW as ROW
from tests.oracles import THESIS_SETS, dot, left_side

TWO_SETS = [range(4), range(4, 16)]


def test_example_2_1_has_optimum_89():
    profits = [25, 29, 20, 13, 17, 12, 11, 15, 13, 14, 19, 16, 7, 6, 9, 8]
    assert find_violation(ROW, profits, 89) is None
    assert dot(profits, find_violation(ROW, profits, 88)) == 89


def test_example_2_2_covers():
    cover = minimal_cover(ROW, range(8, 16))
    assert cover == tuple(range(9, 16))
    assert cover_cut(ROW, cover) == Cut((cover,), (1,), 6)
    assert extended_cover(ROW, cover) == Cut((tuple(range(16)),), (1,), 6)


def test_example_2_3_lifts_to_a_facet():
    lifted = lift(ROW, cover_cut(ROW, range(9, 16)), order=[0, 8, 7, 6, 5, 4, 3, 2, 1])
    assert (lifted.item_coefficients(16), lifted.rhs) == ([2] * 3 + [1] * 13, 6)
    assert face_dimension(ROW, lifted) == 15


def test_example_2_4_two_sets():
    found = [(c.coefficients, c.rhs, face_dimension(ROW, c)) for c in generate_cuts(ROW, TWO_SETS)]
    assert found == [((3, 1), 9, 8), ((2, 1), 7, 6), ((1, 1), 6, 12)]


@pytest.mark.parametrize(("coefficients", "rhs", "reached"), [((5, 2), 15, 16), ((2, 1), 6, 7)])
def test_example_2_4_as_printed_is_invalid(coefficients, rhs, reached):
    cut = Cut(TWO_SETS, coefficients, rhs)
    assert left_side(cut, find_violation(ROW, cut)) == reached


def test_section_3_4_three_sets():
    found = [
        (cut.coefficients, cut.rhs, face_dimension(ROW, cut), meets_facet_condition(ROW, cut))
        for cut in generate_cuts(ROW, THESIS_SETS)
    ]
    assert found == [
        ((6, 4, 3), 21, 14, False),
        ((6, 3, 2), 18, 15, True),
        ((5, 3, 2), 16, 15, True),
        ((4, 3, 2), 15, 14, False),
        ((3, 2, 1), 10, 15, True),
        ((1, 1, 1), 6, 12, False),
        ((0, 0, 1), 5, 8, False),
    ]
