"""Dates kept as numbers: 20240331, 2024-03, Unix time, or a spreadsheet's days since 1900."""

import datetime
import re
from dataclasses import replace

import numpy as np

from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.cells import refuse
from softrel_engine.readers.tables.dates import DAY, NO_DATE
from softrel_engine.readers.tables.headers import parse_heading
from softrel_engine.readers.tables.table import Table

_TRACKED = {"created", "opened", "resolved", "closed"}
_DATED = _TRACKED | {"date", "timestamp"}
_MONTH = re.compile("([12][0-9]{3})[-/](0[1-9]|1[0-2])")
_COMPACT, _SERIAL = "year, month and day", "days since 1900, as a spreadsheet keeps them"
# Each form's range, from 1980 or 2001 to about 2050, and the seconds in its unit.
_FORMS = {
    _COMPACT: (19_800_101, 20_501_231, 0.0),
    _SERIAL: (29_000, 55_000, DAY),
    "Unix time in seconds": (1e9, 2.5e9, 1.0),
    "Unix time in milliseconds": (1e12, 2.5e12, 1e-3),
}


def with_numeric_dates(table: Table, guesses: Guesses) -> Table:
    """Columns headed as dates whose numbers are all of one such form, written out as dates."""
    for column, title in enumerate(table.cells[0, :100]):
        words = parse_heading(title).words
        if _DATED.isdisjoint(words):
            continue
        texts = set(table.cells[1:, column]) - NO_DATE
        for form in _FORMS:
            # Failure data have their own reading of day numbers, which needs no heading.
            if not texts or (form == _SERIAL and _TRACKED.isdisjoint(words)):
                continue
            try:
                dates = {text: _written_out(text, form) for text in texts}
            except ValueError:
                continue
            doubt = f"The numbers in column {table.column_name(column)} were read as dates: {form}."
            if guesses.confirm("numeric_dates", "Those numbers are dates", True, doubt):
                table = replace(table, cells=table.cells.copy())
                table.cells[1:, column] = [dates.get(cell, cell) for cell in table.cells[1:, column]]
    return table


def with_month_numbers(table: Table, guesses: Guesses) -> Table:
    """A first column of months such as 2024-03, beside counts, numbered from 1."""
    months = [_MONTH.fullmatch(cell) for cell in table.cells[1:1_000, 0]]
    if (
        table.width < 2
        or not 2 < table.height < 1_000
        or not all(months)
        or _MONTH.fullmatch(table.cells[0, 0])
    ):
        return table
    numbers = np.array([12 * int(month[1]) + int(month[2]) for month in months if month])
    if not (steps := np.diff(numbers)).all():  # one row for each failure or issue
        return table
    refuse(table.select(slice(2, None), [0]), steps < 0, "is not later than the row before. Sort the rows.")
    if (steps > 1).any():
        guesses.note("Some intervals are missing; their time was added to the interval after them.")
    cells = table.cells.copy()
    cells[:, 0] = ["month", *map(str, numbers - numbers[0] + 1)]
    return replace(table, cells=cells)


def _written_out(text: str, form: str) -> str:
    low, high, seconds = _FORMS[form]
    if not low <= (value := float(text.replace(",", "."))) <= high:
        raise ValueError(text)
    if form == _COMPACT:
        return datetime.date.fromisoformat(text.removesuffix(".0")).isoformat()
    origin = datetime.datetime(1899, 12, 30) if form == _SERIAL else datetime.datetime(1970, 1, 1)
    return (origin + datetime.timedelta(seconds=round(value * seconds, 3))).isoformat()
