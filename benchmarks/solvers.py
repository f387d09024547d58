"""SoftRel beside Storm, SciPy and plain Python. Exits 1 if two answers differ by more than 1e-8.

SoftRel's time includes building its model; a peer's does not.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate, sparse
from scipy.sparse.linalg import expm_multiply

import softrel_engine
from benchmarks import chains
from benchmarks.harness import Contender, Measurement, duration, heading, row, side_by_side
from softrel_engine.arrays import Floats

Work = Callable[[], Any]


def our_counting(kind: str, size: float, times: int) -> Work:
    rates, primary, secondary, end = chains.counting(kind, size)

    def work() -> Floats:
        model = softrel_engine.ArchitectureModel(rates, primary_rates=primary, secondary_rates=secondary)
        return model.count_distribution(np.linspace(end / times, end, times))[:, : chains.COUNTS - 1]

    return work


def our_debugging(errors: int, times: int) -> Work:
    detection, fixing, end = chains.debugging(errors)
    grid = np.linspace(end / times, end, times)
    return lambda: softrel_engine.DebuggingModel(
        detection, fixing, detection_cv=chains.CV
    ).fixed_distribution(grid)


def _problem(kind: str, size: float) -> tuple[sparse.csr_array, sparse.csr_array, float]:
    """Rates, the matrix that sums states into counts, and the last time."""
    if kind != "debugging":
        transfers, primary, secondary, end = chains.counting(kind, size)
        rates = chains.counting_rates(transfers, primary, secondary)
        counts: Any = np.arange(rates.shape[0]) // chains.COMPONENTS
    else:
        (rates, counts), end = chains.debugging_rates(int(size)), chains.debugging(int(size))[2]
    return rates, sparse.csr_array((np.ones(len(counts)), (np.arange(len(counts)), counts))), end


def scipy_peer(method: str, kind: str, size: float, times: int) -> Work:
    rates, totals, end = _problem(kind, size)
    generator, start = (
        sparse.csr_array(rates.T - sparse.diags_array(rates.sum(axis=1))),
        np.eye(1, rates.shape[0])[0],
    )
    if method == "expm_multiply":
        return lambda: (
            expm_multiply(generator, start, start=0, stop=end, num=times + 1, traceA=generator.trace())[1:]
            @ totals
        )
    grid = np.linspace(end / times, end, times)
    # The loosest tolerances, in powers of ten, at which the answer is right to 1e-8.
    return lambda: (
        integrate.solve_ivp(
            lambda _, p: generator @ p, (0, end), start, "RK45", grid, rtol=1e-7, atol=1e-12
        ).y.T
        @ totals
    )


def storm(kind: str, size: float) -> Work:
    import stormpy

    rates, totals, end = _problem(kind, size)
    states, leaving = rates.shape[0], rates.sum(axis=1)
    cells = sparse.csr_array(
        rates + sparse.diags_array((leaving == 0) * 1e-9)
    ).tocoo()  # Storm wants no empty row
    builder = stormpy.datastructures.SparseMatrixBuilder[float](
        rows=states, columns=states, entries=cells.nnz
    )
    builder.add_next_values(cells.row.tolist(), cells.col.tolist(), cells.data.tolist())
    bits = stormpy.datastructures.BitVector
    given = (
        builder.build(),
        bits(states, [0]),
        bits(states, True),
        bits(states, False),
        cells.sum(axis=1).tolist(),
        end,
    )
    environment = stormpy.Environment()
    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    return lambda: (
        np.array([stormpy.developer.compute_all_transient_probabilities(environment, *given)]) @ totals
    )


def our_orders() -> Work:
    runs = chains.runs(10**6)
    return lambda: softrel_engine.order_scores(runs, 5)["log_likelihood"].to_numpy()[None] / 10**6


def counter_orders() -> Work:
    runs = chains.runs(10**6)

    def log_likelihood(order: int) -> float:
        # One padded list and zip keep the counting in C, which is Counter at its fastest.
        flat: list[str] = []
        for run in runs:
            flat += ["^"] * order + run + ["$"]
        grams = Counter(zip(*(flat[shift:] for shift in range(order + 1)), strict=False))
        kept = {gram: count for gram, count in grams.items() if gram[-1] != "^"}
        totals = Counter[tuple[str, ...]]()
        for gram, count in kept.items():
            totals[gram[:-1]] += count
        return sum(count * math.log(count / totals[gram[:-1]]) for gram, count in kept.items())

    return lambda: np.array([[log_likelihood(order) for order in range(1, 6)]]) / 10**6


def _difference(ours: Measurement, peer: Measurement) -> float:
    width = min(ours.answer.shape[1], peer.answer.shape[1])
    return float(np.abs(ours.answer[-len(peer.answer) :, :width] - peer.answer[:, :width]).max())


CASES: list[tuple[str, Contender, list[tuple[str, Contender, str]]]] = [
    (
        "Counting, δt = 400, 200 times",
        partial(our_counting, "counting", 400, 200),
        [
            ("`expm_multiply`", partial(scipy_peer, "expm_multiply", "counting", 400, 200), "5×"),
            ("Storm, one time", partial(storm, "counting", 400), ""),
        ],
    ),
    (
        "Counting, ring, 200 times",
        partial(our_counting, "ring", 0, 200),
        [("`expm_multiply`", partial(scipy_peer, "expm_multiply", "ring", 0, 200), "5×")],
    ),
    (
        "Counting, δt = 4e5",
        partial(our_counting, "counting", 4e5, 1),
        [("Storm", partial(storm, "counting", 4e5), "100×")],
    ),
    (
        "Debugging, 200 errors, 200 times",
        partial(our_debugging, 200, 200),
        [
            ("Storm, one time", partial(storm, "debugging", 200), "3×"),
            ("RK45", partial(scipy_peer, "RK45", "debugging", 200, 200), "8×"),
        ],
    ),
    (
        "Debugging, 1,000 errors, 200 times",
        partial(our_debugging, 1000, 200),
        [("Storm, one time", partial(storm, "debugging", 1000), "20×")],
    ),
    ("Order scores 1 to 5, 1e6 events", our_orders, [("`Counter`", counter_orders, "5×")]),
]


def main() -> int:
    heading("Work", "SoftRel", "Peer", "Its cost", "Faster by", "Target", "Difference")
    worst = 0.0
    for title, contender, peers in CASES:
        ours, *others = side_by_side([contender, *(rival for _, rival, _ in peers)])
        for (name, _, target), peer in zip(peers, others, strict=True):
            worst = max(worst, difference := _difference(ours, peer))
            costs = [f"{duration(each.seconds)}, {each.megabytes:,.0f} MB" for each in (ours, peer)]
            row(
                title,
                costs[0],
                name,
                costs[1],
                f"{peer.seconds / ours.seconds:,.1f}×",
                target,
                f"{difference:.0e}",
            )
    mild, stiff = (
        each.seconds
        for each in side_by_side([partial(our_counting, "counting", jumps, 1) for jumps in (4e5, 4e9)])
    )
    print(
        f"\nCounting at δt = 4e9 takes {duration(stiff)}: {stiff / mild:.2f} times the time at 4e5 (target "
        "2)."
    )
    return int(worst > 1e-8)


if __name__ == "__main__":
    sys.exit(main())
