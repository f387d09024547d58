"""A run in continuous time, where each visit is exponential. A run that has ended never fails."""

import math
from functools import partial

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats
from softrel_engine.markov.absorption import occupancy
from softrel_engine.markov.quadrature import integrals
from softrel_engine.markov.rates import Rates
from softrel_engine.markov.structure import closed_classes
from softrel_engine.markov.survival import Survival, survival
from softrel_engine.markov.transient import Transient, transient
from softrel_engine.models.traces.parameters import Parameters
from softrel_engine.progress import Progress

_NEGLIGIBLE = 40.0  # an exponent past which reliability no longer adds to the MTTF


class Course:
    """The expansion's states, and one more for the end of the run."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters, chain = parameters, parameters.chain
        moves, size = chain.moves.tocoo(), len(chain.start)
        between = moves.row != moves.col
        sources = np.append(moves.row[between], np.arange(size))
        targets = np.append(moves.col[between], np.full(size, size))
        speeds = np.append(moves.data[between], chain.ends) / parameters.times[sources]
        rates = sparse.csr_array((speeds, (sources, targets)), shape=(size + 1, size + 1))
        self._rates, self._start = Rates.of(rates), np.append(chain.start, 0)
        self._failing = np.append(parameters.rates, 0)

    def states(self, times: Floats, progress: Progress | None = None) -> Transient:
        return transient(self._rates, self._start, times, progress)

    def by_component(self, values: Floats) -> Floats:
        """Sums `[time, component]` of values `[time, state]`."""
        chain = self._parameters.chain
        states = np.arange(len(chain.start))
        return values @ sparse.csr_array(
            (np.ones(len(states)), (states, chain.owners)), (len(states) + 1, len(chain.names))
        )

    def exact(self, times: Floats, progress: Progress | None = None) -> Survival:
        self._parameters.require_constant()
        return survival(self._rates, self._failing, self._start, times, progress)

    def published(self, times: Floats, progress: Progress | None = None) -> Survival:
        """The paper's (4) and (7)."""
        solved = self.states(times, progress)
        exponents, rates = solved.occupancy @ self._failing, solved.probabilities @ self._failing
        if self._parameters.curves and len(times):
            rates += self._varying(times)
            exponents += integrals(self._varying, times, 0.01 * self._parameters.times.min())
        return Survival(-exponents, rates)

    def exposures(self, end: Floats) -> Floats:
        """Each component's part of the published exponent at one time."""
        exposures = self.by_component(self.states(end).occupancy)[0] * self._parameters.component_rates
        for code in self._parameters.curves:
            exposures[code] = integrals(
                partial(self._varying, only=code), end, 0.01 * self._parameters.times.min()
            )[0]
        return exposures

    def exact_mttf(self) -> float:
        self._parameters.require_constant()
        if not all(self._failing[states].any() for states in self._lasting_classes()):
            return math.inf
        return float(occupancy(self._without_end(), self._failing[:-1], self._start[:-1]).sum())

    def published_mttf(self) -> float:
        """The paper's (8), integrated until the reliability is negligible."""
        curves, owners = self._parameters.curves, np.append(self._parameters.chain.owners, -1)
        failing = (self._failing > 0) | np.isin(owners, list(curves))
        if not any(failing[states].any() for states in self._lasting_classes()):
            return math.inf
        shortest = 0.01 / max(self._rates.totals.max(), self._failing.max(), 1 / self._parameters.times.min())
        end = max(1 / self._failing.max() if self._failing.any() else 0, 100 * shortest)
        while (exponent := -self.published(np.array([end])).log_probability[0]) < _NEGLIGIBLE:
            if end > 1e22 * shortest:
                return math.inf
            end *= min(max(1.1 * _NEGLIGIBLE / max(exponent, 1e-300), 2), 100)

        def reliability(times: Floats) -> Floats:
            return np.exp(self.published(times).log_probability)

        return float(integrals(reliability, np.array([end]), shortest)[0])

    def _varying(self, times: Floats, only: int | None = None) -> Floats:
        active = self.by_component(self.states(times).probabilities)
        return np.sum(
            [
                active[:, code] * curve(times)
                for code, curve in self._parameters.curves.items()
                if only in (None, code)
            ],
            axis=0,
        )

    def _lasting_classes(self) -> list[np.ndarray]:
        """The closed classes; the end of a run is one only if a run can end."""
        return closed_classes(self._rates)[: None if self._parameters.chain.ends.any() else -1]

    def _without_end(self) -> Rates:
        return Rates.of(self._rates.direct[:-1, :-1])
