"""One interval for the coming failures, which does not rest on any one growth curve."""

from dataclasses import dataclass

from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.predictive import Predictive, draws_for
from softrel_engine.models.checks import LARGEST, as_between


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
