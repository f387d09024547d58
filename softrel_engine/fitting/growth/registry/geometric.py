"""Moranda's model: each fix multiplies the rate by the same ratio, and the faults never run out."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import TOO_STEEP, MarkovShape, Parameters, at_end, at_start, rate
from softrel_engine.models import rate_laws


class Model(MarkovShape):
    title, formula = "Geometric", r"D\,k^{i-1}"
    axes = (rate("fall", 300),)  # of the log rate, over the data
    ends = (
        at_start("fall", "failures do not thin out, so the ratio is held at 1, a constant rate"),
        at_end("fall", TOO_STEEP, initial_rate=inf, ratio=0),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        return {"log_ratio": -np.expm1(point[0]) / seen}

    def log_rates(self, found: Floats, log_ratio: Floats) -> Floats:
        return rate_laws.geometric(found, log_ratio)

    def log_parameters(self, log_scale: Floats, log_unit: float, log_ratio: Floats) -> Parameters:
        return {"initial_rate": log_scale - log_unit, "ratio": log_ratio}
