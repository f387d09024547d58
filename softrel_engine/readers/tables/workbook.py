"""One sheet of an .xlsx workbook as a table."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from typing import Any

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError, quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.dates import is_date
from softrel_engine.readers.tables.decoding import SAVE_AS
from softrel_engine.readers.tables.numbers import is_number
from softrel_engine.readers.tables.table import StoredNumber, StoredPercentage, Table, stored_text, table_of

_LAST_ROW = 1_048_576  # of the format itself; a damaged file can claim more
_SHEETS_EXAMINED = 20


def read_workbook(
    data: bytes, guesses: Guesses, sheet_words: Sequence[str] = (), top: int | None = None
) -> Table:
    """The chosen sheet. The guess is a sheet that holds a table, by preference named with a `sheet_word`."""
    import openpyxl

    def opened(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)

    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            with closing(opened(data_only=True)) as values, closing(opened(data_only=False)) as formulas:
                name = _choose_sheet(values, guesses, sheet_words)
                return table_of(islice(_rows(values[name], formulas[name]), top), sheet=name)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"The workbook is damaged and cannot be opened. {SAVE_AS}") from error


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    # The declared sizes can be trusted: zipfile never unpacks more than they say.
    unpacked = sum(member.file_size for member in members)
    if unpacked > limits.WORKBOOK_UNPACKED_BYTES:
        raise LimitError(
            f"The workbook unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
            f"{limits.WORKBOOK_UNPACKED_BYTES / 2**20:g} MB. Save the sheet that you need as CSV."
        )
    if not any(member.filename.startswith("xl/") and member.filename.endswith(".xml") for member in members):
        raise InputError(f"The file is a zip archive or a document, not an .xlsx workbook. {SAVE_AS}")


def _choose_sheet(book: Any, guesses: Guesses, words: Sequence[str]) -> str:
    sheets = book.worksheets
    if len(sheets) == 1:
        return str(sheets[0].title)

    def rank(sheet: Any) -> tuple[bool, bool]:
        return sheet.sheet_state != "visible", not any(word in sheet.title.casefold() for word in words)

    ranked = sorted(sheets, key=rank)[:_SHEETS_EXAMINED]
    filled = [sheet.title for sheet in sorted(ranked, key=_table_likeness, reverse=True)]
    doubt = f"The workbook has {len(sheets)} sheets, and {quoted(filled[0])} was read."
    return guesses.choose("sheet", "Sheet", {sheet.title: sheet.title for sheet in sheets}, filled[0], doubt)


def _table_likeness(sheet: Any) -> int:
    """2 for numbers or dates, 1 for rows of words, 0 for a cover page or an empty sheet."""
    sheet.reset_dimensions()
    top = [
        [stored_text(value) for value in row if value is not None]
        for row in islice(sheet.iter_rows(values_only=True), 40)
    ]
    rows = [row for row in top if len(row) > 1]
    if len(rows) < 2:
        return 2 * (sum(is_number(cell) or is_date(cell) for row in top for cell in row) > 2)
    return 1 + any(is_number(cell) or is_date(cell) for cell in rows[-1] + rows[1])


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    # Many programs write a wrong size into the sheet, which would cut rows off silently.
    values.reset_dimensions()
    formulas.reset_dimensions()
    seen = 0
    for number, (row, written) in enumerate(zip(values.rows, formulas.rows, strict=True), start=1):
        seen += len(row)
        if seen > limits.SHEET_CELLS or number > _LAST_ROW:
            raise LimitError(
                f"By row {number:,}, sheet {quoted(values.title)} passes the limit of "
                f"{limits.SHEET_CELLS:,} cells or {_LAST_ROW:,} rows. Save it as CSV."
            )
        cells = [_cell_text(cell, source) for cell, source in zip(row, written, strict=True)]
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells


def _cell_text(cell: Any, source: Any) -> str:
    # A formula that no spreadsheet has calculated has no value, and must not pass for a blank.
    if cell.value is None and source.data_type == "f" and cell.data_type == "n":
        return source.value if isinstance(source.value, str) else "=…"
    text = stored_text(cell.value)
    return StoredPercentage(text) if isinstance(text, StoredNumber) and "%" in cell.number_format else text
