"""Transition rates, stored so that "jump to a fixed distribution" never fills a sparse matrix.

No diagonal of a generator is ever stored: a small rate cannot be recovered from one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Rates:
    """The non-negative matrix `direct + to_hubs @ from_hubs`. Its diagonal holds jumps that stay put.

    A hub is a distribution over the states (a row of `from_hubs`) to which many states may jump.
    """

    direct: sparse.csr_array
    to_hubs: Floats
    from_hubs: Floats

    @classmethod
    def of(cls, matrix: object, to_hubs: Floats | None = None, from_hubs: Floats | None = None) -> "Rates":
        """Rates from a dense or sparse matrix, with or without hubs."""
        direct = sparse.csr_array(matrix, dtype=float, copy=True)
        direct.eliminate_zeros()
        if to_hubs is None or from_hubs is None:
            return cls(direct, np.zeros((direct.shape[0], 0)), np.zeros((0, direct.shape[0])))
        used = to_hubs.any(axis=0)
        return cls(direct, to_hubs[:, used], from_hubs[used])

    @property
    def size(self) -> int:
        return int(self.direct.shape[0])

    @property
    def entries(self) -> int:
        """How many numbers one product with a vector reads."""
        return int(self.direct.nnz) + self.size + self.to_hubs.size + self.from_hubs.size

    @cached_property
    def totals(self) -> Floats:
        """The row sums."""
        return self @ np.ones(self.size)

    def __add__(self, other: "Rates") -> "Rates":
        return Rates(
            self.direct + other.direct,
            np.hstack([self.to_hubs, other.to_hubs]),
            np.vstack([self.from_hubs, other.from_hubs]),
        )

    def __matmul__(self, values: Floats) -> Floats:
        return self.direct @ values + self.to_hubs @ (self.from_hubs @ values)

    def flow(self, weights: Floats) -> Floats:
        """The product `weights @ self`."""
        return self.direct.T @ weights + (weights @ self.to_hubs) @ self.from_hubs

    def dense(self) -> Floats:
        return self.direct.toarray() + self.to_hubs @ self.from_hubs

    def tick(self, pace: float, leaving: Floats) -> Floats:
        """One tick of a clock as a full matrix, for states that are left at the rates `leaving` in all."""
        return self.dense() / pace + np.diag(1 - leaving / pace)

    def within(self, states: Indices) -> "Rates":
        """The rates among `states`, which no jump may leave."""
        if len(states) == self.size:
            return self
        return Rates.of(self.direct[states][:, states], self.to_hubs[states], self.from_hubs[:, states])

    @cached_property
    def graph(self) -> sparse.csr_array:
        """The sparse matrix in which each hub is one more state, after the real ones."""
        if not len(self.from_hubs):
            return self.direct
        direct = self.direct.tocoo()
        sources, entered = np.nonzero(self.to_hubs)
        left, targets = np.nonzero(self.from_hubs)
        values = np.concatenate([direct.data, self.to_hubs[sources, entered], self.from_hubs[left, targets]])
        rows = np.concatenate([direct.row, sources, self.size + left])
        columns = np.concatenate([direct.col, self.size + entered, targets])
        return sparse.csr_array((values, (rows, columns)), shape=(self.size + len(self.from_hubs),) * 2)

    @property
    def is_dense(self) -> bool:
        """Whether products are faster with the full matrix."""
        return self.size**2 < 8_000 + 8 * self.entries

    def stepper(self, pace: float, staying: Floats | None = None) -> Callable[[Floats], Floats]:
        """Multiplication by `self / pace + diag(staying)`, for distributions held as columns."""
        diagonal = np.zeros(self.size) if staying is None else staying
        if self.is_dense:
            return np.ascontiguousarray(self.dense().T / pace + np.diag(diagonal)).dot
        direct = sparse.csr_array(self.direct.T / pace + sparse.diags_array(diagonal))
        if not len(self.from_hubs):
            return direct.__matmul__
        gather, spread = self.to_hubs.T / pace, np.ascontiguousarray(self.from_hubs.T)
        targets = np.flatnonzero(spread.any(axis=1))
        reached = targets if 4 * len(targets) < self.size else slice(None)
        spread = spread[reached]

        def step(columns: Floats) -> Floats:
            moved = direct @ columns
            moved[reached] += spread.dot(gather.dot(columns))
            return moved

        return step


@dataclass(frozen=True, eq=False)
class CountingProcess:
    """A Markovian arrival process: a chain whose `counted` jumps add 1 to a count."""

    silent: Rates
    counted: Rates
    start: Floats

    @cached_property
    def jumps(self) -> Rates:
        """The chain itself, without the count."""
        return self.silent + self.counted

    def within(self, states: Indices) -> "CountingProcess":
        return CountingProcess(self.silent.within(states), self.counted.within(states), self.start[states])
