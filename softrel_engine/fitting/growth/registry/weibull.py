"""Goel's generalized model: each fault is found after a Weibull time."""

from math import exp, inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    STILL_RISING,
    TOO_STEEP,
    Parameters,
    PoissonShape,
    at_end,
    at_start,
    exponent,
    rate,
)


class Model(PoissonShape):
    title, formula = "Weibull", r"a\,(1-e^{-bt^c})"
    fault_parameter, starts_finite = "a", False
    axes = (rate("b", exp(40)), exponent("c"))
    ends = (
        at_end("c", TOO_STEEP, b=0, c=inf),
        at_start("b", STILL_RISING, a=inf, b=0),
        at_end("b", TOO_STEEP, b=inf, c=inf),
        at_start("c", TOO_STEEP, a=inf, c=0),
    )

    def log_intensity(self, times: Floats, b: Floats, c: Floats) -> Floats:
        logs = np.log(times)
        return np.log(b * c) + (c - 1) * logs - b * np.exp(c * logs)

    def log_mass(self, starts: Floats, lengths: Floats, b: Floats, c: Floats) -> Floats:
        ends = starts + lengths
        spanned = -(ends**c) * np.expm1(c * np.log1p(-lengths / np.maximum(ends, 1e-300)))
        return np.log(-np.expm1(-b * spanned)) - b * starts**c

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats, c: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - c * log_unit, "c": np.log(c)}
