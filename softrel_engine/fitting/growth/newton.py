"""Newton's method in a box, with all the differences of one step in a single call of the function.

SciPy's bounded methods ask for one point at a time, and here a call costs far more than a point.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from softrel_engine.arrays import Floats

Function = Callable[[Floats], Floats]
"""From points, as rows, to their values."""

Local = Callable[[Floats], Function]
"""From a point to a function with the right value and gradient there."""

_STEP = 2e-5
_LONGEST_MOVE = 0.3  # further than this, the climb might cross to another summit
_SETTLED = 1e-11  # the gain still expected
WARY_STEPS = 16  # a climb that takes more is on a long ridge, and may stride


def summit(local: Local, start: Floats, box: Floats, most_steps: int = 200) -> tuple[Floats, bool]:
    """The highest point reached from `start`, and whether it is plainly a maximum."""
    low, high = box.T
    if (low == high).all():
        return start, True
    offsets, slopes, bends = _stencil(len(start))
    point, best, best_value = start, start, -np.inf
    for step in range(most_steps):
        point = np.where(point < low + _STEP, low, np.where(point > high - _STEP, high, point))
        # The function may jump at a bound, so an axis that is there is only probed.
        free = (low < point) & (point < high)
        probes = point + 2 * _STEP * np.diag((point == low) * 1.0 - (point == high))
        values = local(point)(np.concatenate([probes, point + offsets * free]))
        probed, value = values[: len(point)], values[len(point)]
        if value < best_value - _SETTLED:
            point = (point + best) / 2
            continue
        best, best_value, gains = point, value, values[len(point) :] - value
        gradient, move = slopes @ gains, np.zeros(len(point))
        downward, directions = np.linalg.eigh(-(bends @ gains)[free][:, free])
        move[free] = directions @ (gradient[free] @ directions / np.maximum(np.abs(downward), 1e-6))
        settled = gradient @ move < _SETTLED
        if settled and probed.max() > value:
            point = probes[np.argmax(probed)]
            continue
        longest = _LONGEST_MOVE if step < WARY_STEPS else np.inf
        room = np.minimum(np.where(move > 0, high - point, point - low), longest)
        point = point + move / (np.abs(move[free]) / room[free]).max(initial=1)
        if settled:
            return (np.clip(point, low, high), True) if (downward > 1e-3).all() else (best, False)
    return best, False


@cache
def _stencil(size: int) -> tuple[Floats, Floats, Floats]:
    """Offsets, the centre first, and the weights that turn their values into first and second derivatives."""
    units = np.eye(size)
    rows, columns = np.triu_indices(size)
    pairs = np.minimum(units[rows] + units[columns], 1)
    offsets = np.vstack([np.zeros(size), pairs, -pairs])
    products = (offsets[:, :, None] * offsets[:, None, :]).reshape(len(offsets), -1) / 2
    bends = np.linalg.pinv(products).reshape(size, size, -1)
    slopes = offsets.T * (np.abs(offsets).sum(axis=1) == 1) / 2
    return offsets * _STEP, slopes / _STEP, bends / _STEP**2
