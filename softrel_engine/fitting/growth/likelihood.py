"""The likelihood of failure data under a growth model, with every constant.

A *point* is a shape's coordinates followed by an offset: the logarithm of the scale over the scale that
suits that shape. Except for a Markov model on counts, the best offset is 0 and needs no search.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.shapes import MarkovShape, Parameters, ParetoShape, PoissonShape, Shape
from softrel_engine.markov.birth_steps import Steps

IMPOSSIBLE = -1e12
TO_COME = "to come"  # the failures that a Poisson-process model expects after the data
_CELLS_AT_ONCE = 200_000


class Likelihood:
    def __init__(self, shape: Shape, data: FailureData) -> None:
        self.shape, self.data, self.seen = shape, data, data.total
        self._lengths = data.lengths / data.duration
        self._ends = data.ends / data.duration
        self._steps: Steps | None = None
        self._constant = 0.0 if data.is_counts else -self.seen * math.log(data.duration)
        if isinstance(shape, MarkovShape):
            self._exposure = np.append(self._lengths, 0)[: self.seen + 1]
            if data.is_counts:
                self._prepare_counts()
        elif data.is_counts:
            self._constant = -float(special.gammaln(data.counts + 1).sum())
            busy, starts = data.counts > 0, np.append(0, self._ends[:-1])
            self._stretches = np.append(starts[busy], 0), np.append(self._lengths[busy], 1)  # the whole last

    @property
    def searches_scale(self) -> bool:
        return self._steps is not None

    def __call__(self, points: Floats) -> Floats:
        """The log-likelihood at each row of `points`."""
        if self._steps is None:
            offsets = points[:, -1]
            return self.profile(points[:, :-1])[0] + self.seen * (offsets - np.expm1(offsets))
        with np.errstate(all="ignore"):
            rates = np.exp(self._scaled_log_rates(points))
            return _possible(np.array([self._steps.log_probabilities(row).sum() for row in rates]))

    def near(self, point: Floats) -> Callable[[Floats], Floats]:
        """A function that is quick for many points, and has the log-likelihood's value and gradient here.

        For a Markov model on counts it holds each state's time at its expected value (Fisher's identity).
        """
        if self._steps is None:
            return self
        with np.errstate(all="ignore"):
            logs, stays = self._steps.with_stays(np.exp(here := self._scaled_log_rates(point[None])[0]))
        if not (logs.sum() > IMPOSSIBLE and np.isfinite(stays).all()):
            return self

        def function(points: Floats) -> Floats:
            with np.errstate(all="ignore"):
                there = self._scaled_log_rates(points)
                gains = (there - here)[:, :-1].sum(axis=1) - (np.exp(there) - np.exp(here)) @ stays
            return _possible(logs.sum() + gains)

        return function

    def profile(self, shapes: Floats) -> tuple[Floats, Floats]:
        """The log-likelihood at the best scale, and the logarithm of that scale.

        For a Markov model on counts both are only guides for the search: they spread each interval's time
        evenly over its states.
        """
        pieces = min(len(shapes), 1 + len(shapes) * len(self._lengths) // _CELLS_AT_ONCE)
        with np.errstate(all="ignore"):
            if pieces > 1:
                events, log_exposure = np.hstack(
                    [self._sums(part) for part in np.array_split(shapes, pieces)]
                )
            else:
                events, log_exposure = self._sums(shapes)
            log_scales = math.log(self.seen) - log_exposure
            return _possible(events + self.seen * (log_scales - 1) + self._constant), log_scales

    def log_scale(self, point: Floats) -> float:
        return float(self.profile(point[None, :-1])[1][0] + point[-1])

    def log_parameters(self, point: Floats) -> dict[str, float]:
        with np.errstate(all="ignore"):
            logs = self._log_parameters(point, self.log_scale(point))
        return {name: float(value) for name, value in logs.items()}

    def log_measures(self, points: Floats, name: str) -> Floats:
        """Of a parameter, or of TO_COME, at each row of `points`."""
        log_scales = self.profile(points[:, :-1])[1] + points[:, -1]
        with np.errstate(all="ignore"):
            if name != TO_COME:
                return np.asarray(self._log_parameters(points.T, log_scales)[name])
            assert isinstance(self.shape, PoissonShape)
            return log_scales + self.shape.log_mass(
                np.ones(1), np.array([1e200]), **self.shape.at(points.T, self.seen)
            )

    def _log_parameters(self, point: Floats, log_scale: Floats | float) -> Parameters:
        return self.shape.log_parameters(
            log_scale, math.log(self.data.duration), **self.shape.at(point, self.seen)
        )

    def _sums(self, shapes: Floats) -> tuple[Floats, Floats]:
        """At scale 1: the log rates of the failures added up, and the log of the expected count."""
        if isinstance(self.shape, MarkovShape):
            logs = self._log_rates(shapes)
            return logs[:, :-1].sum(axis=1), np.log(np.exp(logs) @ self._exposure)
        parameters, counts = self.shape.at(shapes.T[:, :, None], self.seen), self.data.counts
        if isinstance(self.shape, ParetoShape):  # the hazard within a gap is α / (ψ + t)
            psi = self.shape.psi(np.arange(1.0, len(counts) + 1), **parameters)
            return -np.log(psi + self._lengths) @ counts, np.log(np.log1p(self._lengths / psi).sum(axis=1))
        assert isinstance(self.shape, PoissonShape)
        if self.data.is_counts:
            logs = self.shape.log_mass(*self._stretches, **parameters)
            return logs[:, :-1] @ counts[counts > 0], logs[:, -1]
        events = self.shape.log_intensity(self._ends[: self.seen], **parameters).sum(axis=1)
        return events, self.shape.log_mass(np.zeros(1), np.ones(1), **parameters)[:, 0]

    def _log_rates(self, shapes: Floats) -> Floats:
        assert isinstance(self.shape, MarkovShape)
        return self.shape.log_rates(
            np.arange(self.seen + 1.0), **self.shape.at(shapes.T[:, :, None], self.seen)
        )

    def _scaled_log_rates(self, points: Floats) -> Floats:
        logs = self._log_rates(points[:, :-1])
        return logs + (np.log(self.seen / (np.exp(logs) @ self._exposure)) + points[:, -1])[:, None]

    def _prepare_counts(self) -> None:
        if self.seen > limits.CHAIN_FIT_FAILURES:
            raise LimitError(
                f"The counts hold {self.seen:,} failures, and the limit for a Markov model is "
                f"{limits.CHAIN_FIT_FAILURES:,}. Use a Poisson-process model."
            )
        visited = self.data.counts + 1
        owners = np.repeat(np.arange(len(visited)), visited)
        self._exposure = np.bincount(np.arange(len(owners)) - owners, (self._lengths / visited)[owners])
        self._steps = Steps(self.data.counts, self._lengths)


def _possible(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.maximum(values, IMPOSSIBLE), IMPOSSIBLE)
