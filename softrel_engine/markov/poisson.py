"""Poisson probabilities that keep their digits at large means.

The textbook k log(mean) - mean - log(k!) cancels; forms built on k / mean do not.
"""

import math
from functools import cache, cached_property

import numpy as np

from softrel_engine.arrays import Floats, Indices

_QUICK_MEAN = 1e4  # up to here the quicker formula is right to 1e-13, relatively
_SMALL_STIRLING = np.array([math.log(math.factorial(k) / k**k) + k for k in range(64)])
_TABLED = 2**14


def span(mean: float, log_tail: float = 46.0) -> tuple[int, int]:
    """First and last count outside which each tail is below exp(-log_tail), by Bernstein's bound."""
    if mean == 0:
        return 0, 0
    below = math.sqrt(2 * log_tail * mean)
    above = log_tail / 3 + math.sqrt(log_tail**2 / 9 + below**2)
    return max(0, math.floor(mean - below)), math.ceil(mean + above)


def log_probabilities(mean: float, first: int, last: int) -> Floats:
    """log P(count = k) for k from `first` to `last`, a range that must hold all of `span(mean)`."""
    if mean == 0:
        return np.where(np.arange(first, last + 1) == 0, 0.0, -np.inf)
    mode = int(mean) - first
    counts = np.arange(first + 1, last + 1)
    ratios = np.log(mean / counts) if mean > 1 else math.log(mean) - np.log(counts)
    logs = np.concatenate([-np.cumsum(ratios[:mode][::-1])[::-1], [0.0], np.cumsum(ratios[mode:])])
    return logs - math.log(np.exp(logs).sum())


def probabilities(means: Floats | float, start: int, stop: int) -> Floats:
    """P(count = k) for k from `start` up to `stop`, along the last axis. `means` may be a column."""
    counts = np.arange(start, stop, dtype=float)
    means = np.maximum(means, 1e-300)
    apart = counts - means
    logs = apart / means
    np.log1p(np.maximum(logs, -1 + 1e-16, out=logs), out=logs)
    logs *= -counts
    logs += apart
    logs -= _tabled_stirling()[start:stop] if stop <= _TABLED else _stirling(counts)
    return np.exp(logs, out=logs)


@cache
def _tabled_stirling() -> Floats:
    return _stirling(np.arange(_TABLED, dtype=float))


def _stirling(counts: Floats) -> Floats:
    """log k! - k log k + k, for consecutive counts."""
    large = np.maximum(counts, len(_SMALL_STIRLING))
    values = np.log(2 * math.pi * large) / 2 + (1 / 12 - (1 / 360 - 1 / 1260 / large**2) / large**2) / large
    small = _SMALL_STIRLING[int(counts[0]) :][: len(counts)]
    values[: len(small)] = small
    return values


def window(mean: float) -> tuple[int, Floats]:
    """The first count that matters, and the probabilities from there on."""
    first, last = span(mean)
    if mean > _QUICK_MEAN:
        return first, np.exp(log_probabilities(mean, first, last))
    return first, probabilities(mean, first, last + 1)


def first_terms(means: Floats, count: int) -> Floats:
    """P(count = k) as `[k, mean]` for k below `count`; for means of about 1 or less."""
    ratios = np.vstack([np.exp(-means), means / np.arange(1, count)[:, None]])
    return np.cumprod(ratios, axis=0)


class Mixture:
    """The weights that turn results after each tick of a Poisson clock into results at given times."""

    def __init__(self, means: Floats, log_tail: float = 46.0) -> None:
        self._means = means
        self.lows, self.highs = np.array([span(mean, log_tail) for mean in means.tolist()], dtype=float).T
        self.ticks = int(self.highs.max()) + 1

    def active(self, start: int, stop: int) -> tuple[Indices, Floats]:
        """The times that these ticks matter to, and for those P(ticks = k) as `[time, k - start]`."""
        rows = np.flatnonzero((self.lows < stop) & (self.highs >= start))
        weights = probabilities(self._means[rows, None], start, stop)
        weights[weights < 1e-100] = 0  # products of smaller ones would be subnormal, and slow
        return rows, weights

    def exactly(self, start: int, stop: int) -> Floats:
        """P(ticks = k) as `[time, k - start]`."""
        block = np.zeros((len(self._means), stop - start))
        rows, block[rows] = self.active(start, stop)
        return block

    @cached_property
    def _windows(self) -> list[tuple[int, Floats]]:
        return [window(mean) for mean in self._means]

    def beyond(self, start: int, stop: int) -> Floats:
        """P(ticks > k) as `[time, k - start]`."""
        later = [weights[max(0, stop - first) :].sum() for first, weights in self._windows]
        terms = np.column_stack([self.exactly(start, stop)[:, 1:], later])
        return np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]
