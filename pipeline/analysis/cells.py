"""A cell is a family, solver setting, arm and rule; here it meets its baseline."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pipeline.analysis.estimates import (
    bound_mark,
    compare_gaps_closed,
    compare_integrals,
    compare_nodes,
    compare_times,
    facet_rate,
    runtime_improvement,
)
from pipeline.analysis.pairs import CELL, treatment_name
from pipeline.analysis.statistics import (
    ALPHA,
    TIME_SHIFT,
    Comparison,
    Floats,
    holm,
    instances_needed,
)
from pipeline.records import ERROR

LEAST_INSTANCES = 5
Columns = dict[str, Any]
_TIE = 1.1
# The columns that a cell needs. With a million solves, copying all would cost much memory.
_USED = {"seconds", "nodes", "solved", "timed_out", "time_limit", "prepare_seconds", "at_root"}
_USED |= {"gap", "gap_closed", "closure_share", "best", "gap_integral", "primal_integral"}
_USED |= {"cuts", "cuts_examined", "facets"}
_BRACKETS = (1, 10, 100, 1000)


class Bracket(NamedTuple):
    """The pairs that some arm solved, and whose slower arm took at least `seconds`."""

    seconds: int
    pairs: int
    time: Comparison


@dataclass(frozen=True)
class Cell:
    """Counts are of pairs. Gaps are in percent. None means that there is nothing to measure."""

    family: str
    solver: str
    arm: str
    rule: str
    errors: int
    pairs: int = 0
    instances: int = 0
    time: Comparison | None = None
    nodes: Comparison | None = None
    brackets: tuple[Bracket, ...] = ()
    runtime_improvement: float | None = None
    wins: int = 0
    losses: int = 0
    solved: int = 0
    solved_baseline: int = 0
    timeouts: int = 0
    timeouts_baseline: int = 0
    final_gap: float | None = None
    final_gap_baseline: float | None = None
    root_gap_closed: float | None = None
    root_gap_closed_baseline: float | None = None
    cuts_per_instance: float | None = None
    facet_rate: float | None = None
    prepare_seconds: float | None = None
    p_holm: float | None = None
    needed: int | None = None
    integral: Comparison | None = None
    primal_integral: float | None = None
    primal_integral_baseline: float | None = None
    at_root: bool = False  # The solves stop after one node, so they are judged by their bound.
    closed: Comparison | None = None  # See `compare_shares`.
    closure_share: float | None = None
    with_a_gap: int = 0  # The instances that `closed` rests on.
    without_a_solution: int = 0  # Those that it lacks since no solution is known.

    @property
    def treatment(self) -> str:
        return treatment_name(self.arm, self.rule)

    @property
    def name(self) -> str:
        return f"{self.family} · {self.treatment} · {self.solver}"

    @property
    def mostly_timed_out(self) -> bool:
        return not self.at_root and 2 * min(self.timeouts, self.timeouts_baseline) > self.pairs

    @property
    def evidence(self) -> Comparison | None:
        """What the verdict rests on: time, or where both mostly time out, the gap integral.

        At the root it is the gap closed.
        """
        if self.at_root:
            return self.closed if self.with_a_gap >= LEAST_INSTANCES else None
        found = self.integral if self.mostly_timed_out else self.time
        return found if self.instances >= LEAST_INSTANCES else None

    @property
    def shown(self) -> Comparison | None:
        """What a view shows: the `evidence`, or what there is short of that."""
        return self.closed if self.at_root else self.evidence or self.time

    @property
    def direction(self) -> int:
        """1 if the arm is shown to be better, −1 if worse, and else 0. Every view goes by this."""
        found = self.evidence
        if not found or found.low is None or found.high is None or self.p_holm is None:
            return 0
        return (found.low > 1) - (found.high < 1) if self.p_holm < ALPHA else 0

    @property
    def verdict(self) -> str:
        if not self.evidence or self.p_holm is None:
            return "no verdict"
        words = ("smaller gap", "larger gap") if self.mostly_timed_out else ("faster", "slower")
        words = ("tighter", "weaker") if self.at_root else words
        return ("no evidence", *words)[self.direction]

    @property
    def bound(self) -> str:
        """How time-outs limit the speed-up: `≥`, `≤`, `~` if they are on both sides, or nothing."""
        return bound_mark(self.timeouts, self.timeouts_baseline)


def compare_cells(solves: pd.DataFrame, pairs: pd.DataFrame, looks: int = 1) -> list[Cell]:
    """In the plan's order, with Holm's correction over those that can be tested."""
    places = pairs.groupby(CELL, sort=False).indices
    errors = (solves["status"] == ERROR).groupby([solves[axis] for axis in CELL], sort=False).sum()
    columns = _columns(pairs)

    def part(rows: Any) -> Columns:
        """Plain arrays: with hundreds of cells, most of the time would go to pandas."""
        return {name: column[rows] for name, column in columns.items()}

    at_root = set(solves.loc[solves["at_root"], "solver"])
    cells = [
        _cell(names, int(count), part(places[names]) if names in places else None, looks)
        for names, count in errors.items()
    ]
    cells = [replace(cell, at_root=cell.solver in at_root) for cell in cells]
    tested = {at: cell.evidence for at, cell in enumerate(cells) if cell.evidence}
    adjusted = holm([time.p_value or 0.0 for time in tested.values()])
    for (at, time), p_holm in zip(tested.items(), adjusted, strict=True):
        needed = instances_needed(time.effect, len(tested))
        cells[at] = replace(cells[at], p_holm=p_holm, needed=needed)
    return cells


def pooled_cell(pairs: pd.DataFrame) -> Cell:
    """Any pairs as one cell, without a verdict."""
    return _cell(("", "", "", ""), 0, _columns(pairs), 1)


def _columns(pairs: pd.DataFrame) -> Columns:
    used = pairs[[name for name in pairs if name.removesuffix("_base") in _USED]]
    owners = pairs.groupby(["family", "instance"]).ngroup().to_numpy()
    kinds = {name: None if used[name].dtype.kind in "bi" else float for name in used}
    return {name: used[name].to_numpy(kind) for name, kind in kinds.items()} | {"owner": owners}


def _cell(names: tuple[str, str, str, str], errors: int, pairs: Columns | None, looks: int) -> Cell:
    empty = Cell(*names, errors)
    if pairs is None:
        return empty
    ratios = (pairs["seconds_base"] + TIME_SHIFT) / (pairs["seconds"] + TIME_SHIFT)
    unfinished = pairs["timed_out"] & pairs["timed_out_base"]
    return replace(
        empty,
        pairs=len(ratios),
        instances=len(np.unique(pairs["owner"])),
        time=compare_times(pairs, looks),
        integral=compare_integrals(pairs, looks),
        primal_integral=_mean(pairs["primal_integral"]),
        primal_integral_baseline=_mean(pairs["primal_integral_base"]),
        nodes=compare_nodes(pairs),
        brackets=_brackets(pairs),
        runtime_improvement=runtime_improvement(pairs),
        wins=int((ratios > _TIE).sum()),
        losses=int((ratios < 1 / _TIE).sum()),
        solved=int(pairs["solved"].sum()),
        solved_baseline=int(pairs["solved_base"].sum()),
        timeouts=int(pairs["timed_out"].sum()),
        timeouts_baseline=int(pairs["timed_out_base"].sum()),
        final_gap=_mean(pairs["gap"][unfinished]),
        final_gap_baseline=_mean(pairs["gap_base"][unfinished]),
        root_gap_closed=_mean(pairs["gap_closed"]),
        root_gap_closed_baseline=_mean(pairs["gap_closed_base"]),
        cuts_per_instance=_mean(pairs["cuts"]),
        facet_rate=facet_rate(pairs),
        prepare_seconds=_mean(pairs["prepare_seconds"]),
        at_root=bool(pairs["at_root"].all()),
        closed=compare_gaps_closed(pairs, looks),
        closure_share=_mean(pairs["closure_share"]),
        with_a_gap=len(np.unique(pairs["owner"][~np.isnan(pairs["gap_closed"])])),
        without_a_solution=len(np.unique(pairs["owner"][np.isnan(pairs["best"])])),
    )


def _brackets(pairs: Columns) -> tuple[Bracket, ...]:
    solved = pairs["solved"] | pairs["solved_base"]
    slower = np.maximum(pairs["seconds"], pairs["seconds_base"])
    used = ("seconds", "seconds_base", "owner")
    return tuple(
        Bracket(seconds, int(rows.sum()), compare_times({name: pairs[name][rows] for name in used}))
        for seconds in (0, *_BRACKETS)
        if (rows := solved & (slower >= seconds)).any()
    )


def _mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else None


def metrics(cell: Cell) -> dict[str, float]:
    """Those that exist. Without cuts there is no facet rate. A node ratio is arm over baseline."""
    time, nodes, closed = None if cell.at_root else cell.time, cell.nodes, cell.closed
    gained = {"": closed.ratio, "_low": closed.low, "_high": closed.high} if closed else {}
    found = {
        **{f"gap_gained{end}": x and 100 * (x - 1) for end, x in gained.items()},
        "speedup": time and time.ratio,
        "speedup_low": time and time.low,
        "speedup_high": time and time.high,
        "p_value": time and time.p_value,
        "p_value_wilcoxon": time and time.p_wilcoxon,
        "p_value_holm": cell.p_holm,
        "runtime_improvement": time and cell.runtime_improvement,
        "seconds": time and time.arm,
        "seconds_baseline": time and time.baseline,
        "node_ratio": nodes and 1 / nodes.ratio,
        "node_ratio_low": nodes and nodes.high and 1 / nodes.high,
        "node_ratio_high": nodes and nodes.low and 1 / nodes.low,
        "facet_rate": cell.facet_rate,
        "gap_integral_ratio": cell.integral and cell.integral.ratio,
        "ties": cell.pairs - cell.wins - cell.losses,
    }
    plain = (
        *("cuts_per_instance", "root_gap_closed", "root_gap_closed_baseline", "prepare_seconds"),
        *("final_gap", "final_gap_baseline", "instances", "pairs", "wins", "losses", "solved"),
        *("solved_baseline", "timeouts", "timeouts_baseline", "errors"),
        *("primal_integral", "primal_integral_baseline", "closure_share", "without_a_solution"),
    )
    found |= {name: getattr(cell, name) for name in plain}
    return {name: float(value) for name, value in found.items() if isinstance(value, int | float)}
