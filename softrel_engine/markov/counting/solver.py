"""Chooses the method for a counting distribution."""

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning
from softrel_engine.markov.counting import doubling, uniformization
from softrel_engine.markov.counting.bounds import TASK, require_width
from softrel_engine.markov.moments import Moments, count_moments
from softrel_engine.markov.rates import CountingProcess
from softrel_engine.progress import Progress, portion

_SHORT_SECONDS = 0.05
_TIMES_AT_ONCE = 512  # doubling holds a [count, time, state] array


def sizing_moments(process: CountingProcess, latest: Floats, progress: Progress) -> Moments:
    """The moments at the `latest` time, or those of the fastest count if that still leaves a short sweep."""
    if len(latest) and process.counted.totals.any():
        most = process.counted.totals.max() * latest
        ticks = planning.pace_for(process.jumps.totals, latest) * latest[0]
        if uniformization.seconds(process, ticks, most[0], most[0]) < _SHORT_SECONDS:
            return Moments(most, most)
    return count_moments(process, latest, progress)


def count_distribution(
    process: CountingProcess, times: Floats, moments: Moments, progress: Progress | None = None
) -> Floats:
    """P(count = k) as `[time, k]`. The `moments` at the latest time size the work before it starts."""
    if not moments.mean.any():
        return np.ones((len(times), 1))
    latest = int(np.argmax(times))
    mean, variance = moments.mean.max(), moments.variance[moments.mean.argmax()]
    require_width(len(times), mean + variance / mean)  # E[N^2] / E[N]: some count is at least this

    pace = planning.pace_for(process.jumps.totals, times)
    ticks = pace * times[latest]
    batches = np.array_split(times, -(-len(times) // _TIMES_AT_ONCE))
    if planning.prefers_sweep(
        uniformization.seconds(process, ticks, mean, variance),
        len(batches) * doubling.seconds(process, ticks, len(batches[0]), mean),
        TASK,
    ):
        parts = [uniformization.solve(process, times, pace, portion(progress, 0, 1))]
    else:
        parts = []
        for index, batch in enumerate(batches):
            report = portion(progress, index / len(batches), (index + 1) / len(batches))
            parts.append(doubling.solve(process, batch, pace, report))
            require_width(len(times), parts[-1].shape[1] - 1)
    width = max(np.flatnonzero(part.any(axis=0))[-1] for part in parts) + 1
    table = np.vstack(
        [np.pad(part[:, :width], ((0, 0), (0, max(0, width - part.shape[1])))) for part in parts]
    )
    table /= table.sum(axis=1, keepdims=True)
    return table
