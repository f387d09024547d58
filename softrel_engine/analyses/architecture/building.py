"""From a scenario's tables and units to the model."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from softrel_engine.analyses.architecture.scenario import ArchitectureScenario, Restart, Transfer
from softrel_engine.analyses.result import Note
from softrel_engine.analyses.scenario import FieldError
from softrel_engine.analyses.wording import counted, number
from softrel_engine.errors import listed, quoted
from softrel_engine.models.architecture import ArchitectureModel
from softrel_engine.models.start import is_named_start, likeliest_start
from softrel_engine.units import length_in


def build_model(scenario: ArchitectureScenario, slowdown: float = 1) -> ArchitectureModel:
    """The model in the scenario's time unit.

    With a `slowdown`, visits last that much longer and each transfer fails that much more often.
    """
    components = scenario.components
    names = [component.name for component in components]
    visit_length = length_in(scenario.visit_unit, scenario.time_unit) * slowdown
    defaulted = set(_without_rates(scenario))
    arguments = {
        "names": names,
        "initial": user_profile(scenario),
        "primary_rates": [
            scenario.default_failure_rate if row.name in defaulted else row.primary_rate or 0
            for row in components
        ],
        "secondary_rates": [row.secondary_rate or 0 for row in components],
        "primary_on_transfer": _matrix(names, scenario.transfers, "primary") * slowdown,
        "secondary_on_transfer": _matrix(names, scenario.transfers, "secondary") * slowdown,
        "restart": _matrix(names, scenario.restarts, "probability") if scenario.restarts else None,
        "stages": [row.stages or 1 for row in components],
        "stage_ratio": [1 if row.stage_ratio is None else row.stage_ratio for row in components],
    }
    values = _matrix(names, scenario.transfers, "value")
    if scenario.matrix_kind == "rates":
        model = ArchitectureModel(_with_run_ends(scenario, values) / visit_length, **arguments)
    else:
        visit_times = [(row.visit_time or scenario.default_visit_time) * visit_length for row in components]
        counts = scenario.matrix_kind == "counts"
        build = ArchitectureModel.from_counts if counts else ArchitectureModel.from_probabilities
        model = build(values, visit_times, **arguments)
    return model.stationary() if scenario.steady_start else model


def user_profile(scenario: ArchitectureScenario) -> list[float]:
    """The Start column, or else the component named Start, or else the root of the calls."""
    if _has_profile(scenario):
        if not any(row.start for row in scenario.components):
            raise FieldError("components", "Components: every Start is 0. Enter 1 where a run starts.")
        return [row.start or 0 for row in scenario.components]
    names = [row.name for row in scenario.components]
    first = likeliest_start(names, [(row.source, row.target) for row in scenario.transfers if row.value])
    return [float(name == first) for name in names]


def input_notes(scenario: ArchitectureScenario) -> Iterable[Note]:
    """Whatever was filled in for the analyst."""
    components = scenario.components

    def who(names: Sequence[str]) -> str:
        return "every component" if len(names) == len(components) else listed(names)

    if (names := _without_rates(scenario)) and scenario.default_failure_rate:
        yield Note(
            f"The default failure rate, {number(scenario.default_failure_rate)} per {scenario.time_unit}, "
            f"stands in for {who(names)}. Enter or upload your own rates before you act on these figures.",
            "warning",
        )
    elif names:
        yield Note(f"No failure rate is given for {who(names)}, so none is counted there.")
    if scenario.matrix_kind == "rates":
        callers = _callers(scenario)
        if names := [row.name for row in components if row.visit_time and row.name in callers]:
            yield Note(
                f"The transfer rates already set the visit time of {who(names)}; the one entered is unused."
            )
        if names := _run_ends(scenario):
            yield Note(f"A run ends in {listed(names)}. After the visit time there, the next run starts.")
    elif names := [row.name for row in components if row.visit_time is None]:
        visit = counted(scenario.default_visit_time, scenario.visit_unit)
        yield Note(f"The default visit time, {visit}, stands in for {who(names)}.", "warning")
    if not _has_profile(scenario) and len(components) > 1:
        first = components[int(np.argmax(user_profile(scenario)))].name
        if is_named_start(first):
            yield Note(f"Every run starts in {quoted(first)}. To change that, set Start under Components.")
        else:
            yield Note(
                f"No start is given, so every run starts in {quoted(first)}. Set Start under Components."
            )


def _has_profile(scenario: ArchitectureScenario) -> bool:
    return any(row.start is not None for row in scenario.components)


def _without_rates(scenario: ArchitectureScenario) -> list[str]:
    return [
        row.name for row in scenario.components if row.primary_rate is None and row.secondary_rate is None
    ]


def _callers(scenario: ArchitectureScenario) -> set[str]:
    return {row.source for row in scenario.transfers if row.value and row.source != row.target}


def _run_ends(scenario: ArchitectureScenario) -> list[str]:
    callers = _callers(scenario)
    return [row.name for row in scenario.components if row.visit_time and row.name not in callers]


def _with_run_ends(scenario: ArchitectureScenario, rates: sparse.csr_array) -> sparse.csr_array:
    """Rates say nothing of a component with no way out; its visit time says when the run ends."""
    ends = set(_run_ends(scenario))
    leaving = [
        1 / row.visit_time if row.visit_time and row.name in ends else 0 for row in scenario.components
    ]
    profile = np.array(user_profile(scenario))
    rates = rates + sparse.csr_array(np.array([leaving])).T @ sparse.csr_array([profile / profile.sum()])
    return sparse.csr_array(rates - sparse.diags_array(rates.diagonal()))


def _matrix(names: Sequence[str], rows: Sequence[Transfer | Restart], field: str) -> sparse.csr_array:
    index = {name: position for position, name in enumerate(names)}
    kept = [row for row in rows if getattr(row, field)]
    places = ([index[row.source] for row in kept], [index[row.target] for row in kept])
    values = [getattr(row, field) for row in kept]
    return sparse.csr_array((values, places), shape=(len(names), len(names)), dtype=float)
