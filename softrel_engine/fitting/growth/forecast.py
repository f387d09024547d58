"""One interval for the coming failures, which does not rest on any one growth curve."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.predictive import Predictive, draws_for
from softrel_engine.models.checks import LARGEST, as_between

_CUTS, _QUICK_DRAWS, _FEWEST = (0.4, 0.6, 0.8), 600, 5


@dataclass(frozen=True)
class Forecast:
    """The number of failures in the horizon.

    Attributes:
        low, high: the ends of the range, both included.
        median: the middle of the forecast.

    Example:
        >>> forecast_failures(FailureData([2, 1, 4, 3, 9, 6]), horizon=0)
        Forecast(low=0, median=0, high=0)
    """

    low: int
    median: int
    high: int


def forecast_failures(data: FailureData, horizon: float, level: float = 0.9) -> Forecast:
    """Forecast the coming failures, as the Growth page does. It needs no model, and no growth.

    Args:
        data: the failures so far, as `FailureData`.
        horizon: how far to look past the end of the data, in their unit of time.
        level: the probability with which the range holds.

    Example:
        >>> forecast = forecast_failures(FailureData.from_counts([14, 11, 9, 9, 5, 4]), horizon=4)
        >>> forecast.low < forecast.median < forecast.high
        True
    """
    horizon, level = as_between(horizon, "horizon", 0, LARGEST), as_between(level, "level", 0.01, 0.999)
    return Forecast(*map(int, Predictive(data, draws_for(level)).coming([horizon], level)[0]))


def quick_record(data: FailureData, level: float) -> list[bool]:
    """Whether the forecast held for each of the last three fifths of the data, from what came before."""
    ends, seen = data.ends, np.cumsum(data.counts)
    rows = np.unique(np.searchsorted(ends, np.array([*_CUTS, 1]) * data.duration * (1 - 1e-12))).tolist()
    held = []
    for cut, end in pairwise(rows):
        if seen[cut] >= _FEWEST and cut >= 2:
            known = data.first(cut + 1)
            low, _, high = Predictive(known, _QUICK_DRAWS).coming([ends[end] - ends[cut]], level)[0]
            held.append(bool(low <= seen[end] - seen[cut] <= high))
    return held
