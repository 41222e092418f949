"""Each metric, declared once: its title, its meaning, and how a cell's figure is written."""

from collections.abc import Callable
from typing import NamedTuple

from pipeline.analysis.cells import Cell, metrics
from pipeline.views.numbers import NOTHING, figure, interval, percent, signed


class Metric(NamedTuple):
    title: str
    meaning: str
    text: Callable[[Cell], str]


MEANINGS = {
    "Arm": "One way to treat a model. After a colon comes its rule, which splits the items into sets, or its separator."
}


def _metric(title: str, meaning: str, text: Callable[[Cell], object]) -> Metric:
    """`text` gives something false where there is nothing to show."""
    MEANINGS[title] = meaning
    return Metric(title, meaning, lambda cell: str(text(cell) or NOTHING))


def _arrow(baseline: float | None, arm: float | None, unit: str = "") -> str | None:
    return None if arm is None else f"{figure(baseline, unit)} → {figure(arm, unit)}"


def _with_ends(cell: Cell, name: str, write: Callable[[float | None], str], joint: str) -> str:
    found = metrics(cell)
    value, low, high = (write(found.get(name + end)) for end in ("", "_low", "_high"))
    return value if low == NOTHING else f"{value} ({low}{joint}{high})"


SECONDS = _metric(
    "Seconds",
    "Typical CPU time, preparation included, from the baseline to the arm. It is a geometric mean with 1 s added to each time and taken off again. A time-out counts at its limit.",
    lambda c: c.time and _arrow(c.time.baseline, c.time.arm),
)
SPEEDUP = _metric(
    "Speed-up",
    "The baseline's time over the arm's: 2× is twice as fast, and 0.5× half as fast.",
    lambda c: c.time and c.bound + figure(c.time.ratio, "×"),
)
INTERVAL = _metric(
    "95% interval",
    "The speed-ups that fit the data, had other instances been drawn.",
    lambda c: interval(c.time),
)
P_VALUE = _metric(
    "p (Holm)",
    "The chance of so large a difference by luck alone, raised to allow for all of the run's comparisons.",
    lambda c: c.p_holm is not None and ("<0.001" if c.p_holm < 0.001 else f"{c.p_holm:.3f}"),
)
VERDICT = _metric(
    "Verdict",
    "A verdict needs p below 0.05 and an interval that leaves out no change. No evidence does not mean no effect.",
    lambda c: c.verdict,
)
IMPROVEMENT = _metric(
    "Runtime improvement",
    "The fall in mean time, which is the thesis's measure. Long solves rule it.",
    lambda c: percent(c.runtime_improvement),
)
WINS = _metric(
    "Wins / ties / losses",
    "Pairs of solves, one of the arm and one of the baseline. A tie is within 10%, with 1 s added to both.",
    lambda c: f"{c.wins} / {c.pairs - c.wins - c.losses} / {c.losses}",
)
SOLVED = _metric(
    "Solved",
    "Solves that ended within the time limit, from the baseline to the arm.",
    lambda c: f"{c.solved_baseline} → {c.solved} of {c.pairs}",
)
NODE_RATIO = _metric(
    "Node ratio",
    "The arm's branch-and-bound nodes over the baseline's, with its 95% interval. Below 1 is fewer.",
    lambda c: _with_ends(c, "node_ratio", figure, "–"),
)
CUTS = _metric(
    "Cuts", "Our inequalities added in a solve, on average.", lambda c: figure(c.cuts_per_instance)
)
FACETS = _metric(
    "Facets",
    "The facet rate: the share of the examined cuts that are as strong as a cut of their row can be. Of separated cuts, 30 a solve are examined.",
    lambda c: c.facet_rate is not None and percent(100 * c.facet_rate),
)
GAP_CLOSED = _metric(
    "Root gap closed",
    "How far the bound got before branching, on the way from the plain LP bound (0%) to the best solution known (100%).",
    lambda c: f"{percent(c.root_gap_closed_baseline)} → {percent(c.root_gap_closed)}",
)
GAP_GAINED = _metric(
    "Gain (95% interval)",
    "The percent of the root gap that the arm closes beyond its baseline, as a mean over instances.",
    lambda c: _with_ends(c, "gap_gained", signed, " to "),
)
CLOSURE = _metric(
    "Of closure",
    "The share of what the separator exact gains in the same arm: the most that cuts from single rows can give.",
    lambda c: percent(c.closure_share),
)
COUNTED = _metric(
    "Instances",
    "Those with a root gap to close. The others have none, or no known solution.",
    lambda c: f"{c.with_a_gap} of {c.instances}",
)
FINAL_GAP = _metric(
    "Final gap where both time out",
    "The distance between a solve's best solution and its bound.",
    lambda c: _arrow(c.final_gap_baseline, c.final_gap, "%"),
)
PRIMAL_INTEGRAL = _metric(
    "Primal integral",
    "The distance from the best solution known, added up over time, in percent times seconds. Smaller is better.",
    lambda c: c.integral and _arrow(c.primal_integral_baseline, c.primal_integral),
)
GAP_INTEGRAL = _metric(
    "Gap integral",
    "The distance between a solve's own solution and bound, added up over time, in percent times seconds. Smaller is better.",
    lambda c: c.integral and _arrow(c.integral.baseline, c.integral.arm),
)
PREPARING = _metric(
    "Seconds to prepare",
    "The arm's work before the solver starts. It is part of Seconds.",
    lambda c: figure(c.prepare_seconds),
)

# The columns of each table.
BRIEF = (SECONDS, SPEEDUP, INTERVAL, VERDICT, SOLVED, CUTS, FACETS)
AT_ROOT = (GAP_CLOSED, GAP_GAINED, VERDICT, CLOSURE, CUTS, FACETS)
BETWEEN_RUNS = (SECONDS, SPEEDUP, INTERVAL, VERDICT, SOLVED, NODE_RATIO)
BY_NODES = (
    SECONDS._replace(title="Nodes"),
    SPEEDUP._replace(title="Times fewer"),
    INTERVAL,
    VERDICT._replace(
        text=lambda c: {1: "fewer nodes", -1: "more nodes"}.get(c.direction, c.verdict)
    ),
)
TIMES = (SECONDS, SPEEDUP, INTERVAL, P_VALUE, VERDICT, IMPROVEMENT, WINS, SOLVED)
BOUNDS = (GAP_CLOSED, GAP_GAINED, P_VALUE, VERDICT, CLOSURE, COUNTED, CUTS, FACETS)
SEARCH = (
    NODE_RATIO,
    CUTS,
    FACETS,
    GAP_CLOSED,
    GAP_GAINED,
    FINAL_GAP,
    PRIMAL_INTEGRAL,
    GAP_INTEGRAL,
    PREPARING,
)
