"""The quick way through a text table whose rows are all of one width, as programs write them."""

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from softrel_engine import limits
from softrel_engine.readers.tables.table import ROWS_AROUND, Table

_END = "\x01"  # no decoded text holds it


def plain_table(text: str, delimiter: str, width: int, most_rows: int | None) -> Table | None:
    """Every row, blank ones and rules too. None wherever a row needs a closer look, or a limit a message."""
    data = text.encode()
    body = data.strip(b"\n")
    lines = body.count(b"\n") + 1
    if delimiter == " " or not body or lines + body.count(delimiter.encode()) > limits.TABLE_CELLS:
        return None
    first_line = data.index(body[:1]) + 1
    # pyarrow lets an open quotation mark run to the end, which shows by its swallowing this row.
    data = body + f"\n{delimiter * (width - 1)}{_END}\n".encode()
    del body
    names = [str(column) for column in range(width)]
    try:
        parsed = csv.read_csv(
            pa.py_buffer(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data)),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            memory_pool=pa.system_memory_pool(),
        )
    except pa.ArrowInvalid:
        return None
    height = parsed.num_rows - 1
    if parsed[-1][height].as_py() != _END or height > (most_rows or height) + ROWS_AROUND:
        return None

    has_quotes = b'"' in data
    cells, spans = np.empty((height, width), dtype=object), np.ones(height, dtype=np.intp)
    for position, column in enumerate(parsed.slice(0, height).columns):
        # Most cells of a large table repeat, so sharing them saves most of the time and memory.
        encoded = column.combine_chunks().dictionary_encode()
        texts, codes = encoded.dictionary, encoded.indices.to_numpy()
        if has_quotes:
            indented = texts.filter(compute.starts_with(texts, " "))
            if compute.any(compute.match_substring_regex(indented, '^ +"')).as_py():
                return None  # pyarrow takes a quotation mark after a space for part of the cell
            spans += compute.count_substring(texts, "\n").to_numpy()[codes]
        stripped = map(str.strip, texts.to_numpy(zero_copy_only=False))
        cells[:, position] = np.fromiter(stripped, dtype=object, count=len(texts))[codes]
    if spans.sum() != lines:
        return None  # empty lines were skipped, and the rows' numbers are not known
    rows = first_line + np.cumsum(spans) - spans
    return Table(cells, rows, np.arange(1, width + 1), np.full(height, width), delimiter)
