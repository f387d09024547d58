"""The error and the time of the architecture model at its stated sizes.

Run `python benchmarks/architecture_accuracy.py`; it exits with 1 if an error passes 1e-9.

No general solver is right to 1e-9 on 300 stiff components, so each stiff system is four independent
small chains side by side. The engine sees only the 300 components. The reference solves each small chain
with mpmath and convolves their counts. The mild system is a random graph, and its reference is SciPy's
`expm_multiply` on the paper's block generator.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import mpmath  # type: ignore[import-untyped]
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from softrel_engine import ArchitectureModel
from softrel_engine.arrays import Floats

TIMES = np.arange(61.0)
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Chain:
    """A small system, which starts and restarts in its first state."""

    rates: Floats
    primary: Floats
    secondary: Floats

    def kernel(self) -> Floats:
        """P(k failures in one unit of time, end in j | start in i) as `[k, i, j]`."""
        size, most = len(self.rates), float((self.primary + self.secondary).max())
        period = 2 * int(most / 2 + 5 * most**0.5 + 8)
        with mpmath.workdps(30):
            silent, counted = mpmath.matrix(self.rates.tolist()), mpmath.diag(self.secondary.tolist())
            for i in range(size):
                counted[i, 0] += self.primary[i]
                silent[i, i] = -mpmath.fsum([*silent[i, :], *counted[i, :]])
            roots = [mpmath.expjpi(mpmath.mpf(-2 * k) / period) for k in range(period // 2 + 1)]
            spectrum = np.array([mpmath.expm(silent + z * counted).tolist() for z in roots], dtype=complex)
        return np.fft.irfft(spectrum, period, axis=0)

    def distributions(self) -> Iterator[Floats]:
        """P(N = k) at each of TIMES."""
        kernel, state = self.kernel(), np.eye(1, len(self.rates))
        for _ in TIMES:
            yield state.sum(axis=1)
            moved = np.zeros((len(state) + len(kernel) - 1, len(self.rates)))
            for count, step in enumerate(kernel):
                moved[count : count + len(state)] += state @ step
            state = moved


def side_by_side(parts: list[Floats]) -> Floats:
    """The Kronecker sum."""
    return reduce(lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b), parts)


def stiff_case(failures: float, slow_chains: int) -> tuple[ArchitectureModel, list[Floats]]:
    """300 components with δt = 1e10. The slow chains move a few times in the whole period."""
    random, sizes = np.random.default_rng(1), (5, 5, 4, 3)
    rates = [random.uniform(0.1, 1, (size, size)) * (1 - np.eye(size)) for size in sizes]
    fast = len(sizes) - slow_chains
    speed = 1e10 / TIMES[-1] / sum(part.sum(axis=1).max() for part in rates[:fast])
    rates = [part * (speed if index < fast else 0.1) for index, part in enumerate(rates)]
    unit = failures / TIMES[-1] / len(sizes)
    chains = [Chain(part, *random.uniform(0.3, 0.7, (2, len(part))) * unit) for part in rates]
    # A primary failure would cut a slow chain's stay short, and it would be slow no longer.
    chains[fast:] = [Chain(c.rates, 0 * c.primary, c.primary + c.secondary) for c in chains[fast:]]

    breaks = side_by_side([np.outer(chain.primary, np.eye(1, len(chain.rates))) for chain in chains])
    model = ArchitectureModel(
        side_by_side(rates),
        primary_rates=breaks.sum(axis=1),
        restart=breaks / breaks.sum(axis=1, keepdims=True),
        secondary_rates=side_by_side([np.diag(chain.secondary) for chain in chains]).diagonal(),
    )
    parts = zip(*(chain.distributions() for chain in chains), strict=True)
    return model, [reduce(np.convolve, rows) for rows in parts]


def mild_case() -> tuple[ArchitectureModel, list[Floats]]:
    """5,000 components, each calling the next and three at random, with δt of about 1,000."""
    random, size, width = np.random.default_rng(2), 5_000, 50
    sources = np.repeat(np.arange(size), 4)
    hops = np.column_stack([np.ones(size, dtype=int), random.integers(2, size, (size, 3))]).ravel()
    rates = sparse.csr_array((random.uniform(0.4, 4, 4 * size), (sources, (sources + hops) % size)))
    primary, secondary = random.uniform(0, 0.15, (2, size))
    on_transfer = 0.002
    model = ArchitectureModel(
        rates, primary_rates=primary, secondary_rates=secondary, secondary_on_transfer=on_transfer
    )

    restarts = sparse.csr_array((primary, (np.arange(size), np.zeros(size, dtype=int))), shape=rates.shape)
    a = (1 - on_transfer) * rates - sparse.diags_array(rates.sum(axis=1) + primary + secondary)
    d = on_transfer * rates + sparse.diags_array(secondary) + restarts
    block = sparse.kron(sparse.eye_array(width), a) + sparse.kron(sparse.eye_array(width, k=1), d)
    states = expm_multiply(block.T.tocsr(), np.eye(1, size * width)[0], 0, TIMES[-1], len(TIMES))
    return model, list(states.reshape(len(TIMES), width, size).sum(axis=2))


def report(title: str, model: ArchitectureModel, reference: list[Floats]) -> float:
    """Print one row of the table and return its largest error."""
    started = time.perf_counter()
    table = model.count_distribution(TIMES)
    seconds = time.perf_counter() - started
    width = max(table.shape[1], len(reference[-1]))
    found, exact = (np.array([np.pad(row, (0, width - len(row))) for row in t]) for t in (table, reference))
    errors = (
        np.abs(found - exact).max(),
        np.abs(np.cumsum(found - exact, axis=1)).max(),
        np.abs(model.reliability(TIMES) - exact[:, 0]).max(),
        abs(model.expected_failures(TIMES)[-1] / (exact[-1] @ np.arange(width)) - 1),
    )
    cells = [title, f"{model.expected_failures(TIMES)[-1]:,.0f}", *(f"{e:.0e}" for e in errors)]
    print(f"| {' | '.join(cells)} | {seconds:.1f} |", flush=True)
    return float(max(errors))


def main() -> int:
    print("| System | E[N] | P(N = k) | P(N ≤ k) | Reliability | E[N], relative | Seconds |")
    print("|---|" + "--:|" * 6)
    errors = [
        report("300 stiff components", *stiff_case(5, slow_chains=0)),
        report("300 stiff components", *stiff_case(10_300, slow_chains=0)),
        report("300 stiff components in 12 slow modes", *stiff_case(10_300, slow_chains=2)),
        report("5,000 sparse mild components", *mild_case()),
    ]
    return int(not all(error <= TOLERANCE for error in errors))


if __name__ == "__main__":
    sys.exit(main())
