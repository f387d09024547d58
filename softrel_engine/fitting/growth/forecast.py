"""One interval for the coming failures, which does not rest on any one growth curve.

The data are pooled into bins, whose counts are Poisson. The logarithm of their rate is a trend (flat,
exponential, a power of time, or both, which makes a hump), plus a random walk for lasting changes, plus
noise for bursts. Every combination of trend, walk and noise is weighed by its marginal likelihood, and
its uncertain curve is carried into the future. Draws are seeded, so the same data give the same interval.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData, require_failure_data
from softrel_engine.models.checks import LARGEST, as_between

_BINS = 16
_RISE, _MOST_RISE = 0.75, 1.8
STEPS = 10
_TRENDS = ((0, 0), (1, 0), (0, 1), (1, 1))
_WALKS = (0.0, 0.7, 1.5, 3.0)  # the standard deviation over the data's duration
_NOISES = (0.02, 0.3, 0.8)
_SLOPE, _SLOPE_SPREAD, _POWER_SPREAD, _LEVEL_SPREAD = -1.0, 2.0, 0.7, 3.0


@dataclass(frozen=True)
class Forecast:
    """The failures in the horizon lie from `low` to `high`, both included, with the stated probability."""

    low: int
    median: int
    high: int


def forecast_failures(data: FailureData, horizon: float, level: float = 0.9) -> Forecast:
    """Forecast the failures in the `horizon` after the data, with or without growth."""
    require_failure_data(data)
    return Forecast(*(int(count) for count in forecast_course(data, horizon, level)[-1]))


def forecast_course(data: FailureData, horizon: float, level: float) -> Floats:
    """Low, median and high as `[step, 3]`, after each of STEPS equal parts of the horizon."""
    # Rounded, so that a change of unit cannot alter the draws.
    reach = float(f"{as_between(horizon, 'horizon', 0, LARGEST) / data.duration:.10g}")
    level = as_between(level, "level", 0.01, 0.999)
    if reach == 0:
        return np.zeros((STEPS, 3))
    random, draws = np.random.default_rng(0), int(np.clip(300 / (1 - level), 3_000, 60_000))
    rates = np.exp(np.minimum(_future_log_rates(*_binned(data), min(reach, 1e6), draws, random), 40))
    counts = random.poisson(np.minimum(rates * reach / STEPS, 1e15)).cumsum(axis=1)
    ranks = (np.array([1 - level, 1, 1 + level]) / 2 * draws).astype(int)
    return np.sort(counts, axis=0)[ranks].T.astype(float)


def _binned(data: FailureData) -> tuple[Floats, Floats]:
    """The bins' edges, as shares of the duration, and their counts. Given intervals are never split."""
    ends, edges = (data.ends / data.duration).round(12), np.linspace(0, 1, _BINS + 1)
    if data.is_counts:
        edges = np.unique([0, *ends[np.abs(ends - edges[1:, None]).argmin(axis=1)]])
    bins = np.maximum(np.searchsorted(edges, ends) - 1, 0)
    return edges, np.bincount(bins, data.counts, len(edges) - 1).astype(float)


def _priors(middles: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """Each combination's mean and covariance of the log rate, relative to the data's average rate."""
    line, bend = middles - 0.5, np.log(middles + 0.02) + 0.9
    rows = [(*trend, walk, noise) for trend, walk, noise in product(_TRENDS, _WALKS, _NOISES)]
    slopes, bends, walks, noises = np.array(rows).T[:, :, None, None]
    covariances = (
        _LEVEL_SPREAD**2
        + slopes * _SLOPE_SPREAD**2 * np.outer(line, line)
        + bends * _POWER_SPREAD**2 * np.outer(bend, bend)
        + walks**2 * np.minimum.outer(middles, middles)
        + np.eye(len(widths)) * (np.minimum(noises**2 / (_BINS * widths), 4 * noises**2) + 1e-6)
    )
    return slopes[:, 0] * _SLOPE * line, covariances


def _future_log_rates(
    edges: Floats, counts: Floats, reach: float, draws: int, random: np.random.Generator
) -> Floats:
    """Draws `[draw, step]` from the posterior: Laplace's approximation, corrected by resampling."""
    past, widths = len(counts), np.diff(edges)
    middles = np.concatenate([edges[:-1] + widths / 2, 1 + reach * (np.arange(STEPS) + 0.5) / STEPS])
    means, covariances = _priors(middles, np.append(widths, np.full(STEPS, reach / STEPS)))
    means += np.log(counts.sum() + 0.5)
    precision = np.linalg.inv(covariances[:, :past, :past]).astype(float)
    mode, curvature = _modes(counts, widths, means[:, :past], precision)

    def log_joint(log_rates: Floats, model: int) -> Floats:
        apart = log_rates - means[model, :past]
        prior = ((apart @ precision[model]) * apart).sum(axis=-1) / 2
        return log_rates @ counts - np.exp(np.minimum(log_rates, 100)) @ widths - prior

    peaks = np.array([log_joint(mode[model], model) for model in range(len(mode))])
    evidence = peaks + (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(curvature)[1]) / 2
    shares = np.exp(evidence - evidence.max())
    quotas = np.diff(np.rint(np.cumsum(shares) / shares.sum() * draws), prepend=0).astype(int)
    spreads = np.linalg.inv(np.linalg.cholesky(curvature))
    gains = precision @ covariances[:, :past, past:]
    unexplained = covariances[:, past:, past:] - covariances[:, past:, :past] @ gains
    variances, directions = np.linalg.eigh(unexplained)
    novelty = np.sqrt(np.maximum(variances, 0))[:, :, None] * directions.transpose(0, 2, 1)

    futures, log_weights = [], []
    normals = np.split(random.standard_normal((draws, past + STEPS)), np.cumsum(quotas)[:-1])
    for model in np.flatnonzero(quotas).tolist():
        behind, ahead = normals[model][:, :past], normals[model][:, past:]
        log_rates = mode[model] + behind @ spreads[model]
        log_weights.append(log_joint(log_rates, model) - peaks[model] + (behind**2).sum(axis=1) / 2)
        future = (
            means[model, past:] + (log_rates - means[model, :past]) @ gains[model] + ahead @ novelty[model]
        )
        # Tests find faults and fixes remove them, so a rise above the latest rate is only partly believed.
        rise = np.maximum(future - log_rates[:, -1:], 0)
        futures.append(future - rise + _MOST_RISE * np.tanh(_RISE * rise / _MOST_RISE))
    # Capped, so that one stray draw cannot stand for the whole posterior.
    weights = np.cumsum(np.exp(np.minimum(np.concatenate(log_weights), 3)))
    return np.vstack(futures)[np.searchsorted(weights, (np.arange(draws) + 0.5) / draws * weights[-1])]


def _modes(counts: Floats, widths: Floats, means: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """By Newton's method, each combination's likeliest log rates, and the curvature there."""
    mode = np.tile(np.log((counts + 0.5) / widths), (len(means), 1))
    for _ in range(60):
        expected = widths * np.exp(mode)
        curvature = precision + expected[:, :, None] * np.eye(len(counts))
        gradient = (counts - expected)[:, :, None] - precision @ (mode - means)[:, :, None]
        step = np.linalg.solve(curvature, gradient)[:, :, 0]
        mode += step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
        if np.abs(step).max() < 1e-2:
            break
    return mode, curvature
