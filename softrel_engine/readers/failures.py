"""Failure data: gaps, cumulative times, timestamps or counts per interval."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from softrel_engine.errors import InputError, quoted
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.readers.cells import numbers_in, refuse
from softrel_engine.readers.dates import DAY, as_date, is_date, moments_in
from softrel_engine.readers.failure_layout import (
    Column,
    columns_of,
    guess_interval,
    guess_layout,
    mark_column,
    unit_in,
)
from softrel_engine.readers.grid import Table
from softrel_engine.readers.headers import column_options
from softrel_engine.readers.numbers import is_number
from softrel_engine.readers.reading import Guesses, Reading, counted, guessing
from softrel_engine.readers.series import read_series
from softrel_engine.readers.source import Source, load
from softrel_engine.readers.square import names_both_sides
from softrel_engine.readers.table import without_totals

Numbers = NDArray[np.float64]

_KINDS = {
    "gaps": "Gaps between failures",
    "times": "Cumulative failure times",
    "dates": "Dates of failures",
    "counts": "Failures per interval",
    "totals": "Running total of failures",
}
_INTERVALS = {
    "lengths": "Their lengths",
    "ends": "Their ends",
    "numbers": "Their numbers",
    "dates": "Their dates",
}
_DAYS_TO_1970 = 25_569
_MOST_ROW_OPTIONS = 1_000


class FailureFile(FailureData):
    """Failure data with how they were read."""

    reading: Reading
    unit: str | None = None
    """The unit of time, if the file states one."""


def read_failures(source: Source, *, choices: Mapping[str, str] | None = None) -> FailureFile:
    """Read failure data. `choices` overrules the guesses listed in `reading.choices`.

    >>> import io
    >>> data = read_failures(io.BytesIO(b"week,failures\\n1,7\\n2,4\\n3,0"))
    >>> data.total, data.duration, data.unit
    (11, 3.0, 'week')
    """
    with guessing(choices) as guesses:
        return failures_in(read_series(load(source, guesses, "failures"), sheet_words=("failure",)), guesses)


def failures_in(table: Table, guesses: Guesses) -> FailureFile:
    if table.width > 2 and names_both_sides(table):
        raise InputError(
            "The file holds a transition matrix, not failure data. Open it on the Architecture page."
        )
    header = not any(is_number(cell) or is_date(cell) for cell in table.cells[0])
    mistyped = header and re.match(r"[-+.]?[0-9]", table.cells[0, 0])
    doubt = (
        f"{quoted(table.cells[0, 0])} was read as a heading. If it is a value, correct it."
        if mistyped
        else ""
    )
    header = guesses.confirm(
        "header", "The first row holds headings", header or _is_pandas_header(table), doubt
    )
    if table.height <= header:
        raise InputError("The file holds headings but no failures. Add a row for each failure or interval.")
    table = without_totals(table, guesses)
    columns, options = columns_of(table, header), column_options(table, header=header)
    options = dict(list(options.items())[: len(columns)])
    layout = guess_layout(columns, " ".join(table.preamble))
    value = columns[
        int(guesses.choose("column", "Failures are in", options, str(layout.value.position + 1))) - 1
    ]
    if value is not layout.value and (value.is_numeric or value.is_dates):
        layout = guess_layout([value], "")
    kind = guesses.choose("kind", "That column holds", _KINDS, layout.kind, layout.doubt)
    if not header and table.width == table.height > 2 and not columns[0].is_serial:
        guesses.note("The numbers form a square, as a transition matrix does. That belongs on Architecture.")
    *earlier, last = value.values.tolist() or [0]
    if kind in ("gaps", "counts") and 3 < len(earlier) == len(value.cells) - 1 and 0 < last == sum(earlier):
        guesses.note(
            "The last number is the sum of those above. If it is a total, leave it out with “Use up to”."
        )
    reader = Rows(table.select(slice(int(header), None)), columns, options, guesses)
    data = reader.counts(value, kind) if kind in ("counts", "totals") else reader.gaps(value, kind)
    data.unit = data.unit or unit_in(" ".join(table.preamble))
    span = f"{data.duration:,.10g} {data.unit or 'time unit'}s"
    rows = f" in {counted(data.observations, 'interval')}" if data.is_counts else ""
    tail = f", the last {data.tail:,.10g} without a failure" if data.tail else ""
    data.reading = guesses.reading(
        f"{_KINDS[kind]}: {counted(data.total, 'failure')}{rows} over {span}{tail}."
    )
    return data


class Rows:
    """The chosen range of rows, read strictly: a cell that does not fit is named, never skipped."""

    def __init__(self, body: Table, columns: list[Column], options: dict[str, str], guesses: Guesses) -> None:
        self._columns, self._options, self._guesses = columns, options, guesses
        picks = np.unique(np.linspace(0, body.height - 1, _MOST_ROW_OPTIONS).astype(int))
        rows = {str(number): f"Row {number}" for number in body.row_numbers[picks]}
        first = int(guesses.choose("from_row", "Use from", rows, str(body.row_numbers[0])))
        last = int(guesses.choose("to_row", "Use up to", rows, str(body.row_numbers[-1])))
        if first > last:
            raise InputError(f"The range of rows runs from {first} back to {last}. Choose an earlier start.")
        start = int(np.searchsorted(body.row_numbers, first))
        self._body = body.select((body.row_numbers >= first) & (body.row_numbers <= last))
        # A running total counts from the row before the range.
        self._with_previous = body.select(slice(max(start - 1, 0), start + self._body.height))

    def gaps(self, value: Column, kind: str) -> FailureFile:
        failed = self._failed()
        if kind == "dates":
            lengths, failed = self._between_dates(value, failed)
        else:
            lengths = self._numbers(value) if kind == "gaps" else self._steps(value, "Time")
            if kind == "gaps":
                self._compare_with_times(value)
        # A row without a failure lengthens the next gap, or ends the data as their tail.
        stretches = np.bincount(np.cumsum(failed) - failed, lengths, int(failed.sum()) + 1)
        data = FailureFile(stretches[:-1], stretches[-1])
        data.unit = "day" if kind == "dates" else _unit_of(value)
        return data

    def counts(self, value: Column, kind: str) -> FailureFile:
        counts = self.whole_counts(value, kind)
        if (mark := mark_column(self._columns)) and mark.values.any():
            counts = counts + self._failed()
            self._guesses.note("A failure marked at the end of an interval was counted in that interval.")
        lengths, unit = self.intervals(value, counts)
        data = FailureFile.from_counts(counts, lengths)
        data.unit = unit
        return data

    def whole_counts(self, value: Column, kind: str) -> Numbers:
        counts = self._numbers(value) if kind == "counts" else self._steps(value, "A running total")
        refuse(self.block(value), counts % 1 != 0, "is not a whole number. Correct it.")
        return counts

    def intervals(
        self, value: Column, counts: Numbers, besides: Column | None = None
    ) -> tuple[Numbers, str | None]:
        """The length of each row's interval, and their unit."""
        guess, meaning = guess_interval([column for column in self._columns if column is not besides], value)
        options = {"none": "No column: all equally long", **self._options}
        chosen = self._guesses.choose(
            "interval", "Intervals are in", options, str(guess.position + 1) if guess else "none"
        )
        if chosen == "none":
            return np.ones(len(counts)), None
        column = self._columns[int(chosen) - 1]
        meaning = meaning if column is guess else guess_interval([column], value)[1]
        meaning = self._guesses.choose("interval_kind", "Intervals are given by", _INTERVALS, meaning)
        lengths = self._lengths(column, meaning)
        empty = (lengths == 0) & (counts > 0)
        refuse(self.block(column), empty, "leaves no time for that row's failures. Correct or merge it.")
        return lengths, "day" if meaning == "dates" else _unit_of(column)

    def block(self, column: Column) -> Table:
        return self._body.select(columns=[column.position])

    def _numbers(self, column: Column, rows: Table | None = None) -> Numbers:
        block = (rows or self._body).select(columns=[column.position])
        values = numbers_in(block, self._guesses)[:, 0]
        refuse(block, np.isnan(values), "holds no value. Fill it in, or choose another range of rows.")
        refuse(block, values < 0, "is negative. Give 0 or more.")
        return values

    def _steps(self, column: Column, subject: str) -> Numbers:
        steps = np.diff(self._numbers(column, self._with_previous), prepend=0)[-self._body.height :]
        refuse(
            self.block(column),
            steps < 0,
            f"is less than the row before. {subject} cannot run backwards: correct it.",
        )
        return steps

    def _lengths(self, column: Column, meaning: str) -> Numbers:
        if meaning in ("lengths", "ends"):
            return self._numbers(column) if meaning == "lengths" else self._steps(column, "Time")
        steps = np.diff(self._numbers(column) if meaning == "numbers" else self._days(column))
        refuse(
            self.block(column), np.append(False, steps <= 0), "is not later than the row before. Correct it."
        )
        usual = 1.0 if meaning == "numbers" or not len(steps) else float(np.median(steps))
        if (steps > 1.5 * usual).any():
            self._guesses.note("Some intervals are missing; their time was added to the interval after them.")
        return np.append(usual, steps)

    def _days(self, column: Column) -> Numbers:
        if column.is_day_numbers:
            self._guesses.note(
                "Numbers in the column of dates were read as days since 1900, as a spreadsheet keeps them."
            )
            return self._numbers(column) - _DAYS_TO_1970
        seconds = moments_in(self.block(column), self._guesses)[:, 0]
        refuse(
            self.block(column),
            np.isnan(seconds),
            "holds no date. Fill it in, or choose another range of rows.",
        )
        return (seconds - seconds.min()) / DAY + seconds.min() // DAY

    def _between_dates(self, column: Column, failed: NDArray[np.intp]) -> tuple[Numbers, NDArray[np.intp]]:
        days = self._days(column)
        backwards = np.flatnonzero(np.diff(days) < 0) + 1
        if len(backwards) and (np.diff(days) > 0).any():
            question = (
                f"In {self.block(column).place(int(backwards[0]), 0)}, time runs backwards. "
                "Correct that date, or choose to sort the rows."
            )
            self._guesses.ask("sort", "Rows out of order", {"yes": "Sort them by date"}, question)
        elif len(backwards):
            self._guesses.note("The newest failure comes first, so the rows were reversed.")
        order = np.argsort(days, kind="stable")
        starts = {"start": "Starts the clock", "failure": "Is a failure at time 0"}
        doubt = (
            f"The file does not say when testing began, so its first date, {as_date(days.min() * DAY)}, "
            "starts the clock and is not counted as a failure."
        )
        skipped = int(self._guesses.choose("origin", "The first date", starts, "start", doubt) == "start")
        return np.diff(days[order], prepend=days.min())[skipped:], failed[order][skipped:]

    def _failed(self) -> NDArray[np.intp]:
        """1 for each row that ends in a failure."""
        mark = mark_column(self._columns)
        if mark is None:
            return np.ones(self._body.height, dtype=np.intp)
        meanings = {"1": "1 is a failure", "0": "0 is a failure", "all": "Every row is a failure"}
        guess = "0" if mark.says({"censored", "censor"}) else "1"
        meaning = self._guesses.choose("mark", f"In {quoted(mark.heading.phrase)}", meanings, guess)
        if meaning == "all":
            return np.ones(self._body.height, dtype=np.intp)
        marks = self._numbers(mark)
        refuse(self.block(mark), ~np.isin(marks, (0, 1)), "is neither 0 nor 1. Correct it.")
        return (marks == int(meaning)).astype(np.intp)

    def _compare_with_times(self, gaps: Column) -> None:
        for column in self._columns:
            same_rows = len(column.values) == len(gaps.values)
            cumulative = same_rows and column.says({"ft", "cumulative"}) and not column.is_serial
            if cumulative and not np.isclose(column.values[-1], gaps.values.sum(), rtol=1e-6):
                self._guesses.note(
                    f"{self._options[str(column.position + 1)]} reaches {column.values[-1]:,.10g} where "
                    f"the gaps add up to {gaps.values.sum():,.10g}, perhaps in another unit. "
                    "The gaps were used."
                )


def _is_pandas_header(table: Table) -> bool:
    """An unnamed Series is written under the heading 0."""
    return table.width == 2 and not table.cells[0, 0] and table.height > 1 and table.cells[1, 0] == "0"


def _unit_of(column: Column) -> str | None:
    return column.heading.time_unit or unit_in(column.heading.phrase)
