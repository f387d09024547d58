"""The labels along a table's top and side: whether they are names, or only numbers."""

import re
from collections.abc import Sequence

from softrel_engine.readers.tables.cells import DASHES, is_total
from softrel_engine.readers.tables.names import loose
from softrel_engine.readers.tables.numbers import is_text
from softrel_engine.readers.tables.table import Table


def numbered(count: int, first: int = 1) -> tuple[str, ...]:
    return tuple(str(number) for number in range(first, first + count))


def names_both_sides(table: Table) -> bool:
    """Whether the first column repeats the names of the first row, as only a grid's does."""
    top, side = (
        [loose(cell) for cell in cells[:6000] if not is_total(cell)]
        for cells in (table.cells[0, 1:], table.cells[1:, 0])
    )
    if not top or sorted(top) != sorted(side):
        return False
    # Names such as 1.1 and 1.2 look like the first row and column of a symmetric matrix, but for the corner.
    return could_be_names(list(table.cells[0, 1:])) or (len(set(top)) == len(top) and has_corner(table))


def has_corner(table: Table) -> bool:
    """Whether the first cell is no value: it holds words, or is blank though zeros are written out."""
    corner = table.cells[0, 0]
    return is_text(corner) and corner not in DASHES if corner else all(table.cells.diagonal()[1:])


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether cells are the default labels of pandas (0, 1, …) or R (1, 2, … or V1, V2, …)."""
    bare = tuple(re.sub(r"^[VX](?=\d)|^\[,?|,?\]$", "", cell) for cell in cells)
    return bare in (numbered(len(bare), 0), numbered(len(bare), 1))


def could_be_names(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cell.isdecimal() or is_text(cell) for cell in cells)
