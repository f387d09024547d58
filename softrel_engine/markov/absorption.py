"""The mean time until a chain is left."""

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats
from softrel_engine.markov.elimination import Elimination
from softrel_engine.markov.rates import Rates
from softrel_engine.markov.structure import closed_classes, reachable
from softrel_engine.progress import Progress

_ELIMINATED_STATES = 1_500


def occupancy(rates: Rates, exits: Floats, start: Floats) -> Floats:
    """The expected time in each state of a chain without hubs that is sure to be left.

    A large chain is first tried by iteration, whose result counts only if all its probability leaves.
    """
    if rates.size > _ELIMINATED_STATES:
        from scipy.sparse import linalg

        leaving = np.maximum(rates.totals + exits, 1e-300)
        system = sparse.eye_array(rates.size) - (sparse.diags_array(1 / leaving) @ rates.direct).T.tocsr()
        with np.errstate(all="ignore"):
            visits, failed = linalg.bicgstab(system, start, start + 1 / rates.size, rtol=1e-12, maxiter=500)
        if not failed and abs((visits / leaving) @ exits - 1) < 1e-10:
            return np.maximum(visits, 0) / leaving
    return Elimination(rates, exits).occupancy(start)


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
