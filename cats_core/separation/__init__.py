"""Separators: functions `(row, point, **settings)` that give valid cuts violated by the point."""

from cats_core.separation.contract import check_separator
from cats_core.separation.local_cuts import cats, cover, exact

__all__ = ["cats", "check_separator", "cover", "exact"]
