"""What our plug-ins share: one of a kind for each model, called once in each solve."""

from contextlib import suppress
from typing import Any, ClassVar, Self
from weakref import WeakValueDictionary

from pyscipopt import SCIP_PRESOLTIMING, SCIP_PROPTIMING, SCIP_RESULT, SCIP_STAGE, Model, Prop

from cats_core.scip.native import address

_FIRST = 100_000_000  # Above every presolver and propagator of SCIP's.
_ATTACHED: WeakValueDictionary[tuple[str, int], Any] = WeakValueDictionary()


def require_problem_stage(model: Model, function: str) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"{function} needs a pyscipopt.Model, not {type(model).__name__}")
    if model.getStage() != SCIP_STAGE.PROBLEM:
        raise ValueError(
            f"the model is in stage {model.getStageName()}, but {function} needs stage PROBLEM: "
            "call it before presolve() and optimize(), or model.freeTransform() first"
        )


def note_attached(model: Model, path: str, plugin: object) -> None:
    _ATTACHED[path, address(model)] = plugin


def attached(model: Model, path: str) -> Any:
    """The model's plug-in whose parameters are under `path`, or None. An address may be reused."""
    if (plugin := _ATTACHED.get((path, address(model)))) is not None:
        with suppress(KeyError):
            model.getParam(f"{path}/freq")
            return plugin
    return None


def include_propagator(model: Model, plugin: Prop, name: str, priority: int, rounds: int) -> None:
    """It takes part in so many `rounds` of presolving, and never propagates."""
    timings = SCIP_PROPTIMING.BEFORELP, SCIP_PRESOLTIMING.FAST
    model.includeProp(plugin, name, "CATS", priority, rounds, *timings, priority, -1, False)


class Plugin(Prop):
    """A propagator, since those are told of each stage of a solve, and may presolve."""

    name: ClassVar[str]
    acts: ClassVar[bool]  # Or it only takes note of the solve's start.

    @classmethod
    def of(cls, model: Model) -> Self | None:
        return attached(model, f"propagating/{cls.name}")

    def attach(self, model: Model) -> Self:
        include_propagator(model, self, self.name, _FIRST, rounds=int(self.acts))
        note_attached(model, f"propagating/{self.name}", self)
        return self

    def propexec(self, _: int) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}
