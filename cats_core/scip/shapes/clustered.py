"""Many knapsack rows whose weights fall into a few clusters, as for machines or bins.

A count for each cluster and the CATS cuts then nearly describe each row. Rows that share few items
each need a search of their own, and the cuts spare their product.
"""

from dataclasses import dataclass

import numpy as np

from cats_core.hull.facets import HullTooLargeError, generate_cuts
from cats_core.rules.by_weight import clusters_of, weight_clusters
from cats_core.scip.editor import Editor, Strengthening
from cats_core.scip.linear import LinearModel, is_plain_linear
from cats_core.scip.recipe import Split
from cats_core.scip.rows import knapsack_rows
from cats_core.scip.shapes.shape import Parts, Shape

LEAST_ITEMS = 20  # Of a row that is worth counts.
_LEAST_ITEMS_A_CLUSTER = 6  # On average.
_MOST_CUTS_A_ROW = 50
_SAMPLE = 100


def recognise(linear: LinearModel) -> Shape | None:
    """Of many rows it takes a sample, and gives that the benefit of the doubt."""
    if linear.longest < LEAST_ITEMS:
        return None
    places = np.flatnonzero(linear.lengths >= LEAST_ITEMS)
    step = len(places) // _SAMPLE + 1
    lengths = [linear.lengths[at] for at in places[::step] if _is_clustered(linear, at)]
    if not _are_many(linear, lengths * (1 if step == 1 else 2 * step)):
        return None
    return Clustered(linear, "many knapsack rows have weights in a few clusters")


@dataclass
class Clustered(Shape):
    def write(self, parts: Parts, within_a_solve: bool = False) -> Strengthening:
        editor, found = Editor(self.linear), []
        for row in knapsack_rows(self.linear) if parts.sets else ():
            sets = weight_clusters(row.knapsack, most_sets=4)
            if len(sets) > 1 and len(row.items) >= _LEAST_ITEMS_A_CLUSTER * len(sets):
                try:
                    cuts = generate_cuts(row.knapsack, sets)
                except HullTooLargeError:
                    continue
                if len(cuts) <= _MOST_CUTS_A_ROW:
                    found.append((Split(row, cuts[0].sets, ()), cuts))
        if not _are_many(self.linear, [len(split.row.items) for split, _ in found]):
            return Strengthening("few rows are knapsacks with clustered weights")
        for split, cuts in found:
            for members in split.sets:
                editor.add_count(split.row, members)
            editor.add_cuts(split, cuts)
        return editor.result(f"{len(found)} knapsack rows have weights in a few clusters")


def _are_many(linear: LinearModel, lengths: list[int]) -> bool:
    return len(lengths) > 1 and 3 * sum(lengths) >= linear.entries


def is_covering(linear: LinearModel, at: int) -> bool:
    """Whether this one of the `linear_constraints` only asks for enough."""
    model, row = linear.model, linear.linear_constraints[at]
    if not is_plain_linear(row):
        return False
    limiting = model.getRhs(row) if sum(model.getConsVals(row)) > 0 else -model.getLhs(row)
    return bool(model.isInfinity(limiting))


def _is_clustered(linear: LinearModel, at: int) -> bool:
    model, row = linear.model, linear.linear_constraints[at]
    if not is_plain_linear(row) or is_covering(linear, at):
        return False
    values = model.getConsVals(row)
    if min(values) == max(values) or min(values) * max(values) < 0:
        return False
    terms = zip(model.getConsVars(row), values, strict=True)
    sizes = [abs(value) for variable, value in terms if variable.vtype() != "CONTINUOUS"]
    return len(clusters_of(np.array(sizes), most_sets=4)) > 1
