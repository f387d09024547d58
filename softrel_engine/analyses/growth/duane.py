"""The Duane plot: the time per failure so far, on logarithmic axes, where a power law is a straight line."""

import numpy as np
import pandas as pd

from softrel_engine.analyses.charts import time_column
from softrel_engine.analyses.growth.comparison import OBSERVED, Fits
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.analyses.result import Chart, Measure, Note, Section, Series, Table
from softrel_engine.analyses.wording import number, probability
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.progress import Progress

TITLE = "Duane plot"
_MODEL = "crow-amsaa"


def section(scenario: GrowthScenario, data: FailureData, fits: Fits, progress: Progress | None) -> Section:
    time, found = time_column(scenario.time_unit), data.counts.cumsum()
    shown = (found > 0) & (data.ends > 0)
    times = data.ends[shown]
    frame = pd.DataFrame({time: times, OBSERVED: times / found[shown]})
    series, figures, notes = [Series(OBSERVED, "points", muted=True)], [], []
    if fit := next((fit for fit in fits.ranked if fit.model == _MODEL), None):
        frame[fit.title] = times / np.maximum(fit.fitted_failures(times), 1e-300)
        series.append(Series(fit.title))
        high, low = (1 - end for end in fit.intervals(scenario.level, ["beta"])["beta"])
        figures.append(
            Measure(
                "duane_slope",
                "Growth rate",
                1 - fit.parameters["beta"],
                help="The slope of the line, 1 − β. Above 0, reliability grows.",
                detail=f"{number(low, 3)} to {number(high, 3)}, {probability(scenario.level)} interval",
                low=low,
                high=high,
            )
        )
    else:
        notes.append(Note(fits.reasons[_MODEL]))
    caption = "Points that bend away from a straight line do not follow the Crow-AMSAA model."
    y_title = f"Time per failure so far ({scenario.time_unit}s)"
    chart = Chart(Table("duane", TITLE, frame, caption), time, tuple(series), y_title, log_x=True, log_y=True)
    return Section(TITLE, (chart,), figures=tuple(figures), notes=tuple(notes))
