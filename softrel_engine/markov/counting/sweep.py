"""The counting distribution by uniformization: one pass over the ticks serves every time.

Only the window of counts that holds probability is carried. This suits large, sparse, mild chains.
"""

import math

import numpy as np

from softrel_engine.markov import planning, poisson
from softrel_engine.markov.counting.bounds import NEGLIGIBLE, TASK, require_width
from softrel_engine.markov.rates import CountingProcess, Floats
from softrel_engine.progress import Progress

_BLOCK = 32
_ROUND = 4


def seconds(process: CountingProcess, ticks: float, mean: float, variance: float) -> float:
    width = min(14 * math.sqrt(variance), mean + 7 * math.sqrt(variance), ticks) + 10
    return planning.sweep_seconds(process.jumps, ticks, width)


def solve(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Floats:
    silent = process.silent.stepper(pace, 1 - process.jumps.totals / pace)
    counted = process.counted.stepper(pace)
    mixture = poisson.Mixture(pace * times, 36)
    cutoff, ones = NEGLIGIBLE / mixture.ticks, np.ones(process.jumps.size)
    table = np.zeros((len(times), 2 * _BLOCK))
    state, lowest = process.start[:, None], 0  # state: [state, count - lowest]
    for first in range(0, mixture.ticks, _BLOCK):
        report(first / mixture.ticks)
        # A rare burst can make the window far wider than the variance suggested.
        remaining = planning.sweep_seconds(process.jumps, mixture.ticks - first, state.shape[1])
        planning.require_affordable(remaining / 2, TASK)
        length, offset = min(_BLOCK, mixture.ticks - first), lowest
        block = np.zeros((length, state.shape[1] + _BLOCK))
        for round_start in range(0, length, _ROUND):
            # Empty columns on top take what a round can bring, so the shift below carries nothing over.
            padded = np.zeros((len(ones), state.shape[1] + _ROUND))
            padded[:, :-_ROUND], state = state, padded
            columns = slice(lowest - offset, lowest - offset + state.shape[1])
            for row in block[round_start : round_start + _ROUND, columns]:
                np.dot(ones, state, out=row)
                moved = silent(state)
                moved.ravel()[1:] += counted(state).ravel()[:-1]
                state = moved
            kept = np.flatnonzero(ones @ state > cutoff)
            state, lowest = state[:, kept[0] : kept[-1] + 1], lowest + kept[0]
            if len(ones) > 500:
                report((first + round_start) / mixture.ticks)
        planning.flush(state)
        block = block[:, : np.flatnonzero(block.any(axis=0))[-1] + 1]
        end = offset + block.shape[1]
        if end > table.shape[1]:
            require_width(len(times), lowest + state.shape[1])
            table = np.pad(table, ((0, 0), (0, end // 4 + end - table.shape[1])))
        rows, weights = mixture.active(first, first + length)
        table[rows, offset:end] += weights @ block
    return table
