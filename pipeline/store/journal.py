"""Solves that are not yet in Parquet: a line of JSON each, on disk before the run goes on."""

import json
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa

from pipeline.records import Conditions, CutRecord, Labels, Origin, Result
from pipeline.store.schema import (
    CUTS,
    FORMAT_VERSION,
    LABELS,
    SOLVES,
    TRACES,
    as_table,
    check_version,
)

_TRACE = TRACES.names


def line(labels: Labels, conditions: Conditions, origin: Origin, result: Result) -> str:
    parts = (labels, conditions, origin, result.outcome)
    solve = {name: getattr(part, name) for part in parts for name in part.__slots__}
    cuts = [{name: getattr(cut, name) for name in CutRecord.__slots__} for cut in result.cuts]
    entry = {"format_version": FORMAT_VERSION, "solve": solve, "cuts": cuts, "trace": result.trace}
    return json.dumps(entry)


def append(path: Path, lines: Sequence[str]) -> None:
    with path.open("a", encoding="ascii") as file:
        # The first newline ends a line left torn by a crash.
        file.write("\n".join(["", *lines, ""]))
        file.flush()
        os.fsync(file.fileno())


def tables_of(lines: Iterator[dict[str, Any]]) -> tuple[pa.Table, pa.Table, pa.Table]:
    """The solves, cuts and traces."""
    solves, cuts, traces = ([schema.empty_table()] for schema in (SOLVES, CUTS, TRACES))
    while batch := list(islice(lines, 500)):
        solves.append(as_table([entry["solve"] for entry in batch], SOLVES))
        owners = [({name: x["solve"][name] for name in (*LABELS, "solve_id")}, x) for x in batch]
        cuts.append(as_table([owner | cut for owner, x in owners for cut in x["cuts"]], CUTS))
        points = (
            [owner["solve_id"], *point] for owner, x in owners for point in x.get("trace", ())
        )
        traces.append(as_table([dict(zip(_TRACE, point, strict=True)) for point in points], TRACES))
    return pa.concat_tables(solves), pa.concat_tables(cuts), pa.concat_tables(traces)


def entries(path: Path) -> Iterator[dict[str, Any]]:
    try:
        file = path.open("rb")
    except FileNotFoundError:
        return
    with file:
        for line in file:
            try:
                entry = json.loads(line)
            except ValueError:
                continue
            check_version(path, entry["format_version"])
            yield entry
