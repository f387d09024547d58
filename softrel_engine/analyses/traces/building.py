"""From a scenario to its runs, and to the failure rates and visit times of its components."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from softrel_engine.analyses.result import Note
from softrel_engine.analyses.scenario import FieldError
from softrel_engine.analyses.traces.scenario import Component, TracesScenario
from softrel_engine.analyses.wording import counted, number
from softrel_engine.errors import listed, quoted
from softrel_engine.models.traces.chain import Method
from softrel_engine.models.traces.runs import Runs, require_events
from softrel_engine.readers.matrix.transitions import split_context


@dataclass(frozen=True)
class Setting:
    rates: dict[str, Any]  # a number, or a function of time
    times: dict[Any, float]  # by name, and by path

    @property
    def method(self) -> Method:
        """The best that these rates allow."""
        return "published" if any(map(callable, self.rates.values())) else "exact"

    def with_rates(self, rates: dict[str, float]) -> "Setting":
        return replace(self, rates=self.rates | rates)


def packed(runs: Runs) -> str:
    words = np.array([*map(str, range(1, len(runs.names) + 1)), "0"], dtype=object)
    return " ".join(words[runs.with_end_marks()[0]])


def unpacked(scenario: TracesScenario) -> Runs:
    if not scenario.runs.strip("0 "):
        raise FieldError("source", "There are no runs yet. Upload traces, or start from a transition table.")
    require_events(scenario.runs.count(" ") // 2)
    numbers = (
        np.zeros(0, dtype=np.intp)
        if re.search("[^0-9 ]|[0-9]{6}", scenario.runs)
        else np.fromstring(f"{scenario.runs} 0", np.intp, sep=" ")
    )
    if (
        not len(numbers)
        or numbers.max() > len(scenario.names)
        or len(set(scenario.names)) < len(scenario.names)
    ):
        raise FieldError("source", "The scenario's runs do not match its names. Upload the traces again.")
    ends = np.unique(np.cumsum(numbers > 0)[numbers == 0])
    ends = ends[-1:] if scenario.unbroken else ends[ends > 0]
    return Runs(scenario.names, numbers[numbers > 0] - 1, ends, scenario.unbroken)


def setting_of(scenario: TracesScenario, names: Sequence[str]) -> Setting:
    rows = component_rows(scenario, names)
    times: dict[Any, float] = {row.name: row.visit_time or scenario.default_visit_time for row in rows}
    for row_number, timed in enumerate(scenario.context_times if scenario.use_context_times else (), 1):
        path = split_context(timed.context)
        if len(path) < 2 or not all(name in times for name in path):
            raise FieldError(
                "context_times",
                f"Visit times by path, row {row_number}: {quoted(timed.context)} is no path of two or more "
                "components. Correct it.",
            )
        times[path] = timed.visit_time
    return Setting({row.name: _rate(scenario, row) for row in rows}, times)


def component_rows(scenario: TracesScenario, names: Sequence[str]) -> list[Component]:
    uses = Counter(row.name for row in scenario.components)
    if repeated := [name for name, count in uses.items() if count > 1]:
        raise FieldError("components", f"Components lists {listed(repeated)} twice. Give each one row.")
    given = {row.name: row for row in scenario.components}
    return [
        given.get(name) or Component(name=name or " ").model_copy(update={"name": name}) for name in names
    ]


def is_estimated(row: Component) -> bool:
    return row.failure_rate is None and row.errors is not None and row.observed is not None


def input_notes(scenario: TracesScenario, names: Sequence[str]) -> Iterator[Note]:
    """Whatever was filled in or passed over."""
    rows, unit = component_rows(scenario, names), scenario.time_unit

    def who(some: list[str]) -> str:
        return "every component" if len(some) == len(names) else listed(some)

    if (
        bare := [row.name for row in rows if row.failure_rate is None and not is_estimated(row)]
    ) and scenario.default_failure_rate:
        yield Note(
            f"The default failure rate, {number(scenario.default_failure_rate)} per {unit}, stands in for "
            f"{who(bare)}. Enter or upload your own rates before you act on these figures.",
            "warning",
        )
    elif bare:
        yield Note(f"No failure rate is given for {who(bare)}, so none is counted there.", "warning")
    if untimed := [row.name for row in rows if row.visit_time is None]:
        yield Note(
            f"The default visit time, {counted(scenario.default_visit_time, unit)}, stands in for "
            f"{who(untimed)}.",
            "warning",
        )
    known = set(names)
    if unknown := [row.name for row in scenario.components if row.name not in known]:
        yield Note(
            f"No run reaches {listed(unknown)}, so those rows of Components are unused. Check the spelling.",
            "warning",
        )
    if scenario.caveat and scenario.source == "runs":
        yield Note(scenario.caveat)


def _rate(scenario: TracesScenario, row: Component) -> float | Callable[[float], float]:
    rate = scenario.default_failure_rate if row.failure_rate is None else row.failure_rate
    if is_estimated(row):
        rate = (row.errors or 0) / (row.observed or 1)
    if not (decay := row.decay) or not rate:
        return rate
    if scenario.curve == "goel-okumoto":
        return lambda time: rate * math.exp(-decay * time)
    return lambda time: rate / (1 + decay * time)
