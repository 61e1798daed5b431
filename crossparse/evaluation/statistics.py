"""Intervals and a paired test for a percentage. Both resample sentences, not words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

RESAMPLES = 2000


class Difference(NamedTuple):
    """One system minus another, in points, with its 95% interval and a two-sided p-value."""

    difference: float
    low: float
    high: float
    p: float


def bootstrap_interval(correct: ArrayLike, totals: ArrayLike) -> tuple[float, float]:
    """Return the 95% percentile interval of 100 * sum(correct) / sum(totals).

    >>> bootstrap_interval([1, 2, 3], [2, 4, 6])
    (50.0, 50.0)
    """
    correct, totals = np.asarray(correct), np.asarray(totals)
    random = np.random.default_rng(0)
    draws = (random.integers(len(totals), size=len(totals)) for _ in range(RESAMPLES))
    shares = [100 * correct[draw].sum() / max(totals[draw].sum(), 1) for draw in draws]
    low, high = np.percentile(shares, [2.5, 97.5])
    return float(low), float(high)


def paired_test(first: ArrayLike, second: ArrayLike, totals: ArrayLike) -> Difference:
    """Compare two systems' correct counts on the same sentences.

    If the systems were equally good, each sentence's gain would be as likely to have the other
    sign. p is how often random signs give a total at least as far from zero as the real one.
    """
    gains = np.asarray(first) - np.asarray(second)
    random = np.random.default_rng(0)
    signs = (random.integers(2, size=len(gains)) * 2 - 1 for _ in range(RESAMPLES))
    observed = abs(gains.sum()) - 1e-9  # Means over seeds are not whole numbers, so ties can blur.
    as_extreme = sum(abs((gains * sign).sum()) >= observed for sign in signs)
    difference = float(100 * gains.sum() / np.sum(totals))
    p = float((as_extreme + 1) / (RESAMPLES + 1))
    return Difference(difference, *bootstrap_interval(gains, totals), p)
