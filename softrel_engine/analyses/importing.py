"""How an uploaded file becomes part of a scenario."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from softrel_engine.readers.reading import Reading
from softrel_engine.readers.tables.source import name_of

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Imported:
    values: Values  # the scenario's fields that the file sets
    reading: Reading

    def noting(self, *notes: str) -> Self:
        return replace(self, reading=replace(self.reading, notes=(*self.reading.notes, *notes)))


@dataclass(frozen=True)
class FileRead:
    """What a report says of the files behind it. A scenario keeps only their data."""

    names: tuple[str, ...]
    reading: Reading


@dataclass(frozen=True, eq=False)
class FileInput:
    """A kind of file that a page takes. `read` gets the source, the analyst's choices and the fields."""

    key: str
    label: str
    help: str
    template: str
    read: Callable[[Any, Mapping[str, str], Values], Imported]
    by_name: bool = False  # matched to the files before it, and so read again when they change
    kinds: Collection[str] = ()  # those, of the kinds that `recognise` tells apart, that go here
    several: bool = False  # `read` takes a list of sources too
    adds_up: bool = False  # `read` takes a Batch too, and the page any number of files
    suggests: Collection[str] = ()  # fields that it only proposes, so that what the analyst typed prevails


def titled_after(source: Any) -> dict[str, Any]:
    """New data are no longer the example that the title named."""
    first, *others = source if isinstance(source, list) else [source]
    more = f" and {len(others):,} more" if others else ""
    return {"title": name_of(first)[:180] + more, "description": ""}
