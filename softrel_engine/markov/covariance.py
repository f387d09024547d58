"""The covariance of the counts in two windows of a stationary counting process."""

import numpy as np

from softrel_engine.markov.rates import CountingProcess, Floats
from softrel_engine.markov.transient import transient
from softrel_engine.progress import Progress, portion


def window_covariance(
    process: CountingProcess, first: float, second: float, gap: float, progress: Progress | None = None
) -> float:
    """pi D I(first) exp(Q gap) I(second) D 1 - rate^2 first second, where I(t) integrates exp(Qt).

    The process must start in its stationary distribution pi.
    """
    steady, jumps = process.start, process.jumps

    def centred(weights: Floats) -> Floats:
        # Taking the steady part out at every stage avoids subtracting rate^2 first second at the end.
        return weights - weights.sum() * steady

    excess = centred(process.counted.flow(steady))
    excess = centred(transient(jumps, excess, np.array([first]), portion(progress, 0, 0.4)).occupancy[0])
    excess = centred(transient(jumps, excess, np.array([gap]), portion(progress, 0.4, 0.6)).probabilities[0])
    excess = centred(transient(jumps, excess, np.array([second]), portion(progress, 0.6, 1)).occupancy[0])
    return float(excess @ process.counted.totals)
