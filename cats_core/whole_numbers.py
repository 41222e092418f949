"""Turning what a caller passed into Python integers, which cannot overflow."""

from collections.abc import Iterable
from fractions import Fraction
from operator import index
from typing import Any, NamedTuple

import numpy as np

# Sums of two such numbers still fit in a signed 64-bit word.
WORD_LIMIT = 2**61


def whole_number(value: Any, name: str) -> int:
    """`value` as an `int`; 3.0 is accepted and 3.5 is not."""
    try:
        if int(value) == value:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a whole number, not the fractional or non-numeric {value!r}")


def whole_numbers(values: Iterable[Any], name: str) -> tuple[int, ...]:
    try:
        given = tuple(values)
    except TypeError:
        raise ValueError(f"{name} must be a list of whole numbers, not {values!r}") from None
    try:
        return tuple(map(index, given))
    except TypeError:
        return tuple(whole_number(value, f"{name}[{at}]") for at, value in enumerate(given))


def natural_numbers(values: Iterable[Any], name: str) -> tuple[int, ...]:
    numbers = whole_numbers(values, name)
    if numbers and (least := min(numbers)) < 0:
        raise ValueError(f"{name}[{numbers.index(least)}] is negative ({least})")
    return numbers


def exact_dtype(largest: int) -> Any:
    """The fastest array type that holds numbers up to `largest` exactly."""
    return np.int64 if largest < WORD_LIMIT else object


def as_written(number: float) -> int | Fraction:
    """The shortest decimal that gives this float, so that 0.1 is a tenth."""
    whole = number % 1 == 0 and abs(number) <= 2**53
    return int(number) if whole else Fraction(repr(float(number)))


def is_short_decimal(number: float) -> bool:
    """Whether it is whole or has at most 12 digits. Any other float was computed."""
    return number % 1 == 0 or float(f"{number:.12g}") == number


class Tolerance(NamedTuple):
    """A total may pass a side by this `share` of it, or of `least` if the side is smaller."""

    share: float
    least: float


def reach_past(side: float, step: int | Fraction, tolerance: Tolerance) -> int | Fraction:
    """The greatest total that still counts as within an upper `side`.

    Totals are multiples of `step`, or anything if that is 0. A total may pass the side by the
    `tolerance`, so that 12.1 + 8.2 is within 1000 − 979.7. But rows of whole numbers or of money
    stay exact: up to four decimals, nothing passes a side that has no more than those, and any
    other side is passed by at most 5% of the last decimal.
    """
    written, unit = as_written(side), Fraction(1, step.denominator)
    is_money = step and 10_000 % step.denominator == 0
    if is_money and 10_000 % written.denominator == 0:
        return written
    allowed = Fraction(tolerance.share * max(abs(side), tolerance.least))
    return written + (min(allowed, unit / 20) if is_money else allowed)
