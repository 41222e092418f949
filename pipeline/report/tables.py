"""The report's tables, as plain text cells."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from pipeline.analysis.cells import LEAST_INSTANCES
from pipeline.analysis.measures import NOTHING, SEARCH, TIMES, Column, figure, interval
from pipeline.analysis.summary import Summary

_NAMES = ("Family", "Solver", "Arm")


class Table(NamedTuple):
    """The first `names` columns hold names, and the others figures."""

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = len(_NAMES)


def cell_table(summary: Summary, name: str, title: str, columns: Sequence[Column]) -> Table:
    rows = [
        [cell.family, cell.solver, cell.treatment, *(column.text(cell) for column in columns)]
        for cell in summary.cells
    ]
    return Table(name, title, [*_NAMES, *(column.title for column in columns)], rows)


def tables(summary: Summary) -> list[Table]:
    return [
        cell_table(summary, "times", "Times", TIMES),
        cell_table(summary, "search", "Search and cuts", SEARCH),
        _brackets(summary),
    ]


def instance_table(summary: Summary) -> Table:
    header = [
        "Instance",
        "Solver",
        "Arm",
        "Status",
        "Seed",
        "Seconds",
        "Nodes",
        "Cuts",
        "Objective",
        "Verified",
    ]
    rows = [
        [
            *(row.instance, row.solver, row.treatment, row.status, str(row.seed)),
            figure(row.total_seconds),
            *(
                NOTHING if pd.isna(x) else f"{x:,.12g}"
                for x in (row.nodes, row.cuts, row.objective)
            ),
            "yes" if row.verified else "no",
        ]
        for row in summary.solves.itertuples()
    ]
    return Table("instances", "Instances", header, rows, names=4)


def _brackets(summary: Summary) -> Table:
    rows = [
        [
            *(cell.family, cell.solver, cell.treatment, f"{seconds} s", str(pairs)),
            *(figure(time.ratio, "×"), interval(time if pairs >= LEAST_INSTANCES else None)),
        ]
        for cell in summary.cells
        for seconds, pairs, time in cell.brackets
    ]
    header = [*_NAMES, "The slower took at least", "Pairs", "Speed-up", "95% interval"]
    return Table("brackets", "By difficulty, where at least one of the pair solved", header, rows)
