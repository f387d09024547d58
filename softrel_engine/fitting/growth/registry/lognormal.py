"""Each fault is found after a lognormal time."""

from math import inf

import numpy as np
import scipy

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    STILL_RISING,
    TOO_STEEP,
    DistributionShape,
    Parameters,
    at_end,
    at_start,
    exponent,
    rate,
)


class Model(DistributionShape):
    title, formula, since = "Lognormal", r"a\,\Phi(\log(t/\mathrm{median})/\sigma)", 2
    axes = (rate("median", 2_000), exponent("sigma"))
    ends = (
        at_end("sigma", TOO_STEEP, sigma=0),
        at_start("median", STILL_RISING, a=inf, median=inf, sigma=inf),
        at_end("median", TOO_STEEP, sigma=0),
        at_start("sigma", TOO_STEEP, median=0, sigma=inf),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        """As the median runs off, σ grows with it, so that the curve tends to a power of time."""
        levelling, power = super().at(point, seen).values()
        root = np.sqrt(levelling + 1e-3)
        sigma = (1 + root) / (power * root)
        return {"mu": (1 / root - root) * sigma, "sigma": sigma}

    def log_intensity(self, times: Floats, mu: Floats, sigma: Floats) -> Floats:
        logs = np.log(times)
        return -(((logs - mu) / sigma) ** 2) / 2 - logs - np.log(sigma * np.sqrt(2 * np.pi))

    def log_odds(self, times: Floats, mu: Floats, sigma: Floats) -> Floats:
        scores = (np.log(times) - mu) / sigma
        tails = scipy.special.log_ndtr(-np.abs(scores))
        return np.copysign(tails - np.log1p(-np.exp(tails)), scores)

    def log_parameters(self, log_scale: Floats, log_unit: float, mu: Floats, sigma: Floats) -> Parameters:
        return {"a": log_scale, "median": mu + log_unit, "sigma": np.log(sigma)}
