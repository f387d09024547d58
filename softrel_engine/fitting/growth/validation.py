"""How well models and forecasts would have predicted the analyst's own data."""

from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, NoEstimateError
from softrel_engine.fitting.growth import search
from softrel_engine.fitting.growth.curves import Curve
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.fit import curve_at, likelihood_of
from softrel_engine.fitting.growth.forecast import Forecast, forecast_failures
from softrel_engine.fitting.growth.registry import SHAPES
from softrel_engine.progress import Progress

REFITS = 20
HELD_OUT = 0.2
_FEWEST = 5


@dataclass(frozen=True, eq=False)
class Prequential:
    """The second half of the data, each row predicted from the rows before."""

    log_likelihood: float
    u: Floats  # sorted; uniform if the predictions are right

    @property
    def ks_distance(self) -> float:
        steps = np.arange(len(self.u) + 1) / len(self.u)
        return float(max((steps[1:] - self.u).max(), (self.u - steps[:-1]).max()))


@dataclass(frozen=True)
class Trial:
    start: float
    length: float
    forecast: Forecast
    observed: int

    @property
    def held(self) -> bool:
        return self.forecast.low <= self.observed <= self.forecast.high


def prequential(data: FailureData, model: str, progress: Progress) -> Prequential:
    """The model is refitted at up to REFITS points."""
    first = max(data.observations // 2, int(np.searchsorted(np.cumsum(data.counts), _FEWEST)) + 1, 3)
    if first >= data.observations:
        raise NoEstimateError(f"Predictions are tested only after the first {_FEWEST} failures. Add data.")
    cuts = np.unique(np.linspace(first, data.observations, REFITS + 1).round().astype(int)).tolist()
    scores = []
    for index, (start, stop) in enumerate(zip(cuts, cuts[1:], strict=False)):  # noqa: RUF007
        progress(index / len(cuts))
        scores.append(_best_curve(data.first(start), model).scores(data, slice(start, stop)))
    logs, u = np.concatenate(scores, axis=1)
    return Prequential(
        float(np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf).sum()), np.sort(np.clip(u, 0, 1))
    )


def hold_out_error(data: FailureData, model: str) -> float:
    """Fitted without the last fifth of the time, the root mean square error of the count over that fifth."""
    known = data.until((1 - HELD_OUT) * data.duration)
    later = data.ends > known.duration * (1 + 1e-12)
    times, counts = data.ends[later] - known.duration, np.cumsum(data.counts[later])
    chosen = np.unique(np.linspace(0, len(times) - 1, 100).astype(int))
    return float(np.sqrt(np.mean((_best_curve(known, model).coming(times[chosen]) - counts[chosen]) ** 2)))


def backtest(data: FailureData, horizon: float, level: float, progress: Progress) -> list[Trial]:
    """Forecasts from up to ten earlier points, for `horizon` but no more than a fifth of the data."""
    length = min(horizon, HELD_OUT * data.duration)
    trials: dict[float, Trial] = {}
    for index, cut in enumerate(np.linspace(0.3 * data.duration, data.duration - length, 10)):
        progress(index / 10)
        try:
            known = data.until(cut)
        except InputError:  # no interval has ended yet
            continue
        later = data.until(known.duration + length)
        if data.is_counts and later.observations == known.observations:
            later = data.first(known.observations + 1)
        if (span := later.duration - known.duration) > 0:
            forecast = forecast_failures(known, span, level)
            trials[known.duration] = Trial(known.duration, span, forecast, later.total - known.total)
    return list(trials.values())


def _best_curve(data: FailureData, model: str) -> Curve:
    """Where early data give no finite estimate, the model's limiting curve predicts in its place."""
    likelihood = likelihood_of(SHAPES[model], data)
    return curve_at(likelihood, search.maximum(likelihood))
