"""The report's tables, as plain text cells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipeline.analysis.cells import LEAST_INSTANCES
from pipeline.analysis.statistics import TIME_SHIFT
from pipeline.analysis.summary import Summary
from pipeline.views.metrics import BOUNDS, SEARCH, TIMES, Metric
from pipeline.views.numbers import NOTHING, figure, interval
from pipeline.views.sentences import replay_command
from pipeline.views.tables import Table

_NAMES, _SOLVE = ("Family", "Solver", "Arm"), ("Instance", "Solver", "Arm")


class Section(NamedTuple):
    """A table with its file name and heading; `directions` are its rows' verdicts, if any."""

    name: str
    title: str
    table: Table
    directions: Sequence[int] = ()


def cell_table(summary: Summary, name: str, title: str, columns: Sequence[Metric]) -> Section:
    cells = [x for x in summary.cells if columns is SEARCH or x.at_root == (columns is BOUNDS)]
    rows = [
        [cell.family, cell.solver, cell.treatment, *(column.text(cell) for column in columns)]
        for cell in cells
    ]
    table = Table([*_NAMES, *(column.title for column in columns)], rows, 3)
    return Section(name, title, table, [cell.direction for cell in cells] * (columns is not SEARCH))


def tables(summary: Summary) -> list[Section]:
    return [
        cell_table(summary, "times", "Times", TIMES),
        cell_table(summary, "gap_closed", "Gap closed at the root", BOUNDS),
        cell_table(summary, "search", "Search and cuts", SEARCH),
        _brackets(summary),
    ]


def instance_table(summary: Summary, most: int | None = None) -> Section:
    header = [*_SOLVE, "Status", "Seed", "Seconds", "Nodes", "Cuts", "Objective", "Verified", "Id"]
    rows = [
        [
            *(row.instance, row.solver, row.treatment, row.status, str(row.seed)),
            figure(row.total_seconds),
            *(
                NOTHING if pd.isna(x) else f"{x:,.12g}"
                for x in (row.nodes, row.cuts, row.objective)
            ),
            "yes" if row.verified else "no",
            row.solve_id[:10],
        ]
        for row in summary.solves[:most].itertuples()
    ]
    return Section("instances", "Every solve", Table(header, rows, 4))


def outlier_table(summary: Summary) -> Section:
    """The pairs in which the arm did worst and best."""
    pairs = summary.pairs
    order = np.argsort(
        ((pairs["seconds_base"] + TIME_SHIFT) / (pairs["seconds"] + TIME_SHIFT)).to_numpy()
    )
    rows = [
        [
            *(row.instance, row.solver, row.treatment),
            replay_command(summary.results.folder, row.solve_id),
            f"{figure(row.seconds_base)} → {figure(row.seconds)}",
        ]
        for row in pairs.take([*dict.fromkeys([*order[:5], *order[-5:]])]).itertuples()
    ]
    header = [*_SOLVE, "To see its log", "Seconds"]
    return Section("outliers", "Outliers: the worst and the best solves", Table(header, rows, 4))


def _brackets(summary: Summary) -> Section:
    rows = [
        [
            *(cell.family, cell.solver, cell.treatment, f"{seconds} s", str(pairs)),
            *(figure(time.ratio, "×"), interval(time if pairs >= LEAST_INSTANCES else None)),
        ]
        for cell in summary.cells
        for seconds, pairs, time in cell.brackets
        if not cell.at_root
    ]
    header = [*_NAMES, "The slower took at least", "Pairs", "Speed-up", "95% interval"]
    return Section(
        "brackets", "By difficulty, where at least one of the pair solved", Table(header, rows, 3)
    )
