"""The rate laws of the Markov growth models, for exploring and for fitting alike.

A law is the logarithm of the failure rate after `found` failures, over the first rate. In that form it
keeps its digits however many faults there are. `*_first` is the logarithm of the first rate over φ.
"""

import numpy as np

from softrel_engine.arrays import Floats

Values = Floats | float


def power(found: Floats, faults: Values, alpha: Values = 1.0) -> Floats:
    """φ (N - found)^α. With α = 1 it is the law of Jelinski and Moranda."""
    return -alpha * np.log1p(found / np.maximum(faults - found, 0))


def power_first(faults: Values, alpha: Values = 1.0) -> Values:
    return alpha * np.log(faults)


def exponential(found: Floats, faults: Values, beta: Values) -> Floats:
    """φ (exp(β (N - found)) - 1)"""
    return np.log(np.expm1(-beta * np.maximum(faults - found, 0)) / np.expm1(-beta * faults)) - beta * found


def exponential_first(faults: Values, beta: Values) -> Values:
    return beta * faults + np.log(-np.expm1(-beta * faults))


def geometric(found: Floats, log_ratio: Values) -> Floats:
    """D k^found"""
    return log_ratio * found
