"""The release time of least cost.

Testing for T more costs c1 m(T) + c2 (m(inf) - m(T)) + c3 T, where m counts the failures from now. Against a
release today it saves (c2 - c1) m(T) - c3 T, which is finite even if the faults never run out.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats

_STEPS = 80


@dataclass(frozen=True, eq=False)
class Savings:
    times: Floats
    draws: Floats  # a row for each equally likely curve
    best: float  # the time of the highest mean saving
    most: float

    @property
    def best_by_draw(self) -> Floats:
        return self.times[self.draws.argmax(axis=1)]


def savings(expected: Callable[[Floats], Floats], gain: float, rate: float, reach: float) -> Savings:
    """A fault found saves `gain`, and a unit of time costs `rate`. `expected` has a row for each draw."""

    def at(times: Floats) -> Floats:
        return gain * np.atleast_2d(expected(times)) - rate * times

    times = reach * np.linspace(0, 1, _STEPS + 1) ** 2
    draws = at(times)
    place = int(draws.mean(axis=0).argmax())
    near = np.linspace(times[max(place - 1, 0)], times[min(place + 1, _STEPS)], 2 * _STEPS + 1)
    means = at(near).mean(axis=0)
    return Savings(times, draws, float(near[means.argmax()]), float(means.max()))
