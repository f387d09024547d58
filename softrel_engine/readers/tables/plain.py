"""The quick way through a text table with even rows and no quotes, comments or rules, as programs write."""

import csv
import re
from sys import intern

import numpy as np

from softrel_engine import limits
from softrel_engine.readers.tables.table import Table

# A line that starts with no value: a blank, a comment or a rule.
_IRREGULAR_START = r"\n[^\S\n]*(?:[\n#:={delimiter}]|-[-:=])"
_CHUNK = 2**20  # characters split at once, which bounds the cells that are not yet shared


def plain_table(text: str, delimiter: str, most_rows: int | None) -> Table | None:
    """None wherever a row needs a closer look, or a limit a message."""
    if delimiter == " " or '"' in text or "\r" in text:
        return None
    lines = f"\n{text.rstrip(chr(10))}\n"
    if re.search(_IRREGULAR_START.format(delimiter=re.escape(delimiter)), lines):
        return None
    marks = lines.encode(errors="replace").translate(None, bytes(set(range(256)) - {10, ord(delimiter)}))
    width, height = marks.index(b"\n", 1), marks.count(b"\n") - 1
    if width > limits.TABLE_COLUMNS or width * height > limits.TABLE_CELLS or height > (most_rows or height):
        return None
    if marks[1:] != marks[1 : width + 1] * height:
        return None
    cells, filled, start = np.empty(width * height, dtype=object), 0, 1
    while start < len(lines):
        end = lines.index("\n", min(start + _CHUNK, len(lines) - 1))
        raw = lines[start:end].replace("\n", delimiter).split(delimiter)
        if max(map(len, raw)) > csv.field_size_limit():
            return None
        cells[filled : filled + len(raw)] = list(map(intern, map(str.strip, raw)))
        filled, start = filled + len(raw), end + 1
    rows, columns = np.arange(1, height + 1), np.arange(1, width + 1)
    table = Table(cells.reshape(height, width), rows, columns, np.full(height, width), delimiter)
    return table.without_blank_columns()
