"""The last weeks' arrivals or closings, and how much more than chance they scatter."""

import math
from collections.abc import Callable

import numpy as np

from softrel_engine.arrays import Floats

_HALF_LIFE = 35
_WEEKS = 104


class Weeks:
    """Whole weeks back from today, so that weekdays do not matter. Older ones weigh less."""

    def __init__(self, counted_by: Callable[[Floats], Floats], start: float, today: float) -> None:
        edges = np.unique(np.maximum(today - 7.0 * np.arange(_WEEKS + 1), start))
        self.counts, self.lengths = np.diff(counted_by(edges)), np.diff(edges)
        self.times = (edges[:-1] + edges[1:]) / 2 - today
        self.weights = np.exp(math.log(2) * self.times / _HALF_LIFE)

    @property
    def dispersion(self) -> float:
        """The variance of a week's count over its mean, from neighbouring weeks, so that no trend counts."""
        triples = np.sqrt(self.weights[1:-1]) * (self.lengths[:-2] > 6.99)
        before, middle, after = self.counts[:-2], self.counts[1:-1], self.counts[2:]
        scatter, size = (before - 2 * middle + after) ** 2, before + 4 * middle + after
        return max(float((triples @ scatter + 3) / (triples @ size + 3)), 1)

    @property
    def burstiness(self) -> float:
        """The squared coefficient of variation of a week's rate."""
        weights = np.sqrt(self.weights)  # a variance needs more weeks than a mean
        return float((self.dispersion - 1) * (weights @ self.lengths) / (7 * (weights @ self.counts + 1)))
