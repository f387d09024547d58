"""The counting distribution by uniformization: one pass over the ticks serves every time.

Only the window of counts that holds probability is carried. This suits mild chains.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning, poisson
from softrel_engine.markov.counting import strides
from softrel_engine.markov.counting.bounds import NEGLIGIBLE, TASK, require_width
from softrel_engine.markov.rates import CountingProcess
from softrel_engine.progress import Progress

_BLOCK = 32
_ROUND = 4
_STRIDE = 16
_STRIDE_PRODUCTS = 150  # of full matrices, to build a stride
_STRIDE_CALLS = 0.5  # to NumPy for each tick: the ticks of a stride share theirs

_Advance = Callable[[Floats], tuple[Floats, Floats]]
"""From `[state, count]` to the counts before each of some ticks, `[tick, count]`, and the state after."""


def seconds(process: CountingProcess, ticks: float, mean: float, variance: float) -> float:
    width = min(14 * math.sqrt(variance), mean + 7 * math.sqrt(variance), ticks) + 10
    if _takes_strides(process, ticks):
        return 2 * _building_seconds(process) + planning.sweep_seconds(
            process.jumps, ticks, width, _STRIDE_CALLS
        )
    return planning.sweep_seconds(process.jumps, ticks, width)


def _building_seconds(process: CountingProcess) -> float:
    return _STRIDE_PRODUCTS * planning.product_seconds(process.jumps.size, process.jumps.size)


def _takes_strides(process: CountingProcess, ticks: float) -> bool:
    jumps = process.jumps
    return jumps.is_dense and 2 * _building_seconds(process) < planning.sweep_seconds(jumps, ticks, 20)


def solve(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Floats:
    mixture, size = poisson.Mixture(pace * times, 36), process.jumps.size
    cutoff, ones = NEGLIGIBLE / mixture.ticks, np.ones(size)
    if _takes_strides(process, mixture.ticks):
        advance: _Advance = partial(strides.advance, backwards=strides.stride(process, pace, _STRIDE, cutoff))
    else:
        advance = _tick_by_tick(process, pace)
    table = np.zeros((len(times), 2 * _BLOCK))
    state, lowest = process.start[:, None], 0  # state: [state, count - lowest]
    for first in range(0, mixture.ticks, _BLOCK):
        # A rare burst can make the window far wider than the variance suggested.
        remaining = planning.sweep_seconds(process.jumps, mixture.ticks - first, state.shape[1])
        planning.require_affordable(remaining / 2, TASK)
        block, offset, done = np.zeros((_BLOCK, state.shape[1] + _BLOCK)), lowest, 0
        while done < _BLOCK:
            report((first + done) / (mixture.ticks + _BLOCK))
            counts, state = advance(state)
            block[done : done + len(counts), lowest - offset :][:, : counts.shape[1]] = counts
            kept = np.flatnonzero(ones @ state > cutoff)
            state, lowest, done = state[:, kept[0] : kept[-1] + 1], lowest + kept[0], done + len(counts)
        planning.flush(state)
        block = block[:, : np.flatnonzero(block.any(axis=0))[-1] + 1]
        end = offset + block.shape[1]
        if end > table.shape[1]:
            require_width(len(times), lowest + state.shape[1])
            table = np.pad(table, ((0, 0), (0, end // 4 + end - table.shape[1])))
        rows, weights = mixture.active(first, first + _BLOCK)
        table[rows, offset:end] += weights @ block
    return table


def _tick_by_tick(process: CountingProcess, pace: float) -> _Advance:
    silent = process.silent.stepper(pace, 1 - process.jumps.totals / pace)
    counted, ones = process.counted.stepper(pace), np.ones(process.jumps.size)

    def advance(before: Floats) -> tuple[Floats, Floats]:
        # Empty columns on top take what a round can bring, so the shift below carries nothing over.
        state = np.zeros((len(ones), before.shape[1] + _ROUND))
        state[:, :-_ROUND] = before
        counts = np.empty((_ROUND, state.shape[1]))
        for row in counts:
            np.dot(ones, state, out=row)
            moved = silent(state)
            moved.ravel()[1:] += counted(state).ravel()[:-1]
            state = moved
        return counts, state

    return advance
