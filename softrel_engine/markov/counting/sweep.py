"""The counting distribution by uniformization: one pass over the ticks serves every time.

Only the window of counts that holds probability is carried. This suits large, sparse, mild chains.
"""

import math

import numpy as np

from softrel_engine.markov import planning, poisson
from softrel_engine.markov.counting.bounds import NEGLIGIBLE, TASK, require_width
from softrel_engine.markov.rates import CountingProcess, Floats
from softrel_engine.progress import Progress

_BLOCK = 128


def seconds(process: CountingProcess, ticks: float, mean: float, variance: float) -> float:
    width = min(14 * math.sqrt(variance), mean + 7 * math.sqrt(variance), ticks) + 10
    return planning.sweep_seconds(process.jumps, ticks, width)


def solve(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Floats:
    silent = process.silent.stepper(pace, 1 - process.jumps.totals / pace)
    counted = process.counted.stepper(pace)
    mixture = poisson.Mixture(pace * times)
    cutoff, ones = NEGLIGIBLE / mixture.ticks, np.ones(process.jumps.size)
    table = np.zeros((len(times), 2 * _BLOCK))
    state, lowest, masses = process.start[:, None], 0, np.ones(1)  # state: [state, count - lowest]
    for first in range(0, mixture.ticks, _BLOCK):
        # A rare burst can make the window far wider than the variance suggested.
        remaining = planning.sweep_seconds(process.jumps, mixture.ticks - first, len(masses))
        planning.require_affordable(remaining / 2, TASK)
        length, offset = min(_BLOCK, mixture.ticks - first), lowest
        block = np.zeros((length, len(masses) + length))
        for tick, row in enumerate(block):
            if tick % 8 == 0:
                report((first + tick) / mixture.ticks)
            row[lowest - offset : lowest - offset + len(masses)] = masses
            moved = np.empty((len(ones), len(masses) + 1))
            moved[:, :-1], moved[:, -1] = silent(state), 0
            moved[:, 1:] += counted(state)
            masses = ones @ moved
            kept = np.flatnonzero(masses > cutoff)
            window = slice(kept[0], kept[-1] + 1)
            state, masses, lowest = np.ascontiguousarray(moved[:, window]), masses[window], lowest + kept[0]
        planning.flush(state)
        end = offset + block.shape[1]
        if end > table.shape[1]:
            require_width(len(times), lowest + len(masses))
            table = np.pad(table, ((0, 0), (0, end // 4 + end - table.shape[1])))
        table[:, offset:end] += mixture.exactly(first, first + length) @ block
    return table
