"""All that a worker needs to know of a solve."""

from dataclasses import dataclass

import numpy as np

from pipeline.config.plugin import Plugin
from pipeline.config.settings import Rule
from pipeline.config.solver import Solver
from pipeline.instances import Instance


@dataclass(frozen=True, slots=True)
class GeneratedInstance:
    """A generated instance, before it is made."""

    family: Plugin
    seed: int

    def __reduce__(self) -> tuple[type, tuple[Plugin, int]]:
        """A plan may pass a million of these between processes, and the default way is slow."""
        return GeneratedInstance, (self.family, self.seed)

    def make(self) -> Instance:
        instance = self.family.function(np.random.default_rng(self.seed))
        if not isinstance(instance, Instance):
            raise TypeError(f"a family must return an Instance, not {type(instance).__name__}")
        return instance


@dataclass(frozen=True, slots=True)
class Task:
    """`content` is the instance's digest, and `code` that of the arm and rule as planned."""

    source: GeneratedInstance | Instance
    content: str
    shuffle_seed: int
    seed: int
    solver: Solver
    arm: Plugin
    rule: Rule | None
    code: str
    keep_log: bool = False
    lacks_optimum: bool = False  # The gap closed then needs a solve of its own.


def code_identity(arm: Plugin, rule: Rule | None) -> str:
    return arm.identity + (rule.plugin.identity if rule else "")
