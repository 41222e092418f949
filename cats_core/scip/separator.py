"""The one adapter that takes any separator function into SCIP."""

import inspect
import time
import warnings
from math import inf
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Model, Sepa

from cats_core.compiled import Array
from cats_core.cut import Cut
from cats_core.knapsack import Knapsack
from cats_core.scip import native
from cats_core.scip.implied import implied_rows, switch_of
from cats_core.scip.linear import LinearModel
from cats_core.scip.plugin import attached, note_attached
from cats_core.scip.rows import AddedCut, ModelRow, knapsack_rows
from cats_core.separation import cats
from cats_core.separation.contract import SeparatorFunction, cuts_of
from cats_core.separation.local_cuts import warm_up

_NAME = "cats"
_WHOLE = 1e-6
_LEAST_DEPTH = 1e-4
_MOST_CUTS = 5  # For one row in one round: the deepest.
_PATIENCE = 30  # Rounds at the root that do not move the bound.
_WORTH = 2.0


class _Row:
    """A knapsack as a separator sees it: without its switch, and with its items in arrays."""

    def __init__(self, row: ModelRow, linear: LinearModel) -> None:
        self.places, self.signs, self.offsets = np.array(row.items, np.int64).T
        self.described, self.switch = row.describe(linear.variables), switch_of(row)
        self.items = np.array([at for at in range(len(row.items)) if at != self.switch])
        whole, items = row.knapsack, self.items.tolist()
        weights, bounds = [whole.weights[at] for at in items], [whole.bounds[at] for at in items]
        self.knapsack = Knapsack(weights, whole.capacity, bounds)
        self.bounds = np.array(bounds, float)

    def on_all_items(self, cut: Cut) -> Cut:
        """With a switch y, `a · x ≤ b` becomes `a · x ≤ b y`."""
        if (switch := self.switch) is None:
            return cut
        sets = (tuple([item + (item >= switch) for item in members]) for members in cut.sets)
        return Cut((*sets, (switch,)), (*cut.coefficients, cut.rhs), cut.rhs)


