"""The matrices A and D of section 4 of the paper: jumps without and with a failure."""

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats, Indices
from softrel_engine.markov.rates import CountingProcess, Rates
from softrel_engine.models.architecture.system import System


def failure_process(system: System) -> CountingProcess:
    """The process over all states, started by the user profile."""
    flow, owners = system.flow, system.owners
    states, first, last = np.arange(len(owners)), system.first_states, system.last_states
    leaving, entering = last[flow.sources], first[flow.targets]
    completed = system.last_stage_transfer_rates * (1 - system.primary_on_transfer)

    inner = np.setdiff1d(states, last)
    ends = np.zeros(len(states))
    ends[last] = flow.end_rates * system.stages
    silent = _rates(
        [
            (leaving, entering, completed * (1 - system.secondary_on_transfer)),
            (inner, inner + 1, (flow.visit_rates * system.stages)[owners[inner]]),
            (last, first, flow.repeat_rates * system.stages),
        ],
        ends,
        system.on_entry(system.profile),
    )

    broken = system.last_stage_transfer_rates * system.primary_on_transfer
    breaks = system.state_primary_rates + np.bincount(leaving, broken, len(states))
    restarts = system.restart_rows[owners].tocoo()
    has_own_row = np.diff(system.restart_rows.indptr)[owners] > 0
    counted = _rates(
        [
            (leaving, entering, completed * system.secondary_on_transfer),
            (states, states, system.secondary_rates[owners]),
            (restarts.row, first[restarts.col], breaks[restarts.row] * restarts.data),
        ],
        np.where(has_own_row, 0, breaks),
        system.on_entry(system.restart_profile),
    )
    return CountingProcess(silent, counted, system.on_entry(system.profile))


def _rates(jumps: list[tuple[Indices, Indices, Floats]], to_profile: Floats, profile: Floats) -> Rates:
    sources, targets, rates = (np.concatenate(part) for part in zip(*jumps, strict=True))
    direct = sparse.coo_array((rates, (sources, targets)), shape=(len(profile), len(profile)))
    return Rates.of(direct, to_profile[:, None], profile[None])
