"""Markov models of reliability growth (Namdeo, Pathak and Tiwari).

Each failure reveals a fault, which is removed at once. After k removals the failure rate is λ(k + 1), so
the number of faults found is a pure birth chain. The models differ only in their rates.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, LimitError
from softrel_engine.markov import birth
from softrel_engine.markov.crossing import first_time
from softrel_engine.models import rate_laws
from softrel_engine.models.checks import (
    LARGEST,
    as_amounts,
    as_between,
    as_duration,
    as_levels,
    as_times,
    as_whole,
    as_wholes,
)
from softrel_engine.models.summaries import summary
from softrel_engine.progress import Progress

_TINY = 1e-300


class GrowthModel:
    """The measures that the growth models share. Failure i comes at the rate λ(i), and its fault is removed.

    Attributes:
        faults: how many faults there are at the start; infinite in the geometric model.

    Example:
        >>> model = CustomDFI([2, 1])
        >>> model.count_distribution([1]).round(3).tolist()
        [[0.135, 0.465, 0.4]]
        >>> round(model.time_to_remove(2, probability=0.9), 2)
        2.97
    """

    def __init__(self, rates: Floats, faults: float, **parameters: float) -> None:
        if not (rates <= LARGEST).all():
            raise LimitError(
                f"The first failure rate passes the limit of {LARGEST:g}. Lower the exponent or the faults."
            )
        self._rates = rates
        self.faults = faults
        self._parameters = ({"faults": faults} if faults < math.inf else {}) | parameters

    def __repr__(self) -> str:
        return summary(self, **self._parameters)

    def failure_rates(self, count: int) -> Floats:
        """The rates λ(1) to λ(count), as far as there are faults. Their inverses are the MTTFs."""
        return self._rates[: as_whole(count, "number of rates")].copy()

    def count_distribution(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """P(k faults found by t) as `[time, k]`."""
        return birth.distribution(self._rates, as_times(times), progress)

    def expected_failures(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """The expected number of faults found by t."""
        rows = self.count_distribution(times, progress=progress)
        return rows @ np.arange(rows.shape[1])

    def variance(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """The variance of the number of faults found by t."""
        rows = self.count_distribution(times, progress=progress)
        counts = np.arange(rows.shape[1])
        return (rows * (counts - (rows @ counts)[:, None]) ** 2).sum(axis=1)

    def mission_reliability(
        self, times: ArrayLike, mission: float, *, progress: Progress | None = None
    ) -> Floats:
        """P(no failure in a run of length `mission` that starts after testing for t)."""
        failing = -np.expm1(-np.append(self._rates, 0) * as_duration(mission, "mission"))
        rows = self.count_distribution(times, progress=progress)
        return np.maximum(1 - rows @ failing[: rows.shape[1]], 0)

    def time_to_remove(self, n: int, probability: float) -> float:
        """The time by which n faults are removed with that probability; infinite if they never are."""
        n = as_whole(n, "number of faults to remove")
        return float(self.removal_times([n], as_levels([probability]))[0, 0])

    def removal_times(self, counts: ArrayLike, probabilities: ArrayLike) -> Floats:
        """`time_to_remove` as `[count, probability]`."""
        wholes = as_wholes(counts, "number of faults to remove")
        most = max(wholes, default=0)
        if most > self.faults:
            raise InputError(
                f"There are {self.faults:,} faults, so {most:,} cannot be removed. Ask for fewer."
            )
        _require_followable(most)
        return passage_times(self._rates[:most], wholes, as_levels(probabilities))


def passage_times(rates: Floats, counts: list[int], levels: Floats) -> Floats:
    """The quantiles `[count, level]` of the time at which a birth chain has made `counts` jumps."""
    passed = (np.arange(len(rates) + 1)[:, None] >= np.array(counts)).astype(float)
    means = np.append(0, np.cumsum(1 / np.maximum(rates, _TINY)))
    chances = birth.Expectation(rates, passed)
    times = np.zeros((len(counts), len(levels)))
    for row, count in enumerate(counts):
        if count > len(rates) or means[count] > 1e190:
            times[row] = math.inf
        elif count:
            times[row] = [
                first_time(lambda at, row=row: chances(at)[:, row], level, means[count])  # type: ignore[misc]
                for level in levels
            ]
    return times


class JelinskiMoranda(GrowthModel):
    """Every fault adds the same rate: λ(i) = φ (N - i + 1).

    Args:
        faults: N, the number of faults at the start.
        phi: φ, the failure rate of one fault.

    Example:
        >>> JelinskiMoranda(faults=100, phi=0.01).expected_failures([50]).round(2).tolist()
        [39.35]
    """

    def __init__(self, faults: int, phi: float) -> None:
        found = _found(faults)
        first = as_between(phi, "rate phi", 0, LARGEST) * len(found)
        super().__init__(first * np.exp(rate_laws.power(found, len(found))), len(found), phi=phi)


class PowerDFI(GrowthModel):
    """The failure rate is a power of the faults left: λ(i) = φ (N - i + 1)^α.

    Args:
        faults: N, the number of faults at the start.
        phi: φ, the failure rate when one fault is left.
        alpha: α. Above 1, the first faults found are the largest.

    Example:
        >>> PowerDFI(faults=3, phi=0.5, alpha=2).failure_rates(3).round(2).tolist()
        [4.5, 2.0, 0.5]
    """

    def __init__(self, faults: int, phi: float, alpha: float) -> None:
        found = _found(faults)
        law = max(len(found), 1), as_between(alpha, "exponent alpha", 0, 1e6)
        logs = rate_laws.power_first(*law) + rate_laws.power(found, *law)
        super().__init__(_scaled(phi, logs), len(found), phi=phi, alpha=alpha)


class ExponentialDFI(GrowthModel):
    """The failure rate is exponential in the faults left: λ(i) = φ (exp(β (N - i + 1)) - 1).

    Args:
        faults: N, the number of faults at the start.
        phi: φ, which scales all the rates.
        beta: β. The larger it is, the more the first fixes lower the rate.

    Example:
        >>> ExponentialDFI(faults=3, phi=1, beta=1).failure_rates(3).round(2).tolist()
        [19.09, 6.39, 1.72]
    """

    def __init__(self, faults: int, phi: float, beta: float) -> None:
        found = _found(faults)
        law = max(len(found), 1), as_between(beta, "exponent beta", 1e-100, 1e6)
        logs = rate_laws.exponential_first(*law) + rate_laws.exponential(found, *law)
        super().__init__(_scaled(phi, logs), len(found), phi=phi, beta=beta)


class Geometric(GrowthModel):
    """Moranda's model, in which the faults never run out: λ(i) = D k^(i - 1).

    Args:
        initial_rate: D, the failure rate before the first fix.
        ratio: k, from 0 to 1, by which each fix multiplies the rate.

    Example:
        >>> Geometric(initial_rate=2, ratio=0.5).failure_rates(3).tolist()
        [2.0, 1.0, 0.5]
    """

    def __init__(self, initial_rate: float, ratio: float) -> None:
        first = as_between(initial_rate, "initial rate", 0, LARGEST)
        factor = as_between(ratio, "ratio", 0, 1)
        # One rate past the limit, so that reaching it is seen and refused.
        powers = np.zeros(limits.FAULTS + 1)
        powers[0] = 1
        if factor:
            # A power that underflows is slow.
            above_zero = min(len(powers), 2 + int(746 / -math.log(factor)) if factor < 1 else len(powers))
            powers[:above_zero] = np.exp(rate_laws.geometric(np.arange(float(above_zero)), math.log(factor)))
        super().__init__(first * powers, math.inf, initial_rate=first, ratio=factor)

    @classmethod
    def from_mttf(cls, initial_mttf: float, growth: float) -> "Geometric":
        """Currit's form: the MTTF starts at `initial_mttf`, and each fix multiplies it by `growth`."""
        first = as_between(initial_mttf, "initial MTTF", 1 / LARGEST, LARGEST)
        return cls(1 / first, 1 / as_between(growth, "growth of the MTTF", 1, LARGEST))


