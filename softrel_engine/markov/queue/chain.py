"""The states (phase, arrived, waiting) of a finite queue, and one tick of its uniformized chain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from softrel_engine.markov.phases import Phases
from softrel_engine.markov.rates import Floats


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

    def tick(self, arrived: range, waiting: range) -> sparse.dia_array:
        """The step on a window, as a matrix to apply to its flattened `[phase, arrived, waiting]` array."""
        generator = self.phases.generator / self.pace
        count, rows, columns = len(generator), len(arrived), len(waiting)
        rates = np.append(self.arrival_rates, 0)[arrived.start : arrived.stop, None]
        service = self._service(arrived, waiting)

        sheet, exits = rows * columns, -generator.sum(axis=1)
        moves = [(0, np.diag(generator))]  # how far along the flat array, and at what rate from each phase
        if count > 1:
            moves.append((sheet, np.append(np.diag(generator, 1), 0)))
        if count > 1 and generator[1, 0]:
            moves.append((-sheet, np.append(0, np.diag(generator, -1))))
        for phase in range(max(count - 2, 0), count):
            if exits[phase]:
                moves.append(
                    (columns + bool(self.customers) - phase * sheet, exits * (np.arange(count) == phase))
                )
        moves.append((-1, np.zeros(count)))
        shifts = list(dict.fromkeys(shift for shift, _ in moves))
        diagonals = np.zeros((len(shifts), count, rows, columns))
        for shift, from_phase in moves[:-1]:
            diagonals[shifts.index(shift)] += from_phase[:, None, None] * rates
        diagonals[0] += 1 - service
        diagonals[shifts.index(-1)] += service
        size = count * sheet
        return sparse.dia_array(
            (diagonals.reshape(-1, size), [-shift for shift in shifts]), shape=(size, size)
        )
