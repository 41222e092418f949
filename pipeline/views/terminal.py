"""What a run prints."""

import shlex
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import timedelta
from itertools import islice
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from pipeline.analysis.cells import Cell
from pipeline.analysis.comparing import Compared
from pipeline.analysis.pairs import solve_name
from pipeline.analysis.summary import Groups, Summary, grouped, grouped_cells
from pipeline.config.settings import Settings
from pipeline.records import Labels, Trial
from pipeline.views.metrics import AT_ROOT, BETWEEN_RUNS, BRIEF, BY_NODES, Metric
from pipeline.views.numbers import figure
from pipeline.views.sentences import counted, left_out, reference, replay_command

_STYLES = {1: "cyan", -1: "yellow"}  # By a verdict's direction.
_MOST_FAULTS = 8
_LINE_EVERY_SECONDS = 30


def _console(stderr: bool = False) -> Console:
    """Names are the user's text, never markup. Only tables are fitted to the width."""
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = 200
    return console


def warn(message: str) -> None:
    _console(stderr=True).print(message, style="bold red")


@contextmanager
def progress(name: str, total: int) -> Iterator[Callable[[int], None]]:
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

    def advance(solves: int) -> None:
        nonlocal printed
        bar.advance(task, solves)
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


def show_compiling() -> None:
    _console(stderr=True).print("The workers first compile CATS's kernels: up to a minute, once.")


def show_not_reused(reasons: Mapping[str, int]) -> None:
    for reason, count in reasons.items():
        _console().print(f"{counted(count, 'stored solve')} cannot be reused: {reason}.")


def show_readings(readings: Mapping[str, str]) -> None:
    last_names = {reading: name for name, reading in readings.items()}
    for reading, name in islice(last_names.items(), _MOST_FAULTS):
        _console().print(
            f"{'Layout' if '--format' in reading else 'Columns'} of {name}: {reading}."
        )


def show_solve(labels: Labels) -> None:
    print(f"-- {solve_name(labels)}", flush=True)


def show_summary(summary: Summary) -> None:
    console, about = _console(), summary.results.about
    saved = f" of the {about['most']:,} that it might have taken" if "most" in about else ""
    console.print(f"{summary.results.name}: {len(summary.solves):,} solves{saved}", style="bold")
    if groups := grouped_cells([summary], at_root=True):
        _show_cells(groups, AT_ROOT)
        console.print(
            "The root gap runs from the LP bound to the best solution known. The closure is what\n"
            "the separator exact gains."
        )
        for heading, ((_, cell), *_) in groups.items():
            if said := left_out(cell):
                console.print(f"{heading}: {said}")
    if groups := grouped_cells([summary], at_root=False):
        _show_cells(groups, BRIEF)
        console.print(
            f"Arrows go from {reference(summary)} to the arm. Seconds are shifted geometric "
            "means of CPU\n"
            "time. Time-outs count at the limit: ≥ and ≤ mark a bound, ~ some on both sides."
        )
    _explain_near_verdicts(summary.cells)
    for title, faults in summary.faults.items():
        warn(f"{title}: {len(faults):,}")
        for fault in faults[:_MOST_FAULTS]:
            warn(f"  {fault}")
        if folder := summary.results.folder:
            warn(f"  To look into the first: {replay_command(folder, faults[0].solve_id)}")
    if printed := summary.solves["output"].count():
        console.print(
            f"{printed:,} solves printed something. It is in the column output; debug=true "
            "shows it."
        )


def show_debug_summary(summary: Summary) -> None:
    show_summary(summary)
    _console().print("This was a debug run: its times are no measurements, and nothing was stored.")


def show_comparison(compared: Compared, first: Path, second: Path) -> None:
    console, groups = _console(), grouped((cell.treatment, cell) for cell in compared.cells)
    console.print(f"From {first} to {second}; above 1, the second is faster.", style="bold")
    for doubt in compared.doubts:
        console.print(
            f"Times are not comparable: {doubt}. Nodes are compared instead.", style="bold"
        )
    _show_cells(groups, BY_NODES if compared.doubts else BETWEEN_RUNS)
    _explain_near_verdicts(compared.cells)
    for title, lines in (("What differs", compared.differences), ("Not paired", compared.unpaired)):
        console.print(f"{title}:" + ("".join(f"\n  {x}" for x in lines) or " nothing."))


def _explain_near_verdicts(cells: Sequence[Cell]) -> None:
    found = (cell.evidence for cell in cells if cell.verdict == "no evidence")
    if any(x and x.low and x.high and not x.low <= 1 <= x.high for x in found):
        _console().print(
            "An interval can leave out 1 and still be no evidence: a verdict allows for all\n"
            "of these comparisons at once."
        )


def show_trial(trial: Trial, metric: str) -> None:
    value = f": {figure(trial.value)} {metric} on {trial.instances} instances"
    value *= trial.value is not None
    print(f"Trial {trial.number:2} {_spelled(trial.settings)}{value}, {trial.state}", flush=True)


def show_winner(winner: Trial, file: Path, group: str) -> None:
    print(
        f"\nThe winner is {_spelled(winner.settings)}. To use it, copy {file} into a folder "
        f"{group}/ "
        "of your --config-dir.\nIt was chosen for its figure above, which is therefore too good. "
        "The result is this, on instances that the search never saw:\n",
        flush=True,
    )


def _spelled(settings: Mapping[str, object]) -> str:
    return " ".join(
        f"{key}={x:.4g}" if isinstance(x, float) else f"{key}={x}" for key, x in settings.items()
    )


def _show_cells(groups: Groups, columns: Sequence[Metric]) -> None:
    """Tight, and with families as headings, so that it fits 80 columns."""
    table = Table(box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    table.add_column("", overflow="fold")
    for column in columns:
        table.add_column(column.title, justify="right", no_wrap=True)
    for heading, cells in groups.items():
        table.add_row(heading, style="bold")
        for name, cell in cells:
            texts = (
                column.text(cell).replace(" → ", "→").replace(" of ", "/") for column in columns
            )
            table.add_row(f" {name}", *texts, style=_STYLES.get(cell.direction))
    _console().print(table, soft_wrap=False)


def show_places(settings: Settings, logged: bool) -> None:
    console = _console()
    console.print(
        f"Results: {settings.folder}/ (report.html, solves.parquet, cuts.parquet, traces.parquet)"
    )
    if logged:
        command = f"cats dashboard {shlex.quote(str(settings.output))}"
        usual = settings.output == Path("results") and Path("Makefile").exists()
        console.print(f"Dashboard: {'make dashboard' if usual else command}")


def _duration(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
