"""A result set against a baseline: its curves overlaid, and its figures with their differences."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from softrel_engine.analyses.inputs import changed_inputs
from softrel_engine.analyses.result import Chart, Graph, LaterSection, Measure, Note, Result, Section, Series
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.errors import InputError
from softrel_engine.progress import Progress, portion

_CHANGES_NAMED = 4


def compared(scenario: Scenario, result: Result, baseline: Scenario, before: Result) -> Result:
    changes = changed_inputs(baseline, scenario)
    text = "; ".join(changes[:_CHANGES_NAMED]) + f"; and {len(changes) - _CHANGES_NAMED} more" * (
        len(changes) > _CHANGES_NAMED
    )
    notes = [
        Note(
            f"Changed from the baseline, which is drawn dotted: {text}."
            if changes
            else "This is the baseline. Change an input to compare."
        )
    ]
    if changes and getattr(scenario, "time_unit", None) != getattr(baseline, "time_unit", None):
        notes.append(Note("The baseline is in another unit of time, so it is not compared.", "warning"))
    if len(notes) > 1 or not changes:
        return replace(result, notes=(*result.notes, *notes))
    earlier = {part.title: part for part in before.sections}
    sections = [
        _section(part, earlier.get(part.title))
        if isinstance(part, Section)
        else replace(part, compute=partial(_later, part, earlier.get(part.title)))
        for part in result.sections
    ]
    return replace(
        result,
        headlines=_figures(result.headlines, before.headlines),
        further=_figures(result.further, before.further),
        notes=(*result.notes, *notes),
        sections=tuple(sections),
    )


def _later(part: LaterSection, earlier: Section | LaterSection | None, progress: Progress | None) -> Section:
    section = part.compute(portion(progress, 0, 0.5))
    if isinstance(earlier, LaterSection) and (section.charts or section.figures):
        try:
            return _section(section, earlier.compute(portion(progress, 0.5, 1)))
        except InputError as reason:
            return replace(section, notes=(*section.notes, Note(f"The baseline is not shown. {reason}")))
    return section


def _section(section: Section, earlier: Section | LaterSection | None) -> Section:
    if not isinstance(earlier, Section):
        return section
    by_key = {chart.table.key: chart for chart in earlier.charts}
    charts = tuple(_overlaid(chart, by_key.get(chart.table.key)) for chart in section.charts)
    return replace(section, charts=charts, figures=_figures(section.figures, earlier.figures))


def _figures(figures: tuple[Measure, ...], earlier: tuple[Measure, ...]) -> tuple[Measure, ...]:
    by_key = {figure.key: figure for figure in earlier}
    return tuple(replace(figure, baseline=by_key.get(figure.key)) for figure in figures)


def _overlaid(chart: Chart | Graph, earlier: Chart | Graph | None) -> Chart | Graph:
    if not (isinstance(chart, Chart) and isinstance(earlier, Chart)) or chart.x != earlier.x:
        return chart
    x, own, other = chart.x, chart.table.frame, earlier.table.frame
    drawn = {series.column for series in earlier.series}
    if chart.ranking:  # stacked bars are compared by their total
        added = other[[x]].assign(Baseline=other[list(drawn)].sum(axis=1)).drop_duplicates(x)
        frame = own.merge(added, on=x, how="left")
        return replace(
            chart,
            table=replace(chart.table, frame=frame),
            series=(*chart.series, Series("Baseline", "points", muted=True)),
        )
    # A varied input changes a curve's name; the main curves are then still set side by side.
    pairs = {
        series.column: series
        for series in chart.series
        if series.column in drawn and series.mark != "dash" and not series.muted
    }
    pairs = pairs or {earlier.series[0].column: chart.series[0]}
    names = {column: f"{column} (baseline)" for column in pairs}
    added = other[[x, *names]].rename(columns=names)
    frame = (
        own.merge(added, on=x, how="outer")
        if own[x].is_unique and added[x].is_unique
        else pd.concat([own, added])
    )
    rows = np.flatnonzero(frame[x].isin(own[x].iloc[chart.rows]) | frame[x].isin(other[x].iloc[earlier.rows]))
    styles = {
        **chart.table.styles,
        **{names[column]: style for column, style in earlier.table.styles.items() if column in names},
    }
    echoes = [Series(names[column], series.mark, echo_of=series.column) for column, series in pairs.items()]
    return replace(
        chart,
        table=replace(chart.table, frame=frame, styles=styles),
        series=(*chart.series, *echoes),
        rows=rows,
    )
