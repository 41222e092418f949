"""Two results folders, solve by solve."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pipeline.analysis.cells import Cell, compare_cells
from pipeline.analysis.statistics import NODE_SHIFT, TIME_SHIFT
from pipeline.analysis.summary import Summary
from pipeline.records import BASELINE, ERROR

_PAIR = ["family", "instance", "seed", "solver", "treatment"]
_DRIFT = 1.1  # A change in the time of the very same solves, from which times say little.
_NOT_SETTINGS = ("name", "output", "ray", "dry_run", "question", "keep_logs", "debug", "_target_")


class Compared(NamedTuple):
    """Each cell has the second folder as its arm, and the first as its baseline.

    If `doubts` say why times cannot be compared, the cells' times and verdicts are of nodes.
    """

    cells: list[Cell]
    differences: list[str]
    unpaired: list[str]
    doubts: list[str]


def compare_folders(old: Summary, new: Summary) -> Compared:
    before, after = (x.solves[x.solves["status"] != ERROR] for x in (old, new))
    differences = list(_differences(old.results.about, new.results.about))
    for axis in ("solver", "treatment"):
        ours, theirs = (
            {*one[axis]} - {*other[axis]} for one, other in ((before, after), (after, before))
        )
        if len(ours) == len(theirs) == 1:
            differences.append(f"{(name := theirs.pop())} is paired with {(own := ours.pop())}")
            before = before.replace({axis: {own: name}})
    pairs = after.merge(before, on=_PAIR, suffixes=("", "_base"))
    digests = pairs["instance_digest"], pairs["instance_digest_base"]
    # Results of format 1 have no digest, but another instance has another LP bound.
    moved = (pairs["lp_bound"] - pairs["lp_bound_base"]).abs() > 1e-6 * pairs["lp_bound"].abs()
    known = digests[0].notna() & digests[1].notna()
    changed = (digests[0] != digests[1]).where(known, moved).astype(bool)
    counts = {
        "are only in the first folder, or failed in the second": len(before) - len(pairs),
        "are only in the second folder, or failed in the first": len(after) - len(pairs),
        "have the same name but another instance": int(changed.sum()),
        "failed": len(old.errors) + len(new.errors),
    }
    pairs = pairs[~changed]
    edited = [*pairs.loc[pairs["key"] != pairs["key_base"], "treatment"].unique()]
    if BASELINE not in edited:
        differences += [f"the code or the settings of {name} differ" for name in edited]
    doubts = list(_doubts(pairs))
    if doubts:
        scale = TIME_SHIFT / NODE_SHIFT
        counted = pairs[~(pairs["timed_out"] | pairs["timed_out_base"])]
        counts["timed out, so that their nodes say nothing"] = len(pairs) - len(counted)
        pairs = counted.assign(
            seconds=scale * counted["nodes"], seconds_base=scale * counted["nodes_base"]
        )
    cells = compare_cells(pairs, pairs)
    cells = [replace(cell, time=cell.nodes) for cell in cells] if doubts else cells
    unpaired = [f"{count:,} solves {why}" for why, count in counts.items() if count]
    return Compared(cells, differences, unpaired, doubts)


def _doubts(pairs: pd.DataFrame) -> Iterator[str]:
    for _, row in pairs[pairs["machine"] != pairs["machine_base"]].head(1).iterrows():
        yield f"they were taken on different machines: {row['machine_base']}, and {row['machine']}"
        return
    same = pairs[(pairs["key"] == pairs["key_base"]) & pairs["solved"] & pairs["solved_base"]]
    before, after = same["seconds_base"].sum(), same["seconds"].sum()
    if min(before, after) > 1 and abs(np.log(after / before)) > np.log(_DRIFT):
        yield f"the very same solves took {after / before:.2f} times as long in the second folder"


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    one, other = (
        {**dict(_flat(x["versions"], "version of ")), **dict(_flat(x["config"]["jobs"], ""))}
        for x in (old, new)
    )
    for key in (key for key in one if key in other and one[key] != other[key]):
        yield f"{key}: {one[key]} → {other[key]}"


def _flat(value: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and not prefix:
        for job in value:
            yield from _flat(job, prefix)
        return
    for key, inner in value.items():
        if key == "params" or (not isinstance(inner, dict) and key not in _NOT_SETTINGS):
            yield prefix + key, inner
        elif key not in _NOT_SETTINGS:
            yield from _flat(inner, f"{prefix}{key}.")
