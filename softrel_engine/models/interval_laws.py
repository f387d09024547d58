"""The mean, coefficient of variation and skewness of an interval that is given in some other way."""

import math
from typing import NamedTuple

from softrel_engine.errors import InputError


class IntervalLaw(NamedTuple):
    mean: float
    cv: float
    skewness: float | None = None


def from_moments(first: float, second: float, third: float | None = None) -> IntervalLaw:
    """From moments about zero."""
    ratio = second / first**2
    if ratio <= 1:
        raise InputError(
            f"The second moment must be more than the square of the first, {first**2:g}. Raise it."
        )
    cv = math.sqrt(ratio - 1)
    if third is None:
        return IntervalLaw(first, cv)
    if third * first <= second**2:
        raise InputError(
            f"No positive interval has a third moment of {second**2 / first:g} or less. Raise it."
        )
    return IntervalLaw(first, cv, (third / first**3 - 3 * ratio + 2) / cv**3)


def weibull(shape: float, scale: float) -> IntervalLaw:
    law = from_moments(*(math.gamma(1 + order / shape) for order in (1, 2, 3)))
    return law._replace(mean=law.mean * scale)


def gamma(shape: float, scale: float) -> IntervalLaw:
    return IntervalLaw(shape * scale, shape**-0.5, 2 * shape**-0.5)


def lognormal(sigma: float, median: float) -> IntervalLaw:
    cv = math.sqrt(math.expm1(sigma**2))
    return IntervalLaw(median * math.exp(sigma**2 / 2), cv, cv * (3 + cv**2))
