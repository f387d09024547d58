"""An event log in XES (IEEE 1849) as a table. It is parsed a chunk at a time, and never held as a tree."""

from collections.abc import Iterator
from itertools import chain
from sys import intern
from xml.parsers import expat

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.models.traces.runs import require_events
from softrel_engine.readers.tables.decoding import clean
from softrel_engine.readers.tables.source import Upload
from softrel_engine.readers.tables.table import Table, table_of

_HEADINGS = ["case:concept:name", "concept:name", "time:timestamp", "lifecycle:transition"]
_EVENT = ["log", "trace", "event"]
_CHUNK = 2**20
_DEEPEST = 100

Row = tuple[int, list[str]]


def read_xes(upload: Upload) -> Table:
    table = table_of(chain([(1, _HEADINGS)], _rows(upload)))
    if table.height == 1:
        raise InputError("The XES log holds no named events within a trace. Export it again.")
    return table if any(table.cells[1:, 2]) else table.select(columns=[0, 1, 3])


class _Events:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.tags = self.traces = self.events = self.nameless = 0
        self._open: list[str] = []
        self._event: dict[str, str] = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = _refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        # Only an event's own attributes count: those nested in them may have the same keys.
        if self._open == _EVENT and attributes.get("key") in _HEADINGS:
            self._event[attributes["key"]] = intern(clean(attributes.get("value", "")))
        self._open.append(tag.rpartition(":")[2])
        self.tags += 1
        if len(self._open) > _DEEPEST:
            raise LimitError(f"The XML is nested deeper than the limit of {_DEEPEST}. Export the log again.")

    def _end(self, _: str) -> None:
        if self._open == _EVENT:
            name, time, stage = (self._event.pop(key, "") for key in _HEADINGS[1:])
            self.events += 1
            self.nameless += not name
            if name:
                row = [str(self.traces), name, time, stage or "complete"]
                self.rows.append((self.parser.CurrentLineNumber, row))
        self.traces += self._open.pop() == "trace"


def _rows(upload: Upload) -> Iterator[Row]:
    events, size = _Events(), 0
    try:
        with upload.opened() as file:
            while chunk := file.read(_CHUNK):
                tags, size = events.tags, size + len(chunk)
                events.parser.Parse(chunk)
                if size > limits.XES_BYTES or (len(chunk) == _CHUNK and events.tags == tags):
                    raise LimitError(
                        f"The log passes the limit of {limits.XES_BYTES / 2**20:g} MB, or of 1 MB for one "
                        "attribute. Export fewer traces or attributes."
                    )
                require_events(events.events)
                yield from events.rows
                events.rows.clear()
        events.parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):
        line = events.parser.CurrentLineNumber
        raise InputError(f"The XML breaks at line {line}. Export the log again, in UTF-8.") from None
    yield from events.rows
    upload.guesses.tally("Left out for want of a name", events.nameless, "event")


def _refuse_entity(*_: object) -> None:
    raise InputError("The XML declares entities, which XES has no use for. Export the log again.")
