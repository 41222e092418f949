"""The root gap that the separator closes with nothing else at work, on four MIPLIB 3 models."""

import os
from pathlib import Path

import pandas as pd
from pyscipopt import SCIP_PARAMSETTING

from cats_core.scip.linear import LinearModel
from cats_core.scip.separator import Separator
from pipeline.errors import InputError
from pipeline.files.reader import read_instances
from pipeline.instances import Instance
from pipeline.instances.model import build_model

OPTIMA = {"p0033": 3089, "lseu": 1120, "p0201": 7615, "p0282": 258_411}
EXACT = 1000  # A set for every fractional item.


def gaps_closed() -> pd.DataFrame:
    if not os.environ.get("CATS_BENCHMARKS"):
        raise InputError("CATS_BENCHMARKS must name the folder that holds miplib3/")
    rows = []
    for name, optimum in OPTIMA.items():
        (instance,) = read_instances(
            str(Path(os.environ["CATS_BENCHMARKS"], f"miplib3/{name}.mps.gz"))
        )
        for sets in (3, 8, EXACT):
            before, after = root_bounds(instance, sets)
            rows.append((name, sets, 100 * (after - before) / (optimum - before)))
    return pd.DataFrame(rows, columns=["instance", "sets", "gap_closed"])


def root_bounds(instance: Instance, sets: int) -> tuple[float, float]:
    """The LP bound, and the bound when the separator has nothing more to add."""
    model, _ = build_model(instance)
    before = LinearModel(model).lp.objective
    assert before is not None
    for switch in (model.setPresolve, model.setHeuristics, model.setSeparating):
        switch(SCIP_PARAMSETTING.OFF)
    model.disablePropagation()
    model.setParams(
        {
            "propagating/maxroundsroot": 0,
            "separating/maxstallroundsroot": -1,
            "branching/mostinf/priority": 10**6,  # Strong branching would move the bound too.
            "conflict/enable": False,
            "limits/nodes": 1,
        }
    )
    separator = Separator(model, sets)
    model.optimize()
    after = model.getDualbound()
    model.free()
    if separator.error:
        raise separator.error
    return before, after
