"""A file meant for another page is told by its headings, and is not read as something that it is not."""

import re
from collections.abc import Sequence

from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.dates import is_date
from softrel_engine.readers.tables.headers import parse_heading
from softrel_engine.readers.tables.numbers import is_number

# What a file holds, its page, the readers that would misread it, and the headings that show it.
_KINDS = (
    ("a list of transfers", "Architecture", "failures runs", ("from|source", "to|target", "rate|prob.*")),
    ("a transition table", "Traces", "failures runs matrix", ("after|context", "next")),
    ("component parameters", "Architecture", "failures runs", ("component", "visit time", ".*rate")),
    ("rates for each error", "Debugging", "failures runs matrix", ("detection rate", "fix rate")),
    ("a tracker's counts", "Debugging", "runs matrix", ("week|day|month|date", "detected", "corrected")),
    ("a tracker export", "Debugging", "runs", ("created|opened", "resolved|closed")),
    ("an event log", "Traces", "failures matrix", ("(?:run|case|trace)(?: id)?", "component|activity")),
    ("failure data", "Growth", "runs", (".*between failures|failure times?|failures|gaps?|if|ft|fc",)),
)


def require_kind(reader: str, top: Sequence[Sequence[str]], guesses: Guesses) -> None:
    """Stop if the first rows are those of another kind of file, until the analyst insists."""
    if len(top) < 2 or not any(is_number(cell) or is_date(cell) for cell in top[1][:100]):
        return
    later = {cell for row in top[1:] for cell in row[:100]}
    phrases = [parse_heading(cell).phrase for cell in top[0][:100] if cell not in later]
    for kind, page, readers, headings in _KINDS:
        if reader in readers.split() and all(any(re.fullmatch(h, p) for p in phrases) for h in headings):
            insist(f"By its headings, the file holds {kind}. Open it as that on the {page} page", guesses)
            return


def insist(problem: str, guesses: Guesses) -> None:
    options = {"yes": "Read it here all the same"}
    guesses.ask("other_kind", "A file of another kind", options, f"{problem}, or choose to read it here.")
