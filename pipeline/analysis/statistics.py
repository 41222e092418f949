"""Comparing paired, heavy-tailed measurements. The unit of evidence is an instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, exp

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

Floats = NDArray[np.float64]
ALPHA = 0.05
TIME_SHIFT = 1.0
NODE_SHIFT = 100.0
_RESAMPLES = 2000
_NEGLIGIBLE = 1e-2  # Of the shift.
_TINY = 1e-6  # Of the shift: a mean of 0 counts as this much, so that a ratio exists.


@dataclass(frozen=True)
class Comparison:
    """Shifted geometric means, and baseline over arm with its 95 % interval.

    `effect` is in standard deviations of an instance: the weaker of the test's and the interval's.
    """

    baseline: float
    arm: float
    ratio: float
    low: float | None = None
    high: float | None = None
    p_value: float | None = None
    effect: float | None = None
    p_wilcoxon: float | None = None


def compare(baseline: ArrayLike, arm: ArrayLike, instances: ArrayLike, shift: float) -> Comparison:
    """The seeds of an instance are averaged first, and then instances are resampled.

    The interval is Student's, on the bootstrap's standard error of the log ratio: percentile
    intervals are too narrow below 40 instances. The test is the paired t-test on logarithms
    that are hardly shifted, as it would otherwise be blind to ratios of short times.
    """
    _, owners = np.unique(np.asarray(instances), return_inverse=True)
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

    resampled = stats.bootstrap(
        logs,
        lambda one, other, axis: _log_ratio(np.array([one.mean(axis), other.mean(axis)])),
        paired=True,
        n_resamples=_RESAMPLES,
        batch=200,
        method="percentile",
        rng=0,
    )
    error = resampled.standard_error * (count / (count - 1)) ** 0.5
    reach = min(float(stats.t.ppf(1 - ALPHA / 2, count - 1) * error), 50)
    low, high = exp(log_ratio - reach), exp(log_ratio + reach)
    differences = plain[0] - plain[1]
    spread, mean = float(differences.std(ddof=1)), float(differences.mean())
    if spread < 1e-12:  # Only the signs are left to test.
        return Comparison(*point, low, high, 2.0 ** (1 - count) if abs(mean) > 1e-12 else 1.0)
    p_value = float(stats.ttest_rel(*plain).pvalue)
    ranks = float(stats.wilcoxon(differences, method="asymptotic").pvalue)
    effect = min(abs(mean) / spread, abs(log_ratio) / max(error * count**0.5, 1e-12))
    return Comparison(*point, low, high, p_value, effect, ranks)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them stays within the level."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1)
    return list(np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)].tolist())


def instances_needed(effect: float | None, tests: int) -> int | None:
    """For 80 % power among so many tests, if the effect is as seen (Guenther 1981)."""
    if not effect:
        return None
    level = float(stats.norm.ppf(1 - ALPHA / 2 / tests))
    return ceil(((level + float(stats.norm.ppf(0.8))) / effect) ** 2 + level**2 / 2)


def _log_ratio(mean_logs: Floats) -> Floats:
    baseline, arm = np.log(np.maximum(np.expm1(mean_logs), _TINY))
    return np.asarray(baseline - arm)
