"""From the ticks of a queue to its probabilities at given times, and to the times that reach them."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import poisson
from softrel_engine.markov.queue.chain import Queue
from softrel_engine.markov.queue.window import Marginal, Round, Walker
from softrel_engine.progress import Progress, portion

_KEPT_NUMBERS = 12_000_000


class Sweep:
    """Rounds are kept while they are few, so that later questions cost no second sweep."""

    def __init__(self, queue: Queue) -> None:
        self.queue = queue
        self._kept: tuple[list[Round], Walker, int] = [], Walker(queue), 0  # one value, for other threads

    def rounds(self) -> Iterator[Round]:
        kept, walker, numbers = self._kept
        walker = walker.copy()
        yield from kept
        last = kept[-1] if kept else None
        while last is None or not last.finished:
            last = walker.advance()
            numbers += last.served.values.size + last.waiting.values.size + last.idle.values.size
            if numbers < _KEPT_NUMBERS:
                kept = [*kept, last]
                self._kept = kept, walker.copy(), numbers
            yield last

    def at(
        self, times: Floats, part: Callable[[Round], Marginal], width: int, progress: Progress | None
    ) -> Floats:
        """A marginal as `[time, count]` or `[time, count, phase]`."""
        mixture = poisson.Mixture(self.queue.pace * times, 32)
        expected = min(mixture.ticks, self.queue.pace * self.queue.emptying_time + 1)
        table, used = np.zeros(0), np.zeros(len(times))
        for current in self.rounds():
            if progress:
                progress(min(current.start / expected, 1))
            marginal = part(current)
            if not table.size:
                table = np.zeros((len(times), width, *marginal.values.shape[2:]))
            rows, weights = mixture.active(current.start, current.stop)
            used[rows] += weights.sum(axis=1)
            counts = slice(marginal.first, marginal.first + marginal.values.shape[1])
            mixed = weights @ marginal.values.reshape(len(marginal.values), -1)
            table[rows, counts] += mixed.reshape(len(rows), *marginal.values.shape[1:])
            if current.stop >= mixture.ticks:
                break
            if current.finished:
                later = np.where(mixture.highs >= current.stop, 1 - used, 0)
                table[:, counts] += np.multiply.outer(later, marginal.values[-1])
        return table

    def service_times(self, counts: list[int], levels: Floats, progress: Progress | None) -> Floats:
        """For each count, above 0, and its level: when that many have been served with that probability."""
        distinct, which = np.unique(counts, return_inverse=True)
        expected, parts = self.queue.pace * self.queue.emptying_time + 1, []
        mean = 0.0
        for current in self.rounds():
            portion(progress, 0, 1)(min(current.start / expected, 1))
            served = current.served
            parts.append(
                served.values @ (served.first + np.arange(served.values.shape[1])[:, None] < distinct)
            )
            # Up to this mean, the clock has all but surely not ticked past the rounds in hand.
            mean = max(current.stop - 7.5 * current.stop**0.5 - 5, 0)
            if (parts[-1][-1, which] < 1 - levels).all() or current.finished:
                parts = [np.vstack(parts)]
                if current.finished or (_mixed(parts[0], mean)[which] < 1 - levels).all():
                    break
        if current.finished:
            mean = poisson.span(current.stop)[1] + 50.0

        found = [
            _crossing(parts[0][:, column], 1 - level, mean)
            for column, level in zip(which, levels, strict=True)
        ]
        return np.array(found) / self.queue.pace


def _mixed(by_tick: Floats, mean: float) -> Floats:
    """The value at a time with `mean` ticks expected; 0 after the last tick given."""
    first, weights = poisson.window(mean)
    known = by_tick[first : first + len(weights)]
    return weights[: len(known)] @ known


def _crossing(falling: Floats, level: float, latest: float) -> float:
    """The mean of ticks at which a value falls to `level`: Newton's method, kept within a bracket."""
    with_slopes = np.column_stack([falling, np.diff(falling, append=0)])
    low, high, last_move = 0.0, latest, math.inf
    mean = min(float(np.argmax(falling < level)), latest)
    while True:
        value, slope = _mixed(with_slopes, mean).tolist()
        low, high = (mean, high) if value > level else (low, mean)
        move = (level - value) / slope if slope else math.inf
        if abs(move) <= 1e-10 * mean or high - low <= 1e-10 * high:
            return min(max(mean + move, low), high)
        if not low < mean + move < high or abs(move) > last_move / 2:
            move = (low + high) / 2 - mean
        # A Coxian that is no distribution ripples, and a long move could pass the first crossing.
        last_move = min(abs(move), math.sqrt(mean) + 1)
        mean += math.copysign(last_move, move)
