"""Ohba's model: a logistic curve, for faults that hide behind others."""

from math import inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import (
    NO_GROWTH,
    STILL_RISING,
    TOO_STEEP,
    Parameters,
    PoissonShape,
    at_end,
    at_start,
    fraction,
    rate,
)


class Model(PoissonShape):
    title, formula = "Inflection S-shaped", r"a\,(1-e^{-bt})/(1+c\,e^{-bt})"
    fault_parameter = "a"
    axes = (rate("b", 600), fraction("c"))
    ends = (
        at_start("b", NO_GROWTH, a=inf, b=0, c=inf),
        at_end("c", STILL_RISING, a=inf, c=inf),
        at_end("b", TOO_STEEP, b=inf, c=inf),
        at_start("c", "the data show no slow start, so c is held at 0, which is the Goel-Okumoto model"),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        """At the end of the second axis the inflection lies far beyond the data, whatever b is."""
        b, share = super().at(point, seen).values()
        return {"b": b, "c": np.expm1(np.expm1(share * np.log1p(b + 20)))}

    def log_intensity(self, times: Floats, b: Floats, c: Floats) -> Floats:
        return np.log(b) + np.log1p(c) - b * times - 2 * np.log1p(c * np.exp(-b * times))

    def log_mass(self, starts: Floats, lengths: Floats, b: Floats, c: Floats) -> Floats:
        before, after = (np.log1p(c * np.exp(-b * time)) for time in (starts, starts + lengths))
        return np.log1p(c) + np.log(-np.expm1(-b * lengths)) - b * starts - before - after

    def log_parameters(self, log_scale: Floats, log_unit: float, b: Floats, c: Floats) -> Parameters:
        return {"a": log_scale, "b": np.log(b) - log_unit, "c": np.log(c)}
