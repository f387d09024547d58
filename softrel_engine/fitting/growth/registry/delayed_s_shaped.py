"""Yamada, Ohba and Osaki's model: a fault is found after two exponential stages."""

from math import exp, inf

import numpy as np
import scipy

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    STILL_RISING,
    TOO_STEEP,
    Parameters,
    PoissonShape,
    at_end,
    at_start,
    rate,
)


class Model(PoissonShape):
    title, formula = "Delayed S-shaped", r"a\,[1-(1+bt)\,e^{-bt}]"
    fault_parameter, starts_finite = "a", False
    axes = (rate("b", exp(25)),)
    ends = (at_start("b", STILL_RISING, a=inf, b=0), at_end("b", TOO_STEEP, b=inf))

    def log_intensity(self, times: Floats, b: Floats) -> Floats:
        return 2 * np.log(b) + np.log(times) - b * times

    def log_mass(self, starts: Floats, lengths: Floats, b: Floats) -> Floats:
        return (
            np.log(scipy.special.gammainc(2, b * lengths) - b * starts * np.expm1(-b * lengths)) - b * starts
        )

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - log_unit}
