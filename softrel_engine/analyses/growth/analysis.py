"""The analysis of failure data: the trend, the forecast, and what the fitted models say."""

import math
from functools import partial

import numpy as np

from softrel_engine.analyses.growth import comparison, duane, outlook, predictions
from softrel_engine.analyses.growth.explore import explore
from softrel_engine.analyses.growth.files import failure_data
from softrel_engine.analyses.growth.method import FITTING
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.analyses.result import Handoff, LaterSection, Measure, Note, Result, Section
from softrel_engine.analyses.safety.scenario import SafetyScenario
from softrel_engine.analyses.tracked import tracked_notes
from softrel_engine.analyses.wording import counted, interval, number, probability, rounded
from softrel_engine.fitting.growth.fit import GrowthFit
from softrel_engine.fitting.growth.predictive import Predictive, draws_for
from softrel_engine.progress import Progress, portion

_RIVAL_AIC = 4
_FEW_FAILURES = 10


def analyse(scenario: GrowthScenario, progress: Progress | None = None) -> Result:
    if scenario.mode == "explore":
        return explore(scenario, progress)
    data, unit = failure_data(scenario), scenario.time_unit
    trend = outlook.trend_of(data)
    predictive = Predictive(data, draws_for(scenario.level))
    course = predictive.coming(np.linspace(0, scenario.horizon, 11)[1:], scenario.level)
    low, median, high = course[-1]
    fits = comparison.fit_all(data, portion(progress, 0, 0.9))
    # A chain that stops dead at the last failure seen often fits best, and is rarely right.
    chosen = min(fits.ranked, key=lambda fit: fit.is_exhausted, default=None)
    notes = tracked_notes(scenario) + ([Note(trend.advice, "warning")] if trend.advice else [])
    if scenario.fitted_model != "best":
        chosen = next((fit for fit in fits.ranked if fit.model == scenario.fitted_model), None)
        if chosen is None:
            notes.append(Note(f"{fits.reasons[scenario.fitted_model]} Choose another model.", "warning"))
    if data.total < _FEW_FAILURES:
        notes.append(Note(f"With {counted(data.total, 'failure')}, every figure here is rough.", "warning"))
    if scenario.horizon > data.duration:
        notes.append(Note("The forecast period is longer than the data, so its interval is wide.", "warning"))
    if chosen:
        notes += [*(Note(f"{chosen.title}. {note}") for note in chosen.notes), *_disagreement(chosen, fits)]

    amount = "no failure" if high == 0 else f"{interval(low, high)} failures"
    summary = (
        f"With {probability(scenario.level)} probability, the next "
        f"{counted(scenario.horizon, unit).removeprefix('1 ')} will bring {amount}. {trend.sentence}"
    )
    detail = f"{interval(low, high)}, {probability(scenario.level)} sure"
    headlines = (
        Measure(
            "forecast",
            "Coming failures",
            median,
            help="The median of the forecast.",
            detail=detail,
            low=low,
            high=high,
        ),
        trend.figure,
        *_model_figures(scenario, chosen),
    )
    sections: list[Section | LaterSection] = [
        outlook.forecast_section(scenario, data, course),
        outlook.trend_section(scenario, data),
        comparison.models_section(scenario, data, fits),
        LaterSection(outlook.BACKTEST_TITLE, partial(outlook.backtest_section, scenario, data)),
    ]
    if fits.ranked:
        sections += [
            LaterSection(comparison.CHECKS_TITLE, partial(comparison.checks_section, data, fits)),
            LaterSection(comparison.PARAMETERS_TITLE, partial(comparison.parameters_section, scenario, fits)),
            LaterSection(duane.TITLE, partial(duane.section, scenario, data, fits)),
            LaterSection(predictions.TITLE, partial(predictions.section, scenario, fits.ranked)),
        ]
    return Result(summary, headlines, tuple(notes), tuple(sections), FITTING, _handoffs(scenario, fits))


def _handoffs(scenario: GrowthScenario, fits: comparison.Fits) -> tuple[Handoff, ...]:
    fit = next((fit for fit in fits.ranked if fit.model == "geometric"), None)
    if fit is None:
        return ()
    values = {
        "title": f"Safety, from {scenario.title or 'a geometric fit'}"[:200],
        "description": "D and k come from a geometric fit on the Growth page.",
        "stand_ins": True,
        "time_unit": scenario.time_unit,
        "mission": rounded(fit.data.duration),
        "initial_hazard": rounded(fit.parameters["initial_rate"], 7),
        "ratio": rounded(fit.parameters["ratio"], 7),
        "perfect_debugging": 1,  # as the fit assumes
    }
    return (Handoff("Take the geometric fit to Safety", partial(SafetyScenario.from_values, values)),)


def _model_figures(scenario: GrowthScenario, fit: GrowthFit | None) -> tuple[Measure, Measure]:
    if fit is None:
        return (
            Measure("faults_left", "Faults left", None, text="No estimate"),
            Measure("further_testing", "Further testing", None, text="No estimate"),
        )
    left, testing = fit.faults_left(), fit.testing_needed(scenario.target, scenario.mission)
    level, mission = probability(scenario.level), counted(scenario.mission, scenario.time_unit)
    low, high = (
        (math.inf, math.inf) if math.isinf(left) else predictions.faults_left_range(fit, scenario.level)
    )
    spread = f"{interval(low, high)}, {level} sure"
    wording = {0: "None", math.inf: "Out of reach"}.get(testing) or counted(
        rounded(testing, 3), scenario.time_unit
    )
    return (
        Measure(
            "faults_left",
            "Faults left",
            left,
            help="By one model, named under the figures, which also gives the interval.",
            text="No limit" if math.isinf(left) else number(round(left, 1)),
            detail="in this model" if math.isinf(left) else spread,
            low=low,
            high=high,
        ),
        Measure(
            "further_testing",
            "Further testing",
            testing,
            f"{scenario.time_unit}s",
            help="By the same model: the testing after which a mission reaches the target reliability.",
            text=wording,
            detail=f"for {probability(scenario.target)} over {mission}",
        ),
    )


def _disagreement(chosen: GrowthFit, fits: comparison.Fits) -> list[Note]:
    best = fits.ranked[0]
    text = f"Faults left and further testing are by the {chosen.title} model"
    text += ", the best by AIC." if chosen is best else "."
    if best.is_exhausted and chosen is not best:
        text += f" {best.title} fits best, but only by taking the last fault as already found."
    rivals = [
        fit.faults_left()
        for fit in fits.ranked
        if fit.aic <= chosen.aic + _RIVAL_AIC and fit is not chosen and not fit.is_exhausted
    ]
    if finite := sorted(round(left, 1) for left in rivals if math.isfinite(left)):
        text += f" Other models that fit well say {interval(finite[0], finite[-1])} faults"
        text += ", or that they never run out." if len(finite) < len(rivals) else "."
    elif rivals and math.isfinite(chosen.faults_left()):
        text += " Other models that fit well say that the faults never run out."
    return [Note(text)]
