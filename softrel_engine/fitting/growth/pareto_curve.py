"""What a model of independent Pareto gaps predicts: P(gap > t) = (ψ / (ψ + t))^α.

Sums of such gaps have no closed form. Each gap is moved to the nearest points of a time grid so that it
keeps its mean, and the gaps are convolved by a damped Fourier transform. Means are right to about 0.5%.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.shapes import Parameters, ParetoShape

Spectra = NDArray[np.complex128]

_CELLS = 256
_SPAN = 8  # one grid serves times down to this fraction of its longest
_BLOCK = 64  # gaps convolved at once
_MOST_COUNTED = 500
_LONGEST_TESTING = 1e9  # durations


class _Grid:
    """Cells whose middles reach `longest`. Damping keeps later times from wrapping round to the start."""

    def __init__(self, longest: float, cells: int = _CELLS) -> None:
        self.step = longest / (cells - 0.5)
        self.starts: Floats = self.step * np.arange(cells, dtype=np.float64)
        self.middles = self.starts + self.step / 2
        self._damping = 1e-5 ** (np.arange(cells) / cells)
        self.difference = self.transform(np.append([1.0, -1.0], np.zeros(cells - 2)))

    def transform(self, values: Floats) -> Spectra:
        return fft.rfft(values * self._damping, 2 * len(self.starts))

    def restore(self, spectrum: Spectra) -> Floats:
        return fft.irfft(spectrum)[: len(self.starts)] / self._damping

    def cumulate(self, spectrum: Spectra) -> Floats:
        return self.restore(spectrum).cumsum()


@dataclass(frozen=True, eq=False)
class ParetoCurve:
    shape: ParetoShape
    parameters: Parameters
    log_scale: float
    seen: int
    duration: float
    tail: float

    @property
    def alpha(self) -> float:
        return math.exp(self.log_scale)

    def mean(self, times: Floats) -> Floats:
        return self._on_grids(0, times)

    def coming(self, times: Floats) -> Floats:
        return self._on_grids(self.seen, times)

    def intensity(self, times: Floats) -> Floats:
        return self._on_grids(0, times, slope=True)

    def rate_now(self) -> float:
        return float(self.alpha / self._psi(self.seen, np.zeros(1))[0])

    def reliability(self, times: Floats) -> Floats:
        return np.exp(-self.alpha * np.log1p(times * self.rate_now() / self.alpha))

    def time_to_failures(self, counts: list[int], level: float) -> Floats:
        if max(counts) > _MOST_COUNTED:
            raise LimitError(
                f"{self.shape.title} gives the time to at most {_MOST_COUNTED} failures, and "
                f"{max(counts):,} were asked for. Ask for fewer."
            )
        return np.array([self._time_to(count, level) for count in counts])

    def testing_needed(self, target: float, mission: float) -> float:
        if self.reliability(np.array([mission]))[0] >= target:
            return 0.0
        longest = self.duration
        while longest < _LONGEST_TESTING * self.duration:
            grid = _Grid(longest)
            failing = self._failing(grid, mission)
            if failing[-1] > 1 - target:
                longest *= _SPAN
                continue
            for _ in range(6):  # a finer grid, if the time is near the start of this one
                cell = int(np.argmax(failing <= 1 - target))
                if cell > _CELLS / _SPAN:
                    break
                finer = _Grid(grid.step * (2 * cell + 2))
                if (closer := self._failing(finer, mission))[-1] > 1 - target:
                    break
                grid, failing = finer, closer
            pair = [cell := int(np.argmax(failing <= 1 - target)), max(cell - 1, 0)]
            return float(np.interp(1 - target, failing[pair], grid.middles[pair]))
        return math.inf

    def scores(self, data: FailureData, rows: slice) -> tuple[Floats, Floats]:
        gaps = data.lengths[rows]
        psi = self._psi(self.seen, rows.start - self.seen + np.arange(float(len(gaps))))
        hazards = self.alpha * np.log1p(gaps / psi)
        return self.log_scale - np.log(psi + gaps) - hazards, -np.expm1(-hazards)

    def _psi(self, found: int, later: Floats) -> Floats:
        """Of the gaps `later` places after the one under way, to whose ψ the time already waited adds."""
        psi = self.duration * self.shape.psi(found + 1 + later, **self.parameters)
        return psi + np.where(later == 0, self.tail if found else 0, 0)

    def _survived(self, psi: Floats, starts: Floats, length: float) -> Floats:
        """`[gap, start]`: the integral of the gap's survival function over `length`."""
        psi = psi[:, None]
        logs, shares = np.log1p(length / (psi + starts)), np.log1p(starts / psi)
        return psi * np.exp((1 - self.alpha) * shares) * logs * special.exprel((1 - self.alpha) * logs)

    def _shortfalls(self, psi: Floats, grid: _Grid) -> Spectra:
        """One less each gap's transform."""
        surviving = grid.transform(self._survived(psi, grid.starts, grid.step) / grid.step)
        return np.multiply(grid.difference, surviving)

    def _blocks(self, found: int, grid: _Grid) -> Iterator[tuple[Floats, Spectra, Spectra]]:
        """Each gap's ψ, and the transforms of its start and its end, until the grid's time has run out.

        Far on, neighbouring gaps are nearly alike, so one stands for `stride` of them, and its transforms
        are their sums.
        """
        done, reached = 0, np.ones(len(grid.difference), dtype=complex)
        while grid.cumulate(reached)[-1] > 1e-6 and done < 1e15:
            stride = max(1, done // _BLOCK)
            psi = self._psi(found, done + stride * (np.arange(_BLOCK) + 0.5) - 0.5)
            short = self._shortfalls(psi, grid)
            lost = short if stride == 1 else -special.expm1(stride * special.log1p(-short))
            ends = reached * np.cumprod(1 - lost, axis=0)
            starts = np.vstack([reached, ends[:-1]])
            if stride > 1:
                starts *= lost / short
            yield psi, starts, starts * (1 - short)
            done, reached = done + stride * _BLOCK, ends[-1]

    def _on_grids(self, found: int, times: Floats, *, slope: bool = False) -> Floats:
        """The expected failures by each time, or their slope."""
        first_rate = self.alpha / self._psi(found, np.zeros(1))[0]
        values = times * 0 + first_rate if slope else times * first_rate
        waiting = times * first_rate > 1e-6
        while waiting.any():
            grid = _Grid(longest := times[waiting].max())
            means = grid.cumulate(
                np.sum([ends.sum(axis=0) for _, _, ends in self._blocks(found, grid)], axis=0)
            )
            served = waiting & (times > longest / _SPAN)
            curve = np.gradient(means, grid.step) if slope else means
            values[served] = np.interp(times[served], grid.middles, curve)
            waiting &= ~served
        return values

    def _failing(self, grid: _Grid, mission: float) -> Floats:
        """The chance that a mission fails, after testing until each middle of the grid."""
        edges, spectrum = grid.step * np.arange(_CELLS + 1, dtype=np.float64), np.zeros_like(grid.difference)
        for psi, starts, _ in self._blocks(self.seen, grid):
            ending: Floats = -np.diff(self._survived(psi, edges, mission)) / grid.step
            spectrum += (starts * grid.transform(ending)).sum(axis=0)
        return grid.restore(spectrum)

    def _time_to(self, count: int, level: float) -> float:
        psi = self._psi(self.seen, np.arange(float(count)))
        quantiles = psi * math.expm1(min(-math.log1p(-level) / self.alpha, 400))
        if count == 1:
            return float(quantiles[0])

        def chances(times: Floats) -> Floats:
            grid = _Grid(times.max(), max(_CELLS, 8 * count))
            return np.interp(
                times, grid.middles, grid.cumulate((1 - self._shortfalls(psi, grid)).prod(axis=0))
            )

        # One grid serves the whole search, so that the chance cannot jump across the level.
        longest = float(quantiles.sum())
        for _ in range(100):
            times = np.linspace(0, longest, _CELLS)
            reached = chances(times)
            if reached[-1] < level:
                longest *= 2
            elif reached[_CELLS // 4] > level:
                longest /= 2
            else:
                return float(np.interp(level, reached, times))
        return math.inf
