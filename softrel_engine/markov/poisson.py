"""Poisson probabilities that keep their digits at large means.

The textbook k log(mean) - mean - log(k!) cancels; sums of log(mean / k) from the mode do not.
"""

import math

import numpy as np

from softrel_engine.markov.rates import Floats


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


def window(mean: float) -> tuple[int, Floats]:
    """The first count that matters, and the probabilities from there on."""
    first, last = span(mean)
    return first, np.exp(log_probabilities(mean, first, last))


def first_terms(means: Floats, count: int) -> Floats:
    """P(count = k) as `[k, mean]` for k below `count`; for means of about 1 or less."""
    ratios = np.vstack([np.exp(-means), means / np.arange(1, count)[:, None]])
    return np.cumprod(ratios, axis=0)


class Mixture:
    """The weights that turn results after each tick of a Poisson clock into results at given times."""

    def __init__(self, means: Floats) -> None:
        self._windows = [window(mean) for mean in means]
        self.ticks = max(first + len(weights) for first, weights in self._windows)

    def exactly(self, start: int, stop: int) -> Floats:
        """P(ticks = k) as `[time, k - start]`."""
        block = np.zeros((len(self._windows), stop - start))
        for row, (first, weights) in zip(block, self._windows, strict=True):
            low, high = max(start, first), min(stop, first + len(weights))
            if low < high:
                row[low - start : high - start] = weights[low - first : high - first]
        return block

    def beyond(self, start: int, stop: int) -> Floats:
        """P(ticks > k) as `[time, k - start]`."""
        later = [weights[max(0, stop - first) :].sum() for first, weights in self._windows]
        terms = np.column_stack([self.exactly(start, stop)[:, 1:], later])
        return np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]
