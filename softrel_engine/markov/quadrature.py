"""Integrals from 0 of functions that change fast at first and ever more slowly, as a chain's do.

SciPy's adaptive rules ask for a few points at a time, and here every call is a solve of the chain.
"""

import math
from collections.abc import Callable

import numpy as np

from softrel_engine.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_TOLERANCE = 1e-8
_ROUNDS = 25
_MOST_PANELS = 2_000


def integrals(function: Callable[[Floats], Floats], ends: Floats, shortest: float) -> Floats:
    """Up to each of `ends`. Panels double from `shortest`, and are halved until their sums agree."""
    longest = float(ends.max(initial=0))
    if longest == 0:
        return np.zeros(len(ends))
    shortest = min(max(shortest, longest * 1e-25), longest)
    grown = np.geomspace(shortest, longest, math.ceil(math.log2(longest / shortest)) + 1)
    edges = np.unique(np.concatenate([[0, shortest * 1e-6, shortest * 1e-3], grown, ends]))
    lows, highs, owners, sums = edges[:-1], edges[1:], np.arange(len(edges) - 1), np.zeros(len(edges) - 1)
    asked = np.unique(np.searchsorted(edges, ends[ends > 0])) - 1
    for remaining in range(_ROUNDS, -1, -1):
        middles = np.where(lows > 0, (lows + highs) / 2, highs / 16)  # a rate may be infinite at 0
        starts, halves = (
            np.array([lows, lows, middles]),
            np.array([highs - lows, middles - lows, highs - middles]) / 2,
        )
        values = function((starts[..., None] + halves[..., None] * (_NODES + 1)).ravel())
        whole, left, right = halves * (values.reshape(3, -1, len(_NODES)) @ _WEIGHTS)
        so_far = np.cumsum(sums + np.bincount(owners, left + right, len(sums)))
        scale = so_far[asked[np.searchsorted(asked, owners)]]  # the first integral that the panel is part of
        unsettled = np.abs(left + right - whole) > _TOLERANCE * scale
        unsettled &= bool(remaining) and unsettled.sum() < _MOST_PANELS
        sums += np.bincount(owners, (left + right) * ~unsettled, len(sums))
        if not unsettled.any():
            break
        lows, highs = (
            np.append(lows[unsettled], middles[unsettled]),
            np.append(middles[unsettled], highs[unsettled]),
        )
        owners = np.tile(owners[unsettled], 2)
    return np.append(0, np.cumsum(sums))[np.searchsorted(edges, ends)]
