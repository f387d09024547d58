"""A matrix laid out as a grid, with or without names along its top and its side."""

import re
from collections.abc import Sequence

import numpy as np

from softrel_engine.errors import InputError, listed, quoted
from softrel_engine.readers.cells import check_component_count, is_total, mostly_text, names_in, numbers_in
from softrel_engine.readers.entries import Entries, numbered
from softrel_engine.readers.grid import Table
from softrel_engine.readers.names import loose, respell, suggestions
from softrel_engine.readers.numbers import is_text, to_float
from softrel_engine.readers.reading import Guesses, counted

_TO_FROM = re.compile(r"(?:to|target|callee)\s*[\\/|]\s*(?:from|source|caller)", re.IGNORECASE)
_NAMES_AT = {
    (True, True): "with names in the first row and the first column",
    (True, False): "with names in the first row",
    (False, True): "with names in the first column",
    (False, False): "without names",
}


def read_square(table: Table, guesses: Guesses, *, partial: bool = False) -> Entries:
    """The entries of a grid. If `partial`, its rows and columns may name different components."""
    table = _without_totals(table, guesses)
    header, labels = _choose_names(table, guesses)
    body = table.select(slice(int(header), None), slice(int(labels), None))
    if not body.cells.size:
        raise InputError("The file holds names but no numbers. Add a row of numbers for each component.")
    check_component_count(min(body.height, body.width))
    if body.height != body.width and not (header and labels):
        raise InputError(
            f"The table has {counted(body.height, 'row')} and {counted(body.width, 'column')} of values, so "
            "it is not a square matrix. Give each component one row and one column, or use an edge list "
            "with the columns from, to and value."
        )
    if not (header or labels):
        _require_evident_positions(body)
    values = np.nan_to_num(numbers_in(body, guesses))
    columns = names_in(table.select([0], slice(int(labels), None))) if header else []
    rows = names_in(table.select(slice(int(header), None), [0])) if labels else []
    if header and labels:
        rows, columns = _reconciled(rows, columns, guesses, partial)
    else:
        rows = columns = rows or columns or list(numbered(body.height))
    index = {name: position for position, name in enumerate(dict.fromkeys(rows + columns))}
    at_row, at_column = np.nonzero(values)
    shape = "square table" if len(index) == body.height == body.width else "table"
    return Entries(
        tuple(index),
        np.array([index[name] for name in rows], dtype=np.intp)[at_row],
        np.array([index[name] for name in columns], dtype=np.intp)[at_column],
        values[at_row, at_column],
        lambda entry: body.place(at_row[entry], at_column[entry]),
        f"A {shape} of {counted(len(index), 'component')}, {_NAMES_AT[header, labels]}.",
        named=header or labels,
        suspect_transposed=header and labels and _TO_FROM.fullmatch(table.cells[0, 0]) is not None,
    )


