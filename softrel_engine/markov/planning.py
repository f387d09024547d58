"""The choice between the two ways through time, and the refusal of work that would take too long.

A *sweep* (uniformization) moves one vector through every tick of a clock faster than any state, so
its cost grows with rate x time. *Doubling* squares a dense step matrix, so its cost grows with the
logarithm of rate x time and the cube of the size. Estimates count operations: the same input gets the
same method, and the same refusal, on every machine.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.markov.rates import Rates

STEP_TERMS = 18
"""Ticks followed within the shortest step, which holds at most 1/2 on average: 1e-21 is left out."""

_DENSE_FLOPS = 4e10
_SPARSE_ENTRIES = 1.2e9
_CALL_SECONDS = 1e-5


def pace_for(leaving: Floats, times: Floats) -> float:
    """The rate of the clock: a little above the fastest state's, so that every state may stay put."""
    fastest, longest = float(leaving.max()), float(times.max())
    if fastest * longest > limits.JUMPS:
        raise LimitError(
            f"The fastest rate ({fastest:.3g}) times the longest time ({longest:.3g}) passes the limit of "
            f"{limits.JUMPS:.0e}. Check that rates and times are in the same unit."
        )
    return 1.02 * fastest if fastest > 0 else 1 / max(longest, 1.0)


def product_seconds(size: int, rows: float) -> float:
    """Estimated time to multiply `rows` vectors by a dense matrix."""
    return 2 * rows * size * (size + 40) / _DENSE_FLOPS


def sweep_seconds(rates: Rates, ticks: float, columns: float, calls: float = 3) -> float:
    """Estimated time to carry `columns` vectors through a sweep, with at most `calls` calls a tick."""
    if rates.is_dense:
        tick = product_seconds(rates.size, columns + 4)
    else:
        tick = columns * (rates.entries + 3 * rates.size) / _SPARSE_ENTRIES
    return (ticks + 10 * math.sqrt(ticks) + 30) * (tick + _CALL_SECONDS * min(columns, calls))


def doubling_seconds(size: int, ticks: float, times: int, products: float, extra: float = 0) -> float:
    """Estimated time to double with `products` matrix products a level, and `extra` in all."""
    levels = math.log2(2 * ticks + 2) + STEP_TERMS / 2
    return (products * levels + extra) * (product_seconds(size, size + times / 2) + 3 * _CALL_SECONDS)


def prefers_sweep(sweep: float, doubling: float, task: str) -> bool:
    """Whether the sweep is the cheaper method. Refuses when neither is cheap enough."""
    require_affordable(min(sweep, doubling), task)
    return sweep <= doubling


def require_affordable(seconds: float, task: str) -> None:
    if seconds > limits.WORK_SECONDS:
        raise LimitError(
            f"Computing {task} would take about {float(f'{seconds:.2g}'):,.0f} seconds; the limit is "
            f"{limits.WORK_SECONDS}. Shorten the time span or make the model smaller."
        )


def require_cells(rows: int, columns: float, task: str) -> None:
    if rows * columns > limits.RESULT_CELLS:
        raise LimitError(
            f"Computing {task} at {rows:,} times needs {rows * columns:,.0f} numbers; the limit is "
            f"{limits.RESULT_CELLS:,}. Ask for fewer times."
        )


@dataclass(frozen=True)
class Ladder:
    """Times written as `steps * step + remainders`; each binary digit of `steps` is one doubling."""

    step: float
    steps: Floats  # whole numbers, which may pass 2**63
    remainders: Floats

    @classmethod
    def reaching(cls, times: Floats, pace: float) -> "Ladder":
        """A ladder whose step holds at most half a tick, and divides the spacing of an even grid."""
        positive = np.unique(times[times > 0])
        step = 0.5 / pace
        if len(positive):
            spacing = np.median(np.diff(positive, prepend=0))
            unit = float(positive[np.argmin(np.abs(positive - spacing))])
            step = math.ldexp(unit, math.floor(math.log2(step) - math.log2(unit)))
        exact = times / step
        whole = np.abs(exact - np.rint(exact)) <= 4e-16 * exact
        steps = np.where(whole, np.rint(exact), np.floor(exact))
        return cls(step, steps, np.where(whole, 0.0, (exact - steps) * step))

    @property
    def levels(self) -> int:
        return int(self.steps.max()).bit_length()


def digits(steps: Floats) -> Iterator[tuple[NDArray[np.bool_], Floats]]:
    """For each level: the times that take its step, and how many steps twice as long each has left."""
    while steps.any():
        steps, taken = np.divmod(steps, 2)
        yield taken > 0, steps


def flush(values: Floats) -> Floats:
    """Zero, in place, what would multiply into subnormal numbers: those are a hundred times slower."""
    values[np.abs(values) < 1e-150] = 0
    return values
