"""Transfers as a square grid, and rows of probabilities that no longer sum to 1."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from softrel_engine.analyses.edits import Rows
from softrel_engine.errors import InputError
from softrel_engine.models.architecture.rounding import rescaled

Pair = tuple[str, str]

_EXACT = 1e-9
_CELL = ("source", "target", "value")


@dataclass(frozen=True)
class Imbalance:
    source: str
    total: float
    kept: tuple[str, ...]  # the targets whose probabilities rescaling leaves as typed


def cells_of(transfers: Rows) -> dict[Pair, Any]:
    return {_pair(row): row.get("value") for row in transfers}


def fits(names: Sequence[str], transfers: Rows) -> bool:
    """Whether each transfer has a cell of its own."""
    cells, known = cells_of(transfers), set(names) - {""}
    return (
        len(known) == len(names) and len(cells) == len(transfers) and all({*pair} <= known for pair in cells)
    )


def with_cells(transfers: Rows, cells: Mapping[Pair, Any]) -> list[Mapping[str, Any]]:
    """An emptied cell removes its transfer, unless more was entered for that than its value."""
    rows = {_pair(row): row for row in transfers}
    for (source, target), value in cells.items():
        row = rows.get((source, target), {"source": source, "target": target})
        if value or any(cell is not None for key, cell in row.items() if key not in _CELL):
            rows[source, target] = {**row, "value": value or 0}
        else:
            rows.pop((source, target), None)
    return list(rows.values())


def row_sums(transfers: Rows, kind: str) -> dict[str, float]:
    """A rate from a component to itself moves nothing, and so does not count."""
    return {
        source: math.fsum(value for target, value in row.items() if kind != "rates" or target != source)
        for source, row in _by_source(transfers).items()
    }


def typed_cells(before: Rows, after: Rows, earlier: Sequence[Pair]) -> tuple[Pair, ...]:
    """The cells typed since their rows last summed to 1, the latest last."""
    old, new, sums = cells_of(before), cells_of(after), row_sums(after, "probabilities")
    changed = [pair for pair in old | new if old.get(pair) != new.get(pair)]
    pairs = [pair for pair in earlier if pair not in changed] + changed
    return tuple(pair for pair in pairs if abs(sums.get(pair[0], 0) - 1) > _EXACT)


def imbalances(transfers: Rows, typed: Sequence[Pair]) -> list[Imbalance]:
    """Rows that typing has moved off 1, and those too far off to be rounding. Empty rows are fine."""
    found = []
    for source, row in _by_source(transfers).items():
        total, targets = math.fsum(row.values()), [target for name, target in typed if name == source]
        if total == 0 or abs(total - 1) <= _EXACT or min(row.values()) < 0:
            continue
        if targets or not _is_rounding(row):
            found.append(Imbalance(source, total, _keepable(row, targets)))
    return found


def with_rows_rescaled(transfers: Rows, wrong: Sequence[Imbalance]) -> list[Mapping[str, Any]]:
    rows, cells = _by_source(transfers), {}
    for each in wrong:
        row = rows[each.source]
        held, free = _split(row, each.kept)
        for target in row.keys() - each.kept:
            cells[each.source, target] = row[target] / free * (1 - held)
    return [{**row, "value": cells[_pair(row)]} if _pair(row) in cells else row for row in transfers]


def _keepable(row: Mapping[str, float], typed: Sequence[str]) -> tuple[str, ...]:
    """As many of the latest typed cells as leave the others a way to make up 1."""
    targets = [target for target in typed if row.get(target)]
    for first in range(len(targets)):
        held, free = _split(row, targets[first:])
        if held <= 1 and free > 0:
            return tuple(targets[first:])
    return ()


def _split(row: Mapping[str, float], kept: Sequence[str]) -> tuple[float, float]:
    others = (value for target, value in row.items() if target not in kept)
    return math.fsum(row[target] for target in kept), math.fsum(others)


def _is_rounding(row: Mapping[str, float]) -> bool:
    try:
        rescaled(np.array([*row.values()]), "probabilities", [])
    except InputError:
        return False
    return True


def _by_source(transfers: Rows) -> dict[str, dict[str, float]]:
    rows: dict[str, dict[str, float]] = defaultdict(dict)
    for (source, target), value in cells_of(transfers).items():
        rows[source][target] = value or 0
    return rows


def _pair(row: Mapping[str, Any]) -> Pair:
    return row.get("source", ""), row.get("target", "")
