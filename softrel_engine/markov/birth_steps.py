"""The probability that a birth chain makes exactly m jumps in an interval, however small it is.

It is prod(rates[:m]) times a contour integral of exp(st) / prod(s + rates[:m + 1]). On a hyperbola through
the saddle point the integrand only falls, so nothing cancels and the logarithm keeps its digits.
"""

import numpy as np

from softrel_engine.markov.rates import Floats, Indices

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

    def log_probabilities(self, rates: Floats) -> Floats:
        """One for each interval. `rates` run from the first state to the one after the last jump."""
        logs = -rates[self._ends] * self._lengths
        if not self._busy.any():
            return logs
        firsts, owners = self._firsts, self._owners
        means = rates[self._states] * self._lengths[self._busy][owners]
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
            integral = width * (np.where(np.isfinite(terms), terms, 0) @ _WEIGHTS).real
            means[self._lasts] = 1
            logs[self._busy] = (
                shift - slowest + np.log(integral) + np.add.reduceat(np.log(means * shares), firsts)
            )
        return logs
