"""Arms that call `strengthen`."""

from pyscipopt import Model

from cats_core.scip import Recipe, Strengthening, strengthen
from cats_core.scip.auto import add_what_helps
from cats_core.scip.separator import Separator


def with_rule(model: Model, recipe: Recipe, method: str) -> Strengthening:
    return strengthen(model, method, recipe)


def without_rule(model: Model, method: str) -> Strengthening:
    return strengthen(model, method)


def sized_separator(model: Model, sets: int) -> Strengthening:
    return Strengthening("it was asked for", separator=Separator(model, sets))


def part_of_auto(model: Model, start: bool, total: bool, sets: bool) -> Strengthening:
    """Only some of what `auto` adds: its starting solution, total count and set counts."""
    return add_what_helps(model, start, total, sets)
