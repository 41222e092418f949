"""Exact cutting planes for knapsack rows, with one coefficient for each set of items."""

from cats_core.covers import cover_cut, extended_cover, minimal_cover
from cats_core.cut import Cut
from cats_core.faces import face_dimension
from cats_core.hull import generate_cuts
from cats_core.knapsack import Knapsack
from cats_core.lifting import lift
from cats_core.separation import separate
from cats_core.sufficient_condition import meets_facet_condition
from cats_core.validity import find_violation

__all__ = [
    "Cut",
    "Knapsack",
    "cover_cut",
    "extended_cover",
    "face_dimension",
    "find_violation",
    "generate_cuts",
    "lift",
    "meets_facet_condition",
    "minimal_cover",
    "separate",
]
