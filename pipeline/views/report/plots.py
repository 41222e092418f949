"""Each function draws one plot on an axes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pipeline.analysis.cells import Cell
from pipeline.analysis.statistics import TIME_SHIFT, Comparison
from pipeline.analysis.summary import Groups
from pipeline.views.numbers import NOTHING, figure
from pipeline.views.sentences import effect, size, span
from pipeline.views.style import GREY, VERDICT_LOOKS, Look, plain_log_ticks, short

_LEAST_SECONDS = 1e-3
_MOST_MARKS = 300


def _beside(axes: Axes, place: float, row: float, text: str, side: Any, **style: Any) -> None:
    """Text in a row. `place` runs from 0 to 1 across the axes, and `side` is the text's anchor."""
    axes.text(place, row, text, transform=axes.get_yaxis_transform(), ha=side, va="center", **style)


def forest(axes: Axes, groups: Groups) -> None:
    """Effects with their intervals: a heading for each group, then its named cells."""
    row, ends = 0, [0.5, 2.0]
    for heading, cells in groups.items():
        _beside(axes, -0.02, row, short(heading, 30), "right", weight="bold")
        for at, (name, cell) in enumerate(cells, row + 1):
            colour, marker, _ = VERDICT_LOOKS[cell.direction]
            _beside(axes, -0.02, at, short(name, 30), "right")
            found = cell.shown
            within = f" ({span(cell)})" if found and found.low else ""
            note = f"{size(cell)}{within}, {cell.verdict}" if found else "no result"
            _beside(axes, 1.02, at, note, "left", color=colour)
            if found:
                axes.plot(
                    [found.low or found.ratio, found.high or found.ratio],
                    [at, at],
                    color=colour,
                    linewidth=1.5,
                )
                axes.plot(found.ratio, at, marker=marker, color=colour)
                ends += _within_sight(found)
        row += len(cells) + 1
    _ratio_axis(axes, ends, row)
    if any(cell.at_root for cells in groups.values() for _, cell in cells):  # Drawn at 1 + share.
        axes.set(
            xscale="linear",
            xlim=(min(0.95, *ends[2:], 1), 2),
            xlabel="Gap closed beyond the baseline",
        )
        axes.xaxis.set_major_formatter(lambda x, _: f"{x - 1:z.0%}")


def strips(axes: Axes, rows: Mapping[str, Sequence[Cell]]) -> None:
    """A line for each name, with a mark for each of its cells."""
    ends, columns = [0.5, 2.0], ((0, "neither", 1.25), (1, "gains", 1.08), (-1, "losses", 1.42))
    for row, (name, cells) in enumerate(rows.items()):
        _beside(axes, -0.02, row, short(name, 30), "right")
        axes.axhline(row, color="#eeeeee", linewidth=0.8, zorder=0)
        for direction, _, place in columns:
            colour, marker, _ = VERDICT_LOOKS[direction]
            ratios = [effect(cell) for cell in cells if cell.direction == direction and cell.time]
            heights = row + 0.5 * ((np.arange(len(ratios)) * 0.618 + 0.5) % 1 - 0.5)
            axes.plot(
                ratios, heights, marker, color=colour, markersize=5, alpha=0.8 if direction else 0.4
            )
            count = sum(cell.direction == direction for cell in cells)
            _beside(axes, place, row, str(count or NOTHING), "center", color=colour)
            ends += ratios
    for direction, word, place in columns:
        _beside(axes, place, -0.9, word, "center", color=VERDICT_LOOKS[direction].colour)
    _ratio_axis(axes, ends, len(rows))


def _within_sight(found: Comparison) -> list[float]:
    """The interval, cut off at a factor of ten."""
    ratio = found.ratio
    return [max(found.low or ratio, ratio / 10), min(found.high or ratio, ratio * 10)]


def _ratio_axis(axes: Axes, ends: Sequence[float], rows: int) -> None:
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(
        xscale="log", xlim=(min(ends) / 1.2, max(ends) * 1.2), ylim=(rows - 0.4, -0.6), yticks=[]
    )
    axes.set_xlabel("Speed-up (right is faster)")
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x", color="#e6e6e6")
    plain_log_ticks(axes.xaxis, "×")


