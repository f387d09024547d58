"""A log's date and time of day in two columns, perhaps without punctuation, as 240130 and 100000."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine.errors import quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.cells import is_total
from softrel_engine.readers.tables.dates import has_times_of_day, mostly_dates
from softrel_engine.readers.tables.headers import parse_heading
from softrel_engine.readers.tables.series import with_clocks
from softrel_engine.readers.tables.table import Table

_ORDERS = {"ymd": "Year, month, day", "dmy": "Day, month, year", "mdy": "Month, day, year"}
_COMPACT_CLOCK = re.compile("[0-9]{1,6}(?:[.,][0-9]+)?")
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}\b.{0,20}")

Cells = NDArray[np.object_]


def with_one_time(table: Table, guesses: Guesses) -> Table:
    """The table with its date and its time of day in one column."""
    table = with_clocks(table)
    headings = [parse_heading(cell) for cell in table.cells[0, :200]]
    date, time = (
        next((c for c, h in enumerate(headings) if re.fullmatch(pattern, h.phrase) and not h.unit_text), None)
        for pattern in (
            "(?:event |start )?date",
            "(?:event |log |start )?time(?: of day)?|clock",
        )
    )
    if date is None or time is None:
        return table
    # Logs joined end to end repeat their headings.
    rows = np.flatnonzero((table.cells[:, [date, time]] != table.cells[0, [date, time]]).all(axis=1))
    rows = rows[(table.cells[rows][:, [date, time]] != "").all(axis=1)]
    if len(rows) and rows[-1] == table.height - 1 and any(map(is_total, table.cells[-1])):
        rows = rows[:-1]
    body = table.select(rows)
    clocks = _clocks(body.cells[:, time]) if body.height else None
    if clocks is None or (days := _days(body.select(columns=[date]), table.cells[0, date], guesses)) is None:
        if body.height and re.match("[0-9]{5}", body.cells[-1, date].replace(" ", "")):
            guesses.caution(
                f"{quoted(table.cells[0, date])} and {quoted(table.cells[0, time])} could not be read as a "
                "date and its time of day. Write them like 2024-01-30 and 10:00:00."
            )
        return table
    cells = table.cells.copy()
    cells[rows, date] = days + " " + clocks
    return replace(table, cells=cells).select(columns=np.arange(table.width) != time)


def _clocks(cells: Cells) -> Cells | None:
    codes, texts = pd.factorize(cells)
    if all(map(_CLOCK.fullmatch, texts)):
        return cells
    if not all(map(_COMPACT_CLOCK.fullmatch, texts)):
        return None
    parts = [text.replace(",", ".").partition(".") for text in texts]
    # A spreadsheet drops the zeros in front, and four digits at most are hours and minutes.
    width = 6 if max(len(whole) for whole, _, _ in parts) > 4 else 4
    digits = [whole.zfill(width).ljust(6, "0") + point + rest for whole, point, rest in parts]
    if not all(re.match("(?:[01][0-9]|2[0-3])[0-5][0-9][0-5][0-9]", text) for text in digits):
        return None
    return np.array([f"{text[:2]}:{text[2:4]}:{text[4:]}" for text in digits], dtype=object)[codes]


def _days(block: Table, heading: str, guesses: Guesses) -> Cells | None:
    codes, written = pd.factorize(block.cells[:, 0])
    texts = np.array([text.removesuffix(".0") for text in written], dtype=object)
    if not all(re.fullmatch("[0-9]{5,8}", text) for text in texts):
        if not mostly_dates(texts) or has_times_of_day(block):
            return None
        return np.array([text.removesuffix("T00:00:00") for text in texts], dtype=object)[codes]
    width, year = (8, "%Y") if max(map(len, texts)) > 6 else (6, "%y")
    padded = pd.Series([text.zfill(width) for text in texts])
    readings = {
        order: pd.to_datetime(
            padded, format="".join(f"%{part}" for part in order).replace("%y", year), errors="coerce"
        )
        for order in _ORDERS
    }
    possible = {order: label for order, label in _ORDERS.items() if readings[order].notna().all()}
    if not possible:
        return None
    guess = min(possible, key=lambda order: readings[order].max() - readings[order].min())
    doubt = (
        f"The dates in {quoted(heading)}, such as {quoted(texts[0])}, were read as {_ORDERS[guess].lower()}."
    )
    is_open = len(possible) > 1 and len(texts) > 1
    order = guesses.choose("compact_dates", "Dates are written as", possible, guess, doubt if is_open else "")
    return readings[order].dt.strftime("%Y-%m-%d").to_numpy(dtype=object)[codes]
