"""Each solve beside its baseline."""

import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pipeline.analysis.integrals import integrals, relative_gap
from pipeline.config import flattened
from pipeline.config.solver import is_root_only
from pipeline.records import ERROR, NO_RULE, SOLVED, TIMED_OUT

CELL = ["family", "solver", "arm", "rule"]
PAIR = ["family", "instance", "seed", "solver", "machine"]


def treatment_name(arm: str, rule: str) -> str:
    return arm if rule == NO_RULE else f"{arm}: {rule}"


def solve_name(solve: Any) -> str:
    """Of anything that has the fields of `Labels`."""
    treatment = treatment_name(solve.arm, solve.rule)
    return f"{solve.instance} ({treatment}, {solve.solver}, seed {solve.seed})"


def with_derived_columns(
    solves: pd.DataFrame, traces: pa.Table, about: Mapping[str, Any]
) -> pd.DataFrame:
    """With the columns below. `seconds` is at most the limit, and gaps are in percent.

    `best` is the instance's best objective that is verified or known. `gap_closed` is the share of
    the way from the LP bound to that which the root bound covers, and `closure_share` the share of
    what the separator `exact` covers in the same arm. `at_root` solves stop after one node.
    """
    sense = np.where(solves["maximize"], 1.0, -1.0)
    timed_out = solves["status"] == TIMED_OUT
    seconds = solves["total_seconds"].clip(upper=solves["time_limit"])
    verified = solves["objective"].where(solves["verified"])
    found = reduce(
        np.fmax, (sense * x for x in (verified, solves["known_value"], solves["best_found"]))
    )
    best = found.groupby([solves["family"], solves["instance"]]).transform("max")
    room = sense * solves["lp_bound"] - best
    gain = sense * (solves["lp_bound"] - solves["root_bound"])
    closed = gain / room.where(room > 1e-6)
    is_exact = solves["rule"].isin(_labels(about, "separators", _is_exact))
    closure = gain.where(is_exact & (gain > 1e-6))
    if is_exact.any():
        closure = closure.groupby([solves[x] for x in (*PAIR, "arm")]).transform("max")
    at_root = solves["solver"].isin(_labels(about, "solvers", _is_root_only))
    return solves.assign(
        treatment=solves["arm"].where(
            solves["rule"] == NO_RULE, solves["arm"] + ": " + solves["rule"]
        ),
        sense=sense,
        best=sense * best,
        solved=solves["status"].isin(SOLVED),
        timed_out=timed_out,
        seconds=seconds.mask(timed_out, solves["time_limit"]),
        gap=relative_gap(solves["objective"].to_numpy(), solves["dual_bound"].to_numpy()),
        gap_closed=100 * closed.clip(0, 1),
        closure_share=100 * (gain / closure).where(at_root).clip(0),
        at_root=at_root,
        **integrals(solves["solve_id"], (sense * best).to_numpy(), traces),
    )


def _labels(about: Mapping[str, Any], plural: str, test: Callable[[Any], bool]) -> set[str]:
    options = (x for job in about["config"]["jobs"] for x in job.get(plural, {}).items())
    return {label for label, settings in options if test(settings)}


def _is_exact(separator: Mapping[str, Any]) -> bool:
    return bool(re.fullmatch(r"cats_core\.separation\..*exact", separator["_target_"]))


def _is_root_only(solver: Mapping[str, Any]) -> bool:
    return is_root_only(flattened(solver.get("preset")) | flattened(solver.get("params")))


def paired(solves: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """The baseline's columns end in `_base`. A pair with an error in it is left out."""
    good, is_baseline = solves["status"] != ERROR, solves["treatment"] == baseline
    return solves[good & ~is_baseline].merge(
        solves[good & is_baseline], on=PAIR, suffixes=("", "_base")
    )


def having(rows: pd.DataFrame, **values: object) -> pd.DataFrame:
    """The solves or pairs with these values in these columns. A tuple allows each of its own."""
    for column, wanted in values.items():
        rows = rows[rows[column].isin(wanted if isinstance(wanted, tuple) else [wanted])]
    return rows
