"""From a scenario to the failure rates and visit times of its components."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from softrel_engine.analyses.result import Note
from softrel_engine.analyses.scenario import FieldError
from softrel_engine.analyses.traces.scenario import Component, TracesScenario
from softrel_engine.analyses.wording import counted, number
from softrel_engine.errors import listed, quoted
from softrel_engine.models.traces.chain import Method
from softrel_engine.models.traces.expansion import START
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


def has_failure_figures(scenario: TracesScenario) -> bool:
    return bool(scenario.default_failure_rate) or any(
        is_typed(row) or is_estimated(row) for row in scenario.components
    )


def setting_of(scenario: TracesScenario, names: Sequence[str]) -> Setting:
    rows = component_rows(scenario, names)
    times: dict[Any, float] = {row.name: row.visit_time or scenario.default_visit_time for row in rows}
    per_visit = {row.name for row in rows if row.failure_chance is not None}
    for row_number, timed in enumerate(scenario.context_times if scenario.use_context_times else (), 1):
        path = split_context(timed.context)
        if len(path) < 2 or not all(name in times for name in path[path[0] == START :]):
            raise FieldError(
                "context_times",
                f"Visit times by path, row {row_number}: {quoted(timed.context)} is no path of two or more "
                "components. Correct it.",
            )
        if path[-1] not in per_visit:  # a visit fails no more often for being slow
            times[path] = timed.visit_time
    return Setting({row.name: _rate(scenario, row, times[row.name]) for row in rows}, times)


def component_rows(scenario: TracesScenario, names: Sequence[str]) -> list[Component]:
    uses = Counter(row.name for row in scenario.components)
    if repeated := [name for name, count in uses.items() if count > 1]:
        raise FieldError("components", f"Components lists {listed(repeated)} twice. Give each one row.")
    given = {row.name: row for row in scenario.components}
    return [
        given.get(name) or Component(name=name or " ").model_copy(update={"name": name}) for name in names
    ]


def is_typed(row: Component) -> bool:
    return row.failure_rate is not None or row.failure_chance is not None


def is_estimated(row: Component) -> bool:
    return not is_typed(row) and row.errors is not None and row.observed is not None


def input_notes(scenario: TracesScenario, names: Sequence[str]) -> Iterator[Note]:
    """Whatever was filled in or passed over."""
    rows, unit = component_rows(scenario, names), scenario.time_unit

    def who(some: list[str]) -> str:
        return "every component" if len(some) == len(names) else listed(some)

    if (
        bare := [row.name for row in rows if not is_typed(row) and not is_estimated(row)]
    ) and scenario.default_failure_rate:
        yield Note(
            f"The default failure rate, {number(scenario.default_failure_rate)} per {unit}, stands in for "
            f"{who(bare)}. Enter or upload your own rates before you act on these figures.",
            "warning",
        )
    elif bare:
        yield Note(f"No failure rate is given for {who(bare)}, so none is counted there.", "warning")
    if untimed := [row.name for row in rows if row.visit_time is None and row.failure_chance is None]:
        yield Note(
            f"The default visit time, {counted(scenario.default_visit_time, unit)}, stands in for "
            f"{who(untimed)}.",
            "warning",
        )
    if any(map(is_estimated, rows)):
        yield Note(
            "These rates count every error, also those that a request recovered from, so this is not the "
            "share of requests that succeeded. Upload the traces again to get that.",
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


def _rate(scenario: TracesScenario, row: Component, visit_time: float) -> float | Callable[[float], float]:
    rate = scenario.default_failure_rate if row.failure_rate is None else row.failure_rate
    if row.failure_chance is not None:
        if row.failure_rate is not None:
            raise FieldError("components", f"{quoted(row.name)} has both a rate and a probability. Keep one.")
        rate = -math.log1p(-min(row.failure_chance, 1 - 1e-16)) / visit_time
    elif is_estimated(row):
        rate = (row.errors or 0) / (row.observed or 1)
    if not (decay := row.decay) or not rate:
        return rate
    if scenario.curve == "goel-okumoto":
        return lambda time: rate * math.exp(-decay * time)
    return lambda time: rate / (1 + decay * time)
