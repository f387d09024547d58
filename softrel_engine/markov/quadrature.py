"""Integrals from 0 of functions that change fast at first and ever more slowly, as a chain's do."""

import math
from collections.abc import Callable

import numpy as np

from softrel_engine.markov.rates import Floats

_GROWTH = 1.5


def integrals(
    function: Callable[[Floats], Floats], ends: Floats, shortest: float, points: int = 10
) -> Floats:
    """Up to each of `ends`, by Gauss-Legendre rules on panels that grow from `shortest`, in one call."""
    longest = float(ends.max(initial=0))
    if longest == 0:
        return np.zeros(len(ends))
    shortest = min(max(shortest, longest * 1e-25), longest)
    grown = np.geomspace(shortest, longest, math.ceil(math.log(longest / shortest, _GROWTH)) + 1)
    edges = np.unique(np.concatenate([[0], grown, ends]))
    nodes, weights = np.polynomial.legendre.leggauss(points)
    halves = np.diff(edges) / 2
    values = function((edges[:-1, None] + halves[:, None] * (nodes + 1)).ravel()).reshape(-1, points)
    return np.append(0, np.cumsum(halves * (values @ weights)))[np.searchsorted(edges, ends)]
