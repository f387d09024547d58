"""The models side by side: their curves, their rank, their parameters and their predictive record."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from softrel_engine.analyses.charts import time_column, time_grid
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.analyses.result import Chart, Note, Section, Series, Style, Table
from softrel_engine.analyses.wording import probability
from softrel_engine.errors import InputError
from softrel_engine.fitting.growth import validation
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.fit import GrowthFit, fit_growth
from softrel_engine.fitting.growth.registry import SHAPES
from softrel_engine.progress import Progress, portion

CHECKS_TITLE = "How well each model predicted: hold-out, prequential likelihood and u-plot"
PARAMETERS_TITLE = "Parameters and their intervals"
OBSERVED = "Observed"
_DRAWN = 5
_SCORES: dict[str, Style] = dict.fromkeys(
    ("Log-likelihood", "AIC", "AIC over the best", "BIC", "Prequential log-likelihood"), "score"
)


@dataclass(frozen=True)
class Fits:
    ranked: list[GrowthFit]  # by AIC
    reasons: dict[str, str]  # why each other model has no estimate


def fit_all(data: FailureData, progress: Progress) -> Fits:
    fits, reasons = [], {}
    for done, model in enumerate(SHAPES):
        progress(done / len(SHAPES))
        try:
            fits.append(fit_growth(data, model))
        except InputError as reason:
            reasons[model] = str(reason)
    return Fits(sorted(fits, key=lambda fit: round(fit.aic, 6)), reasons)


def curves_chart(fits: list[GrowthFit], end: float, unit: str) -> Chart:
    """The data, and each fit's curve from their start to `end`."""
    data, time, times = fits[0].data, time_column(unit), time_grid(end)
    observed = pd.DataFrame({time: np.append(0, data.ends), OBSERVED: np.append(0, data.counts.cumsum())})
    curves = pd.DataFrame({time: times} | {fit.title: fit.fitted_failures(times) for fit in fits})
    frame = pd.concat([observed, curves]).sort_values(time, kind="stable")
    seen = Series(OBSERVED, "points" if data.is_counts else "step", muted=True)
    table = Table("fitted-curves", "Fitted curves over the data", frame, "Expected failures from the start.")
    return Chart(table, time, (seen, *(Series(fit.title) for fit in fits)), "Failures")


def thinned(chart: Chart, chosen: str = "") -> Chart:
    """A chart of ranked models that draws only the best few and the chosen one. Its table keeps all."""
    models = [series for series in chart.series if not series.muted]
    kept = SHAPES[chosen].title if chosen in SHAPES else ""
    hidden = [series for series in models[_DRAWN:] if series.column != kept]
    if not hidden:
        return chart
    also = f" and {kept}" if len(models) - len(hidden) > _DRAWN else ""
    caption = f"{chart.table.caption} The best {_DRAWN} by AIC{also} are drawn; the CSV has all."
    drawn = tuple(series for series in chart.series if series not in hidden)
    return replace(chart, table=replace(chart.table, caption=caption), series=drawn)


def models_section(scenario: GrowthScenario, data: FailureData, fits: Fits) -> Section:
    notes = [Note(f"{fit.title}. {note}") for fit in fits.ranked for note in fit.notes]
    notes += _reasons(fits)
    if not fits.ranked:
        return Section("The models", notes=tuple(notes))
    end = data.duration + min(scenario.horizon, data.duration)
    chart = thinned(curves_chart(fits.ranked, end, scenario.time_unit), scenario.fitted_model)
    ranking = _ranking(fits).assign(
        **{
            "Faults left": [round(fit.faults_left(), 2) for fit in fits.ranked],
            "Expected in the period": [fit.expected_failures([scenario.horizon])[0] for fit in fits.ranked],
        }
    )
    caption = "Lower AIC and BIC are better. Models within about 4 of the best fit about as well."
    return Section(
        "The models",
        (chart,),
        (Table("models", "Ranked by AIC", ranking, caption, _SCORES),),
        notes=tuple(notes),
    )


def checks_section(data: FailureData, fits: Fits, progress: Progress | None) -> Section:
    rows, plots, notes = [], {}, []
    for done, fit in enumerate(fits.ranked):
        report, row = portion(progress, done / len(fits.ranked), (done + 1) / len(fits.ranked)), {}
        try:
            row["Hold-out error"] = validation.hold_out_error(data, fit.model)
            record = validation.prequential(data, fit.model, report)
            row |= {"Prequential log-likelihood": record.log_likelihood, "KS distance": record.ks_distance}
            plots[fit.title] = record.u
        except InputError as reason:
            notes.append(Note(f"On part of the data: {reason}"))
        rows.append(row)
    frame = pd.concat([_ranking(fits)[["Model", "AIC", "BIC"]], pd.DataFrame(rows)], axis=1)
    caption = (
        "Hold-out error: the root mean square miss, in failures, over the last fifth of the time, fitted "
        "without it. Prequential: the second half of the data, each row predicted from those before; higher "
        "is better, and -∞ means that the model had ruled out a failure that came."
    )
    table = Table("model-checks", "Ranked by AIC, with each model's record", frame, caption, _SCORES)
    return Section(CHECKS_TITLE, _u_plot(plots) if plots else (), (table,), notes=tuple(notes))


def parameters_section(scenario: GrowthScenario, fits: Fits, progress: Progress | None) -> Section:
    rows = []
    for done, fit in enumerate(fits.ranked):
        portion(progress, 0, 1)(done / len(fits.ranked))
        rows += [
            (fit.title, name, fit.parameters[name], *ends)
            for name, ends in fit.intervals(scenario.level).items()
        ]
    frame = pd.DataFrame(rows, columns=["Model", "Parameter", "Estimate", "Low", "High"])
    caption = (
        f"{probability(scenario.level)} profile-likelihood intervals, with time in {scenario.time_unit}s. "
        "An end of 0 or ∞ is one that the data leave open. The formulas are under “Method”."
    )
    return Section(PARAMETERS_TITLE, tables=(Table("parameters", "Parameters", frame, caption),))


def _reasons(fits: Fits) -> list[Note]:
    """One note for all the models that lack an estimate for the same reason."""
    titles: dict[str, list[str]] = {}
    notes = []
    for model, text in fits.reasons.items():
        title, has, reason = text.partition(" has ")
        if has and title == SHAPES[model].title:
            titles.setdefault(reason, []).append(title)
        else:
            notes.append(text)
    for reason, (*others, last) in titles.items():
        notes.append(f"{', '.join(others)} and {last} have {reason}" if others else f"{last} has {reason}")
    return [Note(text) for text in dict.fromkeys(notes)]


def _ranking(fits: Fits) -> pd.DataFrame:
    best = fits.ranked[0].aic
    return pd.DataFrame(
        [(fit.title, fit.log_likelihood, fit.aic, round(fit.aic - best, 2), fit.bic) for fit in fits.ranked],
        columns=["Model", "Log-likelihood", "AIC", "AIC over the best", "BIC"],
    )


def _u_plot(plots: dict[str, np.ndarray]) -> tuple[Chart]:
    x, ideal, levels = "Predicted probability u", "Ideal", np.linspace(0, 1, 101)
    shares = {title: np.searchsorted(u, levels, side="right") / len(u) for title, u in plots.items()}
    caption = "Right predictions follow the diagonal. The KS distance is the furthest that a curve strays."
    table = Table("u-plot", "u-plot", pd.DataFrame({x: levels, ideal: levels, **shares}), caption)
    series = (Series(ideal, "dash", muted=True), *(Series(title, "step") for title in plots))
    return (thinned(Chart(table, x, series, "Share of predictions up to u")),)
