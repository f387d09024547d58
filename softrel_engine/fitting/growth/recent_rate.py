"""What the history says of the failure rate at its end: how high it is, how fast it falls, how it strays.

The data are pooled into bins, whose counts are Poisson. The logarithm of their rate is a curve, plus a
random walk for lasting changes, plus noise for bursts. Every combination of curve, walk and noise is weighed
by its marginal likelihood. Times are shares of the data's duration.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData

BINS = 16
# Which of a line and a logarithm make up the log rate: an exponential, a power of time, or a hump.
_CURVES = ((1, 0), (0, 1), (1, 1))
_WALKS = (0.0, 0.5, 1.0, 2.0)  # the standard deviation over the data's duration
_SMOOTH_ODDS = 0.05  # real histories seldom keep to a curve
_NOISES = (0.02, 0.3, 0.9)
_TERM_MEANS, _TERM_SPREADS = np.array([-1.0, 0.0]), np.array([2.0, 1.0])
_LEVEL_SPREAD = 3.0
_START = 0.02  # keeps a power of time finite at 0


@dataclass(frozen=True, eq=False)
class RecentRate:
    """Equally likely draws from the posterior."""

    log_rate: Floats  # at the end of the data, without bursts
    decay: Floats  # how fast the curve's log rate falls there
    fall: Floats  # how far the log rate lies below that of the history's average rate
    bend: Floats  # the curve's second derivative there: above 0, the decay is slowing
    walk: Floats
    noise: Floats


def recent_rate(data: FailureData, draws: int, random: np.random.Generator) -> RecentRate:
    """By Laplace's approximation, corrected by resampling."""
    edges, counts = binned(data)
    past, widths = len(counts), np.diff(edges)
    kinds = np.array([(*curve, walk, noise) for curve, walk, noise in product(_CURVES, _WALKS, _NOISES)])
    means, covariances = _priors(kinds, edges)
    average = np.log(counts.sum() + 0.5)
    means[:, :-2] += average
    precision = np.linalg.inv(covariances[:, :past, :past]).astype(float)
    mode, curvature = _modes(counts, widths, means[:, :past], precision)

    def log_joint(log_rates: Floats, kind: int) -> Floats:
        apart = log_rates - means[kind, :past]
        prior = ((apart @ precision[kind]) * apart).sum(axis=-1) / 2
        return log_rates @ counts - np.exp(np.minimum(log_rates, 100)) @ widths - prior

    peaks = np.array([log_joint(mode[kind], kind) for kind in range(len(kinds))])
    evidence = peaks + (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(curvature)[1]) / 2
    shares = np.exp(evidence - evidence.max()) * np.where(kinds[:, 2], 1, _SMOOTH_ODDS)
    quotas = np.diff(np.rint(np.cumsum(shares) / shares.sum() * draws), prepend=0).astype(int)
    spreads = np.linalg.inv(np.linalg.cholesky(curvature))
    gains = precision @ covariances[:, :past, past:]
    unexplained = covariances[:, past:, past:] - covariances[:, past:, :past] @ gains
    novelty = np.linalg.cholesky(unexplained + 1e-9 * np.eye(3)).transpose(0, 2, 1)

    states, log_weights = [], []
    normals = np.split(random.standard_normal((draws, past + 3)), np.cumsum(quotas)[:-1])
    for kind in np.flatnonzero(quotas).tolist():
        behind, now = normals[kind][:, :past], normals[kind][:, past:]
        log_rates = mode[kind] + behind @ spreads[kind]
        log_weights.append(log_joint(log_rates, kind) - peaks[kind] + (behind**2).sum(axis=1) / 2)
        apart = log_rates - means[kind, :past]
        states.append(means[kind, past:] + apart @ gains[kind] + now @ novelty[kind])
    # Capped, so that one stray draw cannot stand for the whole posterior.
    weights = np.cumsum(np.exp(np.minimum(np.concatenate(log_weights), 3)))
    kept = np.searchsorted(weights, (np.arange(draws) + 0.5) / draws * weights[-1])
    log_rate, slope, bend = np.vstack(states)[kept].T
    _, _, walk, noise = np.repeat(kinds, quotas, axis=0)[kept].T
    return RecentRate(log_rate, -slope, average - log_rate, bend, walk, noise)


def binned(data: FailureData) -> tuple[Floats, Floats]:
    """The bins' edges, as shares of the duration, and their counts. Given intervals are never split."""
    ends, edges = (data.ends / data.duration).round(12), np.linspace(0, 1, BINS + 1)
    if data.is_counts:
        edges = np.unique([0, *(ends[np.abs(ends - edge).argmin()] for edge in edges[1:])])
    bins = np.maximum(np.searchsorted(edges, ends) - 1, 0)
    return edges, np.bincount(bins, data.counts, len(edges) - 1).astype(float)


def _priors(kinds: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Each kind's mean and covariance of the bins' log rates, then of the last one, its slope and bend."""
    widths = np.diff(edges)
    times = np.append(edges[:-1] + widths / 2, 1)
    terms = np.column_stack([times - 0.5, np.log(times + _START) + 0.9])
    terms = kinds[:, None, :2] * np.vstack([terms, [1, 1 / (1 + _START)], [0, -1 / (1 + _START) ** 2]])
    walks, noises = kinds[:, 2, None, None], kinds[:, 3, None, None]
    bursts = np.minimum(1 / (BINS * widths), 4)
    covariances = (terms * _TERM_SPREADS**2) @ terms.transpose(0, 2, 1)
    covariances[:, :-2, :-2] += _LEVEL_SPREAD**2 + walks**2 * np.minimum.outer(times, times)
    covariances[:, :-3, :-3] += np.eye(len(widths)) * (noises**2 * bursts + 1e-6)
    return terms @ _TERM_MEANS, covariances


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
