"""The settings behind each cell, and the numbers among them that a run has swept."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from pipeline.analysis.cells import Cell
from pipeline.analysis.pairs import CELL
from pipeline.config import stored_option

_MOST_SWEPT = 6


class Series(NamedTuple):
    """Cells by the values of the swept `keys`. In all else, which `rest` gives, they agree."""

    keys: tuple[str, ...]
    rest: dict[str, Any]
    cells: dict[tuple[float, ...], Cell]


def settings_of(cell: Cell, about: Mapping[str, Any]) -> dict[str, Any]:
    """By keys such as `rule.sets`. The key `rule.use` gives the name of the rule's file."""
    return {
        f"{group}.{key}": value
        for axis in CELL
        for job in about["config"]["jobs"]
        for group, settings in [stored_option(job, axis, getattr(cell, axis), cell.arm)]
        for key, value in settings.items()
    }


def sweeps(
    cells: Sequence[Cell], about: Mapping[str, Any], size: int
) -> dict[tuple[str, ...], list[Series]]:
    """For each choice of `size` swept keys, the series in which each of them takes several values.

    A number that only follows from the others, as a size chosen for each class, is set aside.
    """
    settings = [settings_of(cell, about) for cell in cells]
    keys = dict.fromkeys(key for own in settings for key in own if not key.endswith("_target_"))
    varied = [key for key in keys if len({repr(own[key]) for own in settings if key in own}) > 1]
    numbers = [key for key in varied if all(type(x.get(key, 0)) in (int, float) for x in settings)]
    for key in sorted(numbers, key=lambda key: -len({own.get(key) for own in settings})):
        others = [other for other in varied if other != key]
        told_apart = len({repr([own.get(x) for x in others]) for own in settings}) == len(cells)
        if told_apart:
            varied.remove(key)
            numbers.remove(key)
    found = {}
    for chosen in combinations(numbers[:_MOST_SWEPT], size):
        groups: dict[str, Series] = {}
        for cell, own in zip(cells, settings, strict=True):
            if cell.time and not cell.at_root and all(key in own for key in chosen):
                rest = {key: own[key] for key in varied if key in own and key not in chosen}
                series = groups.setdefault(repr(rest), Series(chosen, rest, {}))
                series.cells[tuple(own[key] for key in chosen)] = cell
        if swept := [
            x for x in groups.values() if all(len({*v}) > 1 for v in zip(*x.cells, strict=True))
        ]:
            found[chosen] = swept
    return found


def series_names(group: Sequence[Series]) -> list[str]:
    """What tells each series from the others."""
    values = defaultdict(set)
    for series in group:
        for key, value in series.rest.items():
            values[key].add(repr(value))
    # A solver's or an arm's name stands for its settings.
    named = {
        key.partition(".")[0] for key in values if key.endswith(".use") and len(values[key]) > 1
    }

    def words(key: str, value: object) -> str:
        axis, _, name = key.partition(".")
        if name == "use":
            return str(value) if len(values[key]) > 1 and value != "default" else ""
        own = {
            repr(x.rest.get(key))
            for x in group
            if x.rest.get(f"{axis}.use") == rest.get(f"{axis}.use")
        }
        return f"{name} {value}" if len(own if axis in named else values[key]) > 1 else ""

    names = []
    for series in group:
        rest = series.rest
        ordered = sorted(
            rest.items(), key=lambda item: not item[0].startswith(("arm.", "rule.", "separator."))
        )
        names.append(", ".join(filter(None, (words(*item) for item in ordered))))
    return names
