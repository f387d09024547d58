"""The benchmark problems, as SoftRel takes them and as the explicit generators that its peers take."""

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats

COMPONENTS = 50
COUNTS = 45  # the peers' chain is cut here, where under 1e-12 is left
CV = 0.75
RING_END = 100.0


def architecture(jumps: float) -> tuple[Floats, Floats, Floats]:
    """Transfer, primary and secondary rates: five calls a component, ten failures and `jumps` by time 1."""
    random = np.random.default_rng(0)
    rates = np.zeros((COMPONENTS, COMPONENTS))
    for source in range(COMPONENTS):
        targets = [
            (source + step) % COMPONENTS
            for step in (1, *random.choice(np.arange(2, COMPONENTS), 4, replace=False))
        ]
        rates[source, targets] = random.uniform(0.2, 1, 5)
    primary, secondary = random.uniform(0, 10, (2, COMPONENTS))
    return rates * jumps / rates.sum(axis=1).max(), primary, secondary


def ring(seed: int) -> tuple[Floats, Floats, Floats]:
    """A ring with 8% of all other transfers, and about ten failures by `RING_END`."""
    random = np.random.default_rng(seed)
    calls = (random.random((COMPONENTS, COMPONENTS)) < 0.08) | np.roll(np.eye(COMPONENTS, dtype=bool), 1, 1)
    np.fill_diagonal(calls, False)
    primary, secondary = random.uniform(0, 0.1, (2, COMPONENTS))
    return calls * random.uniform(0.2, 1, calls.shape), primary, secondary


def counting(kind: str, size: float) -> tuple[Floats, Floats, Floats, float]:
    """The rates and the last time. `size` is the seed of a ring, and otherwise the number of jumps."""
    return (*ring(int(size)), RING_END) if kind == "ring" else (*architecture(size), 1.0)


def counting_rates(rates: Floats, primary: Floats, secondary: Floats) -> sparse.csr_array:
    """The paper's block generator, without its diagonal."""
    failing = np.diag(secondary) + np.outer(primary, np.eye(COMPONENTS)[0])
    return sparse.csr_array(
        sparse.kron(sparse.eye_array(COUNTS), sparse.csr_array(rates))
        + sparse.kron(sparse.eye_array(COUNTS, k=1), sparse.csr_array(failing))
    )


def debugging(errors: int) -> tuple[Floats, Floats, float]:
    """Detection rates that fall by half, fix rates, and a time by which nearly all is fixed."""
    return np.linspace(1.4, 0.7, errors), np.ones(errors), 1.2 * errors + 4 * errors**0.5


def debugging_rates(errors: int) -> tuple[sparse.csr_array, Floats]:
    """The rates among the paper's (N + 1)^2 states, and each state's number of fixed errors."""
    detection, fixing, _ = debugging(errors)
    detected, phase, fixed = np.indices((errors + 1, 2, errors + 1))
    exists = (fixed <= detected) & ((detected < errors) | (phase == 0))
    index = np.cumsum(exists).reshape(exists.shape) - 1
    d, k, j = detected[exists], phase[exists], fixed[exists]
    moves, fixes = np.flatnonzero(d < errors), np.flatnonzero(j < d)
    speeds = 2 / (1 + np.array([-1, 1]) * np.sqrt(2 * CV**2 - 1))
    values = np.concatenate([detection[d[moves]] * speeds[k[moves]], fixing[j[fixes]]])
    targets = np.concatenate(
        [index[d[moves] + k[moves], 1 - k[moves], j[moves]], index[d[fixes], k[fixes], j[fixes] + 1]]
    )
    return sparse.csr_array((values, (np.append(moves, fixes), targets)), shape=(len(d), len(d))), j


def runs(events: int) -> list[list[str]]:
    """Runs of about 20 events among 20 components, each of which calls three."""
    random = np.random.default_rng(0)
    calls, names = random.integers(20, size=(20, 3)).tolist(), [f"service-{number}" for number in range(20)]
    found: list[list[str]] = []
    state = 0
    for choice, begins in zip(
        random.integers(3, size=events).tolist(), (random.random(events) < 0.05).tolist(), strict=True
    ):
        if begins or not found:
            found.append([])
            state = 0
        found[-1].append(names[state])
        state = calls[state][choice]
    return found
