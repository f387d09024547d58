"""Mean and variance of a counting process at given times.

Second moments are carried about the mean: E[N^2] - E[N]^2 would lose the variance at large counts.
"""

from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning, poisson
from softrel_engine.markov.rates import CountingProcess
from softrel_engine.progress import Progress, portion


@dataclass(frozen=True)
class Moments:
    """One value per time."""

    mean: Floats
    variance: Floats


def count_moments(process: CountingProcess, times: Floats, progress: Progress | None = None) -> Moments:
    if not len(times) or not process.counted.totals.any():
        return Moments(np.zeros(len(times)), np.zeros(len(times)))
    jumps, task = process.jumps, "the mean and variance"
    planning.require_cells(len(times), jumps.size, task)
    pace = planning.pace_for(jumps.totals, times)
    ticks = pace * times.max()
    sweeps = planning.prefers_sweep(
        planning.sweep_seconds(jumps, ticks, 2.5),
        planning.doubling_seconds(jumps.size, ticks, len(times), 4),
        task,
    )
    moments = (_by_sweep if sweeps else _by_doubling)(process, times, pace, portion(progress, 0, 1))
    return Moments(moments.mean, np.maximum(moments.variance, 0))


def _by_sweep(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Moments:
    step = process.jumps.stepper(pace, 1 - process.jumps.totals / pace)
    counted_step, chance = process.counted.stepper(pace), process.counted.totals / pace
    gains, couplings = np.zeros((2, poisson.span(pace * times.max())[1] + 1))
    state, excess = process.start, np.zeros_like(process.start)  # excess: E[N - mean; state]
    for tick in range(1, len(gains)):
        gains[tick], couplings[tick] = state @ chance, excess @ chance
        excess = step(excess) + counted_step(state)
        state = step(state)
        excess -= gains[tick] * state
        if tick % 64 == 1:
            report(tick / len(gains))
            state = planning.flush(state / state.sum())
            excess = planning.flush(excess - excess.sum() * state)
    means = np.cumsum(gains, dtype=np.longdouble).astype(float)
    variances = np.cumsum(gains * (1 - gains) + 2 * couplings, dtype=np.longdouble).astype(float)

    result = Moments(np.empty(len(times)), np.empty(len(times)))
    for index, time in enumerate(times):
        first, weights = poisson.window(pace * time)
        ticks = slice(first, first + len(weights))
        result.mean[index] = weights @ means[ticks]
        result.variance[index] = weights @ (variances[ticks] + (means[ticks] - result.mean[index]) ** 2)
    return result


def _by_doubling(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Moments:
    ladder, size = planning.Ladder.reaching(times, pace), process.jumps.size
    state, excess, mean, variance = _short_steps(
        process,
        np.vstack([np.eye(size), np.tile(process.start, (len(times), 1))]),
        np.concatenate([np.full(size, ladder.step), ladder.remainders]),
        pace,
    )
    # The first `size` rows are the step itself, which doubles by taking its own step.
    for level, (taken, left) in enumerate(planning.digits(ladder.steps)):
        report(level / ladder.levels)
        rows = np.concatenate([np.full(size, left.any()), taken])
        midway, midway_excess = state[rows], excess[rows]
        gain = midway @ mean[:size]
        surprise = mean[:size] - gain[:, None]
        spread = midway * surprise
        variance[rows] += midway @ variance[:size] + ((spread + 2 * midway_excess) * surprise).sum(axis=1)
        mean[rows] += gain
        new_excess = (midway_excess + spread) @ state[:size] + midway @ excess[:size]
        new_state = midway @ state[:size]
        # Rows total 1 and 0; rounding in those totals would otherwise double at every level.
        new_state /= new_state.sum(axis=1, keepdims=True)
        state[rows] = planning.flush(new_state)
        excess[rows] = planning.flush(new_excess - new_excess.sum(axis=1, keepdims=True) * new_state)
    return Moments(mean[size:], variance[size:])


def _short_steps(
    process: CountingProcess, starts: Floats, lengths: Floats, pace: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """P(state), E[N - mean; state], mean and variance from each row of `starts` after its own short time."""
    tick = process.jumps.tick(pace, process.jumps.totals)
    counted, chance = process.counted.dense() / pace, process.counted.totals / pace
    state, first, counts = np.zeros((3, *starts.shape))
    pairs, second = np.zeros((2, len(starts)))  # E[N (N - 1)]: after this tick, and in all
    for weights in poisson.first_terms(pace * lengths, planning.STEP_TERMS):
        state += weights[:, None] * starts
        first += weights[:, None] * counts
        second += weights * pairs
        pairs += 2 * counts @ chance
        counts = counts @ tick + starts @ counted
        starts = starts @ tick
    mean = first.sum(axis=1)
    return state, first - mean[:, None] * state, mean, second + mean - mean**2
