"""The debugging model's inputs, estimated from the history of a defect tracker."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.fit import GrowthFit, fit_growth
from softrel_engine.fitting.growth.trend import SIGNIFICANT, laplace_course, local_cv

_FINITE_MODELS = ("goel-okumoto", "delayed-s-shaped", "inflection-s-shaped", "weibull")
_RIVAL_AIC = 4
_RECENT = 0.25


@dataclass(frozen=True, eq=False)
class DefectHistory:
    detections: FailureData
    detected: int
    corrected: int
    busy_time: float
    """How long at least one defect was open."""

    @property
    def backlog(self) -> int:
        return self.detected - self.corrected


@dataclass(frozen=True)
class Calibration:
    detection_rate: float  # today's
    cv: float
    fix_rate: float | None  # of the whole team; None if nothing was ever fixed
    laplace: float
    model: str | None  # None if the data show no growth, and then the errors to come are unknown
    to_come: int = 0
    to_come_low: int = 0
    to_come_high: float = math.inf


def history_from_times(opened: Floats, closed: Floats, until: float = -math.inf) -> DefectHistory:
    """`closed` is NaN for open defects. The first opening starts the clock, and the last event stops it,
    unless the tracker was observed `until` later.
    """
    end = max(opened.max(), np.nanmax(closed, initial=until))
    times = np.sort(opened)
    order = np.argsort(opened)
    covered = np.maximum.accumulate(np.nan_to_num(closed, nan=end)[order])
    idle = np.maximum(np.append(times[1:], end) - covered, 0).sum()
    detections = FailureData(np.diff(times), end - times[-1])
    return DefectHistory(
        detections, len(opened), int(np.isfinite(closed).sum()), float(end - times[0] - idle)
    )


def history_from_counts(detected: Floats, corrected: Floats, lengths: Floats) -> DefectHistory:
    """A period counts as busy if a defect was open in any part of it."""
    busy = np.cumsum(detected) - np.cumsum(corrected) + corrected > 0
    detections = FailureData.from_counts(detected, lengths)
    return DefectHistory(detections, int(detected.sum()), int(corrected.sum()), float(lengths[busy].sum()))


def calibrate(history: DefectHistory, level: float = 0.9) -> Calibration:
    data = history.detections
    fix_rate = history.corrected / history.busy_time if history.corrected and history.busy_time > 0 else None
    laplace, cv = float(laplace_course(data)[-1]), local_cv(data)
    fits: list[GrowthFit] = []
    for model in _FINITE_MODELS if laplace < -SIGNIFICANT * max(cv, 1) else ():
        with suppress(InputError):
            fits.append(fit_growth(data, model))
    if not fits:
        return Calibration(_recent_rate(data), cv, fix_rate, laplace, None)
    best = min(fits, key=lambda fit: fit.aic)
    # The interval spans every model that fits about as well, since their tails differ most.
    ends = np.array([fit.faults_left_interval(level) for fit in fits if fit.aic < best.aic + _RIVAL_AIC])
    low, high = round(ends[:, 0].min()), float(ends[:, 1].max().round())
    rate = best.failure_rate()
    # A curve that has died out says nothing of how fast a last error would come.
    rate = max(rate, 1 / data.duration)
    return Calibration(rate, cv, fix_rate, laplace, best.title, round(best.faults_left()), low, high)


def _recent_rate(data: FailureData) -> float:
    recent = data.ends > (1 - _RECENT) * data.duration
    return max(int(data.counts[recent].sum()), 1) / float(data.lengths[recent].sum())
