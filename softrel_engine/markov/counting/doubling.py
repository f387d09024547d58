"""The counting distribution of a stiff chain, by doubling a step.

The *kernel* `[k, i, j]` is the probability of k counts in one step and an end in j, from a start in i.
Convolved with itself it gives the kernel of a step twice as long. Nothing is subtracted, so a rate
1e-20 of the fastest keeps its digits. Convolution costs the square of the kernel's length, so once
that grows, frequencies.py takes over.
"""

import math

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning, poisson
from softrel_engine.markov.counting import frequencies
from softrel_engine.markov.counting.bounds import NEGLIGIBLE, TASK, require_width
from softrel_engine.markov.rates import CountingProcess
from softrel_engine.progress import Progress, portion

_MOST_FREQUENCY_STEPS = 2**17  # frequencies subtract, so each step left may add a rounding error
_SHORT_KERNEL = 16
_CHEAP_SECONDS = 2e-3
_SMALL_RANK = 64
_LONG_KERNEL = 40


def seconds(process: CountingProcess, ticks: float, times: int, mean: float) -> float:
    return planning.doubling_seconds(process.jumps.size, ticks, times, 8, 100 * math.log2(2 + mean))


def solve(process: CountingProcess, times: Floats, pace: float, report: Progress) -> Floats:
    ladder, size = planning.Ladder.reaching(times, pace), process.jumps.size
    steps = ladder.steps
    kernel, paths = _short_steps(process, ladder, pace)  # paths: [count, time, state]
    spent = 0.0
    for level, (taken, left) in enumerate(planning.digits(steps)):
        done = 0.7 * level / ladder.levels
        report(done)
        cost = planning.product_seconds(size, size + len(times) / 2) * len(kernel) ** 2 / 2
        if (
            len(kernel) >= _SHORT_KERNEL
            and cost > _CHEAP_SECONDS
            and 4 <= steps.max() <= _MOST_FREQUENCY_STEPS
        ):
            basis = frequencies.slow_basis(kernel)
            # A longer step has forgotten more of its start, which makes every frequency cheaper.
            if basis.shape[1] <= _SMALL_RANK or len(kernel) >= _LONG_KERNEL:
                return frequencies.finish(kernel, basis, paths, steps, portion(report, done, 1))
        require_width(size * size // 4, len(kernel))
        levels_ahead = max(1.0, math.log2(steps.max() / _MOST_FREQUENCY_STEPS))
        planning.require_affordable(spent + cost * levels_ahead, TASK)
        spent += cost

        still_here = portion(report, done, done)
        if taken.any():
            moved = _convolve(paths[:, taken], kernel, NEGLIGIBLE, still_here)
            paths = np.pad(paths, ((0, max(0, len(moved) - len(paths))), (0, 0), (0, 0)))
            paths[:, taken] = 0
            paths[: len(moved), taken] = moved
        if left.any():
            kernel = _convolve(kernel, kernel, NEGLIGIBLE / left.max(), still_here)
        steps = left
    return paths.sum(axis=2).T


def _short_steps(process: CountingProcess, ladder: planning.Ladder, pace: float) -> tuple[Floats, Floats]:
    """The kernel of the shortest step, and the process after each time's remainder."""
    size, cutoff = process.jumps.size, NEGLIGIBLE / max(1.0, ladder.steps.max())
    silent = process.silent.tick(pace, process.jumps.totals)
    counted = process.counted.dense() / pace
    weights = poisson.first_terms(pace * np.append(ladder.step, ladder.remainders), planning.STEP_TERMS)
    kernel = np.zeros((planning.STEP_TERMS, size, size))
    paths = np.zeros((planning.STEP_TERMS, len(ladder.steps), size))
    state, longest = np.eye(size)[None], 1
    for weight in weights:
        kernel[: len(state)] += weight[0] * state
        paths[: len(state)] += weight[1:, None] * (process.start @ state)[:, None]
        longest = max(longest, len(state))
        moved = np.zeros((len(state) + 1, size, size))
        moved[:-1] = state @ silent
        moved[1:] += state @ counted
        state = moved[: np.flatnonzero(_masses(moved) > min(cutoff / weight[0], NEGLIGIBLE))[-1] + 1]
    return kernel[:longest], paths[:longest]


def _masses(sequence: Floats) -> Floats:
    """The largest probability of each count, over the rows."""
    return (sequence @ np.ones(sequence.shape[2])).max(axis=1)


def _convolve(sequence: Floats, kernel: Floats, cutoff: float, report: Progress) -> Floats:
    """Follow each row of `sequence` by one step, leaving out terms below `cutoff`."""
    _, rows, size = sequence.shape
    matters = np.outer(_masses(kernel), _masses(sequence)) > cutoff
    counts = np.flatnonzero(matters.any(axis=1))
    lows = matters.argmax(axis=1)[counts]
    highs = len(sequence) - matters[:, ::-1].argmax(axis=1)[counts]
    flat = np.ascontiguousarray(sequence).reshape(-1, size)
    result = np.zeros(((counts + highs).max() * rows, size))
    for count, low, high in zip(counts.tolist(), lows.tolist(), highs.tolist(), strict=True):
        if size > 100:
            report(0)
        result[(count + low) * rows : (count + high) * rows] += flat[low * rows : high * rows] @ kernel[count]
    result = result.reshape(-1, rows, size)
    # Rounding in a row's total would otherwise double at every level.
    result /= (result @ np.ones(size)).sum(axis=0)[:, None]
    return planning.flush(result)
