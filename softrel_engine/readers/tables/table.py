"""The table of text cells that every reader works on, which remembers where each cell stood."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from sys import intern

import numpy as np
from numpy.typing import NDArray

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.readers.reading import counted
from softrel_engine.readers.tables.decoding import clean

Selection = slice | Sequence[int] | NDArray[np.intp] | NDArray[np.bool_]

ROWS_AROUND = 100  # titles, headings and remarks, which no limit on rows counts


class StoredNumber(str):
    """A workbook's numeric cell as text. Its point is a decimal point, whatever the typed cells use."""

    __slots__ = ()


class StoredPercentage(StoredNumber):
    """A numeric cell that the workbook shows as a percentage: 0.05, shown as 5%."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Table:
    """Trimmed text cells, "" where blank, without wholly blank rows and columns. A header is a row."""

    cells: NDArray[np.object_]
    row_numbers: NDArray[np.intp]
    """Each row's line in the file or row on the sheet, from 1."""
    column_numbers: NDArray[np.intp]
    widths: NDArray[np.intp]
    """How many cells each row had in the file."""
    delimiter: str | None = None
    sheet: str | None = None
    """The sheet's name, "" for a DataFrame, and None for text."""
    preamble: tuple[str, ...] = ()
    """The lines left out above the table, which may state a unit."""
    quoted_labels: bool = False
    """Whether the first and the last row begin with a quotation mark, as R writes row names."""

    @property
    def height(self) -> int:
        return self.cells.shape[0]

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    def select(self, rows: Selection = slice(None), columns: Selection = slice(None)) -> "Table":
        return replace(
            self,
            cells=self.cells[rows][:, columns],
            row_numbers=self.row_numbers[rows],
            column_numbers=self.column_numbers[columns],
            widths=self.widths[rows],
        )

    def without_blank_columns(self) -> "Table":
        used = (self.cells[:10] != "").any(axis=0)
        used[~used] = (self.cells[10:, ~used] != "").any(axis=0)
        return self if used.all() else self.select(columns=used)

    def column_name(self, column: int) -> str:
        """A column as the analyst's program shows it: “3” in a text file, “C” on a sheet."""
        number = int(self.column_numbers[column])
        if not self.sheet:
            return str(number)
        from openpyxl.utils import get_column_letter

        return str(get_column_letter(number))

    def place(self, row: int, column: int) -> str:
        """A cell for a message: “row 4, column 2” or “cell B4”."""
        if not self.sheet:
            return f"row {self.row_numbers[row]}, column {self.column_name(column)}"
        return f"cell {self.column_name(column)}{self.row_numbers[row]}"

    def require_even_rows(self) -> None:
        """Refuse ragged rows: after a lost or stray separator, cells stand in the wrong columns."""
        if self.sheet is not None or not self.cells.size:
            return
        short = self.widths < self.column_numbers[-1]
        if not short.any():
            return
        # Blame the minority; in a tie, trust the first row.
        blame_short = 2 * short.sum() + short[0] <= self.height
        odd = int(np.argmax(short if blame_short else self.cells[:, -1] != ""))
        usual = int(np.argmax(~short if blame_short else short))
        raise InputError(
            f"Row {self.row_numbers[odd]} has {counted(int(self.widths[odd]), 'cell')}, but row "
            f"{self.row_numbers[usual]} has {self.widths[usual]:,}. Give every row the same number of "
            "cells, and put quotes around a cell that holds the separator."
        )


def stored_text(value: object) -> str:
    """A value of a workbook or a DataFrame as a cell."""
    if isinstance(value, str):
        return clean(value)
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, int | float | np.number | Decimal):
        return StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return clean(str(value))


def too_many_rows(most: int) -> LimitError:
    return LimitError(
        f"The file has more rows than the limit of {most:,}. Use a shorter period, or counts per interval."
    )


def table_of(
    rows: Iterable[tuple[int, list[str]]],
    *,
    delimiter: str | None = None,
    sheet: str | None = None,
    most_rows: int | None = None,
) -> Table:
    """A table from numbered rows of trimmed cells."""
    flat: list[str] = []
    numbers: list[int] = []
    lengths: list[int] = []
    widest = 0
    for number, row in rows:
        if not any(row):
            continue
        numbers.append(number)
        if most_rows and len(numbers) > most_rows + ROWS_AROUND:
            raise too_many_rows(most_rows)
        lengths.append(len(row))
        widest = max(widest, len(row))
        if widest * len(numbers) > limits.TABLE_CELLS:
            raise LimitError(
                f"By row {number:,} the table passes the limit of {limits.TABLE_CELLS:,} cells. "
                "Remove unused columns, or write a large matrix as an edge list."
            )
        # Most cells of a large table repeat, so sharing them saves most of the memory.
        flat.extend(row if sheet is not None else map(intern, row))
    widths = np.array(lengths, dtype=np.intp)
    cells = np.full((len(numbers), widest), "", dtype=object)
    cells[np.arange(widest) < widths[:, None]] = np.array(flat, dtype=object)
    table = Table(cells, np.array(numbers, dtype=np.intp), np.arange(1, widest + 1), widths, delimiter, sheet)
    return table.without_blank_columns()
