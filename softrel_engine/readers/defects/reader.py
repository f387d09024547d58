"""A defect tracker's export: one row for each issue, or detected and corrected counts per period."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.fitting.defects import DefectHistory, history_from_counts, history_from_times
from softrel_engine.json_text import is_json
from softrel_engine.readers.defects.issues import chosen_issues, issue_table
from softrel_engine.readers.reading import Guesses, Reading, counted, guessing
from softrel_engine.readers.tables.cells import refuse
from softrel_engine.readers.tables.columns import Column, columns_of
from softrel_engine.readers.tables.dates import DAY, NO_DATE, as_date, moments_in
from softrel_engine.readers.tables.extraction import without_totals
from softrel_engine.readers.tables.headers import column_options
from softrel_engine.readers.tables.periods import Rows
from softrel_engine.readers.tables.series import read_series
from softrel_engine.readers.tables.source import Source, load
from softrel_engine.readers.tables.table import Table

_OPENED = {
    "created",
    "createdat",
    "creation",
    "open",
    "opened",
    "reported",
    "submitted",
    "detected",
    "found",
    "erstellt",
}
_CLOSED = {
    "resolved",
    "resolutiondate",
    "closed",
    "closedat",
    "close",
    "fixed",
    "corrected",
    "completed",
    "erledigt",
}
_CUMULATIVE = {"cumulative", "cum", "total", "accumulated"}
_DONE = {"closed", "done", "resolved", "fixed", "verified", "completed"}


@dataclass(frozen=True, eq=False)
class Defects(DefectHistory):
    reading: Reading
    unit: str | None
    last_date: datetime.date | None


def read_defects(source: Source, *, choices: Mapping[str, str] | None = None) -> Defects:
    """Read a tracker's history: `.detected`, `.corrected`, `.backlog` and the `.detections` over time.

    >>> import io
    >>> defects = read_defects(io.BytesIO(b"Created,Resolved\\n2024-01-01,2024-01-03\\n2024-01-02,"))
    >>> defects.detected, defects.backlog
    (2, 1)
    """
    with guessing(choices) as guesses:
        upload = load(source, guesses, "defects")
        if upload.is_text and is_json(upload.text):
            table = issue_table(upload.text, guesses)
        else:
            table = without_totals(read_series(upload, sheet_words=("issue", "defect", "bug")), guesses)
        if table.height > limits.DEFECT_ROWS + 1:
            raise LimitError(
                f"The export has {table.height - 1:,} rows, and the limit is {limits.DEFECT_ROWS:,}."
            )
        columns = columns_of(table, header=True, most=2_000)
        if table.height < 2:
            raise InputError("The file holds headings but no defects. Add a row for each issue or period.")
        # Beside a column of those found, “open” is the backlog.
        numeric = sorted((c for c in columns if c.is_numeric), key=lambda c: c.says({"open"}))
        counts = [next((c for c in numeric if c.says(words)), None) for words in (_OPENED, _CLOSED)]
        if counts[0] and counts[1] and not any(c.says(_OPENED) and c.is_dates for c in columns):
            history, unit, last = *_from_counts(table, columns, counts[0], counts[1], guesses), None
        else:
            history, last = _from_dates(table, columns, guesses)
            unit = "day"
        summary = (
            f"{counted(history.detected, 'defect')} over {history.detections.duration:,.4g} "
            f"{unit or 'time unit'}s: {history.corrected:,} corrected and {history.backlog:,} still open."
        )
        return Defects(**vars(history), reading=guesses.reading(summary), unit=unit, last_date=last)


def _from_counts(
    table: Table, columns: list[Column], found: Column, fixed: Column, guesses: Guesses
) -> tuple[DefectHistory, str | None]:
    options = column_options(table)
    found, fixed = (
        columns[int(guesses.choose(key, label, options, str(guess.position + 1))) - 1]
        for key, label, guess in (
            ("detected", "Detected are in", found),
            ("corrected", "Corrected are in", fixed),
        )
    )
    stated, rising = found.says(_CUMULATIVE), found.rises and fixed.rises
    doubt = "The counts only rise, so they were read as running totals." if rising and not stated else ""
    kind = (
        "totals"
        if guesses.confirm("cumulative", "The counts are running totals", stated or rising, doubt)
        else "counts"
    )
    rows = Rows(table.select(slice(1, None)), columns, options, guesses)
    detected, corrected = rows.whole_counts(found, kind), rows.whole_counts(fixed, kind)
    early = np.cumsum(corrected) > np.cumsum(detected)
    refuse(rows.block(fixed), early, "makes more defects corrected than detected so far. Correct the counts.")
    lengths, unit = rows.intervals(found, detected, besides=fixed)
    return history_from_counts(detected, corrected, lengths), unit


def _from_dates(table: Table, columns: list[Column], guesses: Guesses) -> tuple[DefectHistory, datetime.date]:
    dated = [column for column in columns if column.is_dates]
    if not dated:
        raise InputError(
            "The file has no column of dates, and no columns headed detected and corrected. Export the "
            "issues with their created and resolved dates."
        )
    options = column_options(table)
    opening = _date_column("created", "Created dates", _OPENED, dated, options, guesses)
    blank = [column for column in columns if NO_DATE.issuperset(column.cells)]
    closing = _date_column("resolved", "Resolved dates", _CLOSED, dated + blank, options, guesses)
    if opening == closing:
        raise InputError("One column is chosen twice. Choose different columns for created and resolved.")
    body = chosen_issues(table, columns, guesses)
    block = body.select(columns=[opening, closing])
    opened, closed = moments_in(block, guesses).T / DAY
    refuse(block.select(columns=[0]), np.isnan(opened), "holds no date of creation. Fill it in.")
    remote = np.abs(np.column_stack([opened, closed]) - np.median(opened)) > 36_525
    refuse(block, remote, "lies over 100 years from the other dates. Correct it, or leave it blank.")
    whole_days = not (opened % 1).any() and not np.nan_to_num(closed % 1).any()

    early = closed < (opened if np.nan_to_num(closed % 1).any() else np.floor(opened))
    if early.any():
        guesses.note(
            f"Closed before they were opened: {counted(int(early.sum()), 'defect')}, in rows "
            f"{', '.join(map(str, body.row_numbers[early][:8]))}{' and more' * int(early.sum() > 8)}. "
            "They count as closed on opening."
        )
    closed = np.where(closed < opened, opened, closed)
    status = next((c for c in columns if c.heading.words in (("status",), ("state",))), None)
    if status is not None:
        done = np.isnan(closed) & np.isin(
            [cell.casefold() for cell in body.cells[:, status.position]], list(_DONE)
        )
        if done.any():
            guesses.note(
                "Marked as done but without a date, and so counted as open: "
                f"{counted(int(done.sum()), 'issue')}."
            )
    last = max(opened.max(), np.nanmax(closed, initial=-np.inf))
    if not whole_days:
        return history_from_times(opened, closed), as_date(last * DAY)
    first, days = opened.min(), int(last - opened.min()) + 1
    detected, corrected = (
        np.bincount((dates - first).astype(int), minlength=days).astype(float)
        for dates in (opened, closed[np.isfinite(closed)])
    )
    return history_from_counts(detected, corrected, np.ones(days)), as_date(last * DAY)


def _date_column(
    key: str, label: str, words: set[str], dated: list[Column], options: dict[str, str], guesses: Guesses
) -> int:
    headed = sorted(
        (column for column in dated if column.says(words)), key=lambda column: len(column.heading.words)
    )
    options = {str(column.position + 1): options[str(column.position + 1)] for column in dated}
    if headed:
        return int(guesses.choose(key, label, options, str(headed[0].position + 1))) - 1
    return (
        int(
            guesses.ask(key, label, options, f"No heading says “{key}”. Choose the column, or export it too.")
        )
        - 1
    )