class Separator(Sepa):
    """Calls its function for each knapsack row that the LP solution leaves fractional.

    It watches whether that pays. A node is separated only while branching has raised its bound by
    less than twice what the cuts gave at the root. If it `stands_in`, SCIP's own separators are
    skipped wherever this one runs; no parameter changes for that.

    `cuts` lists what it added, and `offered` all that a function from elsewhere gave. `error` is
    what stopped it, if anything did.
    """

    def __init__(self, name: str = _NAME) -> None:
        self.label, self.stands_in, self.implied = name, False, True
        self.function: SeparatorFunction | None = None  # None is off.
        self.error: Exception | None = None
        self.sepainit()

    def attach(self, model: Model) -> "Separator":
        """Ahead of SCIP's own separators, and at every depth."""
        model.includeSepa(self, self.label, "knapsack cuts", priority=1_000_000, freq=1)
        note_attached(model, f"separating/{self.label}", self)
        return self

    @staticmethod
    def active(model: Model) -> "Separator | None":
        """The model's separator, unless it is off."""
        separator = attached(model, f"separating/{_NAME}")
        return separator if separator and separator.function else None

    @classmethod
    def using(
        cls,
        model: Model,
        function: SeparatorFunction,
        stands_in: bool = False,
        implied: bool = True,
    ) -> "Separator":
        """The model's separator, with this function. SCIP cannot take a plug-in out again."""
        warm_up()
        separator = attached(model, f"separating/{_NAME}") or cls().attach(model)
        separator.function, separator.stands_in, separator.implied = function, stands_in, implied
        return separator

    def sepainit(self) -> None:
        """Rows are read anew for each solve, since the user may have changed the model."""
        self.cuts: list[AddedCut] = []
        self.offered: list[AddedCut] = []
        self.rounds = self._idle = 0
        self.linear: LinearModel | None = None
        self._rows: list[_Row] | None = None
        self._first = self._root = -inf  # The LP's bound, as for a minimisation.
        self._node = (-1, False)

    def sepaexeclp(self) -> dict[str, Any]:
        if self.function is None or self.error or not self._pays():
            return {"result": SCIP_RESULT.DIDNOTRUN}
        try:
            return {"result": self._round(self.function)}
        except Exception as error:  # SCIP would turn it into an unspecified error.
            self.error = error
            warnings.warn(f"the CATS separator stopped: {error!r}", RuntimeWarning, stacklevel=1)
            return {"result": SCIP_RESULT.DIDNOTRUN}

    def _pays(self) -> bool:
        model = self.model
        if model.getDepth() and (node := model.getCurrentNode().getNumber()) == self._node[0]:
            return self._node[1]
        bound = model.getSolObjVal(None) * (1 if model.getObjectiveSense() == "minimize" else -1)
        if model.getDepth():
            self._node = (node, bound - self._root < _WORTH * (self._root - self._first))
            return self._node[1]
        self._idle = 0 if bound > self._root + 1e-9 * max(abs(bound), 1) else self._idle + 1
        self._first, self._root = self._first if self.rounds else bound, max(bound, self._root)
        return self._idle < _PATIENCE

    def _prepare(self, function: SeparatorFunction) -> list[_Row]:
        linear = self.linear = self.linear or LinearModel(self.model)
        rows = knapsack_rows(linear)
        self._addresses = native.addresses(linear.variables)
        self._largest = linear.largest_safe_number
        self._costs, self._is_zero = np.zeros(linear.size), np.zeros(linear.size, bool)
        self._takes_costs = "reduced_costs" in inspect.signature(function).parameters
        origin = getattr(getattr(function, "func", function), "__module__", None)
        self._is_ours = origin == cats.__module__
        implied = implied_rows(linear, rows) if self.implied else ()
        return [_Row(row, linear) for row in (*rows, *implied) if max(row.knapsack.bounds) < 2**53]

    def _round(self, function: SeparatorFunction) -> Any:
        model, before = self.model, len(self.cuts)
        deadline = time.perf_counter() + model.getParam("limits/time") - model.getSolvingTime()
        self._rows = self._prepare(function) if self._rows is None else self._rows
        self.rounds += 1
        if self.linear and self._rows and not model.getDepth():
            variables = list(map(model.getTransformedVar, self.linear.variables))
            self._is_zero = np.array([x.getUbGlobal() == 0 == x.getLbGlobal() for x in variables])
            self._costs = np.array(
                [model.getVarRedcost(x) if x.isInLP() else 1e9 for x in variables]
            )
        values = native.lp_values(model, self._addresses)
        is_fractional = abs(values - np.rint(values)) > _WHOLE
        for row in (row for row in self._rows if is_fractional[row.places].any()):
            point = row.signs * values[row.places] + row.offsets
            for cut in self._cuts_for(function, row, point):
                if self._add(row, cut):
                    return SCIP_RESULT.CUTOFF
            if time.perf_counter() > deadline:
                break
        found = len(self.cuts) > before
        if self.stands_in and (found or self._root > self._first):
            return SCIP_RESULT.NEWROUND  # SCIP then calls no other separator in this round.
        return SCIP_RESULT.SEPARATED if found else SCIP_RESULT.DIDNOTFIND

    def _cuts_for(self, function: SeparatorFunction, row: _Row, values: Array) -> list[Cut]:
        """The deepest. A row with a switch y is separated at x / y, once x ≤ y holds."""
        share = 1.0 if row.switch is None else 1 - values[row.switch]
        point = values[row.items]
        over = np.flatnonzero(point > row.bounds * share + _LEAST_DEPTH).tolist()
        if over or share < _LEAST_DEPTH:
            return [row.on_all_items(Cut(((i,),), (1,), row.knapsack.bounds[i])) for i in over]
        point = (point / share).clip(0, row.bounds)
        point = np.where(abs(point - (whole := np.rint(point))) < _WHOLE, whole, point)
        costs = (row.signs * self._costs[row.places])[row.items]
        found = function(
            row.knapsack, point, **({"reduced_costs": costs} if self._takes_costs else {})
        )
        cuts = list(map(row.on_all_items, found if self._is_ours else cuts_of(found, len(point))))  # type: ignore[arg-type]
        if not self._is_ours:
            self.offered += (row.described._replace(cut=cut) for cut in cuts)
        largest, depths = self._largest, {}
        for cut in (cut for cut in cuts if max(map(abs, (cut.rhs, *cut.coefficients))) <= largest):
            normal = np.array(cut.item_coefficients(len(values)), float)
            if abs(cut.rhs - normal @ row.offsets) <= largest:
                size = max(np.linalg.norm(normal[values > _WHOLE]), 1)
                depths[cut] = (normal @ values - cut.rhs) / size
        deep = (cut for cut, depth in depths.items() if depth > _LEAST_DEPTH)
        return sorted(deep, key=depths.__getitem__, reverse=True)[:_MOST_CUTS]

    def _add(self, row: _Row, cut: Cut) -> bool:
        """Gives whether the node is then infeasible."""
        normal = np.array(cut.item_coefficients(len(row.places)), float)
        used = (normal != 0) & ~self._is_zero[row.places]
        self.cuts.append(row.described._replace(cut=cut))
        terms = self._addresses[row.places[used]], (normal * row.signs)[used]
        return native.add_cut(self.model, self.label, *terms, cut.rhs - normal @ row.offsets)
