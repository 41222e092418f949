"""The columns of the stored tables, each declared once with its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

BASELINE = "baseline"
NO_RULE = "none"
ERROR = "error"
TIMED_OUT = "timelimit"
SOLVED = ("optimal", "gaplimit", "infeasible", "unbounded", "inforunbd")


@dataclass(frozen=True, slots=True)
class Labels:
    """A solve's place in the plan."""

    family: Annotated[str, "The family's label"]
    instance: Annotated[str, "The name in the file, the file's stem, or `stem-index` from 0"]
    seed: Annotated[int, "The solver seed, from 0; it also picks the order of the variables"]
    solver: Annotated[str, "The solver setting's label"]
    arm: Annotated[str, "The arm's label"]
    rule: Annotated[
        str, "The rule's or the separator's label; `none` for an arm that takes neither"
    ]


@dataclass(frozen=True, slots=True)
class Conditions:
    """What is known before the solve."""

    key: Annotated[str, "A digest of all that determines the solve"]
    time_limit: Annotated[float, "Seconds, for preparing and solving together"]
    maximize: Annotated[bool, "The objective's sense"]
    exact: Annotated[bool, "Whether every solution's objective is a whole number"]
    known_value: Annotated[
        float | None, "The objective that the instance's file, or the catalogue, states"
    ]
    known_optimal: Annotated[bool, "Whether that is stated as the optimum"]
    instance_digest: Annotated[str | None, "A digest of the instance's content"] = None


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a result comes from."""

    solve_id: Annotated[str, "Unique to one execution; it joins the tables"]
    machine: Annotated[str, "Processor and system. Only solves that agree in it are paired"]
    node: Annotated[str, "The start of the Ray node's id"]
    finished_at: Annotated[float, "When the result reached the driver, in seconds since 1970"]
    code_version: Annotated[str, "The version of CATS, and its commit if known"]


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Annotated[str, "SCIP's word (`optimal`, `gaplimit`, `timelimit`, ...), or `error`"]
    error: Annotated[str | None, "The cause of an `error`"] = None
    objective: Annotated[float | None, "Of the best solution, computed from the instance"] = None
    verified: Annotated[bool, "Whether there is a solution and it meets every row"] = False
    violation: Annotated[str | None, "What the solution violates"] = None
    dual_bound: Annotated[float | None, "At the end; infinite if there is none"] = None
    root_bound: Annotated[
        float | None, "The dual bound at the root; after restarts, at the last root"
    ] = None
    lp_bound: Annotated[float | None, "Of the instance's plain LP relaxation"] = None
    nodes: Annotated[
        int | None, "Branch-and-bound nodes over all restarts, the exact search's too"
    ] = None
    lp_iterations: Annotated[int | None, "Simplex iterations"] = None
    prepare_seconds: Annotated[float | None, "CPU time of the arm"] = None
    solve_seconds: Annotated[float | None, "CPU time of the solver, plug-ins included"] = None
    total_seconds: Annotated[float | None, "The sum of those two"] = None
    wall_seconds: Annotated[float | None, "Wall time of the same span"] = None
    cuts: Annotated[int | None, "Our cuts added, before or during the solve"] = None
    cuts_examined: Annotated[int | None, "Those of them whose face dimension was computed"] = None
    facets: Annotated[int | None, "Those of these that are facets of their row"] = None
    count_variables: Annotated[int | None, "Count variables added"] = None
    note: Annotated[str | None, "The arm's reason for what it did"] = None
    traceback: Annotated[str | None, "Of an `error` that was an exception"] = None
    output: Annotated[str | None, "The end of what the arm or the rule printed"] = None
    best_found: Annotated[
        float | None,
        "For a root-only baseline: the objective that a further, untimed solve reached",
    ] = None


@dataclass(frozen=True, slots=True)
class CutRecord:
    row: Annotated[str, "The row's name, `aggregate`, `joint`, or `implied by` and a row's name"]
    sets: Annotated[list[list[int]], "Variables by their index in the instance, from 0"]
    complemented: Annotated[
        list[int],
        "Variables counted down from their upper bound; the others count up from their lower",
    ]
    coefficients: Annotated[list[int], "One for each set"]
    rhs: Annotated[int, "The right-hand side"]
    face_dimension: Annotated[int | None, "Exact; null if not examined"]
    facet: Annotated[bool | None, "Whether that is one less than the row's dimension"]
    meets_condition: Annotated[bool | None, "Whether the thesis's Theorem 3.4 holds; up to 5 sets"]


class TracePoint(NamedTuple):
    """The bounds of a solve from some moment on."""

    seconds: Annotated[float, "Since the arm began, on the clock of `total_seconds`"]
    primal_bound: Annotated[float, "The best objective so far; infinite if there is none"]
    dual_bound: Annotated[float, "The bound so far; infinite if there is none"]


class Result(NamedTuple):
    """All that comes back from a solve. `log` is the solver's, if it was asked for."""

    outcome: Outcome
    cuts: Sequence[CutRecord] = ()
    trace: Sequence[TracePoint] = ()
    log: str | None = None


def storable(text: str) -> str:
    """With escapes for what is not Unicode, as in a file's name of unknown encoding."""
    return text.encode(errors="backslashreplace").decode()


class Trial(NamedTuple):
    """Of tuning. `value` is the shifted geometric mean on the `instances` that it got to see."""

    number: int
    settings: dict[str, Any]
    state: str
    value: float | None
    instances: int
