"""Tables and figures as files."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

from pipeline.analysis.cells import metrics
from pipeline.analysis.pairs import CELL
from pipeline.analysis.summary import Summary
from pipeline.views.report import figures
from pipeline.views.report.tables import instance_table, tables
from pipeline.views.style import house_style
from pipeline.views.tables import as_csv, as_latex, as_markdown


def export(summaries: Sequence[Summary], folder: Path) -> None:
    """With several runs, each gets a numbered folder beside the joint forest plot."""
    if len(summaries) == 1:
        write_tables(summaries[0], folder)
        write_figures(summaries[0], folder)
        return
    for number, summary in enumerate(summaries, 1):
        export([summary], folder / f"{number}-{Path(summary.results.name).name}")
    with house_style():
        figures.forest_figure(summaries).savefig(folder / "forest.pdf")


def write_tables(summary: Summary, folder: Path) -> None:
    """The CSV files hold numbers in full; the others are rounded for print."""
    folder.mkdir(parents=True, exist_ok=True)
    found = [metrics(cell) for cell in summary.cells]
    names = list(dict.fromkeys(name for own in found for name in own))
    cells = [
        [*(getattr(cell, axis) for axis in CELL), cell.verdict, *map(own.get, names)]
        for cell, own in zip(summary.cells, found, strict=True)
    ]
    solves = summary.results.solves
    texts = {
        "cells.csv": as_csv([*CELL, "verdict", *names], cells),
        "solves.csv": as_csv(
            solves.column_names, (list(row.values()) for row in solves.to_pylist())
        ),
    }
    sections = [x for x in tables(summary) if x.table.rows or x.name != "gap_closed"]
    for name, _, table, _ in (*sections, instance_table(summary)):
        texts |= {f"{name}.md": as_markdown(table), f"{name}.tex": as_latex(table)}
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode())


def write_figures(summary: Summary, folder: Path) -> None:
    with house_style():
        drawn = {"forest": figures.forest_figure([summary])}
        if summary.cells:
            details = (*figures.sweep_figures(summary), *figures.detail_figures(summary, inf))
            drawn |= {x.name: x.figure for x in (figures.answer_figure([summary]), *details)}
            drawn["heat_map"] = figures.heat_map_figure(summary)
        for name, figure in drawn.items():
            figure.savefig(folder / f"{name}.pdf")
