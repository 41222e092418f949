"""What a run prints."""

import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from pipeline.analysis.measures import BRIEF
from pipeline.analysis.summary import Summary
from pipeline.settings import Settings

_MOST_FAULTS = 8
_LINE_EVERY_SECONDS = 30


def _console(stderr: bool = False) -> Console:
    """Names are the user's text, never markup."""
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def warn(message: str) -> None:
    _console(stderr=True).print(message, style="bold red", soft_wrap=True)


@contextmanager
def progress(name: str, total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal; in a log, a line now and then."""
    console = _console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn())
    bar = Progress(
        *columns,
        TimeRemainingColumn(),
        "left",
        console=console,
        transient=True,
        refresh_per_second=2,
        speed_estimate_period=3600,
        disable=not console.is_terminal,
    )
    task, printed = bar.add_task(name, total=total), time.monotonic()

    def advance() -> None:
        nonlocal printed
        bar.advance(task)
        if bar.disable and time.monotonic() > printed + _LINE_EVERY_SECONDS:
            state, printed = bar.tasks[0], time.monotonic()
            left = _duration(state.time_remaining) if state.time_remaining is not None else "?"
            console.print(f"{name}: {state.completed:,.0f}/{total:,} solves, {left} left")

    with bar:
        yield advance


def show_plan(name: str, planned: int, limits: Sequence[float], cpus: int) -> None:
    worst = _duration(max([sum(limits) / cpus, *limits]))
    _console().print(
        f"{name}: {planned:,} solves, {planned - len(limits):,} done, {len(limits):,} to do.\n"
        f"If every one runs to its time limit: {worst} on {cpus} cores."
    )


def show_summary(summary: Summary) -> None:
    console = _console()
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    axes = [
        axis for axis in ("family", "solver") if len({getattr(c, axis) for c in summary.cells}) > 1
    ]
    shared = [
        f"{axis} {getattr(c, axis)}"
        for c in summary.cells[:1]
        for axis in ("family", "solver")
        if axis not in axes
    ]
    for title in (*axes, "arm"):
        table.add_column(title.capitalize(), overflow="fold")
    for measure in BRIEF:
        table.add_column(measure.title, justify="right", overflow="fold")
    for cell in summary.cells:
        names = (*(getattr(cell, axis) for axis in axes), cell.treatment)
        table.add_row(*names, *(measure.text(cell) for measure in BRIEF))
    console.print(
        ", ".join([f"{summary.results.name}: {len(summary.solves):,} solves", *shared]),
        style="bold",
    )
    if summary.cells:
        console.print(table)
        console.print(
            "Seconds are shifted geometric means of CPU time, with time-outs counted at the limit. "
            "A speed-up above 1 is faster than the baseline."
        )
    for title, faults in summary.faults.items():
        warn(f"{title}: {len(faults):,}")
        for fault in faults[:_MOST_FAULTS]:
            warn(f"  {fault}")


def show_places(settings: Settings, logged: bool) -> None:
    console = _console()
    console.print(
        f"Results: {settings.folder}/ (report.html, solves.parquet, cuts.parquet)", soft_wrap=True
    )
    if logged:
        command = f"cats dashboard {shlex.quote(str(settings.output))}"
        usual = settings.output == Path("results") and Path("Makefile").exists()
        console.print(f"Dashboard: {'make dashboard' if usual else command}", soft_wrap=True)


def _duration(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
