"""The mean time until a chain is left."""

import numpy as np

from softrel_engine.markov.elimination import Elimination
from softrel_engine.markov.rates import Floats, Rates
from softrel_engine.markov.structure import closed_classes, reachable
from softrel_engine.progress import Progress


def mean_absorption_time(
    rates: Rates, exits: Floats, start: Floats, progress: Progress | None = None
) -> float:
    """The mean of the phase-type distribution; infinite unless the chain is sure to be left."""
    states = reachable(rates, start)
    rates, exits = rates.within(states), exits[states]
    if not all(exits[closed].any() for closed in closed_classes(rates)):
        return np.inf
    # Only a time beyond the largest float can overflow, as nothing is subtracted.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        time = float(Elimination(rates, exits, progress=progress).occupancy(start[states]).sum())
    return time if np.isfinite(time) else np.inf
