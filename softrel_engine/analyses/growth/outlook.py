"""What the data say without any one model: the trend, the forecast and its backtest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from softrel_engine.analyses.charts import time_column
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.analyses.result import Band, Chart, Measure, Note, Section, Series, Table
from softrel_engine.analyses.wording import number, probability
from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.trend import SIGNIFICANT, laplace_course, local_cv, running_average
from softrel_engine.fitting.growth.validation import backtest
from softrel_engine.progress import Progress, portion

BACKTEST_TITLE = "Backtest: how often such forecasts held"
OBSERVED = "Observed"


@dataclass(frozen=True)
class Trend:
    figure: Measure
    sentence: str
    advice: str = ""


def trend_of(data: FailureData) -> Trend:
    value = float(laplace_course(data)[-1])
    hint = (
        "The Laplace test: below -1.96 failures are thinning out, above 1.96 they are getting more frequent."
    )
    if np.isnan(value):
        return Trend(
            Measure("laplace", "Trend", None, help=hint, text="Too few data"),
            "The data are too few to show a trend.",
        )
    # The test assumes Poisson counts; bursts widen its spread by their cv (Lewis and Robinson).
    if SIGNIFICANT < abs(value) < SIGNIFICANT * local_cv(data):
        way = "thin out" if value < 0 else "grow more frequent"
        word, sentence = (
            "Unclear",
            f"Failures seem to {way}, but they come in bursts that could do so by chance.",
        )
    elif value < -SIGNIFICANT:
        word, sentence = "Improving", "Reliability is growing."
    elif value > SIGNIFICANT:
        word, sentence = "Worsening", "Reliability is getting worse."
    else:
        word, sentence = "No clear trend", "The data show no clear growth in reliability."
    advice = (
        "Growth models assume that failures thin out, and these data do not clearly show it. The forecast "
        "allows for that; do not rely on faults left or further testing."
    )
    figure = Measure(
        "laplace", "Trend", value, help=hint, text=word, detail=f"Laplace statistic {number(value, 3)}"
    )
    return Trend(figure, sentence, "" if word == "Improving" else advice)


def observed_frame(data: FailureData, unit: str) -> pd.DataFrame:
    return pd.DataFrame(
        {time_column(unit): np.append(0, data.ends), OBSERVED: np.append(0, data.counts.cumsum())}
    )


def observed_series(data: FailureData) -> Series:
    return Series(OBSERVED, "points" if data.is_counts else "step", muted=True)


def forecast_section(scenario: GrowthScenario, data: FailureData, course: Floats) -> Section:
    time, level = time_column(scenario.time_unit), probability(scenario.level)
    band = Band("Low", "High", f"{level} interval")
    ahead = pd.DataFrame(
        data.total + np.vstack([np.zeros(3), course]), columns=[band.low, "Forecast", band.high]
    )
    ahead.insert(0, time, data.duration + np.linspace(0, scenario.horizon, len(ahead)))
    frame = pd.concat([observed_frame(data, scenario.time_unit), ahead], ignore_index=True)
    caption = "The interval allows for not knowing the model or its parameters, and for bursts of failures."
    table = Table("forecast", "Failures so far, and to come", frame, caption)
    chart = Chart(table, time, (observed_series(data), Series("Forecast")), "Failures", bands=(band,))
    return Section("The forecast", (chart,))


def trend_section(scenario: GrowthScenario, data: FailureData) -> Section:
    time, statistic = time_column(scenario.time_unit), "Laplace statistic"
    average = f"Time per failure ({scenario.time_unit}s)"
    band = Band("Growth below", "Decay above", "No clear trend")
    laplace = pd.DataFrame(
        {time: data.ends, statistic: laplace_course(data), band.low: -SIGNIFICANT, band.high: SIGNIFICANT}
    )
    running = pd.DataFrame({time: data.ends, average: running_average(data)})
    return Section(
        "Is reliability growing?",
        (
            Chart(
                Table("laplace", "Laplace trend test", laplace, "Below the band, failures are thinning out."),
                time,
                (Series(statistic),),
                statistic,
                bands=(band,),
            ),
            Chart(
                Table("running-average", "Running average", running, "It rises while reliability grows."),
                time,
                (Series(average),),
                average,
            ),
        ),
    )


def backtest_section(scenario: GrowthScenario, data: FailureData, progress: Progress | None) -> Section:
    trials = backtest(data, scenario.horizon, scenario.level, portion(progress, 0, 1))
    if not trials:
        return Section(BACKTEST_TITLE, notes=(Note("The data are too few for a backtest."),))
    units = f"{scenario.time_unit}s"
    frame = pd.DataFrame(
        [
            (
                t.start,
                t.length,
                t.forecast.low,
                t.forecast.median,
                t.forecast.high,
                t.observed,
                "yes" if t.held else "no",
            )
            for t in trials
        ],
        columns=[f"Made at ({units})", f"For the next ({units})", "Low", "Median", "High", OBSERVED, "Held"],
    )
    held = sum(trial.held for trial in trials)
    caption = "Each forecast uses only the data before it. The periods overlap, so misses come in runs."
    figure = Measure(
        "backtest",
        f"{probability(scenario.level)} intervals that held",
        held / len(trials),
        text=f"{held} of {len(trials)}",
    )
    return Section(
        BACKTEST_TITLE, tables=(Table("backtest", "Earlier forecasts", frame, caption),), figures=(figure,)
    )
