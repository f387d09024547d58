"""JSON from outside, with bounds on its size and nesting."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_SPACE = re.compile(r"\s*")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_ESCAPE = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)", re.IGNORECASE)
_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def json_values(text: str) -> Iterator[Any]:
    """The one value of a JSON text, or the several of JSON Lines."""
    _require_bounded(text)
    # Half of a surrogate pair is no character, and could be neither shown nor saved.
    text = (
        _ESCAPE.sub(lambda escape: "\\ufffd" if escape[1] else escape[0], text)
        if _SURROGATE.search(text)
        else text
    )
    decoder, position = json.JSONDecoder(), 0
    while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise InputError(
                f"The JSON breaks at line {error.lineno}, column {error.colno}. Save or export the file "
                "again."
            ) from None
        except ValueError:
            raise InputError("The JSON holds a number with thousands of digits. Correct it.") from None
        yield value


def _require_bounded(text: str) -> None:
    """Judge by the punctuation alone: parsed, a few bytes can take a hundred."""
    plain = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    del plain
    marks = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    brackets = np.frombuffer(marks.tobytes().translate(None, b'",'), dtype=np.uint8)
    for count, most, what in (
        (len(brackets) // 2, limits.JSON_CONTAINERS, "objects and lists"),
        (np.count_nonzero(marks == ord(",")), limits.JSON_VALUES, "values"),
    ):
        if count > most:
            raise LimitError(
                f"The JSON holds more {what} than the limit of {most:,}. Export fewer items or fields."
            )
    steps = (brackets & 2).astype(np.int8) - 1  # this bit is set in the opening brackets only
    if (depth := int(np.cumsum(steps, dtype=np.int32).max(initial=0))) > limits.JSON_DEPTH:
        raise LimitError(f"The JSON is nested {depth:,} deep, and the limit is {limits.JSON_DEPTH}.")
