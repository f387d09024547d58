"""Musa and Okumoto's logarithmic model, whose faults never run out."""

from math import exp, inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import TOO_STEEP, Parameters, PoissonShape, at_end, at_start, rate

_STRAIGHT = "failures do not thin out over these data, so the best curve is a straight line"


class Model(PoissonShape):
    title, formula = "Musa-Okumoto", r"a \log(1+bt)"
    axes = (rate("b", exp(60)),)
    ends = (at_start("b", _STRAIGHT, a=inf, b=0), at_end("b", TOO_STEEP, a=0, b=inf))

    def log_intensity(self, times: Floats, b: Floats) -> Floats:
        return np.log(b) - np.log1p(b * times)

    def log_mass(self, starts: Floats, lengths: Floats, b: Floats) -> Floats:
        return np.log(np.log1p(b * lengths / (1 + b * starts)))

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - log_unit}
