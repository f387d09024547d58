"""The states (phase, arrived, waiting) of a finite queue, and one tick of its uniformized chain."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.markov import diagonals
from softrel_engine.markov.phases import Phases


@dataclass(frozen=True, eq=False)
class Queue:
    """Without service rates, only the arrivals are followed and nobody waits."""

    phases: Phases
    arrival_rates: Floats
    service_rates: Floats
    servers: int = 1

    @property
    def customers(self) -> int:
        return len(self.service_rates)

    @property
    def backlog(self) -> int:
        return max(self.customers - len(self.arrival_rates), 0)

    @cached_property
    def capacities(self) -> Floats:
        """`[served, busy servers]`: the rate of the next service."""
        busy = min(self.servers, self.customers)
        ahead = np.lib.stride_tricks.sliding_window_view(np.pad(self.service_rates, (0, busy + 1)), busy + 1)
        table = np.zeros((self.customers + 1, busy + 1))
        np.cumsum(ahead[:, :-1], axis=1, out=table[:, 1:])
        return table

    @cached_property
    def pace(self) -> float:
        arriving = self.phases.safe_pace(len(self.arrival_rates)) * self.arrival_rates.max(initial=0)
        return float(arriving + self.capacities.max()) or 1.0

    @cached_property
    def emptying_time(self) -> float:
        """Roughly when the last customer has all but surely left."""
        gaps, services = 1 / self.arrival_rates, 1 / self.capacities[:-1, -1]
        spread = np.hypot(self.phases.moments[0] * np.linalg.norm(gaps), np.linalg.norm(services))
        slowest = gaps.max(initial=0) / self.phases.rates.real.min() + services.max(initial=0)
        return float(max(gaps.sum(), services.sum()) + 3 * spread + 3 * slowest)

    @cached_property
    def _full_service(self) -> Floats:
        """`[arrived, waiting]`: the chance of a service in a tick if all servers are busy. It is a view."""
        chances = np.pad(self.capacities[::-1, -1] / self.pace, (0, self.customers))
        return np.lib.stride_tricks.sliding_window_view(chances, self.customers + 1)[
            len(self.arrival_rates) :: -1
        ]

    def _service(self, arrived: range, waiting: range) -> Floats:
        if not self.customers:
            return np.zeros((len(arrived), 1))
        service = self._full_service[arrived.start : arrived.stop, waiting.start : waiting.stop].copy()
        few = np.arange(waiting.start, min(waiting.stop, self.capacities.shape[1] - 1))
        served = np.maximum(np.arange(arrived.start, arrived.stop)[:, None] + self.backlog - few, 0)
        service[:, : len(few)] = self.capacities[served, few] / self.pace
        return service

    @cached_property
    def _phase_moves(self) -> list[tuple[int, bool, Floats]]:
        """Each kind of move: how many phases on, whether it is an arrival, and its chance from each phase."""
        generator = self.phases.generator / self.pace
        count, exits = len(generator), -generator.sum(axis=1)
        moves = [
            (0, False, np.diag(generator)),
            (1, False, np.append(np.diag(generator, 1), 0)),
            (-1, False, np.append(0, np.diag(generator, -1))),
            *((-phase, True, exits * (np.arange(count) == phase)) for phase in range(count)[-2:]),
        ]
        return [move for move in moves if move[2].any()]

    @cached_property
    def _rates_by_arrived(self) -> Floats:
        return np.append(self.arrival_rates, 0)[:, None]

    def tick(self, arrived: range, waiting: range) -> Callable[[Floats], Floats]:
        """The step on a window, for its flattened `[phase, arrived, waiting]` array."""
        count, rows, columns = len(self.phases.rates), len(arrived), len(waiting)
        rates = self._rates_by_arrived[arrived.start : arrived.stop]
        moves: dict[int, Floats] = {}  # by how far along the flat array they go
        for onward, arrives, chances in self._phase_moves:
            shift = onward * rows * columns + arrives * (columns + bool(self.customers))
            moves[shift] = moves.get(shift, 0) + chances[:, None, None] * rates
        service = self._service(arrived, waiting)
        moves[-1] = moves[-1] + service if -1 in moves else service
        staying = (1 + moves.pop(0)) - service
        others = np.empty((len(moves), count, rows, columns))
        for diagonal, chances in zip(others, moves.values(), strict=True):
            diagonal[:] = chances
        return diagonals.multiplier(staying.ravel(), others.reshape(len(moves), -1), list(moves))
