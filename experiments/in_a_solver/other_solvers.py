"""SCIP, HiGHS and CP-SAT on the same files, plain and as `strengthen` leaves them."""

import json
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cats_core.scip import strengthen
from experiments.in_a_solver import solvers
from experiments.in_a_solver.solvers import SOLVERS, Answer, Job
from pipeline.instances import Instance
from pipeline.toolkit import InputError, build_model, instances_of

SECONDS = 10
IN_PLACE = "strengthen"
_PLACEBO_SEED = 1_000_003
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Entry(NamedTuple):
    family: str
    instance: str
    solver: str
    arm: str


class Solve(NamedTuple):
    timed_out: bool
    seconds: float
    objective: float | None  # None unless the solution meets every original row exactly.
    dual_bound: float


def measure(*arguments: str, folder: Path = Path("results/other_solvers")) -> pd.DataFrame:
    """Each answer is kept in `folder`, so that a stopped run goes on; `arguments` are Hydra's."""
    if not (find_spec("highspy") and find_spec("ortools")):
        raise InputError("HiGHS or CP-SAT is missing: install the extra, pip install '.[solvers]'")
    work = {
        Entry(family, f"{family}-{index}", job.solver, arm): (instance, job)
        for family, instances in instances_of("+experiment=other_solvers", *arguments).items()
        for index, instance in enumerate(instances)
        for arm, job in _jobs(instance, folder / instance.digest())
    }
    order = random.Random(0).sample(list(work), len(work))
    pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
    try:
        done = dict(zip(order, pool.map(lambda entry: _solve(*work[entry]), order), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    return pd.DataFrame([entry._asdict() | done[entry]._asdict() for entry in work])


def _jobs(instance: Instance, folder: Path) -> list[tuple[str, Job]]:
    """The exported file has the counts and cuts, but cannot hold priorities or a start."""
    folder.mkdir(parents=True, exist_ok=True)
    plain, exported = str(folder / "plain.mps"), str(folder / "exported.mps")
    model, _ = build_model(instance)
    model.writeProblem(plain, verbose=False)
    strengthen(model)
    model.writeProblem(exported, verbose=False)
    jobs = [(IN_PLACE, Job("SCIP", plain, SECONDS, strengthen=True))]
    for solver in SOLVERS:
        jobs.append(("baseline", Job(solver, plain, SECONDS)))
        jobs.append(("placebo", Job(solver, plain, SECONDS, _PLACEBO_SEED)))
        jobs.append(("exported", Job(solver, exported, SECONDS)))
    return jobs


def _solve(instance: Instance, job: Job) -> Solve:
    kept = Path(job.file).with_suffix(f".{job.solver}-{job.seconds}-{job.seed}-{job.strengthen}")
    if not kept.exists():
        command = [sys.executable, solvers.__file__, json.dumps(job)]
        draft = kept.with_name(f".{kept.name}")
        draft.write_bytes(subprocess.check_output(command, env=os.environ | _ONE_THREAD))
        draft.replace(kept)
    answer = Answer(*json.loads(kept.read_text().splitlines()[-1]))
    seconds = min(answer.seconds, job.seconds) if answer.solved else job.seconds
    return Solve(not answer.solved, seconds, verified(instance, answer.values), answer.dual_bound)


def verified(instance: Instance, values: dict[str, float]) -> float | None:
    """The objective, if the point meets a knapsack instance. Its sums are exact in floats."""
    if not values:
        return None
    point = np.rint([values[name] for name in instance.variables])
    within = (instance.lower <= point) & (point <= instance.upper)
    fits = within.all() and (instance.matrix @ point <= instance.row_upper).all()
    return float(instance.objective @ point) if fits else None
