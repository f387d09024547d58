"""Parquet files, whose footer says how large they are before any row is read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError

PARQUET = b"PAR1"


@contextmanager
def opened(content: bytes | str, repeating: Sequence[str] = ()) -> Iterator[Any]:
    """A file's bytes or its path as a `ParquetFile`. Text in the `repeating` columns is held only once."""
    import pyarrow as pa
    from pyarrow import parquet

    try:
        with pa.BufferReader(content) if isinstance(content, bytes) else pa.OSFile(content) as file:
            about = parquet.read_metadata(file)
            flat = {about.schema.column(column).path for column in range(about.num_columns)} & {*repeating}
            yield parquet.ParquetFile(
                file, metadata=about, read_dictionary=list(flat), buffer_size=2**20, pre_buffer=False
            )
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError("The Parquet file is damaged or encrypted. Export it again.") from None


def headings_of(content: bytes | str) -> list[str]:
    with opened(content) as file:
        return list(file.schema_arrow.names)


def frame_of(content: bytes) -> pd.DataFrame:
    with opened(content, headings_of(content)) as file:
        about = file.metadata
        groups = [about.row_group(number) for number in range(about.num_row_groups)]
        cells = sum(group.column(c).num_values for group in groups for c in range(about.num_columns))
        unpacked = sum(group.total_byte_size for group in groups)
        if cells > limits.TABLE_CELLS or unpacked > limits.PARQUET_UNPACKED_BYTES:
            raise LimitError(
                f"The Parquet file passes the limit of {limits.TABLE_CELLS:,} cells or "
                f"{limits.PARQUET_UNPACKED_BYTES / 2**20:g} MB unpacked. Remove unused rows and columns."
            )
        return file.read().to_pandas()
