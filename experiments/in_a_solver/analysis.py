"""The tables and the figure of the write-up beside this file."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.in_a_solver.cutting_loop import EXACT, gaps_closed
from experiments.study import Study
from experiments.tables import grid, group, load, with_interval
from pipeline.analysis.cells import Cell
from pipeline.analysis.measures import figure, percent
from pipeline.report.plots import forest
from pipeline.report.tables import Table

HERE = Path(__file__).parent
TARGETS = ("auto_thesis", "auto_proof", "auto_clustered", "auto_chu_beasley", "auto_files")
ABLATIONS = ("ablation_search", "ablation_proof", "ablation_clustered")
ASSIGNMENT = "cuts_over_counts"


def cells(*runs: str, against: str = "baseline") -> list[Cell]:
    return [cell for run in runs for cell in load(HERE / run, against).cells]


def targets() -> Table:
    rows = [
        [
            group(cell),
            f"{figure(cell.time.baseline)} → {figure(cell.time.arm)}",
            with_interval(cell),
            f"{cell.solved_baseline} → {cell.solved} of {cell.pairs}",
            figure(1000 * (cell.prepare_seconds or 0)),
        ]
        for cell in cells(*TARGETS, ASSIGNMENT)
        if cell.arm == "auto" and cell.time
    ]
    return Table(
        "targets", "", ["Instances", "Seconds", "Speed-up", "Solved", "To prepare, ms"], rows, 1
    )


def ablation() -> Table:
    def part(cell: Cell) -> str:
        return cell.treatment if cell.rule == "random" else cell.arm

    return grid("ablation", cells(*ABLATIONS), row=part)


def credit() -> Table:
    """`auto` over the parts of it that owe nothing to CATS, and its sets over the total count."""
    found = {
        "`auto` over the start alone": ("auto", "start", ["auto_thesis"]),
        "`auto` over start and total": ("auto", "start_total", [*TARGETS[1:4:2], ABLATIONS[2]]),
        "Its counts over the total alone": ("auto_counts", "total_count", list(ABLATIONS)),
    }
    texts: dict[tuple[str, str], dict[str, str]] = {}
    for title, (arm, against, runs) in found.items():
        for cell in (cell for cell in cells(*runs, against=against) if cell.arm == arm):
            texts.setdefault((title.replace("`", ""), cell.family), {})[cell.solver] = (
                with_interval(cell)
            )
    rows = [[*names, by["default"], by["no_cuts"]] for names, by in texts.items()]
    return Table("credit", "", ["Comparison", "Instances", "default", "no_cuts"], rows, 2)


def cuts_over_counts() -> Table:
    found = [
        cell
        for run in (*ABLATIONS, ASSIGNMENT)
        for rule in ["equal" if run in ABLATIONS[:2] else "clusters"]
        for cell in cells(run, against=f"counts: {rule}")
        if (cell.arm, cell.rule) == ("counts_cats", rule)
    ]
    return grid("cuts", found, "Instances", lambda cell: cell.family, lambda cell: cell.solver)


def facet_rates() -> Table:
    found = cells("facet_rates")
    rows = [
        ["Cuts an instance", *(figure(cell.cuts_per_instance) for cell in found)],
        ["Facets", *(percent(cell.facet_rate and 100 * cell.facet_rate) for cell in found)],
    ]
    return Table("facets", "", ["Rule", *(cell.rule for cell in found)], rows, 1)


def cutting_loop() -> Table:
    closed = pd.read_parquet(HERE / "cutting_loop.parquet")
    rows = [
        ["Exact" if sets == EXACT else f"{sets} sets", *(f"{x:.1f}%" for x in part["gap_closed"])]
        for sets, part in closed.groupby("sets")
    ]
    return Table("loop", "", ["Root gap closed", *closed["instance"].unique()], rows, 1)


def speedups() -> Figure:
    groups: dict[str, list[tuple[str, Cell]]] = {}
    for cell in cells(*TARGETS, ASSIGNMENT):
        if cell.arm == "auto":
            name = "SCIP's defaults" if cell.solver == "default" else "SCIP's own cuts off"
            groups.setdefault(cell.family, []).append((name, cell))
    drawing = Figure((8.5, 5.2))
    forest(drawing.subplots(), groups)
    drawing.suptitle("strengthen(model) against plain SCIP, with 95% intervals")
    return drawing


STUDY = Study(
    HERE,
    experiments=(*TARGETS, *ABLATIONS, ASSIGNMENT, "facet_rates"),
    tables=lambda: [
        targets(),
        ablation(),
        credit(),
        cuts_over_counts(),
        facet_rates(),
        cutting_loop(),
    ],
    figure=speedups,
    measurements={"cutting_loop": gaps_closed},
)
