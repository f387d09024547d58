"""Uniformization of a queue on the small moving window that holds its probability.

Each round pads the window by as far as probability can travel in it, so only trimming loses any. What
is trimmed is added up, and the cut tightens if that ever nears the accuracy promised.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from softrel_engine import limits
from softrel_engine.errors import LimitError
from softrel_engine.markov import poisson
from softrel_engine.markov.queue import cost
from softrel_engine.markov.queue.chain import Queue
from softrel_engine.markov.rates import Floats
from softrel_engine.progress import Progress, portion

_ROUND = 24
_WHOLE_GRID = 3_000  # states; below this a window saves nothing
_WHOLE_ROUND = 128
_BATCH_CELLS = 100_000
_MOST_DROPPED = 5e-11
_KEPT_NUMBERS = 12_000_000


@dataclass(frozen=True, eq=False)
class Marginal:
    """Probabilities `[tick, count - first]`, or `[tick, count - first, phase]`."""

    first: int
    values: Floats


@dataclass(frozen=True, eq=False)
class Round:
    start: int
    served: Marginal
    waiting: Marginal
    idle: Marginal  # by arrivals and phase, with nobody waiting
    finished: bool  # its last tick stands for all later ones

    @property
    def stop(self) -> int:
        return self.start + len(self.served.values)


class Sweep:
    """Rounds are kept while they are few, so that later questions cost no second sweep."""

    def __init__(self, queue: Queue) -> None:
        self.queue = queue
        self._kept: tuple[list[Round], _Walker, int] = [], _Walker(queue), 0  # one value, for other threads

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
        ticks = self.queue.pace * times
        lows, highs = (
            np.array([poisson.span(mean, 32)[side] for mean in ticks], dtype=float) for side in (0, 1)
        )
        expected = min(highs.max(), self.queue.pace * cost.emptying_time(self.queue)) + 1
        windows: dict[int, tuple[int, Floats]] = {}
        table, used = np.zeros(0), np.zeros(len(times))
        for current in self.rounds():
            portion(progress, 0, 1)(min(current.start / expected, 1))
            marginal = part(current)
            if not table.size:
                table = np.zeros((len(times), width, *marginal.values.shape[2:]))
            active = np.flatnonzero((lows < current.stop) & (highs >= current.start))
            weights = np.zeros((len(active), current.stop - current.start))
            for row, index in zip(weights, active.tolist(), strict=True):
                first, chances = windows.get(index) or windows.setdefault(index, poisson.window(ticks[index]))
                inside = chances[max(current.start - first, 0) : max(current.stop - first, 0)]
                row[max(first - current.start, 0) :][: len(inside)] = inside
            used[active] += weights.sum(axis=1)
            counts = slice(marginal.first, marginal.first + marginal.values.shape[1])
            table[active, counts] += np.tensordot(weights, marginal.values, 1)
            if current.stop > highs.max():
                break
            if current.finished:
                later = np.where(highs >= current.stop, 1 - used, 0)
                table[:, counts] += np.multiply.outer(later, marginal.values[-1])
        return table

    def service_times(self, counts: list[int], levels: Floats, progress: Progress | None) -> Floats:
        """For each count, above 0, and its level: when that many have been served with that probability."""
        distinct, which = np.unique(counts, return_inverse=True)
        expected, parts = self.queue.pace * cost.emptying_time(self.queue) + 1, []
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

        def crossing(short: Floats, level: float) -> float:
            def excess(ticks: float) -> float:
                return float(_mixed(short, ticks)) - (1 - level)

            near = float(np.argmax(short < 1 - level))
            low, high = max(near - 2 * near**0.5, 0), min(near + 2 * near**0.5 + 2, mean)
            bracket = (low, high) if low < high and excess(low) > 0 > excess(high) else (0, mean)
            return float(optimize.brentq(excess, *bracket, xtol=1e-300, rtol=1e-10))

        found = [crossing(parts[0][:, column], level) for column, level in zip(which, levels, strict=True)]
        return np.array(found) / self.queue.pace


def _mixed(by_tick: Floats, mean: float) -> Floats:
    """The value at a time with `mean` ticks expected; 0 after the last tick given."""
    first, weights = poisson.window(mean)
    known = by_tick[first : first + len(weights)]
    return weights[: len(known)] @ known


class _Walker:
    """The state after some ticks. Its arrays are replaced and never altered, so a copy is cheap."""

    def __init__(self, queue: Queue) -> None:
        self._queue, self.tick = queue, 0
        self._state = np.eye(len(queue.phases.rates), 1)[:, :, None]
        self._arrived, self._waiting = range(1), range(queue.backlog, queue.backlog + 1)
        self._limits = len(queue.arrival_rates) + 1, queue.customers + 1
        self._whole = len(queue.phases.rates) * self._limits[0] * self._limits[1] <= _WHOLE_GRID
        self._step, self._dropped, self._seconds = None, 0.0, 0.0

    def copy(self) -> "_Walker":
        twin = object.__new__(_Walker)
        twin.__dict__.update(self.__dict__)
        return twin

    def advance(self) -> Round:
        length = _WHOLE_ROUND if self._whole or not self._queue.customers else _ROUND
        self._frame(length)
        assert self._step is not None
        shape, flat = self._state.shape, self._state.ravel()
        self._seconds += length * (cost.TICK_SECONDS + cost.CELL_SECONDS * flat.size)
        if self._seconds > 3 * limits.WORK_SECONDS:
            raise LimitError(
                f"The calculation has passed the limit of {limits.WORK_SECONDS} seconds. Use fewer errors."
            )
        _, rows, columns = shape
        served, waiting = np.zeros((length, rows + columns - 1)), np.empty((length, columns))
        idle = np.zeros((length, rows if self._waiting.start == 0 else 0, shape[0]))
        batch = np.empty((max(1, min(length, _BATCH_CELLS // flat.size)), flat.size))
        for first in range(0, length, len(batch)):
            states = batch[: length - first]
            for row in states:
                row[:] = flat
                flat = self._step @ flat
            ticks, grids = slice(first, first + len(states)), states.reshape(-1, *shape)
            if idle.size:
                idle[ticks] = grids[..., 0].transpose(0, 2, 1)
            if self._queue.customers:
                served[ticks], waiting[ticks] = _sums(grids)
        self._state = np.where(np.abs(flat) > 1e-150, flat, 0).reshape(shape)
        self.tick += length

        lowest = self._arrived.start + self._queue.backlog - (self._waiting.stop - 1)
        possible = served[:, max(-lowest, 0) :]
        ended = self._arrived.stop == self._limits[0] and self._waiting.start == 0
        return Round(
            self.tick - length,
            Marginal(max(lowest, 0), possible),
            Marginal(self._waiting.start, waiting),
            Marginal(self._arrived.start, idle),
            ended and np.abs(np.delete(states[-1], (rows - 1) * columns)).sum() < 1e-13,
        )

    def _frame(self, length: int) -> None:
        """Trims the window and pads it for `length` more ticks."""
        if self._whole:
            arrived, waiting = range(self._limits[0]), range(self._limits[1])
            rows, columns = self._arrived, self._waiting
        else:
            sizes = np.abs(self._state).sum(axis=0)
            cut = (_MOST_DROPPED - self._dropped) / 5_000
            rows, columns = (
                _held(sizes.sum(axis=1), self._arrived, cut),
                _held(sizes.sum(axis=0), self._waiting, cut),
            )
            self._dropped += 4 * cut
            phases = self._queue.phases
            come = -(-length // max(len(phases.rates) - (phases.onward != 1), 1)) + 1
            arrived = range(rows.start, min(rows.stop + come, self._limits[0]))
            waiting = range(max(columns.start - length, 0), min(columns.stop + come, self._limits[1]))
        if self._step is None or (arrived, waiting) != (self._arrived, self._waiting):
            state = np.zeros((len(self._state), len(arrived), len(waiting)))
            state[:, _within(rows, arrived), _within(columns, waiting)] = self._state[
                :, _within(rows, self._arrived), _within(columns, self._waiting)
            ]
            self._state, self._arrived, self._waiting = state, arrived, waiting
            self._step = self._queue.tick(arrived, waiting)


def _held(masses: Floats, span: range, cut: float) -> range:
    """The part of `span` that leaves out at most `cut` at each end."""
    before, after = (int(np.searchsorted(np.cumsum(side), cut)) for side in (masses, masses[::-1]))
    return span[before : len(span) - after]


def _within(part: range, whole: range) -> slice:
    return slice(part.start - whole.start, part.stop - whole.start)


def _sums(states: Floats) -> tuple[Floats, Floats]:
    """From `[tick, phase, arrived, waiting]`: sums by arrived minus waiting, and by waiting."""
    ticks, count, rows, columns = states.shape
    grid = states[:, 0] if count == 1 else states[:, 0] + states[:, 1] if count == 2 else states.sum(axis=1)
    # Rows laid out one place shorter than they were written slide along each other.
    wide = np.zeros((ticks, rows, rows + columns))
    wide[:, :, :columns] = grid[:, :, ::-1]
    slid = wide.reshape(ticks, -1)[:, : rows * (rows + columns - 1)].reshape(ticks, rows, -1)
    return np.ones(rows) @ slid, np.ones(rows) @ grid
