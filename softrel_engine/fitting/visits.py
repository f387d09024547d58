"""The doubt about a failure rate that rests on errors counted in some time."""

import numpy as np

from softrel_engine.arrays import Floats


def rate_interval(errors: Floats, observed: Floats, level: float) -> tuple[Floats, Floats]:
    """Garwood's exact interval of a Poisson rate."""
    from scipy import special  # slow to import, and needed only with counted errors

    tail = (1 - level) / 2
    low = np.where(errors > 0, special.gammaincinv(np.maximum(errors, 1), tail), 0)
    return low / observed, special.gammaincinv(errors + 1, 1 - tail) / observed
