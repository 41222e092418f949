"""Models as people write them, plain and accelerated. None may be much slower."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from pyscipopt import Model

from cats_core.scip import accelerate
from cats_core.search import solve
from experiments.benchmarks.timing import is_here, pool
from pipeline.instances.public import read_collection

_SEED, _LIMIT = 2027, 20


def _items(
    model: Model, weights: Any, share: float, profits: Any, most: Any = 1, extra: Any = 0
) -> Any:
    """Rows of a `share` of their weights, plus `extra`. Gives the items."""
    x = np.array([model.addVar(vtype="I", ub=most, obj=float(profit)) for profit in profits])
    for row in np.atleast_2d(weights):
        model.addCons((row * x).sum() <= int(share * row.sum()) + extra)
    model.setMaximize()
    return x


def _dense(
    model: Model, draw: Generator, rows: int, items: int, share: float = 0.3, **more: Any
) -> Any:
    weights = draw.integers(1, 1000, (rows, items))
    return _items(
        model, weights, share, weights.sum(axis=0) // rows + draw.integers(0, 150, items), **more
    )


def _one_row(model: Model, draw: Generator, low: int, gain: int, share: float, most: Any) -> Any:
    weights = draw.integers(low, 10 * low + 9000, 100)
    return _items(model, weights, share, weights + gain, most)


def _pairs(model: Model, draw: Generator, x: Any, count: int, exclusive: bool) -> None:
    for _ in range(count):
        one, other = x[draw.choice(len(x), 2, replace=False)]
        model.addCons(one + other <= 1 if exclusive else one <= other)


def _conflicts(model: Model, draw: Generator, items: int, count: int) -> None:
    weights = draw.integers(1, 1000, items)
    _pairs(model, draw, _items(model, weights, 0.25, weights + 100), count, exclusive=True)


def _projects(model: Model, draw: Generator, years: int, length: int, links: int) -> None:
    since = np.arange(years)[:, None] - draw.integers(0, 5 if length < years else 1, 80)
    costs = draw.integers(50, 1000, (years, 80)) * (since >= 0) * (since < length)
    x = _items(model, costs, 0.35, np.round(costs.sum(axis=0) * draw.uniform(1.1, 1.4, 80)))
    _pairs(model, draw, x, links, exclusive=False)


def _groups(model: Model, draw: Generator, rows: int, groups: int, size: int) -> None:
    for group in _dense(model, draw, rows, groups * size, 0.6 / size).reshape(groups, size):
        model.addCons(group.sum() <= 1)


def _quotas(model: Model, draw: Generator) -> None:
    for group in _dense(model, draw, 3, 100, 0.25).reshape(4, 25):
        model.addCons(4 <= (group.sum() <= 8))  # noqa: SIM300


def _total(model: Model, draw: Generator) -> None:
    x, total = _dense(model, draw, 3, 50), model.addVar()
    model.addCons(total == sum(item.getObj() * item for item in x))
    model.setObjective(total, "maximize")


def _split(model: Model, draw: Generator, slacks: bool) -> None:
    x = model.addMatrixVar(30, vtype="B")
    for row in draw.integers(0, 100, (4, 30)):
        off = model.addVar(obj=1) - model.addVar(obj=1) if slacks else 0
        model.addCons((row * x).sum() + off == int(row.sum()) // 2)


def _parity(model: Model, draw: Generator) -> None:
    x, (first, second) = (
        model.addMatrixVar((80,), vtype="B", obj=-draw.uniform(1, 50, 80).round()),
        draw.integers(1, 50, (2, 80)),
    )
    model.addCons((first * x).sum() == int(first.sum()) // 2)
    model.addCons(
        ((first + 2 * second) * x).sum() == int(first.sum()) // 2 + (int(second.sum()) | 1)
    )


def _covering(model: Model, draw: Generator) -> None:
    x = model.addMatrixVar((150,), vtype="B", obj=draw.uniform(1, 100, 150).round())
    for members in draw.random((50, 150)) < 0.55:
        model.addCons(x[members].sum() >= 3)


def _bins(model: Model, draw: Generator) -> None:
    x, weights = model.addMatrixVar((14, 30), vtype="B"), draw.integers(20, 70, 30)
    for row in x:
        model.addCons((weights * row).sum() <= 120 * model.addVar(vtype="B", obj=1))
    for column in x.T:
        model.addCons(column.sum() == 1)


def _setups(model: Model, draw: Generator) -> None:
    weights, setups = draw.integers(10, 1000, 100), draw.integers(200, 800, 10)
    x = _items(model, np.r_[weights, setups], 0.45, np.r_[weights + 100, -setups])
    for at in range(100):
        model.addCons(x[at] <= x[100 + at // 10])


# With the speed-up that each must reach, if any.
MODELS: dict[str, tuple[Callable[[Model, Generator], Any], str]] = {
    "One row, bounded integers": (partial(_one_row, low=100, gain=1000, share=1.5, most=3), "10×"),
    "One row, no bounds": (partial(_one_row, low=10_000, gain=-1000, share=0.2, most=None), "10×"),
    "Five rows, integers": (partial(_dense, rows=5, items=40, share=1, most=3), "10×"),
    "An overflow at a price": (
        lambda m, draw: _dense(m, draw, 3, 50, extra=m.addVar(obj=-5)),
        "10×",
    ),
    "A variable for the total": (_total, "10×"),
    "Market split with slacks": (partial(_split, slacks=True), "10×"),
    "Projects of three years in six": (partial(_projects, years=6, length=3, links=10), "10×"),
    "Projects with precedences": (partial(_projects, years=5, length=5, links=25), ""),
    "Market split": (partial(_split, slacks=False), ""),
    "Quotas": (_quotas, ""),
    "30 groups": (partial(_groups, rows=3, groups=30, size=8), ""),
    "100 groups": (partial(_groups, rows=2, groups=100, size=5), ""),
    "100 items, 150 conflicts": (partial(_conflicts, items=100, count=150), ""),
    "500 items, 60 conflicts": (partial(_conflicts, items=500, count=60), ""),
    "Set-up costs": (_setups, ""),
    "Bin packing": (_bins, ""),
    "Covering": (_covering, ""),
    "Parity": (_parity, ""),
}


def measurements() -> Iterator[tuple[str, str, str]]:
    for name, (plain, ours) in zip(MODELS, pool().map(_both, MODELS), strict=True):
        mark, target = (
            "≥" * (plain >= 0.95 * _LIMIT),
            MODELS[name][1] or "at most 1.5 × SCIP + 0.1 s",
        )
        yield name, target, f"{mark}{plain / ours:.3g}× ({ours:.3g} s against {plain:.3g} s)"
    draw = np.random.default_rng(_SEED)
    rows = [draw.integers(1, 10**7, items) for items in (100, 100, 300, 1000) * 3]
    longest = max([_solving(row, row, row.sum() // 2) for row in rows][1:])
    yield "Subset sums of 100 to 1,000 items, the longest", "0.1 s", f"{longest:.3g} s"
    if is_here("pisinger_csv"):
        times = [
            _solving(x.objective, x.matrix.toarray()[0], x.row_upper)
            for x in read_collection("pisinger_csv")
        ]
        yield "`solve` on Pisinger's files, the mean", "", f"{1000 * np.mean(times):.2g} ms"


def _both(name: str) -> list[float]:
    times = []
    for helper, limit in ((accelerate, 2), (id, _LIMIT), (accelerate, _LIMIT)):
        model = Model()
        model.hideOutput()
        MODELS[name][0](model, np.random.default_rng(_SEED))
        model.setParams({"limits/time": limit, "timing/statistictiming": False})
        start = time.process_time()
        helper(model)
        model.optimize()
        times.append(time.process_time() - start)
        model.free()
    return times[1:]  # The first loads the kernels.


def _solving(profits: Any, weights: Any, capacity: Any) -> float:
    start = time.process_time()
    if (found := solve(profits, [weights], capacity)).status != "optimal":
        raise AssertionError(f"the search ended with {found.status}")
    return time.process_time() - start
