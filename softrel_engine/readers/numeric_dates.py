"""Dates kept as bare numbers: 20240331, Unix time, or a spreadsheet's days since 1900."""

import datetime
from dataclasses import replace

from softrel_engine.readers.dates import DAY, NO_DATE
from softrel_engine.readers.grid import Table
from softrel_engine.readers.headers import parse_heading
from softrel_engine.readers.reading import Guesses

_TRACKED = {"created", "opened", "resolved", "closed"}
_DATED = _TRACKED | {"date", "timestamp"}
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


def _written_out(text: str, form: str) -> str:
    low, high, seconds = _FORMS[form]
    if not low <= (value := float(text.replace(",", "."))) <= high:
        raise ValueError(text)
    if form == _COMPACT:
        return datetime.date.fromisoformat(text.removesuffix(".0")).isoformat()
    origin = datetime.datetime(1899, 12, 30) if form == _SERIAL else datetime.datetime(1970, 1, 1)
    return (origin + datetime.timedelta(seconds=round(value * seconds, 3))).isoformat()
