"""Goel and Okumoto's model: each fault is found after an exponential time."""

from math import exp, inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    NO_GROWTH,
    TOO_STEEP,
    Parameters,
    PoissonShape,
    at_end,
    at_start,
    rate,
)


class Model(PoissonShape):
    title, formula = "Goel-Okumoto", r"a\,(1-e^{-bt})"
    fault_parameter = "a"
    axes = (rate("b", exp(25)),)
    ends = (at_start("b", NO_GROWTH, a=inf, b=0), at_end("b", TOO_STEEP, b=inf))

    def log_intensity(self, times: Floats, b: Floats) -> Floats:
        return np.log(b) - b * times

    def log_mass(self, starts: Floats, lengths: Floats, b: Floats) -> Floats:
        return np.log(-np.expm1(-b * lengths)) - b * starts

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - log_unit}
