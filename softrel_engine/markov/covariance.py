"""The covariance of the counts in two windows of a stationary counting process."""

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov.rates import CountingProcess
from softrel_engine.markov.transient import transient
from softrel_engine.progress import Progress, portion

_FORGOTTEN = 1e-14  # what is left of an excess, relatively, when it is no more than rounding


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

    def integrated(excess: Floats, length: float, report: Progress) -> Floats:
        # Rounding grows with the length, so the integral ends where the excess has died out.
        rungs = int(np.log2(np.clip(length * float(jumps.totals.max()), 1, 1e30)) / 2)
        solved = transient(jumps, excess, length / 4.0 ** np.arange(rungs, -1, -1), report)
        left = np.array([np.abs(centred(row)).sum() for row in solved.probabilities])
        ends = np.flatnonzero(left <= _FORGOTTEN * np.abs(excess).sum())
        return centred(solved.occupancy[ends[0] if len(ends) else -1])

    excess = integrated(centred(process.counted.flow(steady)), first, portion(progress, 0, 0.4))
    excess = centred(transient(jumps, excess, np.array([gap]), portion(progress, 0.4, 0.6)).probabilities[0])
    excess = integrated(excess, second, portion(progress, 0.6, 1))
    return float(excess @ process.counted.totals)
