"""A pure birth chain: state k is left at rates[k], for state k + 1, and the last state is never left.

The transform of P(state k) is prod(rates[i] / (s + rates[i]), i < k) / (s + rates[k]). Inverting it
numerically needs no distinct rates and no small steps, so equal and widely spread rates cost the same.
A chain of few ticks is quicker to uniformize.
"""

from collections.abc import Callable, Iterator

import numpy as np

from softrel_engine import limits
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError
from softrel_engine.markov import bromwich, planning, poisson
from softrel_engine.markov.bromwich import Complexes, Contour
from softrel_engine.progress import Progress, portion

Reward = Callable[[Complexes, slice, Complexes], Complexes]
"""From the nodes, a range of states and their transforms `[node, state]`, to sums `[node, column]`."""

Gain = Callable[[Complexes, slice], Complexes]

_BLOCK = 128
_TIMES_AT_ONCE = 256
_NOISE = 3e-15
_TILTS = 36 * 1.6 ** np.arange(16)


def reach(rates: Floats, time: float) -> int:
    """The last state that matters by `time`: Chernoff's bound puts under 1e-15 beyond it."""
    if time == 0:
        return 0
    looked_at = 128
    while True:
        means = np.maximum(rates[:looked_at] * time, 1e-290)
        bounds = _TILTS[:, None] - np.cumsum(np.log1p(_TILTS[:, None] / means), axis=1)
        last = int(np.count_nonzero(bounds.min(axis=0) > -36))
        if last < looked_at:
            return min(len(rates), last + 3)
        looked_at *= 4


def reached(rates: Floats, time: float) -> Floats:
    """The rates that matter by `time`."""
    kept = rates[: reach(rates, time)]
    if len(kept) > limits.FAULTS:
        raise LimitError(
            f"By time {time:g} the count can pass {limits.FAULTS:,} failures, which is the limit. "
            "Shorten the time span."
        )
    return kept


def distribution(
    rates: Floats, times: Floats, progress: Progress | None = None, gain: Gain | None = None
) -> Floats:
    """P(state k) as `[time, k]`. With a `gain`, each state's transform is first multiplied by it."""
    latest = float(times.max(initial=0))
    rates = reached(rates, latest)
    planning.require_cells(len(times), len(rates) + 1, "the distribution of the count")
    if not gain and 0 < rates.max(initial=0) * latest < _few_ticks(len(rates), len(times)):
        return _by_ticks(rates, times)
    table = np.zeros((len(times), len(rates) + 1))
    later = np.flatnonzero(times > 1e-250)
    bands = bromwich.bands(times[later], latest) if len(later) and len(rates) else np.empty(0)
    done = 0
    for band in np.unique(bands):
        members = later[bands == band]
        for rows in np.array_split(members, -(-len(members) // _TIMES_AT_ONCE)):
            report = portion(progress, done / len(later), (done + len(rows)) / len(later))
            part = reached(rates, times[rows].max())
            contour = Contour(times[rows].max(), len(part), times[rows].min())
            waves = contour.waves(times[rows])
            sizes = 8 * np.abs(waves[:, ::8])
            for states, block in _transforms(part, contour.nodes):
                report(states.start / (len(part) + 1))
                if gain:
                    block *= gain(contour.nodes[: len(block)], states)
                values = (waves[:, : len(block)] @ block).real
                # Noise goes with a state's own weight, so the first jumps keep their digits when rare.
                floor = _NOISE * sizes[:, : -(-len(block) // 8)] @ np.abs(block[::8])
                table[rows, states] = np.where(values > floor, values, 0)
            done += len(rows)
    if gain:
        return table
    table[:, 0] = np.exp(-rates[:1].sum() * times)
    return table / table.sum(axis=1, keepdims=True)


def _few_ticks(states: int, times: int) -> float:
    """About where the two methods cost the same."""
    return min(states * (12 if times > 8 else 1), 1_500) if times <= _TIMES_AT_ONCE else 0


def _by_ticks(rates: Floats, times: Floats) -> Floats:
    pace = rates.max()
    mixture, going = poisson.Mixture(pace * times, 40), rates / pace
    history, staying = np.zeros((mixture.ticks, len(rates) + 1)), np.append(1 - going, 1)
    history[0, 0] = 1
    for before, after, sources, targets in zip(
        history, history[1:], history[:, :-1], history[1:, 1:], strict=False
    ):
        np.multiply(before, staying, after)
        targets += sources * going
    table = mixture.exactly(0, mixture.ticks) @ planning.flush(history)
    return table / table.sum(axis=1, keepdims=True)


class Expectation:
    """Expected rewards as a function of time. Transforms are kept, so a search over time is cheap."""

    def __init__(self, rates: Floats, reward: Reward | Floats, reference: float = 1.0) -> None:
        """`reward` may be plain values `[state, column]`."""
        self._rates, self._reward, self._reference = rates, reward, reference
        self._spectra: dict[int, tuple[Contour, Complexes]] = {}

    def __call__(self, times: Floats, progress: Progress | None = None) -> Floats:
        """`[time, column]`, for at least one time, all above 0."""
        bands = bromwich.bands(times, self._reference)
        parts, distinct = [], np.unique(bands).tolist()
        for done, band in enumerate(distinct):
            portion(progress, 0, 1)(done / len(distinct))
            contour, spectrum = self._spectrum(band)
            members = times[bands == band]
            for first in range(0, len(members), _TIMES_AT_ONCE):
                parts.append((contour.waves(members[first : first + _TIMES_AT_ONCE]) @ spectrum).real)
        return np.vstack(parts)[np.argsort(np.argsort(bands, kind="stable"))]

    def _spectrum(self, band: int) -> tuple[Contour, Complexes]:
        if band not in self._spectra:
            latest = self._reference * bromwich.SPAN**band
            rates, reward = reached(self._rates, latest), self._reward
            contour = Contour(latest, len(rates) + 2)
            spectrum = np.zeros(0, dtype=complex)
            for states, block in _transforms(rates, contour.nodes):
                nodes = contour.nodes[: len(block)]
                sums = reward(nodes, states, block) if callable(reward) else block @ reward[states]
                if not spectrum.size:
                    spectrum = np.zeros((len(contour.nodes), sums.shape[1]), dtype=complex)
                spectrum[: len(sums)] += sums
            self._spectra[band] = contour, spectrum
        return self._spectra[band]


def _transforms(rates: Floats, nodes: Complexes) -> Iterator[tuple[slice, Complexes]]:
    """Blocks `[node, state]`. High nodes that have died out are left off the end."""
    leaving = np.append(rates, 0.0)
    arriving = np.ones(len(nodes), dtype=complex)
    for first in range(0, len(leaving), _BLOCK):
        part = leaving[first : first + _BLOCK]
        stays = 1 / (nodes[: len(arriving), None] + part)
        passed = np.empty((len(arriving), len(part) + 1), dtype=complex)
        passed[:, 0] = arriving
        np.multiply(stays, part, out=passed[:, 1:])
        np.cumprod(passed, axis=1, out=passed)
        stays *= passed[:, :-1]
        yield slice(first, first + len(part)), stays
        arriving = passed[:, -1]
        arriving = arriving[: max(1, np.count_nonzero(np.abs(arriving) > 1e-22))]
