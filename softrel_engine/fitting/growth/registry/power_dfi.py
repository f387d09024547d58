"""The rate is a power of the faults left (Namdeo, Pathak and Tiwari)."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    ALL_FOUND,
    FAULTS,
    LIKE_GEOMETRIC,
    TOO_STEEP,
    MarkovShape,
    Parameters,
    at_end,
    at_start,
    rate,
)
from softrel_engine.models import rate_laws

_CONSTANT = "a constant failure rate fits best, which leaves the number of faults open"


class Model(MarkovShape):
    title, formula = "Power DFI", r"\phi\,(N-i+1)^\alpha"
    fault_parameter = "faults"
    axes = (FAULTS, rate("alpha", 300))
    ends = (
        at_start("alpha", _CONSTANT, faults=inf, alpha=0, phi=0),
        at_start("faults", LIKE_GEOMETRIC, faults=inf, alpha=inf, phi=0),
        at_end("alpha", TOO_STEEP, alpha=inf, phi=0),
        at_end("faults", ALL_FOUND),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        """The second axis gives α seen / faults, which stays finite in the geometric limit."""
        faults, fall = super().at(point, seen).values()
        return {"faults": faults, "alpha": fall * faults / seen}

    def log_rates(self, found: Floats, faults: Floats, alpha: Floats) -> Floats:
        return rate_laws.power(found, faults, alpha)

    def log_parameters(self, log_scale: Floats, log_unit: float, faults: Floats, alpha: Floats) -> Parameters:
        phi = log_scale - rate_laws.power_first(faults, alpha) - log_unit
        return {"faults": np.log(faults), "phi": phi, "alpha": np.log(alpha)}
