"""Many ticks of a small, dense chain in one matrix product.

A *stride* `[k, i, :]` holds, from a start in i, the probability of k counts and an end in each state, and
after those the probability of k counts before each of its ticks.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning
from softrel_engine.markov.rates import CountingProcess


def stride(process: CountingProcess, pace: float, ticks: int, cutoff: float) -> Floats:
    """With the highest count first, and none less likely than `cutoff`. `ticks` is a power of two."""
    size = process.jumps.size
    steps = np.zeros((2, size, size + 1))
    steps[0, :, :size] = process.silent.tick(pace, process.jumps.totals)
    steps[1, :, :size], steps[0, :, size] = process.counted.dense() / pace, 1
    while steps.shape[2] < size + ticks:
        length, _, width = steps.shape
        first = steps[:, :, :size].reshape(-1, size)
        twice = np.zeros((2 * length - 1, size, width))
        for count, second in enumerate(steps):
            twice[count : count + length] += (first @ second).reshape(steps.shape)
        earlier = np.zeros((len(twice), size, width - size))
        earlier[:length] = steps[:, :, size:]
        steps = np.concatenate([twice[:, :, :size], earlier, twice[:, :, size:]], axis=2)
        steps = steps[: np.flatnonzero(steps.max(axis=(1, 2)) > cutoff / size)[-1] + 1]
    return np.ascontiguousarray(planning.flush(steps)[::-1])


def advance(state: Floats, backwards: Floats) -> tuple[Floats, Floats]:
    """From `[state, count]` and a stride: the counts before each tick, `[tick, count]`, and the new state."""
    (length, size, _), counts = backwards.shape, state.shape[1]
    padded = np.zeros((counts + 2 * (length - 1), size))
    padded[length - 1 : length - 1 + counts] = state.T
    # Each row runs on into the counts after it, which makes the convolution one product.
    runs = as_strided(padded, (counts + length - 1, length * size), padded.strides)
    moved = (runs.copy() @ backwards.reshape(length * size, -1)).T
    return moved[size:], moved[:size]
