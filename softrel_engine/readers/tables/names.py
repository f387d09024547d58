"""Matching the component names of one file with those of another."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

from softrel_engine.errors import InputError, listed, quoted
from softrel_engine.readers.reading import Guesses


def loose(name: str) -> str:
    """A name without case and separators, and without the X that R puts before a digit."""
    return re.sub(r"^x(?=\d)|[\s._\-/]", "", unicodedata.normalize("NFKC", name).casefold())


def respell(found: Sequence[str], known: Sequence[str], guesses: Guesses) -> list[str]:
    """`found`, with each name that differs from just one known name in case or separators spelt as that."""
    exact, taken = set(known), set(found)
    by_loose: dict[str, list[str]] = {}
    for name in known:
        by_loose.setdefault(loose(name), []).append(name)
    changes = {}
    for name in found:
        matches = by_loose.get(loose(name), [])
        if name not in exact and len(matches) == 1 and matches[0] not in taken:
            changes[name] = matches[0]
            taken.add(matches[0])
    if changes:
        guesses.note(
            f"{listed(list(changes))} matched {listed(list(changes.values()))} despite the spelling."
        )
    return [changes.get(name, name) for name in found]


def suggestions(unmatched: Sequence[str], known: Sequence[str]) -> str:
    """A question about the nearest known names, with a space before it, or ""."""
    pairs = [
        f"{quoted(near)} for {quoted(name)}"
        for name in unmatched[:3]
        for near in difflib.get_close_matches(name[:100], known, n=1)
    ]
    return f" Did you mean {', '.join(pairs)}?" if pairs else ""


def positions(found: Sequence[str], known: Sequence[str], guesses: Guesses) -> list[int]:
    """Where each found name stands among the known ones. Unmatched names are an error."""
    index = {name: position for position, name in enumerate(known)}
    spelt = respell(found, known, guesses)
    unmatched = [name for name in spelt if name not in index]
    if unmatched:
        raise InputError(
            f"The model has no component named {listed(unmatched)}.{suggestions(unmatched, known)} "
            f"Use the model's names: {listed(known)}."
        )
    return [index[name] for name in spelt]
