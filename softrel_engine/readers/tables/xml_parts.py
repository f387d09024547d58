"""The XML parts of an Office file, parsed a chunk at a time and never held as a tree."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from xml.parsers import expat

from softrel_engine import limits
from softrel_engine.errors import LimitError

_CHUNK = 2**16
_DEEPEST = 100_000  # open tags, counted roughly; the parser keeps each
_LONGEST_TEXT = 2**21  # bytes between two tags; a cell holds at most 32,767 characters

Attributes = dict[str, str]


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that one refers to."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def elements(self, path: str, *tags: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, attributes))

        for _ in self.parse(path, start, lambda _: None, lambda _: None, limits.WORKBOOK_SETTINGS):
            pass
        return found

    def chunks(self, path: str) -> Iterator[bytes]:
        with self._archive.open(path) as part:
            while chunk := part.read(_CHUNK):
                yield chunk

    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        text: Callable[[str], None],
        most_tags: int = limits.WORKBOOK_TAGS,
    ) -> Iterator[None]:
        """Feeds a part to the handlers, and pauses after each chunk. Tags come without their prefix."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        tags = untagged = unclosed = 0
        for chunk in self.chunks(path):
            count = chunk.count(b"<")
            tags, untagged = tags + count, 0 if count else untagged + len(chunk)
            unclosed += count - 2 * chunk.count(b"</") - chunk.count(b"/>")
            if tags > most_tags or untagged > _LONGEST_TEXT or unclosed > _DEEPEST:
                raise LimitError(
                    "A part of the workbook passes the limit on its size. Save the sheet as CSV."
                )
            parser.Parse(chunk)
            yield
        parser.Parse(b"", True)
        yield


class Text:
    """Gathers the characters of a value, without the pronunciation that Japanese cells carry."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._open = self._phonetic = False

    def start(self, tag: str) -> None:
        self._phonetic |= tag == "rPh"
        self._open = tag in ("v", "t", "f") and not self._phonetic

    def add(self, characters: str) -> None:
        if self._open:
            self._pieces.append(characters)

    def end(self, tag: str) -> None:
        self._open = False
        self._phonetic &= tag != "rPh"

    def take(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return text


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no workbook declares entities, which could swell without bound")
