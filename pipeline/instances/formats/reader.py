"""From a file, a folder or a glob to named instances."""

import glob
import os
import re
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from os.path import commonpath
from pathlib import Path

from pipeline.errors import InputError, at_least, choices
from pipeline.instances.formats import blocks, cells, lp, mps, table
from pipeline.instances.formats.layouts import LAYOUTS, read_layout, tell_layout
from pipeline.instances.formats.numbers import NUMBER, Numbers
from pipeline.instances.formats.table import TableOptions
from pipeline.instances.formats.text import FileFault, NotAnInstance, as_text, read_bytes
from pipeline.instances.instance import Instance

_READERS: dict[str, tuple[Callable[[str], object], Callable[[str], list[Instance]]]] = {
    "mps": (mps.MPS.search, lambda text: [mps.read_mps(text)]),
    "lp": (lp.is_lp, lambda text: [lp.read_lp(text)]),
    "mknap2": (blocks.MKNAP2.search, blocks.read_mknap2),
    "pisinger": (blocks.PISINGER.search, blocks.read_pisinger),
}
FORMATS = (*LAYOUTS, *_READERS, "csv", "xlsx")
_AFTERWORD = re.compile(r"^[ \t]*(Solutions? by|Upper bound)\b", re.I | re.M)  # In mmkp files.


_FOREIGN = {
    r"^[ \t]*(max|min)(imi[sz]e)?[ \t]*:[^;]*;": (
        "it is in lp_solve's dialect of LP, which CATS does not read. Convert it to MPS with: "
        "lp_solve -parse FILE -wfmps model.mps"
    ),
    r"\A\s*META\W*$(?s:.*?)^PROJECTS\W*$": (
        "it is a Pabulib file, which CATS does not read. Save its PROJECTS part as a CSV file, "
        "and give --profit-column votes --weight-columns cost --capacity BUDGET"
    ),
}
# The layouts with a line for each item: the columns of profit and weight, which may be swapped.
_COLUMNS = {"plain": ("0", "1"), "kplib": ("0", "1"), "jooken": ("1", "2")}


def read_instances(
    path: str | None,
    format: str | None = None,
    capacity: float | list[float] | None = None,
    each: int | None = None,
    profit_column: str | None = None,
    weight_columns: list[str] | str | None = None,
    name_column: str | None = None,
    sheet: str | None = None,
    every: int = 1,
) -> list[Instance]:
    """The instances under `path`, `every` so many of a file, and at most `each` of it.

    The other settings are for tables.
    """
    if not path:
        raise InputError("path is not set: give a file, a folder or a glob")
    if format is not None and format not in FORMATS:
        raise InputError(f"format {format!r} is unknown. {choices(format, FORMATS)}")
    capacities = capacity if capacity is None or isinstance(capacity, list) else [capacity]
    weights = [weight_columns] if isinstance(weight_columns, str) else weight_columns
    options = TableOptions(capacities, profit_column, weights, name_column, sheet)
    at_least(1, each=each, every=every)
    given = Path(path).expanduser()
    found = []
    for file in _files(given):
        try:
            found += [(file, one) for one in _read_file(file, format, options)[::every][:each]]
        except FileFault as fault:
            message = f"{file}{f', line {fault.line}' if fault.line else ''}: {fault.cause}"
            if file == given or not isinstance(fault, NotAnInstance):
                raise InputError(message) from None
            warnings.warn(f"skipped {message}", stacklevel=1)
    if not found:
        raise InputError(f"{path}: it holds no instance")
    return _named_apart(found)


def _files(given: Path) -> list[Path]:
    matches = [given] if given.exists() else map(Path, glob.glob(str(given), recursive=True))  # noqa: PTH207
    files: set[Path] = set()
    for match in matches:
        inside = (path for path in match.rglob("*") if path.is_file())
        visible = (p for p in inside if not any(x[0] == "." for x in p.relative_to(match).parts))
        files.update(visible if match.is_dir() else [match])
    if not files and not given.exists():
        raise InputError(f"{given}: no such file or folder, and nothing matches it as a glob")
    return sorted(files)


def _read_file(path: Path, format: str | None, options: TableOptions) -> list[Instance]:
    data = read_bytes(path)
    try:
        if cells.is_workbook(data):
            instances = [_read_workbook(data, options, str(path))]
        else:
            instances = _read_text(as_text(data), format, options, str(path))
    except ValueError as fault:
        raise (fault if isinstance(fault, FileFault) else FileFault(None, str(fault))) from None
    is_table = instances[0].reading and not instances[0].layout
    if options != TableOptions() and not is_table and not _columns_in(instances[0].layout, options):
        raise FileFault(
            None, "a capacity or a column can be set only for a table, and this is none"
        )
    name = _stem(path)
    return [
        replace(one, name=one.name or (f"{name}-{at}" if len(instances) > 1 else name))
        for at, one in enumerate(instances)
    ]


