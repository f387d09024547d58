"""The five Poisson-process models, whose intensity depends on time. Each docstring gives its mean count."""

import math
from math import inf

import numpy as np
from scipy import special

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import NO_GROWTH, TOO_STEEP, Edge, Logs, PoissonShape, speed

_ENDLESS = (("a", inf), ("b", 0))
_STILL_RISING = "the data show no levelling off yet, so the best curve has infinitely many faults"
_STEEP = Edge(TOO_STEEP, (("b", inf),))


def _log_decayed(rate: Floats, lengths: Floats) -> Floats:
    """Of the integral of exp(-rate t) from 0 to each length."""
    return np.log(-np.expm1(-rate * lengths) / rate)


class GoelOkumotoShape(PoissonShape):
    """a (1 - exp(-bt))"""

    name, title, fault_parameter = "goel-okumoto", "Goel-Okumoto", "a"
    box = ((0.0, 25.0),)
    edges = {(0, 0): Edge(NO_GROWTH, _ENDLESS), (0, 1): _STEEP}  # noqa: RUF012

    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        return -speed(point[0]) * times

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        return _log_decayed(speed(point[0]), lengths) - speed(point[0]) * starts

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        rate = np.log(speed(point[0]))
        return {"a": log_scale - rate, "b": rate - math.log(duration)}


class DelayedShape(PoissonShape):
    """a (1 - (1 + bt) exp(-bt))"""

    name, title, fault_parameter = "delayed-s-shaped", "Delayed S-shaped", "a"
    box = ((0.0, 25.0),)
    edges = {(0, 0): Edge(_STILL_RISING, _ENDLESS), (0, 1): _STEEP}  # noqa: RUF012

    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        return np.log(times) - speed(point[0]) * times

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        rate = speed(point[0])
        within = special.gammainc(2, rate * lengths) / rate - starts * np.expm1(-rate * lengths)
        return np.log(within / rate) - rate * starts

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        rate = np.log(speed(point[0]))
        return {"a": log_scale - 2 * rate, "b": rate - math.log(duration)}


class InflectionShape(PoissonShape):
    """a (1 - exp(-bt)) / (1 + c exp(-bt))"""

    name, title, fault_parameter = "inflection-s-shaped", "Inflection S-shaped", "a"
    box = ((0.0, math.log1p(600)), (0.0, 1.0))
    edges = {  # noqa: RUF012
        (0, 0): Edge(NO_GROWTH, (*_ENDLESS, ("c", inf))),
        (1, 1): Edge(_STILL_RISING, (("a", inf), ("c", inf))),
        (0, 1): Edge(TOO_STEEP, (("b", inf), ("c", inf))),
        (1, 0): Edge("the data show no slow start, so c is held at 0, which is the Goel-Okumoto model"),
    }

    @staticmethod
    def _bend(point: Floats) -> Floats:
        """c. At the top of its range the inflection lies far beyond the data."""
        return np.expm1(np.expm1(point[1] * np.log1p(speed(point[0]) + 20)))

    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        exponents = -speed(point[0]) * times
        return exponents - 2 * np.log1p(self._bend(point) * np.exp(exponents))

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        rate, bend = speed(point[0]), self._bend(point)
        before, after = (np.log1p(bend * np.exp(-rate * time)) for time in (starts, starts + lengths))
        return _log_decayed(rate, lengths) - rate * starts - before - after

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        rate, bend = np.log(speed(point[0])), self._bend(point)
        return {"a": log_scale - rate - np.log1p(bend), "b": rate - math.log(duration), "c": np.log(bend)}


class WeibullShape(PoissonShape):
    """a (1 - exp(-b t^c))"""

    name, title, fault_parameter = "weibull", "Weibull", "a"
    box = ((0.0, 40.0), (-4.0, 4.0))
    edges = {  # noqa: RUF012
        (1, 1): Edge(TOO_STEEP, (("b", 0), ("c", inf))),
        (0, 0): Edge(_STILL_RISING, _ENDLESS),
        (0, 1): Edge(TOO_STEEP, (("b", inf), ("c", inf))),
        (1, 0): Edge(TOO_STEEP, (("a", inf), ("c", 0))),
    }

    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        power, logs = np.exp(point[1]), np.log(times)
        return point[1] + (power - 1) * logs - speed(point[0]) * np.exp(power * logs)

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        rate, power, ends = speed(point[0]), np.exp(point[1]), starts + lengths
        spanned = -(ends**power) * np.expm1(power * np.log1p(-lengths / np.maximum(ends, 1e-300)))
        return _log_decayed(rate, spanned) - rate * starts**power

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        rate = np.log(speed(point[0]))
        return {"a": log_scale - rate, "b": rate - np.exp(point[1]) * math.log(duration), "c": point[1]}


class MusaOkumotoShape(PoissonShape):
    """a log(1 + bt)"""

    name, title = "musa-okumoto", "Musa-Okumoto"
    box = ((0.0, 60.0),)
    edges = {  # noqa: RUF012
        (0, 0): Edge(
            "failures do not thin out over these data, so the best curve is a straight line", _ENDLESS
        ),
        (0, 1): Edge(TOO_STEEP, (("a", 0), ("b", inf))),
    }

    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        return -np.log1p(speed(point[0]) * times)

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        rate = speed(point[0])
        return np.log(np.log1p(rate * lengths / (1 + rate * starts)) / rate)

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        rate = np.log(speed(point[0]))
        return {"a": log_scale - rate, "b": rate - math.log(duration)}
