"""Comparing paired, heavy-tailed measurements. The unit of evidence is an instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, exp

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]
ALPHA = 0.05
TIME_SHIFT = 1.0
NODE_SHIFT = 100.0
_RESAMPLES, _MOST_RESAMPLED = 2000, 2000
_NEGLIGIBLE = 1e-2  # Of the shift.
_TINY = 1e-6  # Of the shift: a mean of 0 counts as this much, so that a ratio exists.


@dataclass(frozen=True)
class Comparison:
    """Shifted geometric means, and baseline over arm with its 95 % interval.

    `effect` is in standard deviations of an instance: the weaker of the test's and the interval's.
    `p_value` is 1 if the test points the other way from the ratio.
    """

    baseline: float
    arm: float
    ratio: float
    low: float | None = None
    high: float | None = None
    p_value: float | None = None
    effect: float | None = None
    p_wilcoxon: float | None = None


def compare(
    baseline: ArrayLike, arm: ArrayLike, instances: ArrayLike, shift: float, looks: int = 1
) -> Comparison:
    """The seeds of an instance are averaged first, and then instances are resampled.

    The interval is Student's, on the bootstrap's standard error of the log ratio: percentile
    intervals are too narrow below 40 instances. The test is the paired t-test on logarithms
    that are hardly shifted, as it would otherwise be blind to ratios of short times.
    If the data were looked at `looks` times on the way, each look gets that share of the error.
    """
    owners = pd.factorize(np.asarray(instances), sort=True)[0]
    values = np.array([baseline, arm], float) / shift
    logs, plain = (
        np.array([np.bincount(owners, side) / np.bincount(owners) for side in both])
        for both in (np.log1p(values), np.log(values + _NEGLIGIBLE))
    )
    count, means = logs.shape[1], shift * np.expm1(logs.mean(axis=1))
    log_ratio = float(_log_ratio(logs.mean(axis=1)))
    point = (float(means[0]), float(means[1]), exp(log_ratio))
    if count < 2:
        return Comparison(*point)

    error = _standard_error(logs) * (count / (count - 1)) ** 0.5
    reach = min(float(special.stdtrit(count - 1, 1 - ALPHA / 2 / looks) * error), 50)
    low, high = exp(log_ratio - reach), exp(log_ratio + reach)
    differences = plain[0] - plain[1]
    spread, mean = float(differences.std(ddof=1)), float(differences.mean())
    agrees = mean * log_ratio > 0 and abs(mean) > 1e-12
    if spread < 1e-12:  # Only the signs are left to test.
        return Comparison(*point, low, high, min(looks * 2.0 ** (1 - count), 1) if agrees else 1.0)
    p_value = float(2 * special.stdtr(count - 1, -abs(mean) / spread * count**0.5))
    effect = min(abs(mean) / spread, abs(log_ratio) / max(error * count**0.5, 1e-12))
    p_value = min(looks * p_value, 1) if agrees else 1.0
    return Comparison(*point, low, high, p_value, effect, _signed_rank_test(differences))


def compare_shares(
    baseline: Floats, arm: Floats, instances: ArrayLike, looks: int = 1
) -> Comparison | None:
    """For percentages: the means, and as the `ratio` 1 plus their difference over 100.

    The interval and the test are Student's, on each instance's mean difference. Pairs without a
    value are left out, and with none there is no result.
    """
    table = pd.DataFrame({"baseline": np.asarray(baseline), "arm": np.asarray(arm)}, dtype=float)
    means = table.dropna().groupby(np.asarray(instances)[table.notna().all(axis=1)]).mean()
    if not (count := len(means)):
        return None
    gains = (means["arm"] - means["baseline"]) / 100
    point = (float(means["baseline"].mean()), float(means["arm"].mean()), 1 + float(gains.mean()))
    if count < 2:
        return Comparison(*point)
    spread = max(float(gains.std()), 1e-9)
    reach = float(special.stdtrit(count - 1, 1 - ALPHA / 2 / looks)) * spread / count**0.5
    effect = abs(point[2] - 1) / spread * (abs(point[2] - 1) > 1e-6)
    p_value = min(looks * float(2 * special.stdtr(count - 1, -effect * count**0.5)), 1)
    return Comparison(*point, point[2] - reach, point[2] + reach, p_value, effect)


def _standard_error(logs: Floats) -> float:
    """Of the log ratio. With very many instances, the delta method gives what resampling would."""
    count = logs.shape[1]
    if count > _MOST_RESAMPLED:
        slopes = -1 / np.expm1(-np.maximum(logs.mean(axis=1), _TINY))
        return float((slopes[0] * logs[0] - slopes[1] * logs[1]).std() / count**0.5)
    return float(_log_ratio(logs @ _resamples(count)).std(ddof=1))


@lru_cache(16)
def _resamples(count: int) -> Floats:
    """A column for each: the share that every instance has in it."""
    draws = np.random.default_rng(0).integers(0, count, (_RESAMPLES, count))
    places = draws * _RESAMPLES + np.arange(_RESAMPLES)[:, None]
    return np.bincount(places.ravel(), minlength=draws.size).reshape(count, -1) / count


def _signed_rank_test(differences: Floats) -> float:
    """Wilcoxon's, by the normal approximation. SciPy's statistics take a second to import."""
    differences = differences[differences != 0]
    _, places, ties = np.unique(abs(differences), return_inverse=True, return_counts=True)
    ranks = (ties.cumsum() - (ties - 1) / 2)[places]
    return float(2 * special.ndtr(-abs(np.sign(differences) @ ranks) / np.sqrt(ranks @ ranks)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them stays within the level."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1)
    return list(np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)].tolist())


def instances_needed(effect: float | None, tests: int) -> int | None:
    """For 80 % power among so many tests, if the effect is as seen (Guenther 1981)."""
    if not effect:
        return None
    level = float(special.ndtri(1 - ALPHA / 2 / tests))
    return ceil(((level + float(special.ndtri(0.8))) / effect) ** 2 + level**2 / 2)


def _log_ratio(mean_logs: Floats) -> Floats:
    baseline, arm = np.log(np.maximum(np.expm1(mean_logs), _TINY))
    return np.asarray(baseline - arm)
