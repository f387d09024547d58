"""A block of cells becomes numbers or names. A cell that does not fit is named with its place."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError, quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.numbers import (
    both_meanings,
    complaint,
    decimal_evidence,
    is_text,
    to_float,
)
from softrel_engine.readers.tables.table import StoredNumber, StoredPercentage, Table

DASHES = frozenset("-–—")
MISSING = DASHES | {"NA", "N/A", "n/a"}
_MARKS = {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
_TOTAL = re.compile(
    r"(?:(?:grand|row|col|column)[ _.]?)?"
    r"(?:totals?|sums?|all|σ|∑|summe|gesamt|somme|suma|totale|totaal|итого|всего|合計|合计):?"
)
# Exports put an apostrophe before a name that a spreadsheet would take for a formula.
_GUARDED = re.compile(r"""(?:^|(?<=[;,\t\r\n]))'(?=[ "']*+[=+\-@])""")


def numbers_in(block: Table, guesses: Guesses, *, blanks: Collection[str] = DASHES) -> NDArray[np.float64]:
    """The cells as finite numbers, NaN where blank. Pass all numeric columns at once: they share a mark."""
    flat: NDArray[np.object_] = block.cells.ravel()
    values = np.full(flat.shape, np.nan)
    typed = flat != ""
    if block.sheet is not None:
        stored = np.array([isinstance(cell, StoredNumber) for cell in flat], dtype=bool)
        values[stored] = flat[stored].astype(float)
        typed &= ~stored
    codes, texts = pd.factorize(flat[typed])
    decimal = _decimal_mark(block, list(texts), guesses)
    values[typed] = np.array([to_float(text, decimal) for text in texts], dtype=float)[codes]
    for text in filter(blanks.__contains__, texts):
        guesses.note(f"Cells that hold {quoted(text)} were read as blank.")
        flat = np.where(flat == text, "", flat)
    values = values.reshape(block.cells.shape)
    wrong = ~np.isfinite(values) & (flat != "").reshape(values.shape)
    if wrong.any():
        text = block.cells[wrong][0]
        if to_float(text, decimal) is None and not is_text(text):
            refuse(block, wrong, "does not fit the chosen decimal mark. Choose the other, or retype it.")
        refuse(block, wrong, complaint(text))
    return values


def refuse(block: Table, wrong: NDArray[np.bool_], problem: str) -> None:
    """If any cell is `wrong`, raise for the first. `problem` continues a sentence that quotes the cell."""
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), block.width)
        text = block.cells[row, column]
        raise InputError(f"In {block.place(row, column)}, {quoted(text) if text else 'the cell'} {problem}")


def _decimal_mark(block: Table, texts: list[str], guesses: Guesses) -> str:
    found = decimal_evidence(texts)
    key, label = "decimal", "Decimal mark"

    def place(text: str) -> str:
        return block.place(*divmod(int((block.cells == text).argmax()), block.width))

    if found.point and found.comma:
        raise InputError(
            f"The numbers mix decimal marks: {quoted(found.point)} in {place(found.point)} and "
            f"{quoted(found.comma)} in {place(found.comma)}. Use the same mark throughout."
        )
    if found.point or found.comma:
        mark = guesses.choose(key, label, _MARKS, "point" if found.point else "comma")
        if found.either and ("," in found.either) == (mark == "point"):
            value = to_float(found.either, "." if mark == "point" else ",")
            if value is not None:
                guesses.note(f"{quoted(found.either)} in {place(found.either)} was read as {value:.15g}.")
    elif found.either is None:
        return "."
    else:
        doubt = f"In {place(found.either)}, {both_meanings(found.either)}."
        # Semicolons come from countries where a point separates thousands.
        if "," in found.either or block.delimiter == ";":
            mark = guesses.ask(key, label, _MARKS, f"{doubt} Choose the decimal mark.")
        else:
            doubt = "" if block.delimiter == "," else f"{doubt} The point was taken as the decimal mark."
            mark = guesses.choose(key, label, _MARKS, "point", doubt)
    return "." if mark == "point" else ","


def names_in(block: Table, *, distinct: bool = True) -> list[str]:
    """The cells, row by row, as names. They stay text: “NA” and “007” are names like any other."""
    refuse(block, block.cells == "", "is blank where a name is needed. Fill it in.")
    codes, texts = pd.factorize(block.cells.ravel())
    check_component_count(len(texts))
    names = np.array([" ".join(_GUARDED.sub("", text).split()) for text in texts], dtype=object)[codes]
    if distinct:
        repeated = pd.Index(names).duplicated()
        if repeated.any():
            first = int((names == names[repeated.argmax()]).argmax())
            earlier = block.place(*divmod(first, block.width))
            refuse(block, repeated, f"repeats the name in {earlier}. Give each component its own name.")
    return list(names)


def check_component_count(count: int) -> None:
    if count > limits.COMPONENTS:
        raise LimitError(
            f"The file has {count:,} components, and the limit is {limits.COMPONENTS:,}. "
            "Merge components, or model one part of the system."
        )


def mostly_text(cells: NDArray[np.object_]) -> bool:
    """Whether more than half of the filled cells hold words, judged by the first few hundred."""
    filled = [cell for cell in cells[cells != ""][:500] if cell not in DASHES and cell[0] != "="]
    return 2 * sum(map(is_text, filled)) > len(filled)


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(text.casefold()) is not None


def percent_to_share(
    block: Table, values: NDArray[np.float64], guesses: Guesses, title: str
) -> NDArray[np.float64]:
    """Numbers under a heading that says “%”. A cell with its own percent sign is a share already."""
    signed = [isinstance(cell, StoredPercentage) or "%" in cell for cell in block.cells.ravel()]
    guesses.note(f"The numbers under {quoted(title)} were read as percentages.")
    return np.where(np.reshape(signed, values.shape), values, values / 100)
