"""Software safety with imperfect debugging (Tokuno and Yamada).

After n corrections the system is safe (W_n) or unsafe (U_n), and fails at λ_n = D k^n. Any failure leaves
it safe, and is corrected with probability a. So n is a birth chain with rates a λ_n, whatever the safety,
and the transform of P(U_n) is that of P(n) times θ / (s + θ + η + λ_n).
"""

import numpy as np
from numpy.typing import ArrayLike

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError
from softrel_engine.markov import birth
from softrel_engine.markov.bromwich import Complexes
from softrel_engine.markov.crossing import first_time
from softrel_engine.models.checks import (
    LARGEST,
    as_between,
    as_duration,
    as_levels,
    as_times,
    as_whole,
    as_wholes,
)
from softrel_engine.models.growth import Geometric
from softrel_engine.models.summaries import summary


class SafetyModel:
    """A system that moves between safe and unsafe states, while debugging makes its failures rarer.

    It starts safe, and each failure leaves it safe.

    Args:
        initial_hazard: D, the failure rate before any fault is corrected.
        ratio: k, by which each correction multiplies the failure rate.
        perfect_debugging: a, the chance that a failure's fault is really corrected.
        unsafe_rate: θ, the rate at which a safe system turns unsafe.
        recovery_rate: η, the rate at which an unsafe system turns safe.

    Example:
        >>> model = SafetyModel(0.1, 0.8, 0.9, unsafe_rate=0.01, recovery_rate=0.1)
        >>> model.safety([0, 50]).round(4).tolist(), round(model.limiting_safety(), 4)
        ([1.0, 0.9401], 0.9091)
    """

    def __init__(
        self,
        initial_hazard: float,
        ratio: float,
        perfect_debugging: float,
        unsafe_rate: float,
        recovery_rate: float,
    ) -> None:
        self._initial = as_between(initial_hazard, "initial hazard", 0, LARGEST)
        self._ratio = as_between(ratio, "ratio", 0, 1)
        self._perfect = as_between(perfect_debugging, "perfect debugging rate", 0, 1)
        self._unsafe = as_between(unsafe_rate, "unsafe rate", 0, LARGEST)
        self._recovery = as_between(recovery_rate, "recovery rate", 0, LARGEST)
        self._corrections = Geometric(self._perfect * self._initial, self._ratio)
        self._rates = self._corrections.failure_rates(10**9)
        # Without growth the count of corrections does not matter, however large it gets.
        self._steady = self._ratio == 1 or self._perfect == 0

    def __repr__(self) -> str:
        return summary(
            self,
            initial_hazard=self._initial,
            ratio=self._ratio,
            perfect_debugging=self._perfect,
            unsafe_rate=self._unsafe,
            recovery_rate=self._recovery,
        )

    def safety(self, times: ArrayLike) -> Floats:
        """S(t), the probability of being in a safe state."""
        return 1 - self.unsafety(times)

    def unsafety(self, times: ArrayLike) -> Floats:
        """1 - S(t), with all its digits when tiny."""
        return np.minimum(self._unsafe_share(as_times(times), np.array([self._unsafe]))[:, 0], 1)

    def limiting_safety(self) -> float:
        """Safety in the long run: η / (θ + η). If failures never die out, their rate adds to η."""
        lasting = self._initial if self._steady else 0.0
        return (self._recovery + lasting) / (self._unsafe + self._recovery + lasting) if self._unsafe else 1.0

    def state_probabilities(self, time: float) -> tuple[Floats, Floats]:
        """The chances of being safe and of being unsafe at `time`, each by the faults corrected."""
        times = np.array([as_duration(time, "time")])
        levels = self._corrections.count_distribution(times)[0]
        unsafe = birth.distribution(self._rates, times, gain=self._gain)[0]
        unsafe = np.minimum(unsafe, levels)
        return levels - unsafe, unsafe

    def time_unsafe(self, times: ArrayLike) -> Floats:
        """The expected time spent in unsafe states by t."""
        return self._unsafe_share(as_times(times), np.array([self._unsafe]), integrated=True)[:, 0]

    def largest_unsafe_rate(self, target: float, mission: float) -> float:
        """The largest θ at which safety stays at or above `target` for the whole mission."""
        allowed, end = 1 - as_levels([target])[0], np.array([as_duration(mission, "mission")])
        if end[0] < 1e-100:
            return np.inf
        # Safety only falls with time, so the end of the mission decides.
        guess = allowed / (1 - allowed) * (self._recovery + self.hazard(end)[0] + 1 / end[0])
        return first_time(lambda rates: self._unsafe_share(end, rates)[0], allowed, guess)

    def expected_corrected(self, times: ArrayLike) -> Floats:
        """The expected number of faults corrected by t."""
        if self._steady:
            return self._perfect * self._initial * as_times(times)
        return self._corrections.expected_failures(times)

    def expected_failures(self, times: ArrayLike) -> Floats:
        """The expected number of failures by t, whether their faults were corrected or not."""
        return (
            self.expected_corrected(times) / self._perfect
            if self._perfect > 1e-100
            else self._initial * as_times(times)
        )

    def hazard(self, times: ArrayLike) -> Floats:
        """The expected failure rate at t. Its inverse is the instantaneous MTBF."""
        if self._steady:
            return np.full(len(as_times(times)), self._initial)
        rows = self._corrections.count_distribution(times)
        return rows @ self._hazards(slice(0, rows.shape[1]))

    def correction_time_cdf(self, n: int, times: ArrayLike) -> Floats:
        """The probability that `n` faults are corrected by t."""
        n = as_whole(n, "number of faults")
        return np.minimum(birth.distribution(self._rates[:n], as_times(times))[:, n:].sum(axis=1), 1)

    def correction_times(self, counts: ArrayLike, probabilities: ArrayLike) -> Floats:
        """The time to correct each count of faults, as `[count, probability]`; infinite if never."""
        if not as_wholes(counts, "number of faults"):
            raise InputError("No number of faults is given. Give at least one.")
        return self._corrections.removal_times(counts, probabilities)

    def _hazards(self, states: slice) -> Floats:
        return self._initial * self._ratio ** np.arange(states.start, states.stop)

    def _gain(self, nodes: Complexes, states: slice) -> Complexes:
        return self._unsafe / (nodes[:, None] + self._unsafe + self._recovery + self._hazards(states))

    def _unsafe_share(self, times: Floats, unsafe_rates: Floats, *, integrated: bool = False) -> Floats:
        """P(unsafe), or its integral, as `[time, unsafe rate]`."""

        def reward(nodes: Complexes, states: slice, levels: Complexes) -> Complexes:
            leaving = nodes[:, None] + self._recovery + self._hazards(states)
            sums = np.column_stack([rate * (levels / (leaving + rate)).sum(axis=1) for rate in unsafe_rates])
            return sums / nodes[:, None] if integrated else sums

        values, later = np.zeros((len(times), len(unsafe_rates))), times > 1e-150
        if later.any():
            values[later] = birth.Expectation(
                self._rates[: 0 if self._steady else None], reward, times.max()
            )(times[later])
        return np.maximum(values, 0)
