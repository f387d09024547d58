"""What the columns of a table of failures hold, judged by their headings and their values."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from softrel_engine.errors import InputError
from softrel_engine.readers.dates import mostly_dates
from softrel_engine.readers.grid import Table
from softrel_engine.readers.headers import Heading, parse_heading
from softrel_engine.readers.numbers import is_number, is_text, to_float

_GAP = {"if", "tbf", "gap", "gaps", "between", "inter", "interfailure", "interarrival", "since", "delta"}
_CUMULATIVE = {"cumulative", "cum", "cumul", "total", "accumulated", "running", "elapsed", "cfc", "ft"}
_COUNT = {"fc", "cfc", "count", "counts", "detected", "found", "n", "frequency", "new"}
_COUNT |= {noun + ending for noun in ("failure", "fault", "defect", "bug", "error") for ending in ("", "s")}
_PERIOD = {unit + ending for unit in ("day", "week", "month", "year", "hour") for ending in ("", "s")}
_PERIOD |= {"interval", "period", "sprint", "t"}
_TIME = _PERIOD | {"time", "times", "ft", "ttf", "seconds", "minutes", "cpu", "end", "elapsed"}
_DATED = {"date", "created", "opened", "resolved", "closed"}
_LENGTH = {"it", "length", "duration", "effort", "width"}
_MARK = {"indicator", "event", "failed", "observed", "status", "censored", "censor"}
_LABEL = {"fn", "id", "no", "index", "severity", "priority", "unnamed", "corrected", "fixed"}


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    heading: Heading
    cells: NDArray[np.object_]

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The numbers among the first cells, as evidence only: the reading proper is strict."""
        parsed = (to_float(cell, ".") or to_float(cell, ",") for cell in self.cells[:2000] if is_number(cell))
        return np.nan_to_num(np.array([value or 0.0 for value in parsed]), posinf=0, neginf=0).clip(
            -1e150, 1e150
        )

    @cached_property
    def is_dates(self) -> bool:
        return not self.is_numeric and mostly_dates(self.cells)

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.values) > int(np.count_nonzero(self.cells[:2000] != ""))

    @property
    def is_day_numbers(self) -> bool:
        """Dates that have lost their format in a spreadsheet: days since 1900, from about 1980 to 2050."""
        in_range = self.is_numeric and 29_000 < self.values.min() <= self.values.max() < 55_000
        return bool(in_range and np.ptp(self.values) < 4_000 and (self.rises or self.says(_DATED)))

    @property
    def is_whole(self) -> bool:
        return bool((self.values % 1 == 0).mean() > 0.9)

    @property
    def is_serial(self) -> bool:
        steps = np.diff(self.values)
        return self.is_numeric and self.is_whole and len(steps) > 0 and bool((steps == 1).mean() > 0.9)

    @property
    def rises(self) -> bool:
        """Whether it climbs like a running total, but for a few slips that are then reported."""
        steps = np.diff(self.values)
        slips = np.count_nonzero(steps < 0)
        return bool(
            len(steps)
            and slips <= len(steps) // 8
            and 4 * np.count_nonzero(steps > 0) > len(steps) + slips * 12
        )

    def says(self, words: set[str]) -> bool:
        return not words.isdisjoint(self.heading.words)


@dataclass(frozen=True)
class Layout:
    kind: str  # gaps, times, dates, counts or totals
    value: Column
    doubt: str = ""


def columns_of(table: Table, header: bool, most: int = 100) -> list[Column]:
    return [
        Column(
            position,
            parse_heading(table.cells[0, position] if header else ""),
            table.cells[int(header) :, position],
        )
        for position in range(min(table.width, most))
    ]


def unit_in(text: str) -> str | None:
    found = {
        parse_heading(f"time ({word})").time_unit
        for word in re.findall(r"[A-Za-z]{3,}", text)
        if is_text(word)
    }
    found.discard(None)
    return found.pop() if len(found) == 1 else None


