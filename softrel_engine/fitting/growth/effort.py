"""Test effort as covariates, as in C-SFRAT with its geometric hazard.

A fault outlasts an interval with the probability q = (1 - b) ** exp(beta . x), where x is its effort. Its
failures are a Poisson count with the mean omega (1 - q) times the product of the earlier q. An interval of
twice the usual length counts as two.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData

_LEAST_HAZARD, _MOST_HAZARD = 1e-8, 20  # over all the data; at the least, the faults never run out
_STARTS = (0.1, 1, 3)  # from a poor one, the search runs to b = 0
_STEEPEST = 10  # of a log rate, for one standard deviation of an effort


@dataclass(frozen=True, eq=False)
class EffortFit:
    log_likelihood: float
    faults: float  # omega; infinite if the data set no limit
    chance: float  # b
    effects: Floats  # beta
    covariance: Floats  # of the effects, widened where the counts scatter more than Poisson's
    dispersion: float
    expected: Floats  # in each interval

    @property
    def aic(self) -> float:
        return 2 * (2 + len(self.effects) - self.log_likelihood)


def fit_effort(data: FailureData, efforts: Floats) -> EffortFit:
    """`efforts` has a row for each interval and a column for each kind of effort, or none."""
    centre, spread = efforts.mean(axis=0), np.where(efforts.std(axis=0) > 0, efforts.std(axis=0), 1)
    design = np.column_stack([np.ones(len(efforts)), (efforts - centre) / spread])
    lengths, counts, size = data.lengths / np.median(data.lengths), data.counts, len(data.counts)

    def log_shares(point: Floats) -> tuple[Floats, Floats]:
        """Of the faults that are found in each interval, and the derivatives."""
        hazards = lengths * np.exp(np.clip(design @ point, -200, 30))
        steps = hazards[:, None] * design
        own = np.log(-np.expm1(-hazards)), steps * (np.exp(-hazards) / -np.expm1(-hazards))[:, None]
        return own[0] - (hazards.cumsum() - hazards), own[1] - (steps.cumsum(axis=0) - steps)

    def misfit(point: Floats) -> tuple[float, Floats]:
        logs, slopes = log_shares(point)
        logs = logs - special.logsumexp(logs)  # omega is profiled out
        return -float(counts @ logs), (data.total * np.exp(logs) - counts) @ slopes

    bounds = [(math.log(_LEAST_HAZARD / size), math.log(_MOST_HAZARD))] + [(-_STEEPEST, _STEEPEST)] * len(
        centre
    )
    starts = ([math.log(hazard / size), *np.zeros(len(centre))] for hazard in _STARTS)
    options = {"ftol": 1e-14, "gtol": 1e-8}
    found = [
        optimize.minimize(misfit, s, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        for s in starts
    ]
    point = min(found, key=lambda each: each.fun).x
    logs, slopes = log_shares(point)
    found_share = math.exp(special.logsumexp(logs))
    expected = np.maximum(data.total * np.exp(logs) / found_share, 1e-300)
    free = size - len(point) - 1
    dispersion = (
        max(float(((counts - expected) ** 2 / np.maximum(expected, 0.01)).sum()) / free, 1) if free > 0 else 1
    )
    slopes = slopes - expected @ slopes / expected.sum()
    # The ridge keeps a level that the data cannot tell from spoiling the effects.
    information = slopes.T * expected @ slopes + 1e-2 * np.eye(len(point))
    effects = point[1:] / spread
    return EffortFit(
        float(counts @ np.log(expected) - expected.sum() - special.gammaln(counts + 1).sum()),
        data.total / found_share if found_share > 0.01 else math.inf,
        -math.expm1(-math.exp(min(point[0] - effects @ centre, 3.5))),
        effects,
        dispersion * np.linalg.inv(information)[1:, 1:] / np.outer(spread, spread),
        dispersion,
        expected,
    )


def chance_of_no_effect(fit: EffortFit, without: EffortFit) -> float:
    """The p-value of the likelihood ratio for one kind of effort, allowing for the scatter."""
    return float(
        special.chdtrc(1, max(2 * (fit.log_likelihood - without.log_likelihood), 0) / fit.dispersion)
    )


def speeds(fit: EffortFit, planned: Floats, lately: Floats, draws: int) -> Floats:
    """Seeded draws of how many times as fast faults are found under a plan. NaN in it means as `lately`."""
    effects = np.random.default_rng(0).multivariate_normal(
        fit.effects, fit.covariance, draws, check_valid="ignore"
    )
    ahead, behind = (
        special.logsumexp(effects @ rows.T, axis=1)
        for rows in (np.where(np.isnan(planned), lately, planned), lately)
    )
    return np.exp(np.clip(ahead - behind, -7, 7))


def at_speeds(expected: Callable[[Floats], Floats], times: Floats, factors: Floats) -> Floats:
    """Each draw's coming failures if its time runs faster by its own factor."""
    scaled = np.outer(factors, times)
    grid = np.append(0, np.geomspace(scaled[:, 1].min(), scaled.max() * 1.001, 60))
    curves, places = expected(grid), np.interp(scaled, grid, np.arange(len(grid)))
    below, above = (np.take_along_axis(curves, places.astype(np.intp) + step, axis=1) for step in (0, 1))
    return below + (above - below) * (places % 1)
