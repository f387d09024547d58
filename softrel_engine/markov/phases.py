"""An interval of mean 1 as a short run of exponential phases, fitted by its moments.

A Coxian fit may have complex rates or a "probability" outside 0 to 1. It is then no distribution, but
its equations are still real once written in the right basis.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from softrel_engine.arrays import Floats

_CIRCLE = np.exp(1j * np.geomspace(1e-3, math.pi, 200)) - 1


@dataclass(frozen=True, eq=False)
class Phases:
    """Each phase leads to the next. The last but one may end the interval, with chance 1 - `onward`."""

    rates: np.ndarray
    onward: complex = 1.0

    @property
    def is_distribution(self) -> bool:
        return not np.iscomplexobj(self.rates) and bool(0 <= self.onward.real <= 1)

    @cached_property
    def generator(self) -> Floats:
        """A real matrix; the interval starts in its first state."""
        if np.iscomplexobj(self.rates):
            decay, swing = self.rates[0].real, self.rates[0].imag
            forward = decay - (self.rates[0] * (1 - self.onward)).real
            return np.array([[-decay, forward], [-swing * swing / forward, -decay]])
        forwards = self.rates[:-1].copy()
        forwards[-1:] *= self.onward.real
        return np.diag(forwards, 1) - np.diag(self.rates)

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The coefficient of variation and the skewness."""
        times = np.linalg.inv(-self.generator)
        _, second, third = (math.factorial(n) * np.linalg.matrix_power(times, n)[0].sum() for n in (1, 2, 3))
        cv = math.sqrt(max(second - 1, 1e-24))
        return cv, (third - 3 * second + 2) / cv**3

    def safe_pace(self, intervals: int) -> float:
        """A clock fast enough that rounding errors do not grow over that many intervals; infinite if none."""
        pace = float(np.abs(self.rates).max())
        if self.is_distribution:
            return pace
        first, second = self.rates
        for _ in range(25):
            s = pace * _CIRCLE
            gain = np.abs(first / (s + first) * (1 - self.onward + self.onward * second / (s + second))).max()
            if intervals * math.log(gain) < 4 and (np.abs(1 - self.rates / pace) < 0.9999).all():
                return pace
            pace *= 1.25
        return math.inf


def coxian(cv: float) -> Phases:
    """Two phases, or one at cv = 1. Below cv = 1/sqrt(2) the rates are complex."""
    if abs(cv - 1) < 1e-12:
        return Phases(np.ones(1))
    if cv > 1:
        return Phases(np.array([2, 1 / cv**2]), 1 / (2 * cv**2))
    square = 2 * cv**2 - 1
    root = np.emath.sqrt(0.0 if abs(square) < 1e-12 else square)
    return Phases(2 / np.array([1 - root, 1 + root]))


def phase_type(cv: float) -> Phases:
    """The Coxian where it is a distribution; below that, Erlang(k - 1) or Erlang(k) with one rate."""
    count = math.ceil(1 / cv**2 - 1e-9)
    if count <= 2:
        return coxian(max(cv, math.sqrt(0.5)))
    shorter = (count * cv**2 - math.sqrt(max(count * (1 + cv**2) - (count * cv) ** 2, 0))) / (1 + cv**2)
    shorter = 0.0 if shorter < 1e-12 else min(shorter, 1.0)
    return Phases(np.full(count, count - shorter), 1 - shorter)


def coxian_of_three(cv: float, skewness: float) -> Phases | None:
    """Two phases with these three moments, if any such decay."""
    fast, slow, onward = _two_phases(np.ones(1), np.array([cv**2]), np.array([skewness * cv**3]))[:, 0]
    if not (np.isfinite([fast, slow, onward]).all() and slow.real > 0 and fast.real > 0):
        return None
    return (
        Phases(np.array([fast, slow]), onward)
        if fast.imag
        else Phases(np.array([fast.real, slow.real]), onward.real)
    )


def phase_type_of_three(cv: float, skewness: float) -> Phases | None:
    """The shortest Erlang that, followed by a true two-phase Coxian, has these three moments."""
    for count in range(math.ceil(2 / cv**2) + 4):
        means = np.linspace(0.02, 0.999, 400) / max(count, 1)
        rest = 1 - count * means, cv**2 - count * means**2, skewness * cv**3 - 2 * count * means**3
        fast, slow, onward = _two_phases(*rest)
        true = (fast.imag == 0) & (fast.real > 0) & (slow.real > 0) & (onward.real > 0) & (onward.real <= 1)
        pace = np.where(true, np.maximum(fast.real, bool(count) / means), np.inf)
        best = int(np.argmin(pace))
        if pace[best] < 20 * (count + 2):  # a far faster phase would cost more than the third moment is worth
            rates = [*[1 / means[best]] * count, fast[best].real, slow[best].real]
            return Phases(np.array(rates), onward[best].real)
    return None


def _two_phases(mean: Floats, variance: Floats, third_cumulant: Floats) -> np.ndarray:
    """Both rates and the onward probability, from the Padé approximant of the Laplace transform."""
    f2, f3 = (variance + mean**2) / 2, (third_cumulant + 3 * variance * mean + mean**3) / 6
    with np.errstate(all="ignore"):
        total = (f3 - mean * f2) / (f2 - mean**2)
        root = np.sqrt((total**2 - 4 * (total * mean - f2)).astype(complex))
        fast, slow = 2 / (total - root), 2 / (total + root)
        return np.array([fast, slow, slow * (mean - 1 / fast)])
