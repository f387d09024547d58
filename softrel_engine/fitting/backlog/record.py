"""The same forecast at earlier dates of a history, against what then happened."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from softrel_engine.fitting.backlog.futures import Futures, Range, central_range
from softrel_engine.fitting.backlog.history import History

_MOST_TRIALS = 10
_FIRST_BUGS, _FIRST_DAYS = 10, 21  # of history, before a trial is worth making
_UNLUCKY = 0.1


@dataclass(frozen=True)
class Trial:
    made: float
    due: float
    open_then: int
    forecast: Range
    actual: int

    @property
    def held(self) -> bool:
        return self.forecast.low <= self.actual <= self.forecast.high


def earlier_trials(history: History, today: float, days: float, level: float) -> list[Trial]:
    """The oldest first. They look as far ahead as `days`, or a third of the history if that is less."""
    days = max(min(days, (today - history.start) // 3), 1)
    step, trials = max(days / 2, 7, min((today - history.start) / (2 * _MOST_TRIALS), days)), []
    for due in dict.fromkeys(history.known_at(today - step * count) for count in range(_MOST_TRIALS)):
        made = history.known_at(due - days)
        if made < history.start + _FIRST_DAYS or history.arrived_by(np.array(made)) < _FIRST_BUGS:
            break
        futures = Futures(history, made)
        forecast = central_range(futures.after(due - made).open, level)
        trials.append(
            Trial(made, due, futures.open_now, forecast, round(float(history.open_at(np.array(due)))))
        )
    return trials[::-1]


def did_badly(trials: list[Trial], level: float) -> bool:
    """Whether more missed than bad luck explains."""
    misses = sum(not trial.held for trial in trials)
    return misses > 0 and special.bdtrc(misses - 1, len(trials), 1 - level) <= _UNLUCKY + 1e-9
