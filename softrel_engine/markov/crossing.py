"""The time at which a rising function reaches a level."""

import math
from collections.abc import Callable

import numpy as np

from softrel_engine.arrays import Floats

_POINTS = 9
_LONGEST = 1e200


def first_time(rising: Callable[[Floats], Floats], level: float, guess: float) -> float:
    """To eight digits; infinite if never. `rising` takes many times at once, and starts below `level`."""
    low, high, stride = guess / 1.5, guess * 1.5, 2.0
    while True:
        times = np.geomspace(low, high, _POINTS)
        values = rising(times)
        if values[-1] < level:
            if high > _LONGEST:
                return math.inf
            low, high = high, min(high * stride, 2 * _LONGEST)
        elif values[0] >= level:
            if low < 1 / _LONGEST:
                return 0.0
            low, high = max(low / stride, 0.5 / _LONGEST), low
        else:
            after = int(np.argmax(values >= level))
            low, high = times[after - 1], times[after]
            if high < low * (1 + 1e-4):
                share = (level - values[after - 1]) / (values[after] - values[after - 1])
                return float(low + share * (high - low))
            continue
        stride = min(stride**2, 1e16)
