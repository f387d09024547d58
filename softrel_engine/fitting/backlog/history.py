"""A tracker's past, as dated issues or as counts per period, and where it stood on any day."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import get_args

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.backlog.closing import (
    DECAYS,
    USUAL,
    Closing,
    closing_by_age,
    closing_from,
    days_in_bands,
)
from softrel_engine.fitting.backlog.weeks import Weeks
from softrel_engine.units import TimeUnit, length_in

_MOST_PERIODS = 400


@dataclass(frozen=True, eq=False)
class Standing:
    """The open bugs, the oldest first, and how fast such bugs are closed."""

    ages: Floats
    counts: Floats  # of each age
    closing: Closing


class History(ABC):
    start: float
    end: float
    is_dated: bool = True
    """If so, times are days since 1970."""
    period: float = 7
    """In which arrivals and closings are best shown."""
    days_per_unit: float = 1
    """Of the unit in which the data came."""

    @abstractmethod
    def arrived_by(self, times: Floats) -> Floats: ...

    @abstractmethod
    def closed_by(self, times: Floats) -> Floats: ...

    @abstractmethod
    def standing(self, today: float) -> Standing:
        """From what was known before `today`, and nothing later."""

    def known_at(self, time: float) -> float:
        """The last moment up to `time` at which the open count is known."""
        return math.floor(time)

    def open_at(self, times: Floats) -> Floats:
        return self.arrived_by(times) - self.closed_by(times)

    def _bursts(self, today: float) -> float:
        return Weeks(self.closed_by, self.start, today).dispersion


class DatedHistory(History):
    def __init__(self, opened: Floats, closed: Floats, last: float) -> None:
        """`closed` is NaN for the bugs that are open. Only the day of an event counts, and not its time."""
        order = np.argsort(opened, kind="stable")
        self.opened, self.closed = np.floor([opened, np.where(np.isnan(closed), np.inf, closed)])[:, order]
        self.start, self.end, self._closings = (
            float(self.opened[0]),
            math.floor(last) + 1,
            np.sort(self.closed),
        )

    def arrived_by(self, times: Floats) -> Floats:
        return np.searchsorted(self.opened, times).astype(float)

    def closed_by(self, times: Floats) -> Floats:
        return np.searchsorted(self._closings, times).astype(float)

    def standing(self, today: float) -> Standing:
        known = slice(0, np.searchsorted(self.opened, today))
        opened, closed = self.opened[known], self.closed[known]
        ages = today - opened[closed >= today]
        return Standing(ages, np.ones(len(ages)), closing_by_age(opened, closed, today, self._bursts(today)))


class CountedHistory(History):
    """Counts have no ages. Each period's closings are shared among the open bugs as they usually are."""

    def __init__(
        self, arrived: Floats, closed: Floats, lengths: Floats, unit: str | None, last: float | None = None
    ) -> None:
        """`last` is the day on which the last period ends, if it is known."""
        self.periods = lengths, arrived, closed
        usual = float(np.median(lengths[lengths > 0]))
        days = length_in(unit, "day") if unit and unit in get_args(TimeUnit) else 0
        # The method's constants are in calendar days. On any other clock, a period stands for a week.
        self.is_dated = last is not None and 1 <= usual * days <= 400
        self.days_per_unit = days if self.is_dated or 1 <= usual * days <= 100 else 7 / usual
        self.period = usual * self.days_per_unit
        lengths = lengths * self.days_per_unit
        self.edges, self._arrived, self._closed = (
            np.append(0, np.cumsum(each, dtype=float)) for each in (lengths, arrived, closed)
        )
        self.edges += last + 1 - self.edges[-1] if last is not None and self.is_dated else 0
        self.start, self.end = float(self.edges[0]), float(self.edges[-1])

    def arrived_by(self, times: Floats) -> Floats:
        return np.interp(times, self.edges, self._arrived)

    def closed_by(self, times: Floats) -> Floats:
        return np.interp(times, self.edges, self._closed)

    def known_at(self, time: float) -> float:
        return float(self.edges[max(int(np.searchsorted(self.edges, time + 1e-9, side="right")) - 1, 0)])

    def standing(self, today: float) -> Standing:
        edges = np.append(self.edges[self.edges < today - 1e-9], today)
        edges = np.unique(np.append(edges[:: -math.ceil(len(edges) / _MOST_PERIODS)], self.start))
        born, closings = (edges[:-1] + edges[1:]) / 2, np.diff(self.closed_by(edges))
        left, at_risk = np.diff(self.arrived_by(edges)), np.zeros(len(born))
        for period, closed in enumerate(closings):
            cohorts = slice(0, period + 1)
            ages = (np.maximum(edge - born[cohorts], 0) for edge in edges[period : period + 2])
            risks = days_in_bands(*ages) @ USUAL
            level = _level(left[cohorts], risks, closed)
            gone = left[cohorts] * -np.expm1(-level * risks)
            at_risk[period] = gone.sum() / level if level else left[cohorts] @ risks
            left[cohorts] -= gone
        weights = np.exp(DECAYS * (born - today))
        common = closing_from(
            weights @ closings[:, None], weights @ at_risk[:, None], np.ones(1), self._bursts(today)
        )
        total = float(self.open_at(np.array(today)))
        counts = np.diff(np.round(np.append(0, left.cumsum()) * total / max(left.sum(), 1e-300)))
        rates = Closing(common.closings, common.rates * USUAL)
        return Standing((today - born)[counts > 0], counts[counts > 0], rates)


def _level(counts: Floats, risks: Floats, closed: float) -> float:
    """The factor on `risks` at which this many are closed. Newton's method rises to it from below."""
    closed, level = min(closed, counts.sum() - 0.3), 0.0
    for _ in range(30 if closed > 0 else 0):
        left = counts * np.exp(-level * risks)
        missing = closed - (counts.sum() - left.sum())
        if missing < 1e-4 * closed:
            break
        level += missing / (left @ risks)
    return level