class CustomDFI(GrowthModel):
    """A growth model with failure rates of your own.

    Args:
        rates: one failure rate for each fault, in the order of finding.

    Example:
        >>> CustomDFI([2, 1, 0.1]).mission_reliability([0], mission=0.5).round(4).tolist()
        [0.3679]
    """

    def __init__(self, rates: ArrayLike) -> None:
        values = as_amounts(rates, "rate")
        _require_followable(len(values))
        ends = {"first_rate": values[0], "last_rate": values[-1]} if len(values) else {}
        super().__init__(values, len(values), **ends)


def shock_rate(input_rate: float, failing_inputs: float, all_inputs: float) -> float:
    """The shock model's failure rate ω M* / M."""
    if failing_inputs > all_inputs:
        raise InputError(
            f"There are {failing_inputs:g} failing inputs among only {all_inputs:g} in all. Correct one."
        )
    return input_rate * failing_inputs / all_inputs


def _found(faults: int) -> Floats:
    """The faults already found before each failure."""
    count = as_whole(faults, "number of faults")
    _require_followable(count)
    return np.arange(float(count))


def _scaled(phi: float, logs: Floats) -> Floats:
    scale = as_between(phi, "rate phi", 0, LARGEST)
    return np.exp(np.minimum(math.log(scale) + logs, 700)) if scale else np.zeros(len(logs))


def _require_followable(faults: int) -> None:
    if faults > limits.FAULTS:
        raise LimitError(f"There are {faults:,} faults; the limit is {limits.FAULTS:,}. Use fewer.")
