"""How an uploaded file becomes part of a scenario."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, BinaryIO

from softrel_engine.readers.reading import Reading


@dataclass(frozen=True)
class Imported:
    values: Mapping[str, Any]  # the scenario's fields that the file sets
    reading: Reading


@dataclass(frozen=True)
class FileInput:
    """A kind of file that a page takes. `read` gets the file, the analyst's choices and the fields."""

    key: str
    label: str
    help: str
    template: str
    read: Callable[[BinaryIO, Mapping[str, str], Mapping[str, Any]], Imported]
    by_name: bool = False  # matched to the files before it, and so read again when they change


def titled_after(source: BinaryIO) -> dict[str, Any]:
    """New data are no longer the example that the title named."""
    return {"title": PurePath(getattr(source, "name", "")).name[:200], "description": ""}
