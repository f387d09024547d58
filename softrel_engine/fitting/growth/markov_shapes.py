"""The four Markov models, whose rate depends on the faults found so far."""

import math
from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import FLOOR, NO_GROWTH, TOO_STEEP, Edge, Logs, MarkovShape, speed

_ALL_FOUND = Edge("the fewest faults that the data allow, the number already seen, fit best")
_LIKE_GEOMETRIC = "the fit improves without end as the faults grow in number, which is the geometric model"
_STEEPEST = (0.0, math.log1p(300))


def _share_found(coordinate: Floats, seen: int) -> Floats:
    """Failures seen over faults. The coordinate resolves the last few faults as well as the first many."""
    ratio = np.expm1(coordinate * math.log1p(seen))  # seen / (faults left + 1)
    return np.where(coordinate < 1, np.maximum(seen * ratio / ((seen - 1) * ratio + seen), FLOOR), 1.0)


def _log_left(share: Floats, found: Floats) -> Floats:
    return np.log1p(-np.minimum(share * found, 1))


class JelinskiMorandaShape(MarkovShape):
    name, title, fault_parameter = "jelinski-moranda", "Jelinski-Moranda", "faults"
    box = ((0.0, 1.0),)
    edges = {(0, 0): Edge(NO_GROWTH, (("faults", inf), ("phi", 0))), (0, 1): _ALL_FOUND}  # noqa: RUF012

    def log_rates(self, point: Floats, found: Floats, seen: int) -> Floats:
        return _log_left(_share_found(point[0], seen), found)

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        faults = np.log(seen / _share_found(point[0], seen))
        return {"faults": faults, "phi": log_scale - faults - math.log(duration)}


class PowerShape(MarkovShape):
    """The second coordinate gives α seen / faults, which stays finite in the geometric limit."""

    name, title, fault_parameter = "power-dfi", "Power DFI", "faults"
    box = ((0.0, 1.0), _STEEPEST)
    edges = {  # noqa: RUF012
        (1, 0): Edge(
            "a constant failure rate fits best, which leaves the number of faults open",
            (("faults", inf), ("alpha", 0), ("phi", 0)),
        ),
        (0, 0): Edge(_LIKE_GEOMETRIC, (("faults", inf), ("alpha", inf), ("phi", 0))),
        (1, 1): Edge(TOO_STEEP, (("alpha", inf), ("phi", 0))),
        (0, 1): _ALL_FOUND,
    }

    def log_rates(self, point: Floats, found: Floats, seen: int) -> Floats:
        share = _share_found(point[0], seen)
        return speed(point[1]) / share * _log_left(share, found)

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        share = _share_found(point[0], seen)
        faults, alpha = np.log(seen / share), speed(point[1]) / share
        return {
            "faults": faults,
            "phi": log_scale - alpha * faults - math.log(duration),
            "alpha": np.log(alpha),
        }


class ExponentialShape(MarkovShape):
    """A blend of a geometric curve and the same curve lowered to end at 0; the first coordinate blends."""

    name, title, fault_parameter = "exponential-dfi", "Exponential DFI", "faults"
    box = ((0.0, 1.0), _STEEPEST)
    edges = {  # noqa: RUF012
        (0, 0): Edge(_LIKE_GEOMETRIC, (("faults", inf), ("phi", 0))),
        (1, 0): Edge(
            "the fit improves without end as beta falls to 0, which is the Jelinski-Moranda model",
            (("beta", 0), ("phi", inf)),
        ),
        (1, 1): Edge(TOO_STEEP, (("beta", inf), ("phi", 0))),
        (0, 1): _ALL_FOUND,
    }

    def log_rates(self, point: Floats, found: Floats, seen: int) -> Floats:
        blend, fall = _share_found(point[0], seen), speed(point[1])
        lowered = np.expm1(np.minimum(fall * (found - 1), 300)) / np.expm1(-fall)
        return np.log(np.maximum(1 - blend + blend * lowered, 0)) - fall * found

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        blend, fall = _share_found(point[0], seen), speed(point[1])
        left = np.log1p(-np.expm1(-fall) * (1 - blend) / blend)  # beta times the faults left
        return {
            "faults": np.log(seen * (1 + left / fall)),
            "phi": log_scale - np.log(np.expm1(fall + left)) - math.log(duration),
            "beta": np.log(fall / seen),
        }


class GeometricShape(MarkovShape):
    name, title = "geometric", "Geometric"
    box = (_STEEPEST,)
    edges = {  # noqa: RUF012
        (0, 0): Edge("failures do not thin out, so the ratio is held at 1, a constant rate"),
        (0, 1): Edge(TOO_STEEP, (("initial_rate", inf), ("ratio", 0))),
    }

    def log_rates(self, point: Floats, found: Floats, seen: int) -> Floats:
        return -np.expm1(point[0]) * found

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        return {"initial_rate": log_scale - math.log(duration), "ratio": -np.expm1(point[0]) / seen}
