"""The cuts of a solve as records, with the faces that they define. None of this is timed."""

import time
from collections.abc import Sequence
from contextlib import suppress

from cats_core import face_dimension, meets_facet_condition
from cats_core.faces.tight_counts import FaceTooLargeError
from cats_core.hull.facets import HullTooLargeError
from cats_core.scip import Acceleration, Strengthening
from cats_core.scip.rows import AddedCut
from cats_core.separation.contract import require_valid
from pipeline.instances import Instance
from pipeline.records import CutRecord

_BUDGET_SECONDS = 3
_MOST_SEPARATED = 30
_MOST_CONDITION_SETS = 5


def what_was_added(added: object, instance: Instance) -> tuple[list[CutRecord], int, str]:
    """From what an arm returned: its cuts, the number of its count variables, and its reason.

    It raises what a plug-in kept to itself during the solve. All that a user's separator gave is
    checked, and an invalid cut raises `ValueError`.
    """
    if isinstance(added, Acceleration):
        if added.error:
            raise added.error
        return _records(added.cuts, instance, not added.counts), added.counts, str(added)
    if not isinstance(added, Strengthening):
        return [], 0, ""
    cuts, separator = list(added.cuts), added.separator
    if separator:
        if separator.error:
            raise separator.error
        for offered in dict.fromkeys(separator.offered):
            assert offered.knapsack
            require_valid(offered.knapsack, offered.cut, offered.row, offered.item_names)
        cuts += separator.cuts
    return _records(cuts, instance, bool(separator)), len(added.count_variables), added.reason


def _records(cuts: Sequence[AddedCut], instance: Instance, are_separated: bool) -> list[CutRecord]:
    """Faces are examined in an order that spreads over all cuts, until the budget is spent.

    Of a separator's cuts, the first `_MOST_SEPARATED` in that order are.
    """
    most = _MOST_SEPARATED if are_separated else len(cuts)
    places = {name: at for at, name in enumerate(instance.variables)} if cuts else {}
    deadline = time.process_time() + _BUDGET_SECONDS
    records = {
        at: _record(cuts[at], places, examine=rank < most and time.process_time() < deadline)
        for rank, at in enumerate(sorted(range(len(cuts)), key=lambda at: at * 0.6180339887 % 1))
    }
    return [records[at] for at in range(len(cuts))]


def _record(added: AddedCut, places: dict[str, int], examine: bool) -> CutRecord:
    row, cut = added.knapsack, added.cut
    dimension = facet = condition = None
    if row and examine:
        with suppress(FaceTooLargeError, HullTooLargeError):
            dimension = face_dimension(row, cut)
            facet = dimension == row.dimension - 1
            if len(cut.sets) <= _MOST_CONDITION_SETS:
                condition = meets_facet_condition(row, cut)
    # A variable that a user's arm made is not the instance's.
    variables = {i: places.get(added.variables[i], -1) for members in cut.sets for i in members}
    return CutRecord(
        row=added.row,
        sets=[[variables[item] for item in members] for members in cut.sets],
        complemented=[variables[i] for members in cut.sets for i in members if added.signs[i] < 0],
        coefficients=list(cut.coefficients),
        rhs=cut.rhs,
        face_dimension=dimension,
        facet=facet,
        meets_condition=condition,
    )
