"""Counted paths without their outcomes: the chain of any order, its scores, and the visit times."""

from collections import Counter, defaultdict

import numpy as np
import pandas as pd

from softrel_engine.arrays import Floats
from softrel_engine.fitting.order import Scores
from softrel_engine.fitting.requests.counts import FATAL, TESTED, PathCounts
from softrel_engine.models.traces.chain import HighOrderChain
from softrel_engine.models.traces.expansion import END, START, expand_table

_CENSORED = 1e-12  # a failed run does not show that runs end there, unless nothing else is known


def chain_of(paths: PathCounts, order: int) -> HighOrderChain:
    labels = [START, *paths.names]
    weights = paths.counts[:, :TESTED].sum(axis=1) * _uncensored(paths)
    table: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for (*context, following), weight in zip(
        ((paths.stretches[:, -order - 1 :] + 2) // 3).tolist(), weights, strict=True
    ):
        steps = tuple(labels[code] for code in context[max(context.count(0) - 1, 0) :])
        table[steps][labels[following] if following else END] += weight
    rows = [
        (steps, name, weight / row.total()) for steps, row in table.items() for name, weight in row.items()
    ]
    return HighOrderChain(expand_table(rows, []), (), paths.names)


def transfer_counts(paths: PathCounts, oversampling: float) -> Floats:
    """From each component to each. The last row is the start of a run, and the last column its end."""
    counts, (sources, targets) = np.zeros((len(paths.names) + 1,) * 2), (paths.stretches[:, -2:].T - 1) // 3
    np.add.at(
        counts, (sources, targets), _uncensored(paths) * (paths.counts[:, :TESTED] @ [1, 1 / oversampling])
    )
    return np.where((counts < 1e-3 / oversampling) & (counts < counts.max(axis=1, keepdims=True)), 0, counts)


def _uncensored(paths: PathCounts) -> Floats:
    last = paths.stretches[:, -2]
    return np.where((last > 0) & ((last - 1) % 3 == FATAL), _CENSORED, 1)


def scores_of(paths: PathCounts, max_order: int) -> Scores:
    stretches = (paths.stretches[:, -max_order - 1 :] + 2) // 3 - 1
    return Scores.of_stretches(
        stretches, len(paths.names), paths.counts[:, :TESTED].sum(axis=1), paths.counts[:, TESTED]
    )


def visit_times(paths: PathCounts) -> tuple[pd.Series, dict[tuple[str, str], float]]:
    """The mean by component, NaN if never timed; and by the component before, where that differs."""
    owners, (timed, total, _) = paths.callers[:, 1] - 1, paths.times.T
    sums, counts = (np.bincount(owners, each, len(paths.names)) for each in (total, timed))
    means = np.where(sums > 0, sums / np.maximum(counts, 1), np.nan)
    labels, own = [START, *paths.names], total / np.maximum(timed, 1)
    differs = (timed > 0) & np.isfinite(means[owners]) & ~np.isclose(own, means[owners], rtol=1e-9, atol=0)
    return pd.Series(means, list(paths.names)), {
        # A visit of no length would be an infinite rate.
        (labels[before], labels[after]): max(mean, means[after - 1] / 1_000)
        for (before, after), mean in zip(paths.callers[differs].tolist(), own[differs], strict=True)
    }


def failure_chances(paths: PathCounts, oversampling: float) -> Floats:
    """That a visit fails its request. Half a failure is spread over all visits, so that none is 0."""
    visits, failures = (paths.visits(outcome) @ [oversampling, 1] for outcome in (None, FATAL))
    return (failures + 0.5 * visits / visits.sum()) / (visits + 1)
