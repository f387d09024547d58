"""Where a chain is at time t, and how long it has spent in each state by then.

With generator Q these are start exp(Qt) and its integral. For a chain that can be left, see survival.py.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning, poisson
from softrel_engine.markov.rates import Rates
from softrel_engine.progress import Progress, portion

_BLOCK = 128


@dataclass(frozen=True)
class Transient:
    """Both arrays are `[time, state]`."""

    probabilities: Floats
    occupancy: Floats


def transient(rates: Rates, start: Floats, times: Floats, progress: Progress | None = None) -> Transient:
    """Solve the chain from `start`, which may be any vector: the result is linear in it."""
    if not len(times):
        return Transient(np.zeros((0, rates.size)), np.zeros((0, rates.size)))
    task = "the state probabilities"
    planning.require_cells(len(times), rates.size, task)
    pace = planning.pace_for(rates.totals, times)
    ticks = pace * times.max()
    sweeps = planning.prefers_sweep(
        planning.sweep_seconds(rates, ticks, 1.5),
        planning.doubling_seconds(rates.size, ticks, len(times), 2),
        task,
    )
    return (_by_sweep if sweeps else _by_doubling)(rates, start, times, pace, portion(progress, 0, 1))


def time_for_jumps(rates: Rates, jumps: float) -> float:
    """A time within which the chain makes at most `jumps` jumps on average, wherever it starts."""
    fastest = float(rates.totals.max())
    if fastest == 0:
        return np.inf
    safe = jumps / fastest
    if planning.doubling_seconds(rates.size, 1e9, 0, 2) > 0.5:
        return safe
    # A fast state that is soon left allows far more time than its own rate suggests.
    step = 0.5 / fastest
    moves, stays = _short_steps(rates, np.eye(rates.size), np.full(rates.size, step), fastest)
    for _, occupancy in _doublings(moves, stays):
        made = float((occupancy @ rates.totals).max())
        if made > jumps / 8 or step * fastest > 1e20:
            # The worst start's jumps are subadditive in time.
            return max(safe, step * (jumps // made))
        step *= 2
    raise AssertionError("the doublings do not end")


def _by_sweep(rates: Rates, start: Floats, times: Floats, pace: float, report: Progress) -> Transient:
    step = rates.stepper(pace, 1 - rates.totals / pace)
    mixture = poisson.Mixture(pace * times)
    probabilities, occupancy = np.zeros((2, len(times), rates.size))
    state = start
    for first in range(0, mixture.ticks, _BLOCK):
        report(first / mixture.ticks)
        states = np.empty((min(_BLOCK, mixture.ticks - first), rates.size))
        for row in states:
            row[:] = state
            state = step(state)
        planning.flush(state)
        probabilities += mixture.exactly(first, first + len(states)) @ states
        occupancy += mixture.beyond(first, first + len(states)) @ states
    return Transient(probabilities, occupancy / pace)


def _by_doubling(rates: Rates, start: Floats, times: Floats, pace: float, report: Progress) -> Transient:
    ladder, size = planning.Ladder.reaching(times, pace), rates.size
    moves, stays = _short_steps(
        rates,
        np.vstack([np.eye(size), np.tile(start, (len(times), 1))]),
        np.concatenate([np.full(size, ladder.step), ladder.remainders]),
        pace,
    )
    probabilities, occupancy = moves[size:], stays[size:]
    rungs = zip(planning.digits(ladder.steps), _doublings(moves[:size], stays[:size]), strict=False)
    for level, ((taken, _), (move, stay)) in enumerate(rungs):
        report(level / ladder.levels)
        if taken.any():
            occupancy[taken] += probabilities[taken] @ stay
            probabilities[taken] = probabilities[taken] @ move
    return Transient(probabilities, occupancy)


def _short_steps(rates: Rates, starts: Floats, lengths: Floats, pace: float) -> tuple[Floats, Floats]:
    """Probabilities and occupancy from each row of `starts` after its own short time."""
    tick = rates.tick(pace, rates.totals)
    weights = poisson.first_terms(pace * lengths, planning.STEP_TERMS + 1)[:, :, None]
    beyond = np.cumsum(weights[::-1], axis=0)[::-1][1:]
    probabilities, occupancy = np.zeros((2, *starts.shape))
    for exactly, later in zip(weights, beyond, strict=False):
        probabilities += exactly * starts
        occupancy += later * starts
        starts = starts @ tick
    return probabilities, occupancy / pace


def _doublings(move: Floats, stay: Floats) -> Iterator[tuple[Floats, Floats]]:
    while True:
        yield move, stay
        stay = stay + move @ stay
        move = planning.flush(move @ move)
        # Rounding in a row's total would otherwise double at every level.
        move /= move.sum(axis=1, keepdims=True)
