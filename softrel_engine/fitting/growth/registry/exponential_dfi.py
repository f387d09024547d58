"""The rate is exponential in the faults left (Namdeo, Pathak and Tiwari)."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    ALL_FOUND,
    FAULTS,
    LIKE_GEOMETRIC,
    NO_GROWTH,
    TOO_STEEP,
    Edge,
    MarkovShape,
    Parameters,
    at_end,
    at_start,
    rate,
)
from softrel_engine.models import rate_laws

_LINEAR = "the fit improves without end as beta falls to 0, which is the Jelinski-Moranda model"


class Model(MarkovShape):
    title, formula = "Exponential DFI", r"\phi\,(e^{\beta (N-i+1)}-1)"
    fault_parameter = "faults"
    axes = (FAULTS, rate("beta", 300))
    ends = (
        at_start("faults", LIKE_GEOMETRIC, faults=inf, phi=0),
        at_start("beta", _LINEAR, beta=0, phi=inf),
        at_end("beta", TOO_STEEP, beta=inf, phi=0),
        at_end("faults", ALL_FOUND),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        """The first axis blends a geometric curve with the same curve lowered to end at the last failure."""
        faults, fall = super().at(point, seen).values()
        left = seen * np.log1p(-np.expm1(-fall) * (faults - seen) / seen) / fall
        return {"faults": seen + left, "beta": fall / seen}

    def edges_at(self, point: Floats) -> list[Edge]:
        if not point[:2].any():  # both limits at once leave a constant rate
            return [at_start("faults", NO_GROWTH, faults=inf, phi=0)]
        return super().edges_at(point)

    def log_rates(self, found: Floats, faults: Floats, beta: Floats) -> Floats:
        return rate_laws.exponential(found, faults, beta)

    def log_parameters(self, log_scale: Floats, log_unit: float, faults: Floats, beta: Floats) -> Parameters:
        phi = log_scale - rate_laws.exponential_first(faults, beta) - log_unit
        return {"faults": np.log(faults), "phi": phi, "beta": np.log(beta)}
