"""A chain's measures, side by side for its order and the first, exactly and as published."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from softrel_engine.analyses.charts import curves
from softrel_engine.analyses.result import Chart, Section, Table
from softrel_engine.analyses.traces.building import Setting
from softrel_engine.analyses.wording import period
from softrel_engine.arrays import Floats
from softrel_engine.errors import LimitError, UndefinedError
from softrel_engine.markov.survival import Survival
from softrel_engine.models.traces.chain import HighOrderChain, Method
from softrel_engine.progress import Progress, portion

OCCUPANCY_TITLE = "Which component is active when"
_CURVES = 7
_WORDS = {"exact": "exact", "published": "lower bound"}


@dataclass(frozen=True)
class Measures:
    """NaN where a measure does not exist, or is past a limit."""

    run_reliability: float
    run_failure: float
    mttf: float
    course: Survival


def measure(
    chain: HighOrderChain, setting: Setting, method: Method, times: Floats, progress: Progress
) -> Measures:
    given, reliability, failure, mttf = (setting.rates, setting.times, method), math.nan, math.nan, math.nan
    with suppress(UndefinedError):
        failure = min(float(chain.run_failures(*given).sum()), 1)
        reliability = 1 - failure if failure < 0.5 else chain.run_reliability(*given)
    course = chain.survival(times, *given, progress=progress)
    with suppress(LimitError):
        mttf = chain.mttf(*given)
    return Measures(reliability, failure, mttf, course)


def comparison_section(unit: str, times: Floats, found: Mapping[tuple[int, Method], Measures]) -> Section:
    names = {(order, method): f"Order {order}, {_WORDS[method]}" for order, method in found}
    dashed = [name for (_, method), name in names.items() if method == "published" and (1, "exact") in found]
    surviving = {names[key]: np.exp(each.course.log_probability) for key, each in found.items()}
    rates = {names[key]: each.course.hazard for key, each in found.items()}
    charts = (
        curves(
            "reliability",
            "Reliability",
            "The chance of no failure since the run began. Here visits vary in length, so the curve may end "
            "a little above the reliability of a run, which takes them as fixed.",
            unit,
            times,
            surviving,
            "Probability of no failure",
            style="probability",
            dashed=dashed,
        ),
        curves(
            "failure-rate",
            "Failure rate",
            "It follows whichever component is likely to be active.",
            unit,
            times,
            rates,
            f"Failures per {unit}",
            dashed=dashed,
        ),
    )
    top = max(order for order, _ in found)
    rows = []
    for method in dict.fromkeys(method for _, method in found):
        pairs = zip(
            _rows(found[1, method], unit, times[-1]), _rows(found[top, method], unit, times[-1]), strict=True
        )
        for (title, first), (_, higher) in pairs:
            if math.isfinite(first) and math.isfinite(higher):
                change = round(higher / first - 1, 12) + 0.0 if first else math.nan
                rows.append((title, _WORDS[method], first, higher, change))
    columns = ["Measure", "Method", "Order 1", f"Order {top}" if top > 1 else "", "Difference"]
    frame = pd.DataFrame(rows, columns=columns).iloc[:, : 5 if top > 1 else 3]
    caption = "The lower bound on reliability takes every run to follow the average path."
    table = Table(
        "first-against-higher",
        f"First order against order {top}" if top > 1 else "Exactly, and as a lower bound",
        frame,
        caption,
        {"Difference": "change", "Order 1": "precise", f"Order {top}": "precise"},
    )
    return Section("Reliability", charts, (table,))


def _rows(found: Measures, unit: str, end: float) -> Iterator[tuple[str, float]]:
    yield "Reliability of a run", found.run_reliability
    yield "Chance that a run fails", found.run_failure
    yield f"Reliability at {period(end, unit)}", math.exp(found.course.log_probability[-1])
    yield f"MTTF ({unit}s)", found.mttf


def occupancy_section(
    unit: str, times: Floats, chain: HighOrderChain, setting: Setting, progress: Progress | None
) -> Section:
    active = chain.occupancy(times, setting.times, progress=portion(progress, 0, 1))
    busiest = active.sum().sort_values(ascending=False, kind="stable").index
    columns = {f"In {name}": active[name].to_numpy() for name in busiest}
    if chain.expansion.ends.any():
        columns = {"Run ended": np.maximum(1 - active.sum(axis=1).to_numpy(), 0)} | columns
    caption = f"The {_CURVES} largest are drawn; the CSV has all." if len(columns) > _CURVES else ""
    chart = curves(
        "occupancy", "Occupancy", caption, unit, times, columns, "Probability", style="probability"
    )
    return Section(OCCUPANCY_TITLE, (Chart(chart.table, chart.x, chart.series[:_CURVES], chart.y_title),))
