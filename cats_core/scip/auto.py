"""What helps, decided from the model's structure. experiments/in_a_solver has the evidence."""

from itertools import accumulate

from pyscipopt import Constraint, Model

from cats_core.rules.by_weight import weight_clusters
from cats_core.rules.splitting import heaviest_first, split_equally
from cats_core.scip.editor import Editor
from cats_core.scip.linear import is_plain_linear
from cats_core.scip.result import Strengthening
from cats_core.scip.rows import ModelRow, knapsack_rows
from cats_core.scip.start import add_start

_LEAST_ITEMS = 20
_MOST_SPLIT_ROWS = 10


def add_what_helps(
    model: Model, start: bool = True, total: bool = True, sets: bool = True
) -> Strengthening:
    """A starting solution, the total count, and counts of each row's heavier items.

    The switches are for ablation.
    """
    if reason := _why_not(model):
        return Strengthening(reason)
    editor = Editor(model)
    rows = [row for row in knapsack_rows(editor.linear) if _is_long(len(row.items), model)]
    if len({row.place for row in rows}) < 2:
        return Strengthening("fewer than two long rows are knapsacks over integer variables")

    objective = add_start(editor.linear) if start else None
    if total:
        widest = max(rows, key=lambda row: len(row.items))
        editor.add_count(widest, range(len(widest.items)), priority=2)
    rows.sort(
        key=lambda row: -row.price(editor.linear) * row.knapsack.capacity / row.relaxation.scale
    )
    for row in rows[:_MOST_SPLIT_ROWS] if sets else []:
        for heavier in accumulate(_bands(row, len(rows))[:-1]):
            editor.add_count(row, heavier)
    reason = (
        f"{len(rows)} long knapsack rows dominate the model, and branching on counts suits them"
    )
    return editor.result(reason, objective)


def _why_not(model: Model) -> str | None:
    """Quick tests, so that an unsuited model pays next to nothing."""
    lengths = [(model.getConsNVars(row), row) for row in model.getConss() if row.isLinearType()]
    long = [(length, row) for length, row in lengths if _is_long(length, model)]
    if len(long) < 2:
        return f"fewer than two rows hold half the variables and at least {_LEAST_ITEMS}"
    if 2 * sum(length for length, _ in long) < sum(length for length, _ in lengths):
        return "most of the model's coefficients are in short rows"
    if 2 * sum(_is_covering(model, row) for _, row in long) > len(long):
        return "the long rows are covering rows, on which counts have not paid"
    return None


def _is_covering(model: Model, row: Constraint) -> bool:
    if not is_plain_linear(row):
        return False
    limiting = model.getRhs(row) if sum(model.getConsVals(row)) > 0 else -model.getLhs(row)
    return bool(model.isInfinity(limiting))


def _is_long(length: int, model: Model) -> bool:
    return bool(length >= max(_LEAST_ITEMS, model.getNVars() / 2))


def _bands(row: ModelRow, rows: int) -> list[list[int]]:
    """The row's weight clusters; without any, thirds if it has one companion and else halves."""
    clusters = weight_clusters(row.knapsack, most_sets=6)
    if len(clusters) > 1:
        return clusters
    return split_equally(heaviest_first(row.knapsack), 3 if rows == 2 else 2)
