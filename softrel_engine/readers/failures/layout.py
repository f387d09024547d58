"""What the columns of a table of failures hold, judged by their headings and their values."""

from dataclasses import dataclass

import numpy as np

from softrel_engine.errors import InputError
from softrel_engine.readers.tables.columns import COUNT, CUMULATIVE, LABEL, PERIOD, TIME, Column
from softrel_engine.readers.tables.periods import mark_column

_GAP = {"if", "tbf", "gap", "gaps", "between", "inter", "interfailure", "interarrival", "since", "delta"}


@dataclass(frozen=True)
class Layout:
    kind: str  # gaps, times, dates, counts or totals
    value: Column
    doubt: str = ""


def guess_layout(columns: list[Column], preamble: str) -> Layout:
    mark = mark_column(columns)
    numeric = [c for c in columns if c.is_numeric and c is not mark and not c.says(LABEL)]
    dated = [c for c in columns if c.is_dates]
    plain = [c for c in numeric if not c.is_serial]
    if gaps := [c for c in plain or numeric if c.says(_GAP) and not c.says({"start"})]:
        return Layout("gaps", gaps[0])
    counted = [c for c in plain if c.says(COUNT) and not c.says({"time", "times"})]
    counted = [c for c in counted if 2 * np.count_nonzero(c.values % 1) < len(c.values)]
    if mark:  # Rsrat's layout has a column of counts, all 0 when the rows are gaps
        counted = [c for c in counted if c.values.any()]
    if len(numeric) > 1 or dated:
        counted = [c for c in counted if not (c.values == 1).all()]
    if counted:
        return _counts(min(counted, key=lambda c: c.says(CUMULATIVE)))
    timed = [c for c in plain if c.says(TIME) or c.heading.time_unit]
    if dated and not timed:
        return Layout("dates", dated[0])
    if not numeric:
        raise InputError(
            "The file has no column of numbers or dates. Give gaps between failures, failure times, "
            "or counts per interval."
        )
    if not plain and len(numeric[0].values) > 3 and numeric[0].says(COUNT | PERIOD):
        raise InputError("The file's only numbers count its rows. Add a column of gaps, times or counts.")
    if timed:
        return _gaps_or_times(timed[0])
    return _unheaded(numeric, plain or numeric, preamble.casefold())


def _counts(column: Column) -> Layout:
    if column.says(CUMULATIVE) and (column.rises or not column.says({"total"})):
        return Layout("totals", column)
    if column.rises and len(column.values) > 5 and not column.says({"fc", "new"}):
        return Layout("totals", column, "The counts only rise, so they were read as running totals.")
    return Layout("counts", column)


def _gaps_or_times(column: Column) -> Layout:
    if column.is_day_numbers:
        return Layout("dates", column, "The numbers were read as a spreadsheet's dates, in days since 1900.")
    if column.says(CUMULATIVE):
        return Layout("times", column)
    if column.rises:
        return Layout(
            "times", column, "The numbers rise, so they were read as cumulative times and not as gaps."
        )
    return Layout(
        "gaps", column, "The numbers do not keep rising, so they were read as gaps between failures."
    )


def _unheaded(numeric: list[Column], plain: list[Column], preamble: str) -> Layout:
    first = plain[0]
    if "between" in preamble:
        return Layout("gaps", first)
    whole = [c for c in plain if c.is_whole and not (c is first and c.rises and len(plain) > 1)]
    numbered = numeric[0].is_serial and numeric[0] is not first
    if whole and ("count" in preamble or (numbered and numeric[0].says(PERIOD))):
        return _counts(whole[0])
    if numbered and len(numeric) == 4 and first.is_whole and not first.heading.words:
        return Layout("counts", first, "The columns were read as CASRE's: interval, count, length, severity.")
    if not numbered and len(plain) > 1 and first.rises and whole:
        steps, second = np.diff(first.values, prepend=0), whole[0].values
        if len(steps) != len(second) or not np.allclose(steps, second):
            return Layout(
                _counts(whole[0]).kind, whole[0], "The columns were read as interval ends and counts."
            )
    layout = _gaps_or_times(first)
    if layout.kind == "gaps" and first.is_whole:
        return Layout(
            "gaps", first, "Nothing says what the numbers are. They were read as gaps, but could be counts."
        )
    return layout
