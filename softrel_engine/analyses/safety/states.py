"""The safety model's states: their diagram and their probabilities."""

import numpy as np
import pandas as pd

from softrel_engine.analyses.charts import likely_rows
from softrel_engine.analyses.result import Chart, Graph, Section, Series, Table
from softrel_engine.analyses.safety.scenario import SafetyScenario
from softrel_engine.analyses.wording import counted
from softrel_engine.models.safety import SafetyModel

_LEVELS = 3


def states_section(scenario: SafetyScenario, model: SafetyModel) -> Section:
    safe, unsafe = model.state_probabilities(scenario.mission)
    frame = pd.DataFrame({"Faults corrected": np.arange(len(safe)), "Safe": safe, "Unsafe": unsafe})
    title = f"State after {counted(scenario.mission, scenario.time_unit)}"
    table = Table("states", title, frame, "", {"Safe": "probability", "Unsafe": "probability"})
    series = (Series("Safe", "bar"), Series("Unsafe", "bar"))
    chart = Chart(table, "Faults corrected", series, "Probability", rows=likely_rows(safe + unsafe))
    return Section("The states", (_diagram(scenario), chart))


def _diagram(scenario: SafetyScenario) -> Graph:
    places = {
        f"{kind}{n}": (float(n), height) for n in range(_LEVELS) for kind, height in (("W", 0.0), ("U", -1.0))
    }
    rows: list[tuple[str, str, float, str]] = [(name, "", np.nan, "") for name in places]
    for n in range(_LEVELS):
        hazard = scenario.initial_hazard * scenario.ratio**n
        corrected, rate = scenario.perfect_debugging * hazard, f"λ{'₀₁₂'[n]}"
        rows.append((f"W{n}", f"U{n}", scenario.unsafe_rate, "θ"))
        rows.append((f"U{n}", f"W{n}", scenario.recovery_rate + hazard - corrected, f"η+b{rate}"))
        if n + 1 < _LEVELS:
            rows += [(f"{kind}{n}", f"W{n + 1}", corrected, f"a{rate}") for kind in "WU"]
    weight = f"Rate (per {scenario.time_unit})"
    caption = (
        "W is safe and U unsafe; the number counts corrected faults, and goes on without end. b is 1 − a."
    )
    table = Table(
        "state-diagram",
        "State diagram",
        pd.DataFrame(rows, columns=["State", "Leads to", weight, "Symbol"]),
        caption,
    )
    return Graph(table, "State", "Leads to", weight, places=places, label="Symbol")
