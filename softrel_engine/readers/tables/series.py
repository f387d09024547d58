"""Tables of measurements over time, which may be one bare column or one row, and may hold dates."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.tables.dates import is_date, mostly_dates
from softrel_engine.readers.tables.delimited import is_comment, lines_of
from softrel_engine.readers.tables.extraction import MOST_ROWS, read_table
from softrel_engine.readers.tables.labels import is_numbering
from softrel_engine.readers.tables.numbers import is_number, is_text
from softrel_engine.readers.tables.numeric_dates import with_month_numbers, with_numeric_dates
from softrel_engine.readers.tables.source import Upload
from softrel_engine.readers.tables.table import Table, table_of, too_many_rows

_CLOCK = re.compile(r"(?:[01]?[0-9]|2[0-4]):[0-9]{2}\b.{0,20}|[AaPp][Mm]|")
_DURATION = re.compile(
    r"durat|dauer|durée|duraci|spent|estimat|remaining|elapsed|effort|aufwand|taken|downtime|uptime|latency"
    r"|(?<![a-z])(?:sla|[mt]tt?[rf]|mtbf|age"
    r"|time[ _]?(?:to|in|between|since)|(?:lead|cycle|response) time)\b",
    re.IGNORECASE,
)
_MIDNIGHT = "T00:00:00"  # how a workbook's date without a time reads
_SAMPLE = 300


def read_series(upload: Upload, *, sheet_words: Sequence[str] = ()) -> Table:
    """The table in an upload, header included, with even rows."""
    if upload.is_text and _is_one_column(upload.text, upload.guesses):
        lines = enumerate(lines_of(upload.text), start=1)
        rows = ((number, [_bare(line)]) for number, line in lines if not is_comment(line))
        table = table_of(rows, most_rows=MOST_ROWS.get(upload.kind))
    else:
        table = read_table(upload, sheet_words=sheet_words)
        table.require_even_rows()
    if table.height == 1 and table.width > 2 and all(map(is_number, table.cells[0, 1:])):
        upload.guesses.note("The file's one row was read as a column; places name its cells as rows.")
        return table_of(enumerate(([cell] for cell in table.cells[0]), start=1))
    if _runs_sideways(table):
        upload.guesses.note("The file's rows were read as columns; places name rows and columns swapped.")
        table = replace(table_of(enumerate(table.cells.T.tolist(), start=1)), preamble=table.preamble)
    table = with_clocks(table) if table.width > 1 else _without_title(table, upload.guesses)
    _require_rows(table, MOST_ROWS.get(upload.kind))
    return (
        with_month_numbers(with_numeric_dates(table, upload.guesses), upload.guesses)
        if table.height
        else table
    )


def _require_rows(table: Table, most: int | None) -> None:
    if most and table.height > most:
        header = not table.cells[0, 0] or not any(is_number(cell) or is_date(cell) for cell in table.cells[0])
        if table.height - header > most:
            raise too_many_rows(most)


def _runs_sideways(table: Table) -> bool:
    """A few rows, each a heading and its values."""
    return (
        1 < table.height < min(table.width, 6)
        and all(is_text(cell) and not is_date(cell) for cell in table.cells[:, 0])
        and all(is_number(cell) or is_date(cell) for cell in table.cells[:, 1:_SAMPLE].ravel())
    )


def with_clocks(table: Table) -> Table:
    """A column of times of day is joined to the column of dates before it."""
    for column in range(min(table.width, 100) - 1):
        if _is_date_and_clock(table.cells[:_SAMPLE, column : column + 2]):
            cells = table.cells.copy()
            cells[:, column] = [
                f"{date.removesuffix(_MIDNIGHT)} {clock}".strip()
                for date, clock in cells[:, column : column + 2]
            ]
            return with_clocks(
                replace(table, cells=cells).select(columns=np.arange(table.width) != column + 1)
            )
    return table


def _is_date_and_clock(pair: NDArray[np.object_]) -> bool:
    """A duration, such as 3:10, looks like a time of day but for its heading and its neighbour."""
    timed = pair[1:][pair[1:, 1] != ""]
    if not len(timed) or not all(map(_CLOCK.fullmatch, timed[:, 1])) or _DURATION.search(pair[0, 1]):
        return False
    timed_twice = any(":" in clock and ":" in date.removesuffix(_MIDNIGHT) for date, clock in timed)
    return not timed_twice and mostly_dates(timed[:, 0])


def _bare(line: str) -> str:
    return line.rstrip(" \t\n,;").strip(' \t"')


def _is_value(text: str) -> bool:
    if is_number(text):
        return " " not in text or not text.replace(" ", "").isdecimal()
    if re.search(r"[0-9] +[0-9]+\.[0-9]+$", text):  # a number beside a date, sooner than a dotted clock
        return False
    return (
        is_date(text)
        and "\t" not in text
        and ";" not in text
        and bool(re.search("[-/:a-zA-Z]|[.].*[.]", text))
    )


def _is_one_column(text: str, guesses: Guesses) -> bool:
    """Whether each line is one value, whose commas and spaces therefore separate nothing."""
    top = text[:50_000].splitlines()[:_SAMPLE]
    if any(line.count('"') % 2 and re.search(r'[,;\t|] *"|^"', line) for line in top[:-1]):
        return False  # a quoted cell of several lines, which may well be numbers
    lines = [line for line in map(_bare, top) if line and line[0] != "#"]
    first = next((index for index, line in enumerate(lines) if _is_value(line)), len(lines))
    values, heading = lines[first:], lines[first - 1] if first else ""
    if 10 * sum(map(_is_value, values)) <= 8 * len(values) or re.search('[;\t]|","|[^ ],[^ ]', heading):
        return False
    if not all("," in line and is_number(line) for line in values):
        return True
    if heading:
        return "," not in heading
    options = {"one": "One column with decimal commas", "two": "Two columns"}
    if is_numbering([line.split(",")[0] for line in values if line[0] != ","]):
        return guesses.choose("columns", "The file has", options, "two") == "one"
    question = f"A line such as “{values[0]}” can be one number or two. Choose how many columns the file has."
    return guesses.ask("columns", "The file has", options, question) == "one"


def _without_title(table: Table, guesses: Guesses) -> Table:
    """In one column, the heading is the last line of words above the values."""
    top = list(table.cells[:40, 0])
    first = next((index for index, cell in enumerate(top) if is_number(cell) or is_date(cell)), 0)
    if first < 2:
        return table
    guesses.note(f"Left out above the table: {counted(first - 1, 'row')}.")
    return replace(table.select(slice(first - 1, None)), preamble=tuple(top[: first - 1]))
