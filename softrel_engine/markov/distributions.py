"""Summaries of counting distributions, given as arrays `[time, count]`, and a stand-in from two moments."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from softrel_engine.arrays import Floats
from softrel_engine.markov import poisson

_TIE = 1e-12  # a cumulative probability this close to a level, relatively, has reached it
_NEARLY_POISSON = 1e-7
_NEARLY_NORMAL = 1e7


def upper_tails(distribution: Floats) -> Floats:
    """P(count >= k), summed from the far end so that small tails keep their digits."""
    tails = np.minimum(np.cumsum(distribution[..., ::-1], axis=-1)[..., ::-1], 1.0)
    tails[..., 0] = 1.0
    return tails


def quantiles(distribution: Floats, probabilities: ArrayLike) -> NDArray[np.int64]:
    """The least k with P(count <= k) >= p, as `[time, p]`."""
    levels = np.atleast_1d(np.asarray(probabilities, dtype=float))
    below, above = np.cumsum(distribution, axis=1), upper_tails(distribution)[:, 1:]
    found = np.empty((len(distribution), len(levels)), dtype=np.int64)
    for column, level in enumerate(levels):
        short = below < level * (1 - _TIE) if level <= 0.5 else above > (1 - level) * (1 + _TIE)
        found[:, column] = short.sum(axis=1)
    return found


def poisson_probabilities(mean: float, width: int) -> Floats:
    """P(count = k) for k below `width`."""
    row = np.zeros(width)
    if poisson.span(mean)[0] < width:
        first, weights = poisson.window(mean)
        row[first : first + len(weights)] = weights[: width - first]
    return row


def poisson_distance(distribution: Floats, means: ArrayLike) -> Floats:
    """The total variation distance of each row from the Poisson distribution with its mean."""
    distances = np.ones(len(distribution))
    for index, (row, mean) in enumerate(zip(distribution, np.atleast_1d(np.asarray(means)), strict=True)):
        if poisson.span(mean)[0] < len(row):
            first, weights = poisson.window(mean)
            shared = row[first : first + len(weights)]
            apart = row[:first].sum() + row[first + len(weights) :].sum() + weights[len(shared) :].sum()
            distances[index] = (np.abs(shared - weights[: len(shared)]).sum() + apart) / 2
    return np.minimum(distances, 1.0)


def approximate_cdf(mean: float, variance: float, counts: ArrayLike) -> Floats:
    """P(count <= k) under a law with this mean and variance; blind to any further shape, such as two peaks.

    The law is negative binomial, Poisson or binomial, as the variance is above, at or below the mean.
    """
    from scipy import special  # slow to import, and needed only past the limits

    whole = np.floor(np.asarray(counts, dtype=float))
    k = np.maximum(whole, 0)
    if mean <= 0 or variance <= 0:
        values = (k >= round(mean)).astype(float)
    elif min(variance, mean * mean / variance) > _NEARLY_NORMAL:
        # Here the incomplete beta and gamma functions fail, and all three laws are normal but for skew.
        z = np.clip((k + 0.5 - mean) / np.sqrt(variance), -40, 40)
        skewness = (2 * variance / mean - 1) / np.sqrt(variance)
        values = special.ndtr(z - skewness * (z * z - 1) / 6)
    elif abs(variance - mean) <= _NEARLY_POISSON * mean:
        values = special.gammaincc(k + 1, mean)
    elif variance > mean:
        values = special.betainc(mean * mean / (variance - mean), k + 1, mean / variance)
    else:
        spare = mean * mean / (mean - variance) - k
        values = np.where(spare > 0, special.betainc(np.maximum(spare, 1e-300), k + 1, variance / mean), 1.0)
    return np.where(whole < 0, 0.0, values)


def approximate_quantiles(means: ArrayLike, variances: ArrayLike, probabilities: ArrayLike) -> Floats:
    """The quantiles `[time, p]` of `approximate_cdf`: whole numbers, as floats since they may be vast."""
    levels = np.atleast_1d(np.asarray(probabilities, dtype=float))
    pairs = np.column_stack([np.asarray(means, dtype=float), np.asarray(variances, dtype=float)])
    found = np.empty((len(pairs), len(levels)))
    for row, (mean, variance) in zip(found, pairs, strict=True):
        # Cantelli's inequality brackets each quantile; bisection closes in.
        low = np.full(len(levels), -1.0)
        high = np.ceil(mean + np.sqrt(variance * levels / np.maximum(1 - levels, 1e-16))) + 1
        while (high - low > np.maximum(1, 2 * np.spacing(high))).any():
            middle = np.floor((low + high) / 2)
            reached = approximate_cdf(mean, variance, middle) >= levels
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        row[:] = np.maximum(high, 0)
    return found
