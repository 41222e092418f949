"""The course of a solve's bounds over time."""

from collections.abc import Iterable
from math import inf
from time import perf_counter, process_time
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model

from pipeline.records import TracePoint

Event = tuple[float, float, float]  # Wall seconds, the primal and the dual bound.
_STEP = 1.1  # A point is kept for each such factor of time.


class Stopwatch:
    """It starts when it is made."""

    def __init__(self) -> None:
        self.began, self._used = perf_counter(), process_time()

    @property
    def wall(self) -> float:
        return perf_counter() - self.began

    def read(self) -> tuple[float, float]:
        """The seconds of CPU time, and those on the wall clock."""
        return process_time() - self._used, self.wall


class Tracer(Eventhdlr):
    """Notes each solution, and the dual bound ever less often. `events` are on `perf_counter`."""

    def __init__(self, model: Model) -> None:
        self.events: list[Event] = []
        self._began = self._next = perf_counter()
        model.includeEventhdlr(self, "cats_trace", "bounds over time")

    def eventinit(self) -> None:
        self._began = self._next = perf_counter()
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)
        self.model.catchEvent(SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        now = perf_counter()
        if now >= self._next or event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            model, self._next = self.model, self._began + _STEP * (now - self._began)
            # SCIP's own primal bound is brought up to date only after this event.
            solution = model.getBestSol() if model.getNSols() else None
            best = model.getPrimalbound() if solution is None else model.getSolObjVal(solution)
            self.events.append((now, best, model.getDualbound()))


def thinned(
    events: Iterable[Event], last: TracePoint, stretch: float, maximize: bool
) -> list[TracePoint]:
    """Bounds that only improve, at most one point in each step of time, and `last` at the end.

    `stretch` takes the events' wall seconds to the CPU seconds of `last`.
    """
    sense = 1 if maximize else -1
    primal, dual, opened = -inf, inf, -inf
    points: list[TracePoint] = []
    for wall, best, bound in sorted(events):
        best, bound = (x * inf if abs(x) >= 1e20 else x for x in (best, bound))
        now = min(max(primal, sense * best), sense * last.primal_bound)
        above = max(min(dual, sense * bound), sense * last.dual_bound)
        if (now, above) == (primal, dual):
            continue
        primal, dual, seconds = now, above, min(max(wall * stretch, 0), last.seconds)
        if seconds < _STEP * opened:
            points.pop()
        else:
            opened = seconds
        points.append(TracePoint(seconds, sense * primal, sense * dual))
    return [*points, last]
