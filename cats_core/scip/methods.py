"""The modeller's one call."""

from pyscipopt import SCIP_STAGE, Model

from cats_core.scip.auto import add_what_helps
from cats_core.scip.editor import Editor, is_edited
from cats_core.scip.recipe import Recipe, choose_sets, list_cuts
from cats_core.scip.result import Strengthening
from cats_core.scip.separator import Separator, has_separator

METHODS = ("auto", "cats", "counts", "counts_cats", "separator")


def strengthen(model: Model, method: str = "auto", recipe: Recipe | None = None) -> Strengthening:
    """Add to a model, in place, what may solve it sooner. Call it last before `optimize()`.

    `auto` decides from the model's structure, and may add nothing. `cats` adds the cuts of
    `recipe`, `counts` a variable for each of its sets, `counts_cats` both, and `separator` cuts
    during the solve. No feasible point is lost, no parameter is changed, and a second call adds
    nothing. What is added follows from the rows as they are now: do not loosen them afterwards.
    """
    if not isinstance(model, Model):
        raise TypeError(f"strengthen needs a pyscipopt.Model, not {type(model).__name__}")
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if recipe is not None and method in ("auto", "separator"):
        raise ValueError(f"the method {method} chooses its own sets and takes no recipe")
    if model.getStage() != SCIP_STAGE.PROBLEM:
        raise ValueError(
            f"the model is in stage {model.getStageName()}, but only one in stage PROBLEM can be "
            "strengthened: call strengthen before presolve() and optimize(), or "
            "model.freeTransform() first"
        )
    if is_edited(model) or has_separator(model):
        return Strengthening("the model is strengthened already")
    if method == "auto":
        return add_what_helps(model)
    if method == "separator":
        return Strengthening("it was asked for", separator=Separator(model))
    return _follow(model, recipe or Recipe(), counts=method != "cats", cuts=method != "counts")


def _follow(model: Model, recipe: Recipe, counts: bool, cuts: bool) -> Strengthening:
    editor = Editor(model)
    # All that can fail comes before the first change to the model.
    splits = list(choose_sets(editor.linear, recipe))
    listed = [list_cuts(editor.linear, recipe, split) if cuts else [] for split in splits]
    for split, found in zip(splits, listed, strict=True):
        for members in split.sets if counts else ():
            editor.add_count(split.row, members)
        editor.add_cuts(split, found)
    return editor.result(f"the rule chose sets on {len(splits)} of the model's knapsack rows")
