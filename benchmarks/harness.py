"""Times one contender in a fresh process, so that its peak memory is its own."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Contender = Callable[[], Callable[[], Any]]
"""Builds its model, which is not timed, and returns the work, which is."""

_REPEAT_SECONDS = 2


@dataclass(frozen=True)
class Measurement:
    seconds: float  # the best of the repeats that fit in two seconds
    megabytes: float  # the process's peak, imports and model included
    answer: Any


def measure(contender: Contender) -> Measurement:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_run, (contender,))


def side_by_side(contenders: list[Contender]) -> list[Measurement]:
    """Each one's best of three turns, so that a machine's drift falls on all alike."""
    best = [measure(contender) for contender in contenders]
    for _ in range(2):
        for place, contender in enumerate(contenders):
            best[place] = min(best[place], measure(contender), key=lambda each: each.seconds)
    return best


def _run(contender: Contender) -> Measurement:
    work, times = contender(), list[float]()
    while sum(times) < _REPEAT_SECONDS and len(times) < 200:
        began = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - began)
    return Measurement(min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, answer)


def row(*cells: object) -> None:
    """One row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
