"""Cells laid out for a write-up."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from pipeline.analysis.cells import Cell
from pipeline.analysis.measures import NOTHING, interval, speedup
from pipeline.analysis.summary import Summary, group_name, summarise
from pipeline.report.tables import Table
from pipeline.store.results import open_results


@cache
def load(folder: Path, against: str = "baseline") -> Summary:
    return summarise(open_results(folder), against)


def with_interval(cell: Cell) -> str:
    return f"{speedup(cell)} ({interval(cell.time)})"


def group(cell: Cell) -> str:
    return group_name(cell.family, cell.solver)


def grid(
    name: str,
    cells: Iterable[Cell],
    corner: str = "Arm",
    row: Callable[[Cell], str] = lambda cell: cell.treatment,
    column: Callable[[Cell], str] = group,
    text: Callable[[Cell], str] = with_interval,
) -> Table:
    texts = {(row(cell), column(cell)): text(cell) for cell in cells}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*texts, strict=True))
    body = [[left, *(texts.get((left, top), NOTHING) for top in columns)] for left in rows]
    return Table(name, name, [corner, *columns], body, names=1)
