"""Jelinski and Moranda's model: every fault left adds the same rate."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    ALL_FOUND,
    FAULTS,
    NO_GROWTH,
    MarkovShape,
    Parameters,
    at_end,
    at_start,
)
from softrel_engine.models import rate_laws


class Model(MarkovShape):
    title, formula = "Jelinski-Moranda", r"\phi\,(N-i+1)"
    fault_parameter, is_linear = "faults", True
    axes = (FAULTS,)
    ends = (at_start("faults", NO_GROWTH, faults=inf, phi=0), at_end("faults", ALL_FOUND))

    def log_rates(self, found: Floats, faults: Floats) -> Floats:
        return rate_laws.power(found, faults)

    def log_parameters(self, log_scale: Floats, log_unit: float, faults: Floats) -> Parameters:
        return {"faults": np.log(faults), "phi": log_scale - rate_laws.power_first(faults) - log_unit}
