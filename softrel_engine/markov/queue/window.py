"""Uniformization of a queue on the small moving window that holds its probability.

Each round pads the window by as far as probability can travel in it, so only trimming loses any. What
is trimmed is added up, and the cut tightens if that ever nears the accuracy promised.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.markov import planning
from softrel_engine.markov.queue import cost
from softrel_engine.markov.queue.chain import Queue

_ROUND = 32
_WHOLE_GRID = 3_000  # states; below this a window saves nothing
_WHOLE_ROUND = 128
_BATCH_CELLS = 50_000
_MOST_DROPPED = 5e-11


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


class Walker:
    """The state after some ticks. Its arrays are replaced and never altered, so a copy is cheap."""

    def __init__(self, queue: Queue) -> None:
        self._queue, self.tick = queue, 0
        self._state = np.eye(len(queue.phases.rates), 1)[:, :, None]
        self._arrived, self._waiting = range(1), range(queue.backlog, queue.backlog + 1)
        self._limits = len(queue.arrival_rates) + 1, queue.customers + 1
        self._whole = len(queue.phases.rates) * self._limits[0] * self._limits[1] <= _WHOLE_GRID
        self._step: Callable[[Floats], Floats] | None = None
        self._dropped, self._seconds = 0.0, 0.0

    def copy(self) -> "Walker":
        twin = object.__new__(Walker)
        twin.__dict__.update(self.__dict__)
        return twin

    def advance(self) -> Round:
        length = _WHOLE_ROUND if self._whole or not self._queue.customers else _ROUND
        self._frame(length)
        assert self._step is not None
        step, shape, flat = self._step, self._state.shape, self._state.ravel()
        self._seconds += length * (cost.TICK_SECONDS + cost.CELL_SECONDS * flat.size)
        if self._seconds > 3 * limits.WORK_SECONDS:
            raise LimitError(
                f"The calculation has passed the limit of {limits.WORK_SECONDS} seconds. Use fewer errors."
            )
        _, rows, columns = shape
        served, waiting = np.zeros((length, rows + columns - 1)), np.zeros((length, columns))
        idle = np.zeros((length, rows if self._waiting.start == 0 else 0, shape[0]))
        # Rows read back one place longer than they were written slide along each other, which lines up
        # the states with the same number served.
        pitch, batch = rows + columns, max(1, min(length, _BATCH_CELLS // (rows * (rows + columns))))
        space = np.zeros((batch, rows * (pitch + 1)))
        grids = space[:, : rows * pitch].reshape(batch, rows, pitch)[:, :, rows - 1 : -1]
        slid, ones = space.reshape(batch, rows, pitch + 1)[:, :, : pitch - 1], np.ones(rows)
        # Small states are gathered many at once, and large ones while they are in the cache.
        history = np.empty((batch, flat.size)) if flat.size <= _WHOLE_GRID else None
        for first in range(0, length, batch):
            count = min(batch, length - first)
            for tick in range(count):
                last, flat = flat, step(flat)
                if history is None:
                    _gather(
                        last.reshape(1, *shape), grids[tick : tick + 1], idle[first + tick : first + tick + 1]
                    )
                else:
                    history[tick] = last
            if history is not None:
                _gather(history[:count].reshape(count, *shape), grids[:count], idle[first : first + count])
            served[first : first + count] = (ones @ slid[:count])[:, ::-1]
            waiting[first : first + count] = ones @ grids[:count]
        self._state = planning.flush(flat).reshape(shape)
        self.tick += length

        lowest = self._arrived.start + self._queue.backlog - (self._waiting.stop - 1)
        possible = served[:, max(-lowest, 0) :]
        ended = self._arrived.stop == self._limits[0] and self._waiting.start == 0
        return Round(
            self.tick - length,
            Marginal(max(lowest, 0), possible),
            Marginal(self._waiting.start, waiting),
            Marginal(self._arrived.start, idle),
            ended and _is_all_in(last, (rows - 1) * columns),
        )

    def _frame(self, length: int) -> None:
        """Trims the window and pads it for `length` more ticks."""
        if self._whole:
            arrived, waiting = range(self._limits[0]), range(self._limits[1])
            rows, columns = self._arrived, self._waiting
        else:
            sizes = self._state if self._queue.phases.is_distribution else np.abs(self._state)
            cut = (_MOST_DROPPED - self._dropped) / 5_000
            rows, columns = (
                _held(np.einsum("pij->i", sizes), self._arrived, cut),
                _held(np.einsum("pij->j", sizes), self._waiting, cut),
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


def _gather(states: Floats, grids: Floats, idle: Floats) -> None:
    """From `[tick, phase, arrived, waiting]`, writes the sums over phases and the idle states."""
    if idle.size:
        idle[:] = states[..., 0].transpose(0, 2, 1)
    if states.shape[1] == 2:
        np.add(states[:, 0], states[:, 1], out=grids)
    else:
        states.sum(axis=1, out=grids)


def _is_all_in(state: Floats, place: int) -> bool:
    return bool(abs(state[place]) > 0.5 and np.abs(np.delete(state, place)).sum() < 1e-13)


def _held(masses: Floats, span: range, cut: float) -> range:
    """The part of `span` that leaves out at most `cut` at each end."""
    before, after = (int(side.cumsum().searchsorted(cut)) for side in (masses, masses[::-1]))
    return span[before : len(span) - after]


def _within(part: range, whole: range) -> slice:
    return slice(part.start - whole.start, part.stop - whole.start)