def against_setting(axes: Axes, cells: Mapping[tuple[float, ...], Cell]) -> None:
    """The speed-up with its interval at each value of one swept setting."""
    ordered = sorted((values[0], cell) for values, cell in cells.items())
    values = [value for value, _ in ordered]
    # Evenly spaced, as a sweep is as often 1, 10, 100 as 1, 2, 3.
    axes.plot(range(len(values)), [effect(cell) for _, cell in ordered], color="#bbbbbb")
    for at, (_, cell) in enumerate(ordered):
        (colour, marker, _), found = VERDICT_LOOKS[cell.direction], cell.shown
        if found and found.low and found.high:
            axes.plot([at, at], _within_sight(found), color=colour)
        axes.plot(at, effect(cell), {">": "^", "<": "v"}.get(marker, marker), color=colour)
    step = 1 + len(values) // 9
    axes.set_xticks(range(0, len(values), step), [f"{value:g}" for value in values[::step]])
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(yscale="log", xlim=(-0.4, len(values) - 0.6))


def performance_profile(axes: Axes, seconds: pd.DataFrame, looks: Mapping[str, Look]) -> None:
    """Dolan and Moré (2002). A column a treatment, a row a pair; infinite where it timed out."""
    shifted = seconds + TIME_SHIFT
    ratios = shifted.div(shifted.min(axis=1), axis=0).fillna(np.inf)
    end = 1.1 * max(ratios.to_numpy()[np.isfinite(ratios.to_numpy())].max(initial=0), 2)
    for name in ratios:
        reached = np.sort(ratios[name][np.isfinite(ratios[name])])
        shares = 100 * np.r_[0 : len(reached) + 1, len(reached)] / max(len(ratios), 1)
        colour, _, dash = looks[name]
        axes.step(np.r_[1, reached, end], shares, where="post", color=colour, linestyle=dash)
    axes.set(xscale="log", xlim=(1, end), ylim=(0, 102), yticks=(0, 50, 100))
    plain_log_ticks(axes.xaxis, "×")


def paired_scatter(axes: Axes, pairs: pd.DataFrame, looks: Mapping[str, Look]) -> None:
    times = pairs[["seconds_base", "seconds"]].clip(lower=_LEAST_SECONDS)
    span = (times.min().min() / 1.5, times.max().max() * 1.5)
    axes.plot(span, span, color=GREY, linewidth=0.8)
    for name, part in times.groupby(pairs["treatment"], sort=False):
        colour, marker, _ = looks[name]
        style: dict[str, Any] = {"color": colour, "markersize": 4, "fillstyle": "none"}
        shown = part[:: 1 + len(part) // _MOST_MARKS]
        axes.plot(shown["seconds_base"], shown["seconds"], marker, **style)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    plain_log_ticks(axes.xaxis)
    plain_log_ticks(axes.yaxis)


def bounds_over_time(axes: Axes, traces: pd.DataFrame, looks: Mapping[str, Look]) -> None:
    """Of one instance: solutions below 0 and bounds above, in percent of the best solution."""
    heights, end = [], max(traces["seconds"].max(), 2 * _LEAST_SECONDS)
    for name, trace in traces.groupby("treatment", sort=False):
        (colour, _, dash), seconds = looks[name], trace["seconds"].clip(lower=_LEAST_SECONDS)
        unit = trace["best"].abs().clip(lower=1e-9)
        for side in ("primal_bound", "dual_bound"):
            off = 100 * trace["sense"] * (trace[side] - trace["best"]) / unit
            off = off.where(np.isfinite(off))
            axes.step(
                seconds, off, where="post", color=colour, linestyle=dash, marker=".", markevery=[-1]
            )
            heights += off.abs().dropna().tolist()
    # The first solutions are far off, and would flatten the rest.
    reach = 1.5 * float(np.quantile(heights or [0], 0.7)) or 1
    axes.set(xscale="log", xlim=(max(end / 1000, _LEAST_SECONDS), 1.2 * end), ylim=(-reach, reach))
    axes.locator_params(axis="y", nbins=4)
    plain_log_ticks(axes.xaxis)


def bars(axes: Axes, values: Sequence[float | None], title: str) -> None:
    axes.barh(range(len(values)), [value or 0 for value in values], color="#9db8c8", height=0.7)
    for row, value in enumerate(values):
        _beside(axes, 0.98, row, figure(value), "right")
    axes.set(title=title, xlim=(0, 1.25 * max([1, *filter(None, values)])), xticks=[], yticks=[])
    axes.set_ylim(len(values) - 0.5, -0.5)
    axes.spines["bottom"].set_visible(False)
