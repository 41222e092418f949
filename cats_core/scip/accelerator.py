"""The modeller's one call: help within each solve, which leaves the model as it is."""

import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT, Heur, Model, Prop

from cats_core.scip import native, shapes
from cats_core.scip.guard import additions
from cats_core.scip.linear import LinearModel
from cats_core.scip.plugin import Plugin, include_propagator, require_problem_stage
from cats_core.scip.rows import AddedCut
from cats_core.scip.separator import Separator
from cats_core.scip.shapes.shape import Parts, Shape
from cats_core.scip.turns import Turns
from cats_core.search import SearchResult
from cats_core.separation import exact

_SCIP_THREADS = 8  # The default of parallel/maxnthreads, which says nothing of the user's wishes.
# Limits that depend on when solutions come, with the values at which they are not set.
_WATCHING = {"softtime": -1, "solutions": -1, "bestsol": -1, "primal": 1e99, "dual": 1e99}
_ROUNDS = "presolving/maxrounds"
_LAST = -100_000_000  # A priority below those of SCIP's own propagators.


@dataclass
class Acceleration:
    """What `accelerate` did in the model's last solve, and why. It is false if that was nothing.

    `search` is the outcome of the exact search, if that ran. `cuts` and `counts` were added to the
    problem that SCIP works on. `error` is a fault of CATS's own, after which SCIP went on alone.
    """

    reason: str = "the model has not been solved yet"
    search: SearchResult | None = None
    cuts: Sequence[AddedCut] = ()
    counts: int = 0
    error: Exception | None = None
    _shape: str = field(default="", repr=False)

    def __bool__(self) -> bool:
        return bool(self.search or self.cuts or self.counts)

    def __str__(self) -> str:
        counted = ((len(self.cuts), "cuts"), (self.counts, "counts"))
        added = " and ".join(f"{count:,} {noun}" for count, noun in counted if count)
        if not self.search:
            return f"{f'Added {added} for this solve' if added else 'Stood aside'}: {self.reason}."
        searched = f"The exact search, in {self.search.nodes:,} nodes, {self.reason}."
        more = f" SCIP got {added}." if added else ""
        return f"{searched} It was chosen because {self._shape}.{more}"


def accelerate(model: Model, threads: int | None = None) -> Acceleration:
    """Let CATS help in each later solve of a `pyscipopt.Model`, judging the model anew each time.

    The model's variables, rows and parameters stay as they are, so it may be edited freely. The
    search uses `threads`; by default one, or what `lp/threads` or `parallel/maxnthreads` is set to.
    The result is kept up to date by each solve, and a second call gives the same one.
    """
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise ValueError(f"threads must be a whole number from 1, not {threads!r}")
    plugin = Accelerator.of(model) if isinstance(model, Model) else None
    if plugin is None:
        require_problem_stage(model, "accelerate")
        plugin = Accelerator().attach(model)
    plugin.threads = threads or plugin.threads
    shapes.warm_up(LinearModel(model))
    return plugin.report


