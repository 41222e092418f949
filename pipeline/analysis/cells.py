"""A cell is a family, solver setting, arm and rule; here it meets its baseline."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from pipeline.analysis.pairs import CELL, treatment_name
from pipeline.analysis.statistics import (
    ALPHA,
    NODE_SHIFT,
    TIME_SHIFT,
    Comparison,
    compare,
    holm,
    instances_needed,
)
from pipeline.store.records import ERROR

LEAST_INSTANCES = 5
_TIE = 1.1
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

    @property
    def treatment(self) -> str:
        return treatment_name(self.arm, self.rule)

    @property
    def name(self) -> str:
        return f"{self.family} · {self.treatment} · {self.solver}"

    @property
    def mostly_timed_out(self) -> bool:
        return 2 * min(self.timeouts, self.timeouts_baseline) > self.pairs

    @property
    def is_testable(self) -> bool:
        return self.instances >= LEAST_INSTANCES and not self.mostly_timed_out

    @property
    def verdict(self) -> str:
        time = self.time
        if not time or time.low is None or time.high is None or self.p_holm is None:
            return "no verdict"
        if self.p_holm >= ALPHA or time.low <= 1 <= time.high:
            return "no evidence"
        return "faster" if time.ratio > 1 else "slower"

    @property
    def bound(self) -> str:
        """How time-outs limit the speed-up: `≥`, `≤`, `~` if they are on both sides, or nothing."""
        return ("", "≤", "≥", "~")[bool(self.timeouts) + 2 * bool(self.timeouts_baseline)]


def compare_cells(solves: pd.DataFrame, pairs: pd.DataFrame) -> list[Cell]:
    """In the plan's order, with Holm's correction over those that can be tested."""
    groups = dict(iter(pairs.groupby(CELL, sort=False)))
    cells = [
        _cell(names, int((rows["status"] == ERROR).sum()), groups.get(names))
        for names, rows in solves.groupby(CELL, sort=False)
    ]
    tested = {at: cell.time for at, cell in enumerate(cells) if cell.is_testable and cell.time}
    adjusted = holm([time.p_value or 0.0 for time in tested.values()])
    for (at, time), p_holm in zip(tested.items(), adjusted, strict=True):
        cells[at] = replace(
            cells[at], p_holm=p_holm, needed=instances_needed(time.effect, len(tested))
        )
    return cells


def compare_times(pairs: pd.DataFrame) -> Comparison:
    return compare(pairs["seconds_base"], pairs["seconds"], pairs["instance"], TIME_SHIFT)


def _cell(names: tuple[str, str, str, str], errors: int, pairs: pd.DataFrame | None) -> Cell:
    empty = Cell(*names, errors)
    if pairs is None:
        return empty
    ratios = (pairs["seconds_base"] + TIME_SHIFT) / (pairs["seconds"] + TIME_SHIFT)
    unfinished = pairs[pairs["timed_out"] & pairs["timed_out_base"]]
    baseline_total, examined = pairs["seconds_base"].sum(), pairs["cuts_examined"].sum()
    return replace(
        empty,
        pairs=len(pairs),
        instances=pairs["instance"].nunique(),
        time=compare_times(pairs),
        nodes=compare(pairs["nodes_base"], pairs["nodes"], pairs["instance"], NODE_SHIFT),
        brackets=_brackets(pairs),
        runtime_improvement=100 * (1 - pairs["seconds"].sum() / baseline_total)
        if baseline_total
        else None,
        wins=int((ratios > _TIE).sum()),
        losses=int((ratios < 1 / _TIE).sum()),
        solved=int(pairs["solved"].sum()),
        solved_baseline=int(pairs["solved_base"].sum()),
        timeouts=int(pairs["timed_out"].sum()),
        timeouts_baseline=int(pairs["timed_out_base"].sum()),
        final_gap=_mean(unfinished["gap"]),
        final_gap_baseline=_mean(unfinished["gap_base"]),
        root_gap_closed=_mean(pairs["gap_closed"]),
        root_gap_closed_baseline=_mean(pairs["gap_closed_base"]),
        cuts_per_instance=_mean(pairs["cuts"]),
        facet_rate=pairs["facets"].sum() / examined if examined else None,
        prepare_seconds=_mean(pairs["prepare_seconds"]),
    )


def _brackets(pairs: pd.DataFrame) -> tuple[Bracket, ...]:
    solved = pairs[pairs["solved"] | pairs["solved_base"]]
    slower = solved[["seconds", "seconds_base"]].max(axis=1)
    parts = {seconds: solved[slower >= seconds] for seconds in (0, *_BRACKETS)}
    return tuple(
        Bracket(s, len(part), compare_times(part)) for s, part in parts.items() if len(part)
    )


def _mean(values: pd.Series) -> float | None:
    return float(values.mean()) if values.count() else None
