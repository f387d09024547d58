"""The time until a chain is left: the survival function and hazard of a phase-type distribution.

The solvers carry the logarithm of the survival probability and the state distribution *given*
survival. So 1 - survival keeps its digits when tiny, and the hazard is right when survival underflows.
"""

from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning, poisson
from softrel_engine.markov.rates import Rates
from softrel_engine.progress import Progress, portion

_LOG_TAIL = 230.0  # an exit that needs many more ticks than are expected still counts, down to 1e-100


@dataclass(frozen=True)
class Survival:
    """One value per time."""

    log_probability: Floats
    hazard: Floats


def survival(
    rates: Rates, exits: Floats, start: Floats, times: Floats, progress: Progress | None = None
) -> Survival:
    """Solve the chain that moves by `rates` and is left from each state at the rate in `exits`."""
    if not len(times) or not exits.any():
        return Survival(np.zeros(len(times)), np.zeros(len(times)))
    task = "the survival probability"
    planning.require_cells(len(times), rates.size, task)
    pace = planning.pace_for(rates.totals + exits, times)
    ticks = pace * times.max()
    # Over few ticks, only the sweep follows the long paths on which a tiny probability may depend.
    sweeps = ticks < 30 or planning.prefers_sweep(
        planning.sweep_seconds(rates, ticks, 1.5) + 3e-8 * ticks * len(times),
        planning.doubling_seconds(rates.size, ticks, len(times), 2),
        task,
    )
    return (_by_sweep if sweeps else _by_doubling)(rates, exits, start, times, pace, portion(progress, 0, 1))


def _by_sweep(
    rates: Rates, exits: Floats, start: Floats, times: Floats, pace: float, report: Progress
) -> Survival:
    step = rates.stepper(pace, 1 - (rates.totals + exits) / pace)
    hazards = np.empty(poisson.span(pace * times.max(), _LOG_TAIL)[1] + 1)
    state = start
    for tick in range(len(hazards)):
        hazards[tick] = state @ exits
        state = step(state)
        state /= state.sum()
        if tick % 128 == 0:
            report(tick / len(hazards))
            planning.flush(state)
    logs = np.concatenate([[0.0], np.cumsum(np.log1p(-hazards[:-1] / pace), dtype=np.longdouble)])
    result = Survival(np.empty(len(times)), np.empty(len(times)))
    for index, mean in enumerate(pace * times):
        # Survivors have had fewer ticks than usual, so the Poisson law's lower tail is kept whole.
        last = poisson.span(mean, _LOG_TAIL)[1]
        log_weights = poisson.log_probabilities(mean, 0, last)[None]
        log_probability, given = _condition(np.exp(log_weights), log_weights, logs[: last + 1].astype(float))
        result.log_probability[index], result.hazard[index] = (
            log_probability[0],
            given[0] @ hazards[: last + 1],
        )
    return result


def _by_doubling(
    rates: Rates, exits: Floats, start: Floats, times: Floats, pace: float, report: Progress
) -> Survival:
    ladder, size = planning.Ladder.reaching(times, pace), rates.size
    tick = rates.tick(pace, rates.totals + exits)
    lengths = np.concatenate([np.full(size, ladder.step), ladder.remainders])
    state = np.vstack([np.eye(size), np.tile(start, (len(times), 1))])
    given, (gone, lost) = np.zeros_like(state), np.zeros((2, len(state)))
    for weights in poisson.first_terms(pace * lengths, planning.STEP_TERMS):
        given += weights[:, None] * state
        lost += weights * gone
        gone += state @ exits / pace
        state = state @ tick
    given /= given.sum(axis=1, keepdims=True)
    logs = np.log1p(-lost)

    # The first `size` rows are the step itself, which doubles by taking its own step.
    for level, (taken, left) in enumerate(planning.digits(ladder.steps)):
        report(level / ladder.levels)
        rows = np.concatenate([np.full(size, left.any()), taken])
        before = given[rows]
        log_before = np.log(before, out=np.full_like(before, -np.inf), where=before > 0)
        log_factor, midway = _condition(before, log_before, logs[:size])
        given[rows] = planning.flush(planning.flush(midway) @ given[:size])
        logs[rows] += log_factor
    return Survival(logs[size:], given[size:] @ exits)


def _condition(weights: Floats, log_weights: Floats, log_survival: Floats) -> tuple[Floats, Floats]:
    """For each row of weights: log sum(weight x survival), and the weights given survival."""
    joint = log_weights + log_survival
    peak = joint.max(axis=1)
    given = np.exp(joint - peak[:, None])
    total = given.sum(axis=1)
    lost = -(weights @ np.expm1(log_survival))
    logs = np.where(lost < 0.5, np.log1p(-np.minimum(lost, 0.5)), peak + np.log(total))
    return logs, given / total[:, None]