class Accelerator(Plugin):
    """Classifies the model as a solve starts, and does what its shape says."""

    name, acts = "cats_accelerate", True

    def __init__(self) -> None:
        self.report, self.parts, self._separator = Acceleration(), Parts(), Separator(self.name)
        self.threads: int | None = None
        self.turns: Turns | None = None
        self._rounds: int | None = None  # The user's, while it is set to 0.
        self.propexit()

    def attach(self, model: Model) -> Self:
        timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP
        model.includeHeur(
            _TurnTaker(self), self.name, "CATS", "c", 100_000_000, 1, timingmask=timing
        )
        include_propagator(model, _Witness(self), f"{self.name}_last", _LAST, rounds=0)
        self._separator.attach(model)
        return super().attach(model)

    def propinit(self) -> None:
        self.propexit()
        vars(self.report).update(
            vars(Acceleration("SCIP was done, or stopped, before it called CATS"))
        )

    def propexit(self) -> None:
        self.turns = None
        self.propexitpre()
        self._shape: Shape | None = None
        self._is_new, self._separator.function = True, None

    def propinitpre(self) -> None:
        if self._is_new:  # It is called again at each restart.
            self._is_new = False
            self.guarded(self._begin)

    def proppresol(self, *arguments: Any) -> None:
        self.guarded(self._write)
        arguments[-1]["result"] = (
            SCIP_RESULT.SUCCESS if self.report.counts else SCIP_RESULT.DIDNOTRUN
        )

    def propexitpre(self) -> None:
        if self._rounds is not None:
            self.model.setParam(_ROUNDS, self._rounds)
            self._rounds = None

    def note_presolved(self) -> None:
        if self.turns:
            self.guarded(self.turns.note_presolved)
            self._variables = self.model.getNVars()

    def propinitsol(self) -> None:
        if self.turns and self.model.getNVars() > self._variables:
            self.turns = self._separator.function = self.report.search = None
            self.report.reason = "variables were added after presolving"

    def guarded(self, action: Callable[[], None]) -> None:
        """SCIP would turn an exception into an unspecified error."""
        try:
            action()
        except KeyboardInterrupt:
            self.turns, self.report.reason = None, "was interrupted"
            self.model.interruptSolve()
        except Exception as error:
            self.turns = self.report.search = None
            self.report.error, self.report.reason = error, f"it failed with {error!r}"
            warnings.warn(f"CATS stood aside: {error!r}", RuntimeWarning, stacklevel=1)

    def take_a_turn(self) -> None:
        if self.turns and self.turns.offer_a_turn():
            self._report_on(self.turns)

    def _begin(self) -> None:
        model, report, linear = self.model, self.report, LinearModel(self.model)
        began, shape = time.perf_counter(), shapes.classify(linear)
        report.reason = report._shape = shape.reason
        if type(shape) is Shape:
            return
        reading = time.perf_counter() - began
        shapes.warm_up(linear)  # The model may have been empty when accelerate was called.
        began = time.perf_counter() - reading
        plugins = native.users_plugins(model)
        heuristic, callback = plugins.pop("heuristic", None), plugins.pop("callback", None)
        if doubt := _doubt(model, plugins):
            report.reason = doubt
            return
        search = shape.search() if self.parts.search else ""
        if isinstance(search, str):
            report.reason += f", but there is no search, since {search}" * bool(search)
        else:
            self.turns = turns = Turns(linear, search, self.threads or _threads(model), began)
            limits = (model.getParam(f"limits/{name}") != x for name, x in _WATCHING.items())
            turns.go_first(is_watched=bool(callback) or any(limits))
            self._report_on(turns)
            if turns.progress.is_settled and not native.is_stopped(model):
                self._rounds = model.getParam(_ROUNDS)
                model.setParam(_ROUNDS, 0)  # Only until presolving ends, which is now at once.
                return
        if self.parts.cuts and (stands_in := shape.stands_in()) is not None:
            separator = self._separator
            separator.sepainit()
            separator.function, separator.stands_in, separator.linear = exact, stands_in, linear
            report.cuts = separator.cuts
        if heuristic and not self.turns:
            report.reason += f"; and the heuristic {heuristic} could not fill in count variables"
        if not heuristic and (shape.writes_beside_a_search or not self.turns):
            self._shape = shape

    def _write(self) -> None:
        shape, self._shape = self._shape, None
        if shape is not None and (added := shape.write(Parts(start=False), within_a_solve=True)):
            self.report.cuts, self.report.counts = added.cuts, len(added.count_variables)
            self._separator.function = None
            self.report.reason += f"; {added.reason}" * (not self.turns)

    def _report_on(self, turns: Turns) -> None:
        self.report.search = turns.result()
        self.report.reason = turns.outcome


class _TurnTaker(Heur):
    """A heuristic, since SCIP calls those before each node and lets them add solutions."""

    def __init__(self, accelerator: Accelerator) -> None:
        self.accelerator = accelerator

    def heurexec(self, *_: Any) -> dict[str, Any]:
        self.accelerator.guarded(self.accelerator.take_a_turn)
        return {"result": SCIP_RESULT.DIDNOTRUN}


class _Witness(Prop):
    """The last to hear that presolving ends: SCIP adds its rows against symmetry only then."""

    def __init__(self, accelerator: Accelerator) -> None:
        self.accelerator = accelerator

    def propexitpre(self) -> None:
        self.accelerator.note_presolved()


def _doubt(model: Model, plugins: dict[str, str]) -> str | None:
    """Why the rows may not be the whole problem, or more than one optimum may be wanted."""
    for kind, name in plugins.items():
        return f"the {kind} {name} may know more of the problem than its rows say"
    reasons = {
        "solutions are being counted": model.getParam("constraints/countsols/active"),
        "reoptimisation is on": model.isReoptEnabled(),
        "SCIP is in its exact mode": model.isExact(),
        "the model has a Benders decomposition": native.has_benders(model),
        "the parameters ask SCIP to keep solutions that are not needed for the optimum": not (
            model.getParam("misc/allowstrongdualreds") and model.getParam("misc/allowweakdualreds")
        ),
        "the model holds what strengthen added": additions(model),
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _threads(model: Model) -> int:
    most = model.getParam("parallel/maxnthreads")
    return max(model.getParam("lp/threads"), 1 if most == _SCIP_THREADS else most, 1)
