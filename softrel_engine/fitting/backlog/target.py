"""When a backlog is down to a target, how surely, and what would get it there in time."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.backlog.futures import Futures
from softrel_engine.fitting.backlog.history import History

FASTEST = 10
_YEAR = 364  # the furthest that the forecast has been backtested
_NEAR, _FAR = 8, 14
_PACE_WEEKS = (4, 8, 13, 26)
_ENOUGH_EVENTS = 20
_BUSY_STEPS = 182
_SPEEDS = np.concatenate([np.arange(20, 40) / 20, np.arange(20, 40) / 10, np.arange(8, 2 * FASTEST + 1) / 2])


@dataclass(frozen=True)
class Pace:
    """What came and went in the last `days`: four weeks, or longer where little happens."""

    arrived: float
    closed: float
    days: float
    busy_days: float  # on which any bug was open

    @property
    def shrinks(self) -> bool:
        return self.closed > self.arrived + 1e-9


def recent_pace(history: History, today: float) -> Pace:
    for weeks in _PACE_WEEKS:
        ends = np.array([max(history.known_at(today - 7 * weeks), history.start), today])
        arrived, closed = (float(np.ptp(each(ends))) for each in (history.arrived_by, history.closed_by))
        if arrived + closed >= _ENOUGH_EVENTS:
            break
    days = np.linspace(ends[0], today, _BUSY_STEPS + 1)
    is_busy = history.arrived_by(days[1:]) > history.closed_by(days[:-1])
    return Pace(arrived, closed, float(np.ptp(ends)), float(np.ptp(ends) * is_busy.mean()))


def reach(history: History, today: float) -> int:
    """How many days ahead a date may lie: no more than the history is long."""
    return int(min(today - history.start, _YEAR))


class Approach:
    """The chance of having at most `target` bugs open, day by day."""

    def __init__(self, futures: Futures, target: int, deadline: float) -> None:
        self._futures, self._target, self._deadline = futures, target, deadline
        self._open: dict[float, Floats] = {0: np.full(1, float(futures.open_now))}

    def open_after(self, days: float) -> Floats:
        if days not in self._open:
            self._open[days] = self._futures.after(days).open
        return self._open[days]

    def chance(self, days: float) -> float:
        return float((self.open_after(days) <= self._target).mean())

    def grid(self, reach: float) -> list[float]:
        """Days from today to `reach` or a later deadline. They lie closest up to the deadline."""
        near = self._deadline * np.linspace(0, 1, _NEAR + 1) ** 1.5
        far = np.geomspace(self._deadline + 1, max(reach, self._deadline) + 1, _FAR + 1) - 1
        return sorted({*np.floor(np.append(near, far + 1e-6)).tolist(), self._deadline})

    def likely_from(self, level: float, most_days: int) -> float | None:
        """The day from which the chance is at least `level`: on to the deadline, or else first after it."""
        days = self.grid(most_days)
        place = days.index(self._deadline)
        if self.chance(self._deadline) >= level:
            while place and self.chance(days[place - 1]) >= level:
                place -= 1
        else:
            place = next(
                (later for later in range(place, len(days)) if self.chance(days[later]) >= level), -1
            )
        if place <= 0:
            return None if place else 0
        between = [*range(math.floor(days[place - 1]) + 1, math.ceil(days[place])), days[place]]
        found = between[bisect_left(between, level, hi=len(between) - 1, key=self.chance)]
        return found if found <= most_days else None

    def speed_needed(self, level: float) -> float | None:
        """The least factor on all closing rates that gives the deadline this chance."""
        place = bisect_left(_SPEEDS.tolist(), level, key=lambda speed: self._what_if(speed, 0))
        return float(_SPEEDS[place]) if place < len(_SPEEDS) else None

    def deferrals_needed(self, level: float) -> int | None:
        """How many of the oldest bugs would have to go to a later release."""
        counts = range(self._futures.open_now + 1)
        place = bisect_left(counts, level, key=lambda count: self._what_if(1, count))
        return place if place < len(counts) else None

    def _what_if(self, speed: float, deferred: int) -> float:
        counts = self._futures.after(self._deadline, speed=speed, deferred=deferred)
        return float((counts.open <= self._target).mean())
