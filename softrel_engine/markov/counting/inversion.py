"""From the generating function E[z^N] back to probabilities.

Real z give Chernoff bounds on where the probability lies; roots of unity give it there, by an FFT.
"""

from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats, Indices
from softrel_engine.markov.counting.bounds import require_width

_LOG_TAIL = 34.0  # 2e-15 lies beyond each end of a window
_NOISE = 1e-16


def tilts(widest: float) -> Floats:
    """Values of log z, of both signs, that bound distributions from a few counts wide to `widest`."""
    positive = 2.0 / 3.5 ** np.arange(max(2, np.ceil(np.log(widest / 4) / np.log(3.5))))
    return np.concatenate([-positive, positive])


@dataclass(frozen=True)
class Windows:
    """For each time, the counts from `lows` to `highs` hold all the probability that matters."""

    lows: Indices
    highs: Indices

    @classmethod
    def bounded_by(cls, tilts: Floats, log_moments: Floats) -> "Windows":
        """From upper bounds on log E[exp(tilt N)], as `[tilt, time]`."""
        edges = (log_moments + _LOG_TAIL) / tilts[:, None]
        lows, highs = np.maximum(edges[tilts < 0].max(axis=0), 0), edges[tilts > 0].min(axis=0)
        require_width(len(highs), highs.max())
        return cls(np.floor(lows).astype(np.intp), np.ceil(highs).astype(np.intp))

    @property
    def period(self) -> int:
        """The length of the transform: no two counts of one window share a residue."""
        return 16 * (int((self.highs - self.lows).max()) // 16 + 1)

    @property
    def angles(self) -> Floats:
        """Where to evaluate E[exp(i angle N)]."""
        return -2 * np.pi * np.arange(self.period // 2 + 1) / self.period

    def invert(self, spectrum: np.ndarray) -> Floats:
        """Probabilities `[time, count]` from the values `[angle, time]`."""
        wrapped = np.fft.irfft(spectrum.T, self.period)
        table = np.zeros((len(self.lows), self.highs.max() + 1))
        for row, values, low, high in zip(table, wrapped, self.lows, self.highs, strict=True):
            # The most negative value shows the size of the rounding noise.
            noise = max(_NOISE, -2 * values.min())
            row[low : high + 1] = np.where(values > noise, values, 0)[np.arange(low, high + 1) % self.period]
        return table
