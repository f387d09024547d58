"""The debugging model C2(i)/M(j)/N of Bubnov, Tyrva and Khomonenko (2010), with fixers and a backlog.

Errors are detected one by one, after intervals with a common shape and a mean for each error. They wait
in a queue to be fixed, each at its own exponential rate.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, LimitError
from softrel_engine.markov import phases, planning
from softrel_engine.markov.queue import cost
from softrel_engine.markov.queue.chain import Queue
from softrel_engine.markov.queue.uniformization import Sweep
from softrel_engine.models.checks import (
    as_amounts,
    as_between,
    as_duration,
    as_flag,
    as_levels,
    as_option,
    as_times,
    as_whole,
    as_wholes,
)
from softrel_engine.models.summaries import summary
from softrel_engine.progress import Progress, portion

Approximation = Literal["phase-type", "coxian"]
LEAST_CV, MOST_CV = 0.05, 10.0
_SLOWEST = 1e-100
_SUREST = 1 - 1e-9


class DebuggingModel:
    """A queue in which errors are detected one by one, and fixed oldest first.

    Args:
        detection_rates: for each error to come, one over the mean interval before it is detected.
        fix_rates: one for each error, the backlog first, or one number for all.
        detection_cv: the intervals' standard deviation over their mean.
        fixers: how many errors can be worked on at once.
        backlog: errors already open at time 0. They count as detected.
        approximation: "phase-type" is a true distribution; "coxian" is the paper's, unclipped.
        detection_skewness: fits a third moment where the approximation can; see `notes`.

    Attributes:
        errors: the backlog and the errors to come, together.
        notes: what the approximation could not match.

    Example:
        >>> round(DebuggingModel([0.5, 0.2], [1, 1]).time_to_fix(2, 0.9), 2)
        15.16
    """

    def __init__(
        self,
        detection_rates: ArrayLike,
        fix_rates: ArrayLike,
        *,
        detection_cv: float = 1,
        fixers: int = 1,
        backlog: int = 0,
        approximation: Approximation = "phase-type",
        detection_skewness: float | None = None,
    ) -> None:
        arrivals = as_amounts(detection_rates, "detection rate", _SLOWEST)
        self.backlog = as_whole(backlog, "backlog")
        self.errors = len(arrivals) + self.backlog
        if self.errors > limits.ERRORS:
            raise LimitError(f"There are {self.errors:,} errors; the limit is {limits.ERRORS:,}. Use fewer.")
        if not self.errors:
            raise InputError("There is no error to detect or to fix. Give errors to come, or a backlog.")
        services = as_amounts(fix_rates, "fix rate", _SLOWEST)
        if np.ndim(fix_rates) == 0:
            services = np.full(self.errors, services[0])
        if len(services) != self.errors:
            raise InputError(
                f"There are {len(services):,} fix rates for {self.errors:,} errors ({self.backlog:,} open "
                f"and {len(arrivals):,} to come). Give one for each, the open ones first."
            )
        as_option(approximation, "approximation", ("phase-type", "coxian"))
        self._cv, self._approximation = (
            as_between(detection_cv, "detection cv", LEAST_CV, MOST_CV),
            approximation,
        )
        self.phases, self.notes = _fitted(self._cv, detection_skewness, approximation, len(arrivals))
        self._queue = Queue(
            self.phases, arrivals, services, min(as_whole(fixers, "number of fixers", 1), self.errors)
        )
        self._both, self._detecting = Sweep(self._queue), Sweep(Queue(self.phases, arrivals, np.zeros(0)))
        self._last_ending = math.nan, np.zeros(0)

    def __repr__(self) -> str:
        return summary(
            self, errors=self.errors, backlog=self.backlog, fixers=self._queue.servers, detection_cv=self._cv
        )

    def detected_distribution(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """P(k errors detected by t) as `[time, k]`, the backlog included."""
        return np.pad(self._stages(self._detecting, times, progress).sum(axis=2), ((0, 0), (self.backlog, 0)))

    def fixed_distribution(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """P(k errors fixed by t) as `[time, k]`."""
        return self._solved(self._both, times, "served", self.errors + 1, progress)

    def open_distribution(self, times: ArrayLike, *, progress: Progress | None = None) -> Floats:
        """P(k errors detected and not yet fixed at t) as `[time, k]`."""
        return self._solved(self._both, times, "waiting", self.errors + 1, progress)

    def time_to_fix(self, n: int, probability: float, *, progress: Progress | None = None) -> float:
        """The time by which n errors are fixed with that probability."""
        return float(self.times_to_fix([n], [probability], progress=progress)[0])

    def times_to_fix(
        self, counts: ArrayLike, probabilities: ArrayLike, *, progress: Progress | None = None
    ) -> Floats:
        """`time_to_fix` for pairs of a count and a probability."""
        wholes, levels = np.array(as_wholes(counts, "number of errors to fix")), as_levels(probabilities)
        sizes = {len(wholes), len(levels)}
        if 0 in sizes or len(sizes - {1}) > 1:
            raise InputError(
                f"There are {len(wholes):,} counts and {len(levels):,} probabilities. "
                "Give one probability for each count, or one for all."
            )
        wholes, levels = np.broadcast_arrays(wholes, levels)
        if wholes.max() > self.errors:
            raise InputError(
                f"There are {self.errors:,} errors, so {wholes.max():,} cannot be fixed. Ask for fewer."
            )
        if not 1 - _SUREST <= levels.min() <= levels.max() <= _SUREST:
            raise InputError(
                "Probabilities are solved to 1e-9. Ask for one at least that far from 0 and from 1."
            )
        times, some = np.zeros(len(wholes)), wholes > 0
        if some.any():
            self._require_affordable(self._queue, math.inf)
            times[some] = self._both.service_times(wholes[some].tolist(), levels[some], progress)
        return times

    def no_failure_probability(self, t: float, tau: float, *, published: bool = False) -> float:
        """P(no new error is detected between `t` and `t + tau`).

        With `published`, the paper's formula, which counts a detection only if no error is open at t.
        """
        return float(self.no_failure_probabilities([as_duration(t, "time")], tau, published=published)[0])

    def no_failure_probabilities(
        self, times: ArrayLike, tau: float, *, published: bool = False, progress: Progress | None = None
    ) -> Floats:
        """`no_failure_probability` for several times."""
        ending, published = self._ending(as_duration(tau, "mission")), as_flag(published, "published")
        stages = self._stages(self._both if published else self._detecting, times, progress)[:, :-1]
        chances = 1 - np.tensordot(stages, ending, 2)
        return np.clip(chances, 0, 1) if self.phases.is_distribution else chances

    def estimated_seconds(self) -> float:
        """About how long it takes to follow the model until every error is fixed."""
        return self._whole_seconds

    @cached_property
    def _whole_seconds(self) -> float:
        return cost.sweep_seconds(self._queue)

    def _ending(self, span: float) -> Floats:
        """`[detected, phase]`: the chance that the interval under way ends within `span`."""
        known_span, chances = self._last_ending
        if known_span != span:
            lengths, which = np.unique(np.minimum(self._queue.arrival_rates * span, 1e6), return_inverse=True)
            surviving = np.array([linalg.expm(self.phases.generator * each).sum(axis=1) for each in lengths])
            chances = 1 - surviving.reshape(-1, len(self.phases.rates))[which]
            self._last_ending = span, chances
        return chances

    def _stages(self, sweep: Sweep, times: ArrayLike, progress: Progress | None) -> Floats:
        return self._solved(sweep, times, "idle", len(self._queue.arrival_rates) + 1, progress)

    def _solved(
        self, sweep: Sweep, times: ArrayLike, part: str, width: int, progress: Progress | None
    ) -> Floats:
        moments, count = as_times(times), len(self.phases.rates)
        if not len(moments):
            return np.zeros((0, width, count) if part == "idle" else (0, width))
        planning.require_cells(len(moments), width * (count if part == "idle" else 1), "the distribution")
        self._require_affordable(sweep.queue, float(moments.max()))
        # The last error is long fixed by then, and later times would only overflow.
        moments = np.minimum(moments, 1e3 * self._queue.emptying_time)
        return sweep.at(moments, lambda current: getattr(current, part), width, portion(progress, 0, 1))

    def _require_affordable(self, queue: Queue, time: float) -> None:
        if self._whole_seconds < 1:
            return
        seconds = cost.sweep_seconds(queue, time)
        if seconds <= limits.WORK_SECONDS:
            return
        raise LimitError(
            f"With {self.errors:,} errors and {len(self.phases.rates)} phases for each interval, the "
            f"calculation would take about {float(f'{seconds:.2g}'):,.0f} seconds; the limit is "
            f"{limits.WORK_SECONDS}. {self._what_would_fit()}"
        )

    def _what_would_fit(self) -> str:
        queue, options = self._queue, []

        def fits(other: Queue) -> bool:
            return cost.sweep_seconds(other) <= limits.WORK_SECONDS

        fit = phases.coxian if self._approximation == "coxian" else phases.phase_type
        nearer = (round(float(cv), 2) for cv in np.geomspace(self._cv, 1, 16)[1:])
        if cv := next((cv for cv in nearer if fits(replace(queue, phases=fit(cv)))), None):
            options.append(f"a cv of {cv:g}")
        if len(self.phases.rates) > 2 and fits(replace(queue, phases=phases.coxian(self._cv))):
            options.append("the Coxian approximation")
        for count in (len(queue.arrival_rates) * 0.85 ** np.arange(1, 25)).astype(int).tolist():
            fewer = replace(
                queue,
                arrival_rates=queue.arrival_rates[:count],
                service_rates=queue.service_rates[: count + self.backlog],
            )
            if count and fits(fewer):
                options.append(f"the first {count:,} errors to come")
                break
        if not options:
            return "The fastest and slowest rates are too far apart: check their units, or bring them closer."
        return f"It would fit with {' or with '.join(options)}."


def _fitted(
    cv: float, skewness: float | None, approximation: Approximation, errors: int
) -> tuple[phases.Phases, tuple[str, ...]]:
    is_coxian = approximation == "coxian"
    plain = phases.coxian(cv) if is_coxian else phases.phase_type(cv)
    if skewness is None:
        return plain, ()
    wanted, own = as_between(skewness, "detection skewness", cv - 1 / cv, 1e6), plain.moments[1]
    if math.isclose(wanted, own, rel_tol=1e-6):
        return plain, ()
    fit = phases.coxian_of_three(cv, wanted) if is_coxian else phases.phase_type_of_three(cv, wanted)
    if fit is not None and math.isfinite(fit.safe_pace(errors)):
        return fit, ()
    return plain, (
        f"No short run of phases has the intervals' skewness, {wanted:.3g}. Their mean and cv are matched, "
        f"with a skewness of {own:.3g}.",
    )
