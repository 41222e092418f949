"""`cats solve`"""

import json
import sys
import time
from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from numba.core import event

from pipeline.captured import captured_output
from pipeline.cli.loading import help_as_asked, load_instance
from pipeline.config.solver import Solver, check_limits
from pipeline.errors import FAILED, INTERRUPTED, InputError, at_least
from pipeline.instances import Instance
from pipeline.instances.additions import without_additions
from pipeline.instances.instance import LARGEST_EXACT, distinct
from pipeline.instances.model import best_point, build_model, visible_scale
from pipeline.instances.verification import Checked, beats, check_solution, exact_objective
from pipeline.records import SOLVED
from pipeline.solving.exact_rows import ExactRows
from pipeline.store.atomic import replacing

_MOST_SHOWN = 100  # Items, so that the objective stays on the screen.


class _Attempt(NamedTuple):
    status: str
    checked: Checked | None
    bound: float | None
    note: str


def run(arguments: Namespace) -> int:
    """The exit code is 0 only with a verified solution."""
    check_limits(arguments.time_limit, arguments.gap, "--time-limit", "--gap")
    at_least(1, **{"--threads": arguments.threads})
    if arguments.solution and not arguments.solution.parent.is_dir():
        raise InputError(f"--solution: the folder {arguments.solution.parent} does not exist")
    instance = without_additions(load_instance(arguments))
    clock = _Clock(arguments.time_limit)
    attempt = _solve(instance, arguments, clock, exactly=False)
    is_wrong = attempt.checked and attempt.checked.violation
    if is_wrong and attempt.status in SOLVED and clock.left > 0:
        note = f"{attempt.note} A wrong solution passed SCIP's tolerance, so it went on exactly."
        attempt = _solve(instance, arguments, clock, exactly=True)._replace(note=note)
    status, checked, bound, note = attempt
    verified = bool(checked and not checked.violation)
    result = {
        "instance": instance.name,
        "status": status,
        "objective": checked and _objective(instance, checked),
        "bound": bound,
        "seconds": arguments.time_limit - clock.left,
        "verified": verified,
        "known_value": instance.known and instance.known.value,
        "added": note,
        "layout": (instance.layout and (instance.reading or instance.layout)) or None,
        "columns": (not instance.layout and instance.reading) or None,
        "chosen": _chosen(instance, checked) if checked else {},
    }
    print(json.dumps(result) if arguments.json else _text(result))
    if arguments.solution and checked and verified:
        _write_solution(arguments.solution, instance, checked)
    if problem := _problem(instance, checked, bound):
        print(f"error: {arguments.file}: {problem}", file=sys.stderr)
    return INTERRUPTED if status == "userinterrupt" else FAILED if problem else 0


class _Clock:
    """Counts down the time limit. The time in which kernels are compiled is given back to it."""

    def __init__(self, seconds: float) -> None:
        self._end = time.perf_counter() + seconds

    @property
    def left(self) -> float:
        return self._end - time.perf_counter()

    def add(self, seconds: float) -> None:
        self._end += seconds


def _solve(instance: Instance, arguments: Namespace, clock: _Clock, exactly: bool) -> _Attempt:
    scale = visible_scale(instance.objective, least=1e-4)
    scaled = replace(instance, objective=scale * instance.objective, offset=scale * instance.offset)
    model, variables = build_model(scaled)
    Solver("default", max(clock.left, 1e-3), arguments.gap).apply(model)
    model.setParam("misc/catchctrlc", True)  # So that Ctrl-C still gives the best solution.
    with event.install_timer("numba:compiler_lock", clock.add):
        added = (
            ExactRows(model, instance, variables) if exactly else help_as_asked(model, arguments)
        )
    model.setParam("limits/time", max(clock.left, 1e-3))
    with captured_output():
        try:
            model.optimize()
        except Exception as error:  # PySCIPOpt raises plain exceptions.
            raise OSError(f"{arguments.file}: SCIP failed on this model ({error})") from None
    point, bound = best_point(model, variables), model.getDualbound()
    return _Attempt(
        model.getStatus(),
        None if point is None else check_solution(instance, point),
        None if model.isInfinity(abs(bound)) else bound / scale,
        str(added),
    )


def _objective(instance: Instance, checked: Checked) -> float:
    """A whole number past what floats hold is given in full."""
    exact = exact_objective(instance, checked.point)
    is_long = abs(checked.objective) >= LARGEST_EXACT and exact % 1 == 0
    return int(exact) if is_long else checked.objective


def _problem(instance: Instance, checked: Checked | None, bound: float | None) -> str | None:
    if checked is None:
        return "there is no best solution to give; see the status"
    if checked.violation:
        return f"the solution is not verified: within SCIP's tolerance, {checked.violation}"
    if known := instance.known:
        is_better = partial(beats, sense=1 if instance.maximize else -1, exact=instance.is_exact)
        beaten = known.optimal and is_better(checked.objective, known.value)
        if beaten or (bound is not None and is_better(known.value, bound)):
            return f"the result contradicts the value {known.value:.15g} that the file states"
    return None


def _chosen(instance: Instance, checked: Checked) -> dict[str, float]:
    names = distinct(instance.item_labels, "x") or instance.variables
    values = zip(names, checked.point.tolist(), strict=True)
    return {name: value if value % 1 else int(value) for name, value in values if value}


def _text(result: dict[str, Any]) -> str:
    chosen = [
        name if value == 1 else f"{name} = {value:.12g}" for name, value in result["chosen"].items()
    ]
    if sys.stdout.isatty() and (more := len(chosen[_MOST_SHOWN:])):
        chosen[_MOST_SHOWN:] = [f"and {more:,} more; --solution FILE writes all"]
    lines = {
        "Instance": result["instance"],
        **{x.capitalize(): result[x] for x in ("layout", "columns") if result[x]},
        "Status": result["status"],
        **{key.capitalize(): _number(result[key]) for key in ("objective", "bound")},
        "Seconds": f"{result['seconds']:.2f}",
        "Verified": "yes" if result["verified"] else "no",
        "CATS": result["added"],
        "Chosen": ", ".join(chosen) or "nothing",
    }
    return "\n".join(f"{title:10} {text}" for title, text in lines.items())


def _number(value: float | None) -> str:
    return "none" if value is None else str(value) if isinstance(value, int) else f"{value:.15g}"


def _write_solution(path: Path, instance: Instance, checked: Checked) -> None:
    values = zip(instance.variables, checked.point.tolist(), strict=True)
    lines = [
        f"objective value: {checked.objective:.17g}",
        *(f"{n} {x:.17g}" for n, x in values if x),
    ]
    with replacing(path) as file:
        file.write("\n".join([*lines, ""]).encode())
