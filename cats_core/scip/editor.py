"""Writing cuts and count variables into a model."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from pyscipopt import SCIP_STAGE, Expr, Variable
from pyscipopt.scip import Term

from cats_core.cut import Cut
from cats_core.knapsack import reachable_bounds
from cats_core.scip.guard import Guard
from cats_core.scip.linear import COUNT, CUT, LinearModel
from cats_core.scip.recipe import OUT_OF_TIME, Split
from cats_core.scip.rows import AddedCut, ModelRow, knapsack_rows
from cats_core.scip.separator import Separator


@dataclass(frozen=True)
class Strengthening:
    """What was added to a model, and why. It is false if nothing was."""

    reason: str
    cuts: tuple[AddedCut, ...] = ()
    count_variables: tuple[Variable, ...] = ()
    separator: Separator | None = None
    start_objective: float | None = None

    def __bool__(self) -> bool:
        return bool(self._parts())

    def __str__(self) -> str:
        return f"Added {', '.join(self._parts()) or 'nothing'}: {self.reason}."

    def _parts(self) -> list[str]:
        counted = ((len(self.cuts), "cut"), (len(self.count_variables), "count variable"))
        parts = [f"{count} {noun}{'s' * (count > 1)}" for count, noun in counted if count]
        if self.separator is not None:
            parts.append("a separator")
        if self.start_objective is not None:
            parts.append(f"a starting solution of objective {self.start_objective:.12g}")
        return parts


class Editor:
    """In presolving, it writes into the problem that SCIP works on, which lasts for one solve.

    It may use half of the model's time limit.
    """

    def __init__(self, linear: LinearModel) -> None:
        model = linear.model
        self.model, self._lasting = model, model.getStage() == SCIP_STAGE.PROBLEM
        used = 0 if self._lasting else model.getSolvingTime()
        limit = model.getParam("limits/time")
        seconds = inf if model.isInfinity(limit) else (limit - used) / 2
        self.linear, linear.deadline = linear, time.perf_counter() + seconds
        knapsack_rows(linear)  # All is read before the first change.
        _ = linear.domains, linear.profits
        self.left_out: Counter[str] = Counter()  # Cuts, by the reason.
        self._largest = linear.largest_safe_number
        self._terms = [Term(variable) for variable in self.linear.variables]
        self._cuts: list[AddedCut] = []
        self._counts: dict[frozenset[tuple[int, int]], Variable] = {}
        self._names: dict[int, list[str]] = defaultdict(list)  # By the row that they follow from.

    def add_count(self, row: ModelRow, members: Sequence[int], priority: int = 1) -> None:
        """An integer variable for the sum of these items, which SCIP branches on first."""
        terms, rhs = row.in_model_terms(Cut((tuple(members),), (1,), 0))
        bounds = reachable_bounds(row.knapsack)
        most = sum(bounds[item] for item in members)
        key = frozenset(terms.items())
        if len(terms) < 2 or key in self._counts or most + abs(rhs) > self._largest:
            return
        name = f"{COUNT}{len(self._counts)}"
        count = self.model.addVar(name, vtype="I", lb=rhs, ub=most + rhs)
        self.model.addCons(self._expression(terms) - count == 0, name=f"{name}_is")
        self.model.markDoNotMultaggrVar(count)  # Presolve would substitute it away.
        self.model.chgVarBranchPriority(count, priority)
        self._counts[key] = count
        variables = self.linear.variables
        self._names[row.place].append(f"{name}_is")
        # The user's starts would otherwise count 0.
        for solution in self.model.getSols() if self._lasting else ():
            total = sum(value * solution[variables[place]] for place, value in terms.items())
            self.model.setSolVal(solution, count, total)

    def add_cuts(self, split: Split, cuts: Sequence[Cut]) -> None:
        """Each safe cut as a constraint, on the count variable of every set that has one."""
        row = split.row
        described = row.describe(self.linear.variables, alone=not split.jointly)
        sums = [row.in_model_terms(Cut((members,), (1,), 0))[0] for members in split.sets]
        counts = [self._counts.get(frozenset(terms.items())) for terms in sums]
        for cut in cuts:
            if self.linear.seconds_left < 0:
                self.left_out[OUT_OF_TIME] += 1
                continue
            terms, rhs = row.in_model_terms(cut)
            if max(map(abs, [rhs, *terms.values()])) > self._largest:
                self.left_out["cuts were left out as unsafe at the solver's tolerance"] += 1
                continue
            on_counts = Expr()
            for total, count, coefficient in zip(sums, counts, cut.coefficients, strict=False):
                if count is not None and coefficient:
                    on_counts += coefficient * count
                    for place, value in total.items():
                        terms[place] = terms.get(place, 0) - coefficient * value
            left = self._expression(terms) + on_counts
            if left.terms:
                name = f"{CUT}{len(self._cuts)}"
                self.model.addCons(left <= rhs, name=name)
                self._names[row.place].append(name)
                self._cuts.append(described._replace(cut=cut))

    def result(self, reason: str, start_objective: float | None = None) -> Strengthening:
        for why, count in self.left_out.items():
            reason += f"; {count:,} {why}"
        if self.linear.seconds_left < 0 and OUT_OF_TIME not in self.left_out:
            reason += "; preparing stopped at half of the time limit"
        for place, names in self._names.items() if self._lasting else ():
            guard = Guard.of(self.model) or Guard().attach(self.model)
            places = [place] if place >= 0 else range(len(self.linear.rows))
            guard.record(self.linear, names, places)
        counts = tuple(self._counts.values())
        return Strengthening(reason, tuple(self._cuts), counts, None, start_objective)

    def _expression(self, terms: dict[int, int]) -> Expr:
        return Expr({self._terms[place]: float(value) for place, value in terms.items() if value})
