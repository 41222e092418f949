"""Timed solves for the benchmarks: the pipeline's own, in a bare pool of processes."""

import os
import random
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import cache
from multiprocessing import get_context
from typing import Any

import numpy as np
import pandas as pd

from pipeline.analysis.estimates import bound_mark
from pipeline.cluster.environment import ONE_THREAD
from pipeline.config.build import build_settings
from pipeline.config.compose import compose_jobs
from pipeline.instances import Instance
from pipeline.instances.public import catalogue, find_file
from pipeline.instances.verification import beats
from pipeline.planning.plan import Entry, Plan, make_plan
from pipeline.planning.provenance import usable_cpus
from pipeline.planning.task import GeneratedInstance
from pipeline.records import ERROR, TIMED_OUT
from pipeline.solving.measure import solve
from pipeline.views.numbers import figure

SEED = "seed=2027"  # It played no part in tuning.


def planned(*words: str) -> Plan:
    return make_plan(build_settings(compose_jobs([SEED, *words]))[0])


def is_here(*collections: str) -> bool:
    """Says what to fetch if one is not."""
    lacking = [
        x for x in collections if not all(find_file(x, file) for file in catalogue()[x].files)
    ]
    if lacking:
        print(f"Some cases are left out. For them: cats fetch {' '.join(lacking)}", file=sys.stderr)
    return not lacking


def public(collection: str, every: int = 1, classes: str = "null") -> list[str]:
    settings = {"collection": collection, "every": every, "classes": classes}
    return ["family=public", *(f"family.{key}={x}" for key, x in settings.items())]


def instance_of(entry: Entry) -> Instance:
    source = entry.task.source
    return source.make() if isinstance(source, GeneratedInstance) else source


@cache
def pool() -> ProcessPoolExecutor:
    os.environ.update(ONE_THREAD)
    return ProcessPoolExecutor(usable_cpus(), get_context("spawn"))


def timed(contenders: Sequence[str], *words: str, families: Sequence[str] = ()) -> pd.DataFrame:
    """A row an instance, and under each column of a solve one for each contender.

    A contender is an arm under SCIP, or another solver. They run in shuffled order.
    """
    solvers = [x for x in contenders if x in ("highs", "cpsat")]
    arms = [x for x in contenders if x not in solvers]
    lists = (f"arms=[{','.join(arms)}]", f"solvers=[{','.join(solvers)}]")
    entries = [
        (x.labels.arm, x) for x in planned(*words, lists[0]).entries() if x.labels.arm in arms
    ]
    entries = [x for x in entries if not families or x[1].labels.family in families]
    if solvers:
        entries += [(x.labels.solver, x) for x in planned(*words, "arms=[]", lists[1]).entries()]
    random.Random(0).shuffle(entries)
    entries.sort(key=lambda named: named[1].labels.instance)
    rows = pd.DataFrame(pool().map(_row, entries))
    rows["seconds"] = rows["total_seconds"].where(rows["status"] != TIMED_OUT, rows["limit"])
    rows["solved"] = rows["status"] != TIMED_OUT
    return rows.pivot(index="instance", columns="contender")


def _row(named: tuple[str, Entry]) -> dict[str, Any]:
    name, entry = named
    outcome = solve(entry.task).outcome
    if outcome.status == ERROR:
        raise RuntimeError(f"{entry.labels}: {outcome.error}")
    given = asdict(entry.labels) | asdict(entry.conditions)
    return given | asdict(outcome) | {"contender": name, "limit": entry.conditions.time_limit}


def mean(values: pd.Series, shift: float = 0) -> float:
    """Geometric."""
    return float(np.exp(np.log(values.astype(float).clip(lower=1e-9) + shift).mean()) - shift)


def against_known(table: pd.DataFrame) -> str:
    """Raises if a proven value is worse than a published one, or beats a published optimum."""
    rows = table.xs("accelerate", axis=1, level=1)
    equal = better = 0
    for x in rows[(rows["status"] == "optimal") & rows["known_value"].notna()].itertuples():
        sense = 1 if x.maximize else -1
        is_better = bool(beats(x.objective, x.known_value, sense, x.exact))
        if beats(x.known_value, x.objective, sense, x.exact) or (is_better and x.known_optimal):
            raise AssertionError(
                f"{x.Index}: proved {x.objective}, but {x.known_value} is published"
            )
        equal, better = equal + (not is_better), better + is_better
    said = f"; {equal} equal the published value" * bool(equal)
    return said + f", and {better} beat it" * bool(better)


def over(table: pd.DataFrame, other: str, ours: str = "accelerate", shift: float = 0) -> str:
    """Such as `≥40× (0.25 s against 10 s; proven 8 against 3 of 8)`."""
    if other not in table["seconds"]:
        return "not run"
    own, theirs = (mean(table["seconds"][x], shift) for x in (ours, other))
    solved = [int(table["solved"][x].sum()) for x in (ours, other)]
    mark = bound_mark(*(len(table) - x for x in solved))
    return (
        f"{mark}{figure(theirs / own)}× ({own:.3g} s against {theirs:.3g} s; finished "
        f"{solved[0]} against {solved[1]} of {len(table)})"
    )
