"""Arms that ask whether facets solve faster than other cuts."""

from random import Random

from pyscipopt import Model

from cats_core import Cut, face_dimension
from cats_core.scip import Recipe, Strengthening
from cats_core.scip.editor import Editor
from cats_core.scip.recipe import choose_sets, list_cuts


def matched_cuts(model: Model, recipe: Recipe, facets: bool) -> Strengthening:
    """A row's facets, or its other cuts: as many as it has of the rarer kind, drawn at random.

    Both choices add the same number of cuts on the same sets, and pay the same to find them.
    """
    if recipe.rows == "joint":
        raise ValueError("a cut from several rows has no face of its own, so rows cannot be joint")
    editor, generator = Editor(model), Random(recipe.seed)
    for split in choose_sets(editor.linear, recipe):
        row = split.row.knapsack
        kinds: dict[bool, list[Cut]] = {True: [], False: []}
        for cut in list_cuts(editor.linear, recipe, split):
            kinds[face_dimension(row, cut) == row.dimension - 1].append(cut)
        editor.add_cuts(split, generator.sample(kinds[facets], min(map(len, kinds.values()))))
    return editor.result("each row has as many facets as other cuts to offer")
