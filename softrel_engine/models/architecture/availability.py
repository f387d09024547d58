"""The measures of a system that is down from a primary failure until it restarts."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.markov import downtime
from softrel_engine.models.architecture.construction import Constructors
from softrel_engine.models.checks import as_duration, as_times
from softrel_engine.progress import Progress

_MOST_WORK = 2.5e8  # terms times the cube of the states, each of which costs some 100 products


class Availability(Constructors):
    """The part of ArchitectureModel that answers in downtime. Recovery times are exponential."""

    def availability(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """The probability that the system is up at t."""
        solution = self._solution
        return 1 - solution.course(as_times(times), progress).probabilities[:, solution.is_down].sum(axis=1)

    def long_run_availability(self, *, progress: Progress | None = None) -> float:
        """The share of time for which the system is up."""
        return 1 - float(self._solution.steady_state(progress)[self._solution.is_down].sum())

    def expected_downtime(self, horizon: float, *, progress: Progress | None = None) -> pd.Series:
        """Up to `horizon`, by the component that failed, or from which the failing transfer led."""
        system, times = (
            self._solution.system,
            self._solution.occupancy(as_duration(horizon, "horizon"), progress),
        )
        lost = np.where(system.down_states >= 0, times[system.down_states], 0)
        return pd.Series(lost, index=pd.Index(self.names, name="component"), name="downtime")

    def active_times(self, horizon: float, *, progress: Progress | None = None) -> pd.Series:
        """The expected time for which each component has control, up to `horizon`."""
        owners, times = (
            self._solution.system.owners,
            self._solution.occupancy(as_duration(horizon, "horizon"), progress),
        )
        return pd.Series(
            np.bincount(owners, times[: len(owners)]), pd.Index(self.names, name="component"), name="time"
        )

    def downtime_at_most(self, downtimes: ArrayLike, horizon: float) -> Floats:
        """The probability that no more than each of `downtimes` is lost up to `horizon`, to about 1e-7."""
        solution, budgets, period = self._solution, as_times(downtimes), as_duration(horizon, "horizon")
        if not solution.is_down.any():
            return np.ones(len(budgets))
        if (states := int((~solution.is_down).sum())) > limits.DOWNTIME_STATES:
            raise LimitError(
                f"The exact law of the downtime has a limit of {limits.DOWNTIME_STATES} components, and the "
                f"model has {states:,}. Merge components."
            )
        transform = downtime.chain_transform(solution.process.jumps, solution.is_down, solution.process.start)
        most_terms = int(np.clip(_MOST_WORK / states**3, 64, 2**13))
        return np.array(
            [downtime.at_most(transform, budget, period, most_terms) for budget in budgets.tolist()]
        )
