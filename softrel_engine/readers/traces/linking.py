"""Spans as a file lists them become whole traces: repeats go, and each span finds its parent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from softrel_engine import limits
from softrel_engine.arrays import Indices
from softrel_engine.errors import InputError, LimitError
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.traces.conventions import CLIENT, CONSUMER, NOTHING, SERVER, have_failed
from softrel_engine.readers.traces.identifiers import BLANK, Keys, keys_of, mixed
from softrel_engine.readers.traces.span_columns import MISSING, ROOT, Spans

Columns = dict[str, np.ndarray]

BATCH_SPANS = 250_000
NO_TIME = -(2**63)
LONGEST = 365 * 86_400 * 10**9  # ns; a longer span is a negative one that wrapped around
_TYPES = {
    **dict.fromkeys(("trace", "span", "parent"), np.uint64),  # keys
    **dict.fromkeys(("service", "operation", "status"), np.int32),
    **dict.fromkeys(("start", "end"), np.int64),  # NO_TIME if it cannot be read
    **dict.fromkeys(("signs", "kind"), np.int8),
    "follows": np.bool_,
}


class Listed:
    """The spans of one file, gathered a part at a time."""

    def __init__(self, guesses: Guesses) -> None:
        self.guesses, self.tells_errors, self.size = guesses, True, 0
        self.services: dict[str, int] = defaultdict(count().__next__)
        self.operations: dict[str, int] = defaultdict(count().__next__)
        self.status_signs = [0]
        """What each number in the column `status` means. A table shows that only once all are known."""
        # These grow in place, where joining arrays would take twice the memory.
        self._columns: dict[str, bytearray] = defaultdict(bytearray)
        self._no_id = keys_of(sorted(NOTHING))
        self._no_parent = keys_of([*NOTHING, "root", "0", "-1", "undefined", "AAAAAAAAAAA="])

    def add(self, **columns: np.ndarray | list) -> None:
        size = len(columns["trace"])
        self.size += size
        require_spans(self.size)
        part: Columns = {
            name: np.asarray(columns[name], dtype) if name in columns else np.zeros(size, dtype)
            for name, dtype in _TYPES.items()
        }
        nameless = _among(part["trace"], self._no_id) | _among(part["span"], self._no_id)
        self.guesses.tally("Left out for want of an id", int(nameless.sum()), "span")
        for name, column in part.items():
            self._columns[name].extend(column[~nameless].data)

    def batches(self) -> Iterator[Spans]:
        if not self._columns["trace"]:
            raise InputError(
                "The file holds no spans with the ids of a trace and a span. Export the traces again."
            )
        columns: Columns = {
            name: np.frombuffer(self._columns.pop(name), dtype) for name, dtype in _TYPES.items()
        }
        columns["signs"] |= np.array(self.status_signs, dtype=np.int8)[columns.pop("status")]
        pa.default_memory_pool().release_unused()
        return self._batches(columns)

    def _batches(self, columns: Columns) -> Iterator[Spans]:
        columns["trace"] = pd.factorize(columns["trace"], size_hint=BATCH_SPANS)[0].astype(np.int32)
        sizes = np.bincount(columns["trace"])
        batch_of = ((np.cumsum(sizes) - sizes) // BATCH_SPANS).astype(np.uint16)[columns["trace"]]
        for number in pd.unique(batch_of):
            rows = np.flatnonzero(batch_of == number)
            yield self._linked({name: column[rows] for name, column in columns.items()})

    def _linked(self, batch: Columns) -> Spans:
        batch["trace"] -= batch["trace"].min()
        batch["timed"] = _mend_times(batch)
        index = pd.Index(_scoped(batch, "span"))
        if index.is_unique:
            parents = index.get_indexer(_scoped(batch, "parent"))
        else:
            batch = _without_repeats(batch, np.flatnonzero(index.duplicated(keep=False)))
            self.guesses.tally("Left out as repeats", len(index) - len(batch["trace"]), "span")
            parents = _parents_of_shared(batch)
        # A parent of 0 is none, unless another span of the trace has that id.
        unfound = np.flatnonzero(
            (parents < 0) | ((parents == np.arange(len(parents))) & (batch["span"] == 0))
        )
        parents[unfound] = np.where(_among(batch["parent"][unfound], self._no_parent), ROOT, MISSING)
        self.guesses.tally(
            "Kept with a duration of 0, since their times are missing or impossible",
            int((~batch["timed"]).sum()),
            "span",
        )
        return Spans(
            batch["trace"].astype(np.intp),
            parents,
            batch["service"].astype(np.intp),
            batch["operation"].astype(np.intp),
            batch["start"],
            batch["end"],
            have_failed(batch["signs"], batch["kind"]) if self.tells_errors else None,
            batch["follows"] | (batch["kind"] == CONSUMER),
            tuple(self.services),
            tuple(self.operations),
        )


def require_spans(size: int) -> None:
    if size > limits.SPANS:
        raise LimitError(
            f"The file has more spans than the limit of {limits.SPANS:,}. Split it into several files."
        )


def numbered(names: Iterable[str], numbers: dict[str, int]) -> NDArray[np.int32]:
    return np.fromiter(map(numbers.__getitem__, names), np.int32)


def nanoseconds(values: np.ndarray, unit: int) -> NDArray[np.int64]:
    """Whole numbers keep every digit. NaN, and what 64 bits cannot hold, is NO_TIME."""
    known = np.abs(values.astype(float)) < 9e18 / unit
    values = np.where(known, values, 0)
    whole = values.astype(np.int64)
    fraction = np.rint((values - whole) * unit).astype(np.int64) if values.dtype.kind == "f" else 0
    return np.where(known, whole * unit + fraction, NO_TIME)


def ends_after(starts: NDArray[np.int64], durations: NDArray[np.int64]) -> NDArray[np.int64]:
    known = (starts != NO_TIME) & (durations >= 0) & (durations <= LONGEST)
    return np.where(known, starts + durations, NO_TIME)


def _among(keys: Keys, few: Keys) -> NDArray[np.bool_]:
    return np.asarray(pd.Series(keys, copy=False).isin(np.append(few, BLANK)))


def _scoped(batch: Columns, name: str) -> Keys:
    return batch[name] + mixed(batch["trace"].astype(np.uint64))


def _mend_times(batch: Columns) -> NDArray[np.bool_]:
    """Which spans are timed. The others take no time, since leaving them out could hide a failure."""
    starts, ends = batch["start"], batch["end"]
    timed = (starts != NO_TIME) & (ends >= starts) & (ends.astype(float) - starts <= LONGEST)
    if timed.all():
        return timed
    unset = ~timed & ((starts == NO_TIME) | ((starts == 0) & (ends > 0)))
    starts[unset] = ends[unset]
    if (unset := starts == NO_TIME).any():
        earliest = pd.Series(starts[~unset]).groupby(batch["trace"][~unset]).min()
        starts[unset] = earliest.reindex(batch["trace"][unset], fill_value=0)
    ends[~timed] = starts[~timed]
    return timed


def _without_repeats(batch: Columns, rows: Indices) -> Columns:
    """Of a span that one side reported several times, the longest report stays, with the errors of all."""
    rows = rows[np.argsort((batch["start"] - batch["end"])[rows], kind="stable")]
    serves = batch["kind"][rows] == SERVER
    # A proxy that retries makes several servers' spans under one id.
    sides = [_scoped(batch, "span")[rows], batch["service"][rows], serves, batch["start"][rows] * serves]
    groups = pd.Series(rows).groupby(sides, sort=False)
    first = groups.transform("first").to_numpy()
    np.bitwise_or.at(batch["signs"], first, batch["signs"][rows])
    kept = np.ones(len(batch["trace"]), dtype=bool)
    kept[rows[first != rows]] = False
    return {name: column[kept] for name, column in batch.items()}


def _parents_of_shared(batch: Columns) -> Indices:
    """Zipkin gives both halves of a call one id: the client's holds the server's, and that the children."""
    own, wanted, kinds = _scoped(batch, "span"), _scoped(batch, "parent"), batch["kind"]
    order = np.lexsort((batch["start"], batch["start"] - batch["end"], kinds != CLIENT, kinds == SERVER))
    outer = order[~pd.Index(own[order]).duplicated()]
    clients = _found(own, outer, own)
    parents = _found(own, order, wanted)
    servers = order[clients[order] != order]
    side = mixed(batch["service"].astype(np.uint64) + np.uint64(2**32))
    at_home = _found(own + side, servers, wanted + side)
    return np.where(clients != np.arange(len(own)), clients, np.where(at_home < 0, parents, at_home))


def _found(keys: Keys, rows: Indices, wanted: Keys) -> Indices:
    """The last of the rows that has each wanted key, or -1."""
    rows = rows[~pd.Index(keys[rows]).duplicated(keep="last")]
    return np.append(rows, -1)[pd.Index(keys[rows]).get_indexer(wanted)]
