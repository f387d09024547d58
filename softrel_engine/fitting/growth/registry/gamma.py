"""Each fault is found after a gamma time of rate b and shape c. P is the incomplete gamma ratio."""

from math import exp, inf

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
    title, formula, since = "Gamma", r"a\,P(c,\,bt)", 2
    axes = (rate("b", exp(12)), exponent("c"))
    ends = (
        at_end("c", TOO_STEEP, b=inf, c=inf),
        at_start("b", STILL_RISING, a=inf, b=0),
        at_end("b", TOO_STEEP, b=inf),
        at_start("c", TOO_STEEP, c=0),
    )

    def log_intensity(self, times: Floats, b: Floats, c: Floats) -> Floats:
        return c * np.log(b) - scipy.special.gammaln(c) + (c - 1) * np.log(times) - b * times

    def log_odds(self, times: Floats, b: Floats, c: Floats) -> Floats:
        x, c = np.broadcast_arrays(b * times, c)
        early, tails = x < c + 3, np.empty(x.shape)
        tails[early] = scipy.special.gammainc(c[early], x[early])
        tails[~early] = scipy.special.gammaincc(c[~early], x[~early])
        logs = np.asarray(np.log(tails) - np.log1p(-tails))
        if (far := tails < 1e-290).any():  # the first terms of each tail's series
            x, c = x[far], c[far]
            spread = np.where(early[far], c - c * x / (c + 1), x - c + 1)
            logs[far] = c * np.log(x) - x - scipy.special.gammaln(c) - np.log(spread)
        return np.where(early, logs, -logs)

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats, c: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - log_unit, "c": np.log(c)}
