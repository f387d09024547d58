"""Whether failures are thinning out: the Laplace test and the running average."""

import math
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.errors import NoEstimateError
from softrel_engine.fitting.growth.data import FailureData, require_failure_data
from softrel_engine.fitting.growth.recent_rate import binned

SIGNIFICANT = 1.96
_PERIODS = 30
_SIGNIFICANT_TURN = 2.6  # stricter, since a dozen starts are tried
_FEWEST_BINS = 4


@dataclass(frozen=True)
class Turn:
    """The latest clear trend: its Laplace statistic, and the time at which it began."""

    statistic: float
    since: float


def laplace_statistic(data: FailureData) -> float:
    """The Laplace test for a trend. Below -1.96 reliability grows, and above 1.96 it worsens.

    At a constant failure rate the statistic is standard normal.

    Args:
        data: the failures, as `FailureData`.

    Example:
        >>> round(laplace_statistic(FailureData([1, 2, 4, 8, 16])), 4)
        -2.0114
    """
    require_failure_data(data)
    value = laplace_course(data)[-1]
    if np.isnan(value):
        raise NoEstimateError("A trend test needs two failures, or failures and two intervals. Add data.")
    return float(value)


def laplace_course(data: FailureData) -> Floats:
    """The statistic at the end of each stretch; NaN while there are too few data."""
    ends, lengths = data.ends / data.duration, data.lengths / data.duration
    if data.is_counts:
        seen, total = np.cumsum(data.counts), np.cumsum(data.counts * (ends - lengths / 2))
        # The variance of the midpoint of the interval in which a uniformly random time falls.
        variance = (ends**3 - np.cumsum(lengths**3)) / (12 * ends)
    else:
        # A failure that ends the observation tells nothing of the trend.
        seen, total, variance = np.arange(len(ends)), np.cumsum(ends) - ends, ends**2 / 12
    spread = np.sqrt(seen * np.maximum(variance, 0))
    spread[0] = 0
    return np.divide(total - seen * ends / 2, spread, out=np.full(len(ends), np.nan), where=spread > 0)


def latest_turn(data: FailureData) -> Turn | None:
    """From the shortest last part of the data that shows a trend, back to the peak or trough before it."""
    edges, counts = binned(data)
    widths = np.diff(edges)
    starts = range(len(counts) - _FEWEST_BINS + 1)
    values = np.nan_to_num(
        [laplace_course(FailureData.from_counts(counts[start:], widths[start:]))[-1] for start in starts]
    )
    bursts = max(1, local_cv(data), local_cv(FailureData.from_counts(counts, widths)))
    clear = np.flatnonzero(np.abs(values) > _SIGNIFICANT_TURN * bursts)
    if not len(clear):
        return None
    last, way = clear[-1], np.sign(values[clear[-1]])
    first = np.argmax(way * values[: last + 1])
    start = first + np.argmin((way * counts / widths)[first : last + 1])
    return Turn(float(values[start]), float((edges[start] + widths[start] / 2) * data.duration))


def has_stopped_rising(data: FailureData) -> bool:
    """Whether the second half of the data, taken alone, leans towards fewer failures."""
    edges, counts = binned(data)
    half = len(counts) // 2
    return bool(laplace_course(FailureData.from_counts(counts[half:], np.diff(edges)[half:]))[-1] < 0)


def running_average(data: FailureData) -> Floats:
    """Time per failure so far, at the end of each stretch; NaN before the first failure."""
    seen = np.cumsum(data.counts)
    return np.divide(data.ends, seen, out=np.full(len(seen), np.nan), where=seen > 0)


def local_cv(data: FailureData) -> float:
    """The gaps' coefficient of variation, from neighbouring gaps or periods so that no trend counts."""
    if data.is_counts:
        starts = np.unique(np.linspace(0, len(data.counts), _PERIODS, endpoint=False).astype(int))
        counts, lengths = np.add.reduceat(data.counts, starts), np.add.reduceat(data.lengths, starts)
        pairs, shares = counts[1:] + counts[:-1], lengths[1:] / (lengths[1:] + lengths[:-1])
        # For a renewal process, the counts' variance over their mean tends to cv squared.
        surprise, chance = ((counts[1:] - shares * pairs) ** 2).sum(), (pairs * shares * (1 - shares)).sum()
        return math.sqrt(surprise / chance) if chance and len(pairs) > 2 else 1.0
    pairs = data.gaps[1:] + data.gaps[:-1]
    if np.count_nonzero(pairs) < 3:
        return 1.0
    # For gamma gaps this contrast has the variance cv^2 / (2 + cv^2).
    contrast = float(np.mean((np.diff(data.gaps)[pairs > 0] / pairs[pairs > 0]) ** 2))
    return math.sqrt(2 * contrast / max(1 - contrast, 1e-3))
