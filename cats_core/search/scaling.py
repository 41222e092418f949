"""From a model's floats to whole numbers, and from a program's values back to the objective."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, isinf, log2
from typing import NamedTuple

import numpy as np

from cats_core.search.program import LARGEST_SUM, Floats
from cats_core.search.progress import Limits
from cats_core.whole_numbers import Tolerance, is_short_decimal, reach_past

_MOST_DECIMALS = 12
_OBJECTIVE_BITS = (40, 45, 50)  # For numbers that are no short decimals.
_NEGLIGIBLE = 1e-5  # Of a small profit: this much rounding decides no optimum.


class UnsuitedError(ValueError):
    """The problem cannot be written in binaries and whole numbers. The message says why."""


class Objective(NamedTuple):
    """A program's value times `unit`, plus `offset`, is the model's objective.

    `slack` is 0 unless the objective was rounded. Then values that close count as equal.
    """

    unit: Fraction
    slack: int = 0
    offset: Fraction = Fraction(0)

    def at(self, value: float) -> float:
        """The model's objective at a value of the program."""
        if isinf(value):
            return value * float(self.unit)
        return float(int(value) * self.unit + self.offset)

    def beyond(self, objective: float) -> float:
        """No value below this is better than `objective` by more than a float's last digits."""
        if isinf(objective):
            return objective * float(self.unit)
        value = (Fraction(objective) - self.offset) / self.unit
        noise = min(Fraction(1e-11 * abs(objective) + 1e-10) / abs(self.unit), Fraction(1, 2))
        return float(floor(value + noise) + 1 + self.slack)

    def limits(self, limits: Limits) -> Limits:
        """Gaps on the model's objective, as those on the program's."""
        absolute = max(limits.absolute_gap / abs(float(self.unit)), (self.slack + 0.5) / 0.999)
        return replace(limits, absolute_gap=absolute, offset=float(self.offset / self.unit))


def whole_objective(profits: Floats, sense: int, reach: Floats) -> tuple[Floats, Objective]:
    """To be maximised; `sense` is 1 if `profits` are, else −1. `reach` is each variable's size.

    Raises `UnsuitedError` if rounding could hide a difference between solutions.
    """
    for bits in _OBJECTIVE_BITS:
        whole, scale, exact = _whole_numbers_of(sense * profits, bits, reach)
        if exact:
            return whole, Objective(sense / scale)
        sizes = np.sort(abs(profits[profits != 0]))
        slack = (64 if bits < 50 else 1) + int(reach.sum())
        small = max(min(sizes[len(sizes) // 10], 1000 * sizes[0]), min(sizes[len(sizes) // 2], 1))
        if slack / scale <= _NEGLIGIBLE * min(small, np.ptp(sizes) or small):
            return whole, Objective(sense / scale, slack)
    raise UnsuitedError(
        f"the objective's coefficients, from {sizes[0]:.3g} to {sizes[-1]:.3g}, are no short "
        "decimals, and rounding them could hide the optimum"
    )


def whole_row(
    row: Floats, sides: tuple[float, float], reach: Floats, tolerance: Tolerance, bits: int = 48
) -> tuple[Floats, float, float]:
    """The row and its lower and upper side. No solution is lost; `reach_past` has the rule."""
    whole, factor, exact = _whole_numbers_of(row, bits, reach)
    spare = 0 if exact else float(reach[row != 0].sum())
    step = 1 / factor if exact else 0
    lower, upper = (_whole_side(x, factor, step, tolerance) for x in (-sides[0], sides[1]))
    return whole, -lower - spare, upper + spare


def _whole_numbers_of(numbers: Floats, bits: int, reach: Floats) -> tuple[Floats, Fraction, bool]:
    """Whole numbers without a common divisor, the factor, and whether they are exact.

    Decimals are read as written, so 0.1 is a tenth. Others are rounded to `bits` of their sum.
    """
    sizes = abs(numbers)
    total, largest = float((sizes * reach).sum()), float(sizes.max(initial=0))
    for decimals in range(_MOST_DECIMALS + 1):
        power = 10.0**decimals
        if largest * power > 2**53 or (decimals and total * power >= LARGEST_SUM):
            break
        if ((whole := np.rint(numbers * power)) / power == numbers).all():
            divisor = int(np.gcd.reduce(whole.astype(np.int64))) or 1
            # Fifteen digits or more match by chance.
            by_chance = decimals and largest * power > 1e14 and not is_short_decimal(largest)
            if total / divisor * power >= LARGEST_SUM or by_chance:
                break
            return whole / divisor, Fraction(10**decimals, divisor), True
    if total >= 2**48:
        raise UnsuitedError(
            "the sizes in a row or the objective add up past what floats hold exactly"
        )
    shift = min(bits - ceil(log2(max(total, largest))), 1000)
    return np.rint(numbers * 2.0**shift), Fraction(2) ** shift, False


def _whole_side(side: float, factor: Fraction, step: Fraction | int, tolerance: Tolerance) -> float:
    """The greatest whole activity within an upper side, for a row multiplied by `factor`."""
    if isinf(side):
        return side
    most = floor(reach_past(side, step, tolerance) * factor)
    return float(max(min(most, 2 * LARGEST_SUM), -2 * LARGEST_SUM))
