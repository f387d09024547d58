"""How long a sweep of a queue will take, from a fluid picture of where its probability lies."""

import math

import numpy as np

from softrel_engine.markov.queue.chain import Queue

TICK_SECONDS = 1e-5
CELL_SECONDS = 3e-9


def sweep_seconds(queue: Queue, time: float = math.inf) -> float:
    if math.isinf(queue.pace):
        return math.inf
    time = min(time, queue.emptying_time)
    times = np.linspace(0, time, 41)[1:]
    # Ripples of a Coxian that is no distribution, and the long tail of a bursty one, widen the window.
    cv = queue.phases.moments[0]
    cv = max(cv, cv**1.5) if queue.phases.is_distribution else max(cv, 0.6)
    arrived, arrival_spread, rate = _fluid(queue.arrival_rates, times, cv)
    rows = np.minimum(14 * arrival_spread, 7 * arrival_spread + len(queue.arrival_rates) - arrived) + 8
    rows = np.minimum(rows, len(queue.arrival_rates) + 1)
    columns = np.ones(len(times))
    if queue.customers:
        served, service_spread, capacity = _fluid(queue.capacities[:-1, -1], times, 1)
        spread, waiting = np.hypot(arrival_spread, service_spread), arrived + queue.backlog - served
        columns = 7 * spread + np.clip(waiting, 0, 7 * spread)
        stable = 30 / np.log(np.clip(capacity / np.maximum(rate, 1e-200), 1.001, 1e9)) + queue.servers
        columns = np.minimum(
            np.where(waiting > 0, columns, np.minimum(columns, stable)) + 20, queue.customers + 1
        )
    cells = len(queue.phases.rates) * float((rows * columns).mean())
    return (queue.pace * time + 100) * (TICK_SECONDS + CELL_SECONDS * cells)


def _fluid(rates: np.ndarray, times: np.ndarray, cv: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For a stream of events: how many have come by each time, their spread, and the rate then."""
    if not len(rates):
        return np.zeros_like(times), np.zeros_like(times), np.zeros_like(times)
    means = np.cumsum(1 / rates)
    done = np.minimum(np.searchsorted(means, times), len(rates) - 1)
    spread = cv * np.sqrt(np.cumsum(1 / rates**2))[done] * rates[done]
    return done + 1.0, spread, rates[done]
