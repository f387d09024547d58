"""Crow's power law, the model behind the Duane plot. Reliability grows if β is below 1."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    TOO_STEEP,
    Parameters,
    PoissonShape,
    at_end,
    at_start,
    exponent,
)


class Model(PoissonShape):
    title, formula, since = "Crow-AMSAA", r"\lambda\,t^\beta", 2
    starts_finite = False
    axes = (exponent("beta", 5),)
    ends = (at_start("beta", TOO_STEEP, beta=0), at_end("beta", TOO_STEEP, beta=inf))

    def log_intensity(self, times: Floats, beta: Floats) -> Floats:
        return np.log(beta) + (beta - 1) * np.log(times)

    def log_mass(self, starts: Floats, lengths: Floats, beta: Floats) -> Floats:
        ends = starts + lengths
        return beta * np.log(ends) + np.log(-np.expm1(beta * np.log1p(-lengths / np.maximum(ends, 1e-300))))

    def log_parameters(self, log_scale: Floats, log_unit: float, beta: Floats) -> Parameters:
        return {"lambda": log_scale - beta * log_unit, "beta": np.log(beta)}
