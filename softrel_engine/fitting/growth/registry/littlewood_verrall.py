"""Littlewood and Verrall's model, in which a fix makes a lower rate likely, but not certain."""

from math import exp, inf

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.shapes import Parameters, ParetoShape, at_end, at_start, fraction, rate

_EXPONENTIAL = (
    "the gaps scatter no more than exponential ones, so the fit improves without end as alpha grows"
)
_SCATTERED = "the gaps scatter more widely than any that are searched, as when many are 0"


class Model(ParetoShape):
    title, formula, since = "Littlewood-Verrall", r"\beta_0+\beta_1\,i", 2
    power = 1
    axes = (rate("scatter", exp(12)), fraction("growth"))
    ends = (
        at_start("scatter", _EXPONENTIAL, alpha=inf, beta0=inf, beta1=inf),
        at_end("scatter", _SCATTERED, alpha=0, beta0=0, beta1=0),
        at_start("growth", "failures do not thin out, so beta1 is held at 0"),
        at_end("growth", "the gaps grow at least as fast as this form allows, so beta0 is held at 0"),
    )

    def at(self, point: Floats, seen: int) -> Parameters:
        """`growth` is log(last ψ / first ψ), as a share of the most that it can be."""
        scatter, growth = super().at(point, seen).values()
        most = self.power * np.log(seen)
        size = np.exp(growth * most / 2) / (seen * scatter * np.expm1(most))
        return {
            "beta0": size * np.expm1((1 - growth) * most),
            "beta1": size * np.abs(np.expm1(-growth * most)),
        }

    def psi(self, numbers: Floats, beta0: Floats, beta1: Floats) -> Floats:
        return beta0 + beta1 * numbers**self.power

    def log_parameters(self, log_scale: Floats, log_unit: float, beta0: Floats, beta1: Floats) -> Parameters:
        return {"alpha": log_scale, "beta0": np.log(beta0) + log_unit, "beta1": np.log(beta1) + log_unit}
