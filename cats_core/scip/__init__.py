"""CATS applied to a PySCIPOpt model."""

from cats_core.filters import CutFilter
from cats_core.scip.methods import strengthen
from cats_core.scip.recipe import Recipe
from cats_core.scip.result import Strengthening

__all__ = ["CutFilter", "Recipe", "Strengthening", "strengthen"]
