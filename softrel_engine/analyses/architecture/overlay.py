"""Simulated runs to lay over the computed distribution."""

import numpy as np
from numpy.typing import NDArray

from softrel_engine.analyses.architecture.building import build_model
from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.result import Note
from softrel_engine.analyses.wording import counted, number
from softrel_engine.errors import InputError
from softrel_engine.models.architecture import ArchitectureModel
from softrel_engine.progress import Progress

_RUNS = 2_000
_FAITHFUL = 0.01  # total variation; below what this many runs can resolve


def simulated_shares(
    scenario: ArchitectureScenario,
    model: ArchitectureModel,
    time: float,
    distribution: NDArray[np.float64],
    progress: Progress,
) -> tuple[NDArray[np.float64] | None, Note]:
    """The share of runs with each count, and what to say about it."""
    reach = model.simulation_horizon(_RUNS)
    text = f"The points are {_RUNS:,} simulated runs, from a fixed seed."
    if time > reach:
        slowdown = 2 * time / reach
        slowed = _slowed(scenario, slowdown, time, distribution)
        if slowed is None:
            return None, Note(
                "This time holds too many events to simulate one by one. In the dashboard, under “More "
                "options”, show the distribution at "
                f"{counted(float(f'{0.9 * reach:.2g}'), scenario.time_unit)} or less.",
                "warning",
            )
        model = slowed
        text += (
            f" There are too many calls to simulate one by one, so each simulated visit stands for "
            f"{number(slowdown, 2)} real ones. That moves no probability by more than one percentage point."
        )
    counts = model.simulate([time], runs=_RUNS, seed=0, progress=progress)[:, 0]
    return np.bincount(counts, minlength=len(distribution))[: len(distribution)] / _RUNS, Note(text)


def _slowed(
    scenario: ArchitectureScenario, slowdown: float, time: float, distribution: NDArray[np.float64]
) -> ArchitectureModel | None:
    """The system with fewer, longer visits, if that leaves its count as it was."""
    try:
        slowed = build_model(scenario, slowdown)
        if time > slowed.simulation_horizon(_RUNS):
            return None
        other = slowed.count_distribution([time])[0]
    except InputError:  # a transfer's failure probability, scaled up, has passed 1
        return None
    shared = min(len(other), len(distribution))
    overlap = np.minimum(other[:shared], distribution[:shared]).sum()
    return slowed if 1 - overlap <= _FAITHFUL else None
