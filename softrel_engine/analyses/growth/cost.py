"""When a release costs least, given what faults and testing cost."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.analyses.result import Band, Chart, Measure, Note, Rule, Section, Series, Table
from softrel_engine.analyses.wording import number, probability, rounded
from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.cost import savings

_TITLE = "When a release costs least"
_SAVING = "Expected saving"


def cost_section(
    scenario: GrowthScenario, expected: Callable[[Floats], Floats], reach: float
) -> Section | None:
    """`expected` gives the coming failures, for one curve or for draws. No time past `reach` is tried."""
    if scenario.field_cost is None and scenario.testing_cost is None and scenario.fix_cost is None:
        return None
    if scenario.field_cost is None or scenario.testing_cost is None:
        return Section(
            _TITLE, notes=(Note("Enter the cost of a failure in the field, and of testing.", "warning"),)
        )
    if not reach:
        return None
    found = savings(expected, scenario.field_cost - (scenario.fix_cost or 0), scenario.testing_cost, reach)
    units, ends, is_drawn = (
        f"{scenario.time_unit}s",
        [(1 - scenario.level) / 2, (1 + scenario.level) / 2],
        len(found.draws) > 1,
    )
    time = f"Further testing ({units})"
    frame = pd.DataFrame({time: found.times, _SAVING: found.draws.mean(axis=0)})
    frame["Low"], frame["High"] = np.quantile(found.draws, ends, axis=0)
    low, high = np.quantile(found.best_by_draw, ends)
    is_open = found.best >= reach

    def shown(span: float) -> str:
        return number(
            math.ceil(span) if scenario.time_unit == "day" else round(span) if span >= 10 else rounded(span)
        )

    spread = f"{shown(low)} to {shown(high)}" if high < reach else f"{shown(low)} or more"
    detail = f"in hindsight {spread}, {probability(scenario.level)} sure"
    if not low and high >= reach:
        detail = "in hindsight, any time may prove best"
    figures = (
        Measure(
            "cheapest_release",
            "Release after",
            None if is_open else found.best,
            units,
            help="The further testing at which the expected cost is lowest.",
            text=f"Over {shown(reach)} {units}"
            if is_open
            else f"{shown(found.best)} {units}"
            if found.best
            else "Now",
            detail=detail if is_drawn else "",
            low=low if is_drawn else None,
            high=(high if high < reach else np.inf) if is_drawn else None,
        ),
        Measure(
            "saving",
            _SAVING,
            found.most,
            text=number(rounded(found.most, 3)),
            detail="by then, against a release today",
        ),
    )
    caption = "The cost of the field failures that it averts, less that of their fixes and of the testing."
    chart = Chart(
        Table("cost", "What further testing saves", frame if is_drawn else frame[[time, _SAVING]], caption),
        time,
        (Series(_SAVING),),
        "Saving against a release today",
        (Band("Low", "High", f"{probability(scenario.level)} range"),) if is_drawn else (),
        rows=slice(int(np.searchsorted(found.times, max(3 * found.best, reach / 8))) + 1),
        rules=() if is_open else (Rule("x", found.best, "Least cost"),),
    )
    notes = [
        Note("Testing still pays at the furthest time that was tried, so no best time is given.")
    ] * is_open
    return Section(_TITLE, (chart,), figures=figures, notes=tuple(notes), wide=True)
