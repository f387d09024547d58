"""Linear systems of a chain that is sure to be left, by the elimination of Grassmann, Taksar and Heyman.

The matrix is diag(total rate out) - rates. Each pivot is found as a sum of the rates that remain, never
by subtraction, so for a non-negative right side every entry of the solution has full relative accuracy
however stiff the chain. States with few neighbours go first, many at once, in sparse arithmetic; the
rest go in dense blocks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from softrel_engine import limits
from softrel_engine.arrays import Floats, Indices
from softrel_engine.errors import LimitError
from softrel_engine.markov.rates import Rates
from softrel_engine.progress import Progress, portion

_BLOCK = 96
_DENSE_SIZE = 300
_DENSE_SHARE = 0.03


@dataclass(frozen=True)
class _Round:
    """The states `gone` were eliminated, leaving `kept`. Matrices are dense or sparse."""

    gone: Indices
    kept: Indices
    times: Floats  # [gone, gone]: expected time in each before the set is left
    entering: Floats  # [kept, gone]: rates
    leaving: Floats  # [gone, kept]: where the chain comes out


class Elimination:
    """A factorization for a chain that ends at the rates `exits`, or on entering one of the `stops`."""

    def __init__(
        self, rates: Rates, exits: Floats, stops: Indices | None = None, progress: Progress | None = None
    ) -> None:
        self._size, self._rounds = rates.size, list[_Round]()
        small = rates.size <= _DENSE_SIZE
        graph = rates.dense() if small else rates.graph
        self._nodes = graph.shape[0]
        stopped = np.zeros(self._nodes)
        stopped[[] if stops is None else stops] = 1
        states = np.flatnonzero(stopped == 0)
        exits = (self._padded(exits) + graph @ stopped)[states]
        graph = graph[states][:, states]
        report = portion(progress, 0, 1)
        if not small:
            graph, exits, states = self._eliminate_sparse(graph, exits, states, report)
        self._eliminate_dense(graph, exits, states, report)

    def accumulated(self, rewards: Floats) -> Floats:
        """From each state, the expected total of `rewards` (rates per state, or columns of them)."""
        values = self._padded(rewards)
        totals = np.zeros_like(values)
        for step in self._rounds:
            totals[step.gone] = step.times @ values[step.gone]
            values[step.kept] += step.entering @ totals[step.gone]
        for step in reversed(self._rounds):
            totals[step.gone] += step.leaving @ totals[step.kept]
        return totals[: self._size]

    def occupancy(self, start: Floats) -> Floats:
        """The expected time in each state, from the distribution `start`."""
        arrivals = self._padded(start)
        totals = np.zeros_like(arrivals)
        for step in self._rounds:
            arrivals[step.kept] += step.leaving.T @ arrivals[step.gone]
        for step in reversed(self._rounds):
            totals[step.gone] = step.times.T @ (arrivals[step.gone] + step.entering.T @ totals[step.kept])
        return totals[: self._size]

    def _padded(self, values: Floats) -> Floats:
        """With zeros for the hubs, in which no time passes."""
        return np.concatenate([values, np.zeros((self._nodes - self._size, *values.shape[1:]))])

    def _eliminate_sparse(
        self, graph: sparse.csr_array, exits: Floats, states: Indices, report: Progress
    ) -> tuple[Floats, Floats, Indices]:
        while len(states) > _DENSE_SIZE:
            report(0)
            graph = sparse.csr_array(sparse.triu(graph, 1) + sparse.tril(graph, -1))
            if graph.nnz > _DENSE_SHARE * len(states) ** 2:
                break
            chosen = _cheap_unconnected(graph)
            gone, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
            times = sparse.diags_array(1 / (graph[gone].sum(axis=1) + exits[gone]))
            rest = graph[kept]
            entering, leaving = rest[:, gone], times @ graph[gone][:, kept]
            self._rounds.append(_Round(states[gone], states[kept], times, entering, leaving))
            exits = exits[kept] + entering @ (times @ exits[gone])
            graph, states = rest[:, kept] + entering @ leaving, states[kept]
        if len(states) > limits.COUPLED_STATES:
            raise LimitError(
                f"The model has {len(states):,} closely coupled states; the limit is "
                f"{limits.COUPLED_STATES:,}. Make the model smaller."
            )
        return graph.toarray(), exits, states

    def _eliminate_dense(self, graph: Floats, exits: Floats, states: Indices, report: Progress) -> None:
        for first in range(0, len(states), _BLOCK):
            report(1 - (1 - first / len(states)) ** 3)
            gone, kept = slice(first, first + _BLOCK), slice(first + _BLOCK, None)
            times = sojourn_times(graph[gone, gone], graph[gone, kept].sum(axis=1) + exits[gone])
            graph[gone, kept] = times @ graph[gone, kept]
            entering, leaving = graph[kept, gone], graph[gone, kept]
            self._rounds.append(_Round(states[gone], states[kept], times, entering, leaving))
            exits[kept] += entering @ (times @ exits[gone])
            graph[kept, kept] += entering @ leaving


def sojourn_times(rates: Floats, exits: Floats) -> Floats:
    """Expected time `[start, state]` before a small dense chain is left: Gauss-Jordan with summed pivots."""
    size = len(exits)
    table = np.hstack([rates, exits[:, None], np.eye(size)])
    for state in range(size):
        live = slice(state + 1, size + state + 2)
        row = table[state, live] / table[state, state + 1 : size + 1].sum()
        table[:, live] += table[:, state, None] * row
        table[state, live] = row
    return table[:, size + 1 :]


def _cheap_unconnected(graph: sparse.csr_array) -> np.ndarray:
    """A mask of states, no two of them neighbours, whose elimination adds few entries."""
    size = graph.shape[0]
    sources, targets = np.repeat(np.arange(size), np.diff(graph.indptr)), graph.indices
    fill = np.bincount(sources, minlength=size) * np.bincount(targets, minlength=size)
    # Ties are broken by a scrambled order; in index order a long chain would lose one state a round.
    cost = fill + (np.arange(size) * 0.6180339887498949) % 1
    chosen = fill <= np.median(fill)
    chosen[np.where(cost[sources] > cost[targets], sources, targets)] = False
    return chosen
