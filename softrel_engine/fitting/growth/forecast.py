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
    """The failures in the horizon lie from `low` to `high`, both included, with the stated probability."""

    low: int
    median: int
    high: int


def forecast_failures(data: FailureData, horizon: float, level: float = 0.9) -> Forecast:
    """Forecast the failures in the `horizon` after the data, with or without growth."""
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
