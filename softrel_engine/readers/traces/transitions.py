"""A transition table of any order: a matrix, or contexts with what follows them."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from softrel_engine.errors import InputError
from softrel_engine.models.traces.expansion import START, Row
from softrel_engine.readers.cells import mostly_text, numbers_in, refuse
from softrel_engine.readers.entries import check_transfer_count
from softrel_engine.readers.grid import Table
from softrel_engine.readers.matrix import read_matrix
from softrel_engine.readers.numbers import is_text
from softrel_engine.readers.reading import Guesses, ReadError, Reading, counted, guessing
from softrel_engine.readers.source import Source, load
from softrel_engine.readers.table import read_table

_STEP = re.compile("-?>|→")


def split_context(text: str) -> tuple[str, ...]:
    """“cart > payment”; blank is the start of a run."""
    return tuple(filter(None, map(str.strip, _STEP.split(text)))) or (START,)


def read_transitions(
    source: Source, *, choices: Mapping[str, str] | None = None
) -> tuple[list[Row], Reading]:
    with guessing(choices) as guesses:
        upload = load(source, guesses)
        if upload.is_workbook or upload.suffix not in (".tra", ".mtx"):
            table = read_table(upload)
            if (named := _name_columns(table)) and _has_contexts(table, named):
                table.require_even_rows()
                rows = _rows(table, named, guesses)
                whole = all(value % 1 == 0 for _, _, value in rows)
                kinds = {"probabilities": "Probabilities", "counts": "Counts of transitions"}
                counts = (
                    guesses.choose("kind", "The numbers are", kinds, "counts" if whole else "probabilities")
                    == "counts"
                )
                return _as_shares(rows) if counts else rows, guesses.reading(
                    f"A table of contexts with {counted(len(rows), 'transition')}."
                )
    matrix = read_matrix(source, choices=choices)
    if matrix.kind == "rates":
        raise ReadError(
            "The numbers were read as rates, which the Architecture page takes. Here, choose probabilities "
            "or counts.",
            matrix.reading,
        )
    cells = matrix.values.tocoo()
    rows = [
        ((matrix.names[i],), matrix.names[j], float(value))
        for i, j, value in zip(cells.row, cells.col, cells.data, strict=True)
    ]
    # A component with no way out would start every run if it came first.
    callers = {context for context, target, _ in rows if context != (target,)}
    rows.sort(key=lambda row: row[0] not in callers)
    return _as_shares(rows) if matrix.kind == "counts" else rows, matrix.reading


def _name_columns(table: Table) -> int:
    """How many leading columns hold names."""
    worded = [mostly_text(table.cells[1:, column]) for column in range(min(table.width, 12))]
    return worded.index(False) if False in worded else 0


def _has_contexts(table: Table, named: int) -> bool:
    is_wide = table.width - named > 1
    steps = any(_STEP.search(cell) or cell in ("", START) for cell in table.cells[1:, 0])
    return steps or named > (1 if is_wide and set(table.cells[0, named:]) & set(table.cells[1:, 0]) else 2)


def _rows(table: Table, named: int, guesses: Guesses) -> list[Row]:
    is_wide = table.width - named > 1 or named == 1
    body = table.select(slice(int(is_wide or is_text(table.cells[0, -1])), None))
    block = body.select(columns=slice(named, None))
    values = np.nan_to_num(numbers_in(block, guesses))
    refuse(block, (values < 0) | (values > 1e100), "is no probability or count. Correct it.")
    check_transfer_count(int(np.count_nonzero(values)))
    targets = table.select([0], slice(named, None)) if is_wide else body.select(columns=[named - 1])
    refuse(targets, targets.cells == "", "is blank where the next component is needed. Fill it in.")
    if not values.any():
        raise InputError("The table holds no transitions. Give each a probability or a count.")
    return [
        (
            split_context(">".join(body.cells[row, : named - (not is_wide)])),
            str(targets.cells[0, column] if is_wide else targets.cells[row, 0]),
            float(values[row, column]),
        )
        for row, column in zip(*np.nonzero(values), strict=True)
    ]


def _as_shares(rows: list[Row]) -> list[Row]:
    totals: dict[tuple[str, ...], float] = defaultdict(float)
    for context, _, value in rows:
        totals[context] += value
    return [(context, target, value / totals[context]) for context, target, value in rows]
