"""The last doublings of a counting distribution, where convolution has become too dear.

At each root of unity z the kernel is one matrix, sum of z^k kernel[k], and doubling is squaring. Two
things make that cheap: most frequencies die out and are dropped, and a chain that mixes within a step
acts on a space of few dimensions, about as many as it has slow modes.
"""

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import planning
from softrel_engine.markov.counting import inversion
from softrel_engine.markov.counting.bounds import TASK
from softrel_engine.progress import Progress, portion

_RANK_TOLERANCE = 1e-15
_LOG_DEAD = np.log(1e-18)
_BATCH_CELLS = 2**18


def slow_basis(kernel: Floats) -> Floats:
    """Orthonormal columns that span the columns of every matrix of the kernel, and the constant."""
    size = kernel.shape[1]
    columns = np.vstack([kernel.transpose(0, 2, 1).reshape(-1, size), np.full(size, size**-0.5)])
    _, weights, directions = np.linalg.svd(np.linalg.qr(columns, mode="r"))
    rank = int((weights > _RANK_TOLERANCE * weights[0]).sum())
    return np.eye(size) if rank > 0.9 * size else directions[:rank].T


def finish(kernel: Floats, basis: Floats, paths: Floats, steps: Floats, report: Progress) -> Floats:
    """The distribution `[time, count]` after each of `paths` has taken its number of `steps`."""
    going = steps > 0
    tilts = inversion.tilts(len(kernel) * steps.max())
    bounds = _log_moments(kernel, paths[:, going], steps[going], tilts, portion(report, 0, 0.3))
    windows = inversion.Windows.bounded_by(tilts, bounds)
    spectrum = _spectrum(
        basis.T @ kernel @ basis,
        paths[:, going] @ basis,
        basis.sum(axis=0),
        steps[going],
        windows.angles,
        portion(report, 0.3, 1),
    )
    found = windows.invert(spectrum)
    table = np.zeros((len(steps), max(found.shape[1], len(paths))))
    table[going, : found.shape[1]] = found
    table[~going, : len(paths)] = paths[:, ~going].sum(axis=2).T
    return table


def _log_moments(kernel: Floats, paths: Floats, steps: Floats, tilts: Floats, report: Progress) -> Floats:
    """Upper bounds on log E[exp(tilt N)], as `[tilt, time]`."""
    step, step_scale = _tilted(kernel, tilts)
    state, state_scale = _tilted(paths, tilts)
    scales = np.repeat(state_scale[:, None], len(steps), axis=1)
    levels = int(steps.max()).bit_length()
    for level, (taken, left) in enumerate(planning.digits(steps)):
        report(level / levels)
        peak = step.max(axis=(1, 2))
        # Raising what would underflow keeps the result an upper bound.
        step, step_scale = np.maximum(step / peak[:, None, None], 1e-150), step_scale + np.log(peak)
        if taken.any():
            moved = np.maximum(state[:, taken], 1e-150) @ step
            totals = moved.sum(axis=2)
            state[:, taken] = moved / totals[:, :, None]
            scales[:, taken] += np.log(totals) + step_scale[:, None]
        if left.any():
            step, step_scale = step @ step, 2 * step_scale
    return scales


def _tilted(sequence: Floats, tilts: Floats) -> tuple[Floats, Floats]:
    """The sums of exp(tilt k) sequence[k], each divided by exp(scale), and those scales."""
    peaks = np.maximum(sequence.max(axis=(1, 2)), 1e-300)
    exponents = np.outer(tilts, np.arange(len(sequence))) + np.log(peaks)
    scales = exponents.max(axis=1)
    return np.tensordot(np.exp(exponents - scales[:, None]), sequence / peaks[:, None, None], 1), scales


def _spectrum(
    kernel: Floats, paths: Floats, ends: Floats, steps: Floats, angles: Floats, report: Progress
) -> np.ndarray:
    """E[exp(i angle N)] as `[angle, time]`."""
    size = len(ends)
    batches = -(-len(angles) // max(1, _BATCH_CELLS // (size * (size + len(steps)))))
    spectrum = np.zeros((len(angles), len(steps)), dtype=complex)
    # Each batch samples all frequencies, in no order, so the first few tell the cost of the whole.
    spent = 0.0
    for done, batch in enumerate(np.random.default_rng(0).permutation(batches), start=1):
        report(done / batches)
        chosen = slice(batch, None, batches)
        step, state = _transformed(kernel, angles[chosen]), _transformed(paths, angles[chosen])
        spectrum[chosen], rows = _powers(step, state, ends, steps)
        spent += 4 * planning.product_seconds(size, rows)
        if spent > 1:
            planning.require_affordable(spent * batches / done, TASK)
    return spectrum


def _transformed(sequence: Floats, angles: Floats) -> np.ndarray:
    phases = np.outer(angles, np.arange(len(sequence)))
    return np.tensordot(np.cos(phases), sequence, 1) + 1j * np.tensordot(np.sin(phases), sequence, 1)


def _powers(step: np.ndarray, state: np.ndarray, ends: Floats, steps: Floats) -> tuple[np.ndarray, int]:
    """`state @ step ** steps @ ends` for each frequency and time, and the rows multiplied to get it."""
    values = np.zeros(state.shape[:2], dtype=complex)
    alive, rows = np.arange(len(step)), 0
    for taken, left in planning.digits(steps):
        if taken.any():
            state[:, taken] = state[:, taken] @ step
            ended = np.flatnonzero(taken & (left == 0))
            values[np.ix_(alive, ended)] = state[:, ended] @ ends
        if not left.any():
            break
        # Every time still under way takes this step at least 2 min(left) more times.
        norms = np.maximum(np.abs(step).sum(axis=2).max(axis=1), 1e-300)
        lasting = 2 * left[left > 0].min() * np.log(norms) > _LOG_DEAD
        if not lasting.all():
            alive, step, state = alive[lasting], step[lasting], state[lasting]
        step = step @ step
        planning.flush(step.view(float))
        rows += len(alive) * (len(ends) + int(taken.sum()))
    return values, rows
