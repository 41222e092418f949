"""What a search has found and used so far, and the limits that end it."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from math import floor, inf
from typing import TypeVar

from cats_core.search.program import Floats

Job = TypeVar("Job")
Done = TypeVar("Done")


@dataclass(frozen=True)
class Limits:
    """Gaps are in the program's objective; the relative one is of that plus `offset`."""

    seconds: float = inf
    nodes: float = inf
    gap: float = 0.0
    absolute_gap: float = 0.0
    offset: float = 0.0
    threads: int = 1


class Progress:
    """`work` counts operations, of about a nanosecond each. Choices rest on it and not on the
    clock, so that the same input gives the same answer.

    `bound` holds for all solutions, `events` are its and the best value's course over time.
    Solutions worth less than `least` are not wanted, as someone else has one that good.
    """

    def __init__(self, limits: Limits) -> None:
        self.limits, self.least = limits, -inf
        self.started = time.perf_counter()
        self.point: Floats | None = None
        self.value, self.bound = -inf, inf
        self.nodes = self.work = 0
        self.events: list[tuple[float, float, float]] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def nodes_left(self) -> int:
        return int(min(self.limits.nodes - self.nodes, 2**60))

    @property
    def margin(self) -> float:
        """By how much a solution may beat the best one, and still not be looked for."""
        if self.point is None:
            return 0.0
        ends = (self.value + self.limits.offset, self.bound + self.limits.offset)
        size = min(map(abs, ends)) if ends[0] * ends[1] > 0 else 0.0
        return floor(0.999 * min(max(self.limits.gap * size, self.limits.absolute_gap), 2.0**52))

    @property
    def wanted(self) -> float:
        return max(self.value + 1 + self.margin, self.least)

    @property
    def is_settled(self) -> bool:
        return self.bound < self.wanted or self.bound == -inf

    @property
    def must_stop(self) -> bool:
        limits = self.limits
        return self.is_settled or self.nodes >= limits.nodes or self.seconds >= limits.seconds

    def offer(self, point: Floats, value: float) -> None:
        if value > self.value:
            self.point, self.value = point, value
            self.events.append((self.seconds, self.value, self.bound))

    def tighten(self, bound: float) -> None:
        """No solution but those offered is worth more than `bound`."""
        bound = max(floor(bound) if abs(bound) < inf else bound, self.value)
        if bound < self.bound:
            self.bound = bound
            self.events.append((self.seconds, self.value, self.bound))

    def each(self, function: Callable[[Job], Done], jobs: Iterable[Job]) -> Iterator[Done]:
        """On the threads, with the results in the jobs' order."""
        given = list(jobs)
        if len(given) < 2:
            return map(function, given)
        return iter(list(_pool(self.limits.threads, os.getpid()).map(function, given)))


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(threads)


def run(steps: Iterator[None], progress: Progress, until: Callable[[], bool] = bool) -> bool:
    """Take a search's steps, each of some milliseconds. Gives whether it has more to take."""
    for _ in steps:
        if progress.must_stop or until():
            return not progress.must_stop
    return False
