"""Runs written out in a row: one a line, or one unbroken sequence."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count, islice

import numpy as np

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError, quoted
from softrel_engine.models.traces.runs import require_events
from softrel_engine.readers.delimited import lines_of
from softrel_engine.readers.source import Upload
from softrel_engine.readers.table import read_cells
from softrel_engine.readers.traces.found import Traces

# In order of precedence: a name may hold a space, but hardly a tab or an arrow.
_MARKS = {
    "tab": "\t",
    "arrow": "->",
    "unicode-arrow": "→",
    "semicolon": ";",
    "comma": ",",
    "angle": ">",
    "bar": "|",
    "space": " ",
}
_LABELS = {
    "space": "Spaces",
    "comma": "Commas",
    "semicolon": "Semicolons",
    "tab": "Tabs",
    "arrow": "->",
    "unicode-arrow": "→",
    "angle": ">",
    "bar": "Bars (|)",
    "line": "Line ends only",
}
_HEADING = re.compile(
    r"x|(?:components?|states?|events?|activity|services?|sequences?|traces?|runs?|paths?)(?:[ _]?name)?",
    re.IGNORECASE,
)
_STEP_HEADING = re.compile(r"(?:step|event|state|V|X)[ _]?[0-9]+", re.IGNORECASE)
_TOP = 200
_CHUNK = 1_000_000


class Lines:
    def __init__(self, upload: Upload) -> None:
        self._upload, self._mark = upload, " "
        if upload.is_workbook:
            self._cells = read_cells(upload).cells
            sample = ["\t".join(row) for row in self._cells[:_TOP]]
        else:
            sample = [line[:5_000] for line in islice(self._text_lines(), _TOP)]
        if not sample:
            raise InputError("The file holds only comments. Add the runs.")
        shares = {name: sum(mark in line for line in sample) / len(sample) for name, mark in _MARKS.items()}
        self._guess = next(
            (name for name, share in shares.items() if share > 0.3), max(shares, key=shares.__getitem__)
        )
        self._mark = _MARKS[self._guess]
        self.top = [self._split(line) for line in sample]
        """The first rows, split."""

    def runs(self, *, unbroken: bool) -> Traces:
        guesses = self._upload.guesses
        self._mark = _MARKS.get(
            guesses.choose("separator", "Events are separated by", _LABELS, self._guess), "\n"
        )
        first = self.top[0]
        rest = {name for row in self.top[1:] for name in row}
        headed = (
            len(self.top) > 1
            and first[0] not in rest
            and (
                (len(first) == 1 and bool(_HEADING.fullmatch(first[0])))
                or all(map(_STEP_HEADING.fullmatch, first[1:] or "-"))
            )
        )
        header = guesses.confirm("header", "The first row is a heading", headed)
        rows = self.top[header:]
        labels, inner = [row[0] for row in rows], {name for row in rows for name in row[1:]}
        named = (
            not unbroken and len(rows) > 2 and len(set(labels)) == len(labels) and inner.isdisjoint(labels)
        )
        named = named and min(map(len, rows)) > 1 and all(re.search("[0-9]|:$", label) for label in labels)
        doubt = (
            f"The first entry of each row, such as {quoted(labels[0])}, was read as the run's name."
            if named
            else ""
        )
        skip = int(
            not unbroken and guesses.confirm("run_names", "Each row starts with the run's name", named, doubt)
        )

        numbers: dict[str, int] = defaultdict(count().__next__)
        parts, lengths, events = list[np.ndarray](), [], 0
        lines = map("\t".join, self._cells) if self._upload.is_workbook else self._text_lines()
        pending: list[list[str]] = []
        for line in chain(islice(lines, header, None), [None]):
            if line is not None:
                if len(line) > 2 * limits.EVENTS:  # before a vast line is split
                    require_events(line.count(self._mark) // 2)
                pending.append(self._split(line)[skip:])
                lengths.append(len(pending[-1]))
                events += lengths[-1]
            if line is None or events > _CHUNK * (len(parts) + 1):
                require_events(events)
                parts.append(np.fromiter(map(numbers.__getitem__, chain.from_iterable(pending)), np.intp))
                pending = []
                if len(numbers) > limits.COMPONENTS:
                    raise LimitError(
                        f"The file has {len(numbers):,} different names or more, and the limit is "
                        f"{limits.COMPONENTS:,}. If it is an event log, head its columns run and component."
                    )
        ends = np.array([events]) if unbroken else np.unique(np.cumsum(lengths, dtype=np.intp))
        return Traces(tuple(numbers), np.concatenate(parts), ends[ends > 0], unbroken)

    def _text_lines(self) -> Iterator[str]:
        stripped = (line.strip() for line in lines_of(self._upload.text))
        return (line for line in stripped if line.strip(",;") and not line.startswith(("# ", "sep=")))

    def _split(self, line: str) -> list[str]:
        if '"' in line and len(self._mark) == 1 and self._mark != "\n":
            try:
                cells = next(csv.reader([line], delimiter=self._mark, skipinitialspace=True))
            except csv.Error:
                raise InputError(
                    f"A quotation mark is not closed in the line {quoted(line)}. Close it."
                ) from None
        elif self._mark == " ":
            return line.split()
        else:
            cells = line.split(self._mark)
        return list(filter(None, map(str.strip, cells))) or [line]