def _stem(path: Path) -> str:
    """In two collections the files' names repeat, and their folders tell them apart."""
    file, folders = Path(re.sub(r"\.(gz|bz2|xz)$", "", path.name)), path.resolve().parent.parts
    if file.name == "test.in":
        return _printable(folders[-1])
    if re.fullmatch(r"n\d+/R\d+/s\d+\.kp", "/".join([*folders[-2:], file.name])):
        return _printable("_".join([*folders[-3:], file.stem]))
    return _printable(file.stem)


def _printable(name: str) -> str:
    """A file's name is bytes, which need not be UTF-8."""
    return os.fsencode(name).decode(errors="backslashreplace")


def _read_workbook(data: bytes, options: TableOptions, file: str) -> Instance:
    sheets = cells.read_sheets(data, options.sheet)
    for known in (True, False):
        tables = {name: table.find_table(lines, options, known) for name, lines in sheets.items()}
        found = {name: one for name, one in tables.items() if one}
        if len(found) > 1:
            listed = ", ".join(map(repr, found))
            raise FileFault(
                None, f"which sheet is meant? Choose from {listed} with --sheet (family.sheet)"
            )
        for name, one in found.items():
            instance = table.read_table(one, options, file)
            return replace(instance, reading=f"{instance.reading}; sheet {name!r}")
    raise NotAnInstance(None, "no sheet holds a table with two columns of numbers")


def _read_text(text: str, format: str | None, options: TableOptions, file: str) -> list[Instance]:
    for name, (is_it, read) in _READERS.items():
        if format == name or (format is None and is_it(text)):
            return read(text)
    for pattern, cause in _FOREIGN.items() if format is None else ():
        if re.search(pattern, text[:100_000], re.IGNORECASE | re.MULTILINE):
            raise FileFault(None, cause)
    if options.profit is not None and options.capacities is None and format not in ("csv", "xlsx"):
        with suppress(ValueError):
            if _columns_in((instances := _read_numbers(text, format, options))[0].layout, options):
                return instances
    found = None if format in LAYOUTS else table.find_in_text(text, options)
    # Without a header, numbers are a table only if the user says so, or if they fit no layout.
    if found and (found.header.number or format or options.profit is not None):
        return [table.read_table(found, options, file)]
    if format in ("csv", "xlsx"):
        raise FileFault(1, "it holds no table with a column of profits and one of weights")
    try:
        return _read_numbers(text, format, options)
    except ValueError:
        if found and len({len(line.cells) for line in found.lines[:-1]}) == 1:
            return [table.read_table(found, options, file)]
        if _is_prose(text):
            raise NotAnInstance(None, "it is in no format that CATS reads") from None
        raise


def _read_numbers(text: str, format: str | None, options: TableOptions) -> list[Instance]:
    """A layout that was guessed is named in the `reading`, with the order of its columns."""
    numbers = Numbers(_AFTERWORD.split(text, maxsplit=1)[0].split("\n"))
    name, instances = (format, read_layout(numbers, format)) if format else tell_layout(numbers)
    said = f"{name}, told from the content; --format names another layout"
    if name in _COLUMNS:
        (first, second), order = _COLUMNS[name], "profit, weight"
        if _columns_in(name, options) == (second, first):
            (one,), (first, second), order = instances, (second, first), "weight, profit"
            instances = [Instance.knapsack(one.matrix.toarray()[0], one.objective, one.row_upper)]
        said += (
            f"; each line is {order}. To swap: --profit-column {second} --weight-columns {first}"
        )
    elif name == "multiknapsack":
        said += "; each line is weight, profit"
    return [replace(one, layout=name, reading="" if format else said) for one in instances]


def _columns_in(layout: str, options: TableOptions) -> tuple[str | None, ...] | None:
    """The profit's and the weight's, if the options say just that of such a layout."""
    given = (options.profit, *(options.weights or ()))
    only_these = options == TableOptions(profit=options.profit, weights=options.weights)
    return given if only_these and _COLUMNS.get(layout) in (given, given[::-1]) else None


def _is_prose(text: str) -> bool:
    words = text[:100_000].replace(";", " ").split()
    return sum(bool(NUMBER.fullmatch(word.replace(",", "."))) for word in words) <= 0.6 * len(words)


def _named_apart(found: list[tuple[Path, Instance]]) -> list[Instance]:
    """Instances that share a name get their file's path before it, and a number if need be."""
    counts = Counter(instance.name for _, instance in found)
    root = commonpath([path.absolute().parent for path, _ in found])
    seen: Counter[str] = Counter()
    named = []
    for path, instance in found:
        name = instance.name
        if counts[name] > 1:
            name = f"{_printable(path.absolute().relative_to(root).as_posix())}:{name}"
        seen[name] += 1
        named.append(replace(instance, name=name + f"-{seen[name]}" * (seen[name] > 1)))
    return named
