"""Constraints that are no linear rows. Variables are given by their index."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import inf, isfinite
from typing import NamedTuple

Value = int | Fraction | float  # A float is infinite.


class Sos(NamedTuple):
    """At most `order` of the variables are not 0, and those are neighbours by weight."""

    name: str
    order: int
    terms: tuple[tuple[int, float], ...]


class SemiContinuous(NamedTuple):
    """The variable is 0, or at least `least`."""

    variable: int
    least: float


@dataclass(slots=True)
class Row:
    """`lower ≤ Σ terms + Σ products ≤ upper`, with numbers as they were written.

    A product is two variables and a coefficient. With a `switch`, the row is an indicator: it must
    hold only if that binary has that value.
    """

    name: str
    lower: Value = -inf
    upper: Value = inf
    terms: dict[int, Value] = field(default_factory=dict)
    products: list[tuple[int, int, float]] = field(default_factory=list)
    switch: tuple[int, int] | None = None
    constant: Value = 0  # While it is read.

    def add(self, column: int, value: Value) -> None:
        self.terms[column] = self.terms.get(column, 0) + value

    @property
    def sides(self) -> list[tuple[str, Value]]:
        """The finite ones, each with its sign."""
        if self.lower == self.upper:
            return [("=", self.lower)]
        both = ((">=", self.lower), ("<=", self.upper))
        return [(sense, side) for sense, side in both if isfinite(side)]


Special = Sos | SemiContinuous | Row
