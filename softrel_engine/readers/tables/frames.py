"""A pandas DataFrame as a table. Its numbers keep every digit, and its headings are row 1."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.tables.table import Table, stored_text

_UNNAMED = re.compile(r"Unnamed: [0-9]+")  # what pandas calls a column whose heading was blank


def has_headings(frame: pd.DataFrame | None) -> bool:
    """Whether the columns of a frame have names, so that no title can stand above them."""
    return frame is not None and all(isinstance(c, str) and not _UNNAMED.match(c) for c in frame.columns[1:])


def read_frame(frame: pd.DataFrame, guesses: Guesses, top: int | None = None) -> Table:
    """The table in a frame, or only its `top` rows."""
    if frame.size > limits.TABLE_CELLS or frame.shape[1] > limits.TABLE_COLUMNS:
        raise LimitError(
            f"The DataFrame passes the limit of {limits.TABLE_CELLS:,} cells or {limits.TABLE_COLUMNS:,} "
            "columns. Remove unused columns, or write a large matrix as an edge list."
        )
    if frame.columns.nlevels > 1:
        raise InputError("The DataFrame has several levels of headings. Give each column one name.")
    levels = range(frame.index.nlevels if _has_labels(frame, guesses) else 0)
    columns = [pd.Series(frame.index.get_level_values(level)[:top]) for level in levels]
    headings = [stored_text(column.name) for column in columns]
    # Numbers over the columns are only their positions, unless the rows bear them too.
    if _is_integers(frame.columns) and not (levels and frame.columns.isin(frame.index).any()):
        headings = [*headings, ""] if frame.shape[1] == 1 else [""] * (len(levels) + frame.shape[1])
    else:
        headings += ["" if _UNNAMED.fullmatch(name) else name for name in _texts(pd.Series(frame.columns))]
    columns += [column for _, column in frame.iloc[:top].items()]

    cells = np.full((len(frame.index[:top]) + 1, len(columns)), "", dtype=object)
    for position, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        if column.dtype.kind == "m":
            heading, column = f"{heading or 'time'} (hours)", column / pd.Timedelta(hours=1)
        cells[0, position], cells[1:, position] = heading, _texts(column)
    filled = (cells != "").any(axis=1)
    if blank := np.count_nonzero(~filled[1:]):
        guesses.note(f"Left out because every value is missing: {counted(int(blank), 'row')}.")
    height, width = cells.shape
    rows = np.arange(height) + int(filled[0])
    table = Table(cells, rows, np.arange(1, width + 1), np.full(height, width), sheet="")
    return table.select(filled).without_blank_columns()


def _is_integers(labels: pd.Index) -> bool:
    return bool(labels.inferred_type == "integer")


def _has_labels(frame: pd.DataFrame, guesses: Guesses) -> bool:
    """Whether the index says more than where a row stands, or stood before rows were filtered or sorted."""
    index = frame.index
    if index.name is not None or not _is_integers(index):
        return True
    if index.equals(pd.RangeIndex(len(index))):
        return False
    if len(index) > 1 and set(frame.columns) == set(index[: frame.shape[1] + 1]):
        return True
    doubt = "The index holds whole numbers and has no name, so it was left out. To read it, give it a name."
    return guesses.confirm("index", "Read the index as a column", False, doubt if frame.shape[1] == 1 else "")


def _texts(column: pd.Series) -> NDArray[np.object_]:
    if column.dtype == object:  # it may hold lists, or both 1 and True, which factorize cannot tell apart
        values, codes = column.to_numpy(), np.where(column.isna(), -1, np.arange(len(column)))
    else:
        codes, values = pd.factorize(column.array)
        if column.dtype.kind == "f":
            values = np.asarray(values)  # a float32 keeps its own shortest digits
    return np.array([*map(_text, values), ""], dtype=object)[codes]


def _text(value: object) -> str:
    if isinstance(value, dict) and (name := value.get("name") or value.get("title")):
        return _text(name)  # a label or a status, as a tracker's JSON has it
    if isinstance(value, list | tuple | set | np.ndarray):
        return ", ".join(map(_text, value))
    return stored_text(value.start_time.date() if isinstance(value, pd.Period) else value)
