"""The probability that a birth chain makes exactly m jumps in an interval, however small it is.

It is prod(rates[:m]) times a contour integral of exp(st) / prod(s + rates[:m + 1]). On a hyperbola through
the saddle point the integrand only falls, so nothing cancels and the logarithm keeps its digits.
"""

import numpy as np

from softrel_engine.arrays import Floats, Indices

_STEP = 0.11
_LEAN = 0.5
_ALONG = _STEP * np.arange(40)
_PATH = 2 * (1j * np.sinh(_ALONG) - _LEAN * (np.cosh(_ALONG) - 1))
_WEIGHTS = 2 * (np.cosh(_ALONG) + 1j * _LEAN * np.sinh(_ALONG)) * _STEP / np.pi * np.where(_ALONG, 1, 0.5)


class Steps:
    """Consecutive intervals, with the jumps made in each."""

    def __init__(self, counts: Indices, lengths: Floats) -> None:
        self._lengths, self._ends = lengths, np.cumsum(counts)
        self._busy = counts > 0
        visited = counts[self._busy] + 1
        self._firsts = np.cumsum(visited) - visited
        self._owners = np.repeat(np.arange(len(visited)), visited)
        self._states = np.arange(visited.sum()) - self._owners
        self._lasts = self._firsts + visited - 1
        self._spans = lengths[self._busy][self._owners]
        self._quiet_stays = np.bincount(self._ends, lengths * ~self._busy).astype(float)

    def log_probabilities(self, rates: Floats) -> Floats:
        """One for each interval. `rates` run from the first state to the one after the last jump."""
        return self._solved(rates, with_stays=False)[0]

    def with_stays(self, rates: Floats) -> tuple[Floats, Floats]:
        """Those, and the time expected in each state, given the counts."""
        return self._solved(rates, with_stays=True)

    def _solved(self, rates: Floats, *, with_stays: bool) -> tuple[Floats, Floats]:
        logs, stays = -rates[self._ends] * self._lengths, self._quiet_stays
        if not len(self._owners):
            return logs, stays
        firsts, owners = self._firsts, self._owners
        means = rates[self._states] * self._spans
        slowest = np.minimum.reduceat(means, firsts)
        excess, shift = means - slowest[owners], np.ones(len(firsts))
        for _ in range(5):  # Newton's method; the integral is exact even off the saddle
            shares = 1 / (excess + shift[owners])
            total = np.add.reduceat(shares, firsts)
            shift += total * (total - 1) / np.add.reduceat(shares**2, firsts)
        shares = 1 / (excess + shift[owners])
        width = np.add.reduceat(shares**2, firsts) ** -0.5
        with np.errstate(all="ignore"):  # far nodes overflow where they no longer count
            factors = np.multiply.outer(shares * width[owners], _PATH)
            factors += 1
            terms = np.exp(np.multiply.outer(width, _PATH)) / np.multiply.reduceat(factors, firsts)
            terms[~np.isfinite(terms)] = 0
            sums = (terms @ _WEIGHTS).real
            means[self._lasts] = 1
            logs[self._busy] = (
                shift - slowest + np.log(width * sums) + np.add.reduceat(np.log(means * shares), firsts)
            )
            if with_stays:  # the time in a state has that state's factor once more
                parts = (
                    shares * (np.divide(terms[owners], factors, out=factors) @ _WEIGHTS).real / sums[owners]
                )
                stays = stays + np.bincount(self._states, parts * self._spans, len(stays))
        return logs, stays
