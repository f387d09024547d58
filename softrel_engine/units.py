"""Units of time."""

from typing import Literal

TimeUnit = Literal["millisecond", "second", "minute", "hour", "day", "week", "month", "year"]
AnyUnit = Literal[TimeUnit, "time unit"]
"""For data whose clock is not stated, or is not the calendar's."""

_HOUR = 3_600_000
_MILLISECONDS = {
    "millisecond": 1,
    "second": 1_000,
    "minute": 60_000,
    "hour": _HOUR,
    "day": 24 * _HOUR,
    "week": 168 * _HOUR,
    "month": 730 * _HOUR,
    "year": 8_760 * _HOUR,
}


def length_in(unit: str, other: str) -> float:
    """How many of `other` make one `unit`."""
    return _MILLISECONDS[unit] / _MILLISECONDS[other]


def fitting_unit(time: float, unit: str) -> str:
    """The largest unit, up to days, of which this time is two or more."""
    fitting = (other for other in ("day", "hour", "minute", "second") if time * length_in(unit, other) >= 2)
    return next(fitting, "millisecond") if time else unit
