"""Writing cuts and counts into a model."""

from functools import partial

from pyscipopt import Model

from cats_core.scip.editor import Editor, Strengthening
from cats_core.scip.guard import Guard, additions, is_up_to_date, remove_additions
from cats_core.scip.linear import LinearModel
from cats_core.scip.plugin import require_problem_stage
from cats_core.scip.recipe import Recipe, choose_sets, list_cuts
from cats_core.scip.separator import Separator
from cats_core.scip.shapes import classify
from cats_core.scip.shapes.shape import Parts
from cats_core.separation import cats

METHODS = ("auto", "cats", "counts", "counts_cats", "separator")


def strengthen(model: Model, method: str = "auto", recipe: Recipe | None = None) -> Strengthening:
    """Add to a model, in place, what may solve it sooner. Call it last before `optimize()`.

    `auto` decides from the model's structure, and may add nothing. `cats` adds the cuts of
    `recipe`, `counts` a variable for each of its sets, `counts_cats` both, and `separator` cuts
    during the solve. No feasible point is lost, and no parameter is changed.

    An addition no longer acts once a row, bound or type that it follows from has changed. A second
    call then makes all additions anew, and otherwise adds nothing. `restore` takes them out.
    """
    require_problem_stage(model, "strengthen")
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if recipe is not None and method in ("auto", "separator"):
        raise ValueError(f"the method {method} chooses its own sets and takes no recipe")
    earlier = additions(model)
    if (earlier and is_up_to_date(model)) or Separator.active(model):
        return Strengthening("the model is strengthened already")
    if earlier or Guard.of(model):
        remove_additions(model)
    if method == "auto":
        return classify(LinearModel(model)).write(Parts())
    if method == "separator":
        return Strengthening(
            "it was asked for", separator=Separator.using(model, partial(cats, sets=8))
        )
    return _follow(model, recipe or Recipe(), counts=method != "cats", cuts=method != "counts")


def restore(model: Model) -> None:
    """Take out the rows and variables that `strengthen` added, and turn its separator off."""
    require_problem_stage(model, "restore")
    remove_additions(model)
    if separator := Separator.active(model):
        separator.function = None


def _follow(model: Model, recipe: Recipe, counts: bool, cuts: bool) -> Strengthening:
    editor = Editor(LinearModel(model))
    # All that can fail comes before the first change to the model.
    splits = list(choose_sets(editor.linear, recipe))
    listed = list_cuts(editor.linear, recipe, splits, editor.left_out) if cuts else None
    for at, split in enumerate(splits):
        for members in split.sets if counts else ():
            editor.add_count(split.row, members)
        editor.add_cuts(split, listed[at] if listed else ())
    return editor.result(f"the rule chose sets on {len(splits)} of the model's knapsack rows")
