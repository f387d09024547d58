"""Gokhale and Trivedi's model: each fault is found after a log-logistic time."""

from math import exp, inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    STILL_RISING,
    TOO_STEEP,
    DistributionShape,
    Parameters,
    at_end,
    at_start,
    exponent,
    log1p_exp,
    rate,
)


class Model(DistributionShape):
    title, formula, since = "Log-logistic", r"a/[1+(\mathrm{median}/t)^c]", 2
    axes = (rate("odds", exp(60)), exponent("c"))  # the odds that a fault is found within the data
    ends = (
        at_end("c", TOO_STEEP, c=inf),
        at_start("odds", STILL_RISING, a=inf, median=inf),
        at_end("odds", TOO_STEEP, c=inf),
        at_start("c", TOO_STEEP, median=0, c=0),
    )

    def log_intensity(self, times: Floats, odds: Floats, c: Floats) -> Floats:
        logs = self.log_odds(times, odds, c)
        return np.log(c) - np.log(times) + logs - 2 * log1p_exp(logs)

    def log_odds(self, times: Floats, odds: Floats, c: Floats) -> Floats:
        return np.log(odds) + c * np.log(times)

    def log_parameters(self, log_scale: Floats, log_unit: float, odds: Floats, c: Floats) -> Parameters:
        return {"a": log_scale, "median": log_unit - np.log(odds) / c, "c": np.log(c)}