def names_both_sides(table: Table) -> bool:
    """Whether the first column repeats the names of the first row, as only a grid's does."""
    top, side = (
        [loose(cell) for cell in cells[:6000] if not is_total(cell)]
        for cells in (table.cells[0, 1:], table.cells[1:, 0])
    )
    return bool(top) and sorted(top) == sorted(side) and _could_be_names(list(table.cells[0, 1:]))


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether cells are the default labels of pandas (0, 1, …) or R (1, 2, … or V1, V2, …)."""
    bare = tuple(re.sub(r"^[VX](?=\d)|^\[,?|,?\]$", "", cell) for cell in cells)
    return bare in (numbered(len(bare), 0), numbered(len(bare), 1))


def _could_be_names(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cell.isdecimal() or is_text(cell) for cell in cells)


def _choose_names(table: Table, guesses: Guesses) -> tuple[bool, bool]:
    """Whether the first row, and whether the first column, hold names."""
    corner, top, side = table.cells[0, 0], table.cells[0, 1:], table.cells[1:, 0]
    header, labels = mostly_text(top), mostly_text(side)
    header_doubt = label_doubt = ""
    has_body = bool((table.cells[1:, 1:] != "").any())
    framed = has_body and (not corner or is_text(corner))
    if header and labels:
        pass
    elif framed and (names_both_sides(table) or (is_numbering(top) and is_numbering(side))):
        header = labels = True
        if not corner and not any(map(is_text, top)) and not all(table.cells.diagonal()[1:]):
            header_doubt = "The first row and column hold the same numbers and were read as names."
    elif header:
        labels = not corner or (table.height != table.width + 1 and _could_be_names(list(side)))
    elif labels:
        header = not corner or (table.width != table.height + 1 and _could_be_names(list(top)))
    elif framed and corner and _could_be_names(list(top)) and table.height != table.width + 1:
        header = labels = _could_be_names(list(side)) and table.width != table.height + 1
        labels = labels or table.width == table.height + 1
    elif table.height == table.width + 1 and _could_be_names(list(table.cells[0])):
        header = True
        if not any(map(is_text, table.cells[0])) and not is_numbering(table.cells[0]):
            header_doubt = "The table has one row too many to be square, so the first was read as names."
    elif table.width == table.height + 1 and _could_be_names(list(table.cells[:, 0])):
        labels = True
        if not any(map(is_text, table.cells[:, 0])):
            label_doubt = "The table has one column too many to be square, so the first was read as names."
    elif table.height > 2 and names_both_sides(table) and is_numbering(top):
        header_doubt = "The first row and column count upwards like names, but were read as values."
    return (
        guesses.confirm("header", "The first row holds names", header, header_doubt),
        guesses.confirm("row_labels", "The first column holds names", labels, label_doubt),
    )


def _without_totals(table: Table, guesses: Guesses) -> Table:
    row = table.height > 2 and is_total(table.cells[-1, 0])
    column = table.width > 2 and is_total(table.cells[0, -1])
    if not (row or column):
        return table
    label = table.cells[-1, 0] if row else table.cells[0, -1]
    # A component may be called “Sum”. Then its numbers are not the sums of the others.
    if row and column:
        totals = _ends_in_sums(table.cells[1:-1, 1:]) or _ends_in_sums(table.cells[1:, 1:-1].T)
    else:
        lines = (
            table.cells[1:, 1:].T if row else table.cells[:, 1 if mostly_text(table.cells[1:, 0]) else 0 :]
        )
        totals = (
            _ends_in_sums(lines if row else lines[1:])
            or (abs(table.height - table.width) == 1
            and (names_both_sides(table)))
        )
    if not guesses.confirm("totals", f"Leave out {quoted(label)} as totals", totals):
        return table
    parts = " and ".join(part for part, found in (("row", row), ("column", column)) if found)
    guesses.note(f"Left out as totals: the last {parts}, {quoted(label)}.")
    return table.select(slice(0, -1 if row else None), slice(0, -1 if column else None))


def _ends_in_sums(lines: np.ndarray) -> bool:
    """Whether the last cell of most lines is a formula or the sum of the cells before it."""
    lines = lines[:20]
    for decimal in ".,":
        agreeing = 0
        for line in lines:
            *parts, total = (to_float(cell, decimal) or 0.0 for cell in line)
            close = any(parts) and abs(sum(parts) - total) <= 0.02 * sum(map(abs, parts))
            agreeing += close or line[-1].startswith("=")
        if 2 * agreeing > len(lines):
            return True
    return False


def _require_evident_positions(body: Table) -> None:
    """Without names, a blank row or column may be a margin or a component's zeros."""
    first = body.row_numbers[0] if body.preamble else 1
    in_place = body.row_numbers[-1] - first + 1 == body.height and body.column_numbers[-1] == body.width
    if not in_place and (body.cells == "").any():
        raise InputError(
            "The matrix has no names and has wholly blank rows or columns, so its numbers cannot be placed "
            "with certainty. Write 0 in the blank cells, or add the components' names."
        )


def _reconciled(
    rows: list[str], columns: list[str], guesses: Guesses, partial: bool
) -> tuple[list[str], list[str]]:
    """The names of the rows and of the columns, in one spelling."""
    if set(rows) == set(columns):
        return rows, columns
    if len(rows) == len(columns):
        if is_numbering(columns) and not (partial and is_numbering(rows) and columns[0].isdecimal()):
            if is_numbering(rows) or not set(rows) & set(columns):
                guesses.note("The columns are only numbered, and were taken in the order of the rows.")
                return rows, rows
        elif is_numbering(rows) and not set(map(loose, rows)) & set(map(loose, columns)):
            if not (partial and all(name.isdecimal() for name in columns)):
                guesses.note("The rows are only numbered, and were taken in the order of the columns.")
                return columns, columns
    columns = respell(columns, rows, guesses)
    if not partial:
        _report_one_sided(rows, columns, guesses)
    return rows, columns


def _report_one_sided(rows: list[str], columns: list[str], guesses: Guesses) -> None:
    """A cross-tabulation lacks a row for an end and a column for a start, but so does a misspelling."""
    shared = set(rows) & set(columns)
    no_column = [name for name in rows if name not in shared]
    no_row = [name for name in columns if name not in shared]
    if not shared:
        raise InputError(
            f"The rows ({listed(rows, 3)}) and the columns ({listed(columns, 3)}) share no name, so this is "
            "not a transition matrix. Name the same components along the top and the side."
        )
    if no_column and no_row:
        guesses.ask(
            "unmatched",
            "Names on one side only",
            {"separate": "Are separate components"},
            f"There is a row but no column for {listed(no_column)}, and a column but no row for "
            f"{listed(no_row)}.{suggestions(no_row, no_column)} Correct the names, or choose to keep them "
            "as separate components.",
        )
    if no_row:
        guesses.note(f"There is no row for {listed(no_row)}, so no transfer leads out from there.")
    if no_column:
        guesses.note(f"There is no column for {listed(no_column)}, so no transfer leads there.")