def mark_column(columns: list[Column]) -> Column | None:
    """The column that says whether a row ends in a failure."""
    marks = (c for c in columns if c.says(_MARK) and c.is_numeric and np.isin(c.values, (0, 1)).all())
    return next(marks, None)


def guess_layout(columns: list[Column], preamble: str) -> Layout:
    mark = mark_column(columns)
    numeric = [c for c in columns if c.is_numeric and c is not mark and not c.says(_LABEL)]
    dated = [c for c in columns if c.is_dates]
    plain = [c for c in numeric if not c.is_serial]
    if gaps := [c for c in plain or numeric if c.says(_GAP) and not c.says({"start"})]:
        return Layout("gaps", gaps[0])
    counted = [c for c in plain if c.says(_COUNT) and not c.says({"time", "times"})]
    counted = [c for c in counted if 2 * np.count_nonzero(c.values % 1) < len(c.values)]
    if mark:  # Rsrat's layout has a column of counts, all 0 when the rows are gaps
        counted = [c for c in counted if c.values.any()]
    if len(numeric) > 1 or dated:
        counted = [c for c in counted if not (c.values == 1).all()]
    if counted:
        return _counts(min(counted, key=lambda c: c.says(_CUMULATIVE)))
    timed = [c for c in plain if c.says(_TIME) or c.heading.time_unit]
    if dated and not timed:
        return Layout("dates", dated[0])
    if not numeric:
        raise InputError(
            "The file has no column of numbers or dates. Give gaps between failures, failure times, "
            "or counts per interval."
        )
    if not plain and len(numeric[0].values) > 3 and numeric[0].says(_COUNT | _PERIOD):
        raise InputError("The file's only numbers count its rows. Add a column of gaps, times or counts.")
    if timed:
        return _gaps_or_times(timed[0])
    return _unheaded(numeric, plain or numeric, preamble.casefold())


def guess_interval(columns: list[Column], value: Column) -> tuple[Column | None, str]:
    """For counts: the column that places each interval, and whether it holds lengths or ends."""
    mark = mark_column(columns)
    others = [c for c in columns if c is not value and c is not mark and not c.says(_LABEL)]
    numeric = [c for c in others if c.is_numeric and (c.says(_TIME | _LENGTH) or not c.says(_COUNT))]
    if not value.heading.words and len(numeric) > 1 and numeric[0].is_serial and value.position == 1:
        return numeric[1], "lengths"  # CASRE: interval, count, length, severity
    if not any(c.says(_TIME | _LENGTH) or c.heading.time_unit for c in numeric):
        for column in others:
            if column.is_dates:
                return column, "dates"
    ranked = sorted(numeric, key=lambda c: (not c.says(_LENGTH), not c.says(_TIME), c.is_serial))
    if not ranked:
        return None, "lengths"
    best = ranked[0]
    if best.is_day_numbers:
        return best, "dates"
    if best.is_serial and not best.says(_LENGTH):
        return best, "numbers"
    # “Week” numbers the rows even if they are out of order, which is then reported.
    if (
        best.heading.phrase in ("day", "week", "month", "sprint")
        and not best.rises
        and len(set(best.values)) == len(best.values) > 1
    ):
        return best, "numbers"
    return best, "ends" if best.rises and not best.says(_LENGTH) else "lengths"


def _counts(column: Column) -> Layout:
    if column.says(_CUMULATIVE) and (column.rises or not column.says({"total"})):
        return Layout("totals", column)
    if column.rises and len(column.values) > 5 and not column.says({"fc", "new"}):
        return Layout("totals", column, "The counts only rise, so they were read as running totals.")
    return Layout("counts", column)


def _gaps_or_times(column: Column) -> Layout:
    if column.is_day_numbers:
        return Layout("dates", column, "The numbers were read as a spreadsheet's dates, in days since 1900.")
    if column.says(_CUMULATIVE):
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
    if whole and ("count" in preamble or (numbered and numeric[0].says(_PERIOD))):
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
