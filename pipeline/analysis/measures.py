"""Each figure of a cell, declared once for the terminal, the tables and MLflow."""

from collections.abc import Callable
from typing import NamedTuple

from pipeline.analysis.cells import Cell
from pipeline.analysis.statistics import Comparison

NOTHING = "–"


class Column(NamedTuple):
    title: str
    text: Callable[[Cell], str]


def figure(value: float | None, unit: str = "") -> str:
    """Three significant digits, and never an exponent."""
    if value is None or value != value:
        return NOTHING
    digits = (
        0 if abs(value) >= 99.95 else 1 if abs(value) >= 9.995 else 2 if abs(value) >= 0.1 else 3
    )
    return f"{value:,.{digits if value else 0}f}{unit}"


def interval(comparison: Comparison | None) -> str:
    if not comparison or comparison.low is None:
        return NOTHING
    return f"{figure(comparison.low)}–{figure(comparison.high)}"


def speedup(cell: Cell) -> str:
    return cell.bound + figure(cell.time.ratio, "×") if cell.time else NOTHING


def percent(share: float | None) -> str:
    return NOTHING if share is None else f"{share:.0f}%"


def metrics(cell: Cell) -> dict[str, float]:
    """Those that exist. Without cuts the facet rate is 0; a node ratio is arm over baseline."""
    time, nodes = cell.time, cell.nodes
    found = {
        "speedup": time and time.ratio,
        "speedup_low": time and time.low,
        "speedup_high": time and time.high,
        "p_value": time and time.p_value,
        "p_value_wilcoxon": time and time.p_wilcoxon,
        "p_value_holm": cell.p_holm,
        "runtime_improvement": cell.runtime_improvement,
        "seconds": time and time.arm,
        "seconds_baseline": time and time.baseline,
        "node_ratio": nodes and 1 / nodes.ratio,
        "node_ratio_low": nodes and nodes.high and 1 / nodes.high,
        "node_ratio_high": nodes and nodes.low and 1 / nodes.low,
        "facet_rate": 0.0 if cell.cuts_per_instance == 0 else cell.facet_rate,
        "ties": cell.pairs - cell.wins - cell.losses,
    }
    plain = (
        *("cuts_per_instance", "root_gap_closed", "root_gap_closed_baseline", "prepare_seconds"),
        *("final_gap", "final_gap_baseline", "instances", "pairs", "wins", "losses", "solved"),
        *("solved_baseline", "timeouts", "timeouts_baseline", "errors"),
    )
    found |= {name: getattr(cell, name) for name in plain}
    return {name: float(value) for name, value in found.items() if isinstance(value, int | float)}


def _p_value(cell: Cell) -> str:
    if cell.p_holm is None:
        return NOTHING
    return "<0.001" if cell.p_holm < 0.001 else f"{cell.p_holm:.3f}"


def _node_ratio(cell: Cell) -> str:
    found = metrics(cell)
    ratio, low, high = (figure(found.get(f"node_ratio{end}")) for end in ("", "_low", "_high"))
    return ratio if low == NOTHING else f"{ratio} ({low}–{high})"


_SECONDS = Column(
    "Seconds", lambda c: f"{figure(c.time.baseline)} → {figure(c.time.arm)}" if c.time else NOTHING
)
_SPEEDUP = Column("Speed-up", speedup)
_INTERVAL = Column("95% interval", lambda cell: interval(cell.time))
_VERDICT = Column("Verdict", lambda cell: cell.verdict)
_SOLVED = Column("Solved", lambda cell: f"{cell.solved_baseline} → {cell.solved} of {cell.pairs}")
_CUTS = Column("Cuts", lambda cell: figure(cell.cuts_per_instance))
_FACETS = Column("Facets", lambda c: percent(None if c.facet_rate is None else 100 * c.facet_rate))

BRIEF = (_SECONDS, _SPEEDUP, _INTERVAL, _VERDICT, _SOLVED, _CUTS, _FACETS)
TIMES = (
    _SECONDS,
    _SPEEDUP,
    _INTERVAL,
    Column("p (Holm)", _p_value),
    _VERDICT,
    Column("Runtime improvement", lambda cell: percent(cell.runtime_improvement)),
    Column(
        "Wins / ties / losses", lambda c: f"{c.wins} / {c.pairs - c.wins - c.losses} / {c.losses}"
    ),
    _SOLVED,
)
SEARCH = (
    Column("Node ratio", _node_ratio),
    _CUTS,
    _FACETS,
    Column(
        "Root gap closed",
        lambda cell: f"{percent(cell.root_gap_closed_baseline)} → {percent(cell.root_gap_closed)}",
    ),
    Column(
        "Final gap where both time out",
        lambda c: (
            NOTHING
            if c.final_gap is None
            else f"{figure(c.final_gap_baseline, '%')} → {figure(c.final_gap, '%')}"
        ),
    ),
    Column("Seconds to prepare", lambda cell: figure(cell.prepare_seconds)),
)
