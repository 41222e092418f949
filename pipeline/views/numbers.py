"""Numbers as every view writes them."""

from pipeline.analysis.statistics import Comparison

NOTHING = "–"


def figure(value: float | None, unit: str = "") -> str:
    """Three significant digits, and never an exponent."""
    if value is None or value != value:
        return NOTHING
    digits = (
        0 if abs(value) >= 99.95 else 1 if abs(value) >= 9.995 else 2 if abs(value) >= 0.1 else 3
    )
    return f"{value:,.{digits if value else 0}f}{unit}"


def interval(comparison: Comparison | None) -> str:
    if not comparison or comparison.low is None:
        return NOTHING
    return f"{figure(comparison.low)}–{figure(comparison.high)}"


def percent(share: float | None) -> str:
    return NOTHING if share is None else f"{share:.0f}%"


def signed(points: float | None) -> str:
    """A difference of percentages."""
    return NOTHING if points is None else f"{points:+z.1f}".replace("-", "−")


def as_ratio(comparison: Comparison) -> str:
    """A `Comparison` as text, such as `2.50× (2.26–2.77)`."""
    return f"{figure(comparison.ratio)}× ({interval(comparison)})"
