"""Which issues count: those that have, in each of some columns, one of some values."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine.errors import InputError, described, listed, quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.names import suggestions
from softrel_engine.readers.trackers import words
from softrel_engine.readers.trackers.export import Export

Where = Mapping[str, object]
"""A value, or several, for each heading."""
Mask = NDArray[np.bool_]

FILTER = "where:"
"""Begins the key of a filter's choice. The heading follows."""
BLANK = "(none)"
_MOST_VALUES = 60
_ALL_BUT_EQUAL = 0.87
_MOST_TELLING_VALUES = 500
_MOST_COLUMNS = 20
_SAMPLE = 2_000


def filter_by(where: Where | None, guesses: Guesses) -> None:
    """Takes a filter as the analyst's answers."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError('Pass `where` as a mapping, such as {"Priority": ["Blocker", "Critical"]}.')
    for title, given in (where or {}).items():
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        if not values:
            raise InputError(f"The filter on {quoted(title)} has no values. Give those to keep.")
        guesses.answers[f"{FILTER}{title}"] = "\n".join(str(value) or BLANK for value in values)


def refuse_filter(guesses: Guesses) -> None:
    if any(key.startswith(FILTER) and value for key, value in guesses.answers.items()):
        raise InputError("Only an export with a row for each issue can be filtered. Leave the filter out.")


class _Field:
    """The values under one heading, which Jira repeats for each further label or version."""

    def __init__(self, export: Export, title: str) -> None:
        columns = [column for column, other in enumerate(export.titles) if other == title]
        codes, texts = pd.factorize(export.body.cells[:, columns].ravel())
        self._codes = codes.reshape(-1, len(columns))
        said = words.plain(title)
        is_list = words.LABELS.fullmatch(said) or words.RELEASE.search(said) or "component" in said
        self._values = [
            {" ".join(part.split()) for part in (re.split("[,;]", text) if is_list else [text])} - {""}
            for text in texts
        ]
        self.blank = ~self._where([bool(values) for values in self._values])
        self.tally = Counter[str]()
        for values, count in zip(self._values, np.bincount(codes).tolist(), strict=True):
            self.tally.update(dict.fromkeys(sorted(values), count))
        self.tally += Counter({BLANK: int(self.blank.sum())})

    def spelt(self, value: str) -> list[str]:
        """The value as the file has it: in any case, and 2.0 where a spreadsheet has kept 2."""
        value = " ".join(value.split()).casefold() or BLANK
        same = [own for own in self.tally if own.casefold() == value]
        return same or [own for own in self.tally if own.removesuffix(".0") == value.removesuffix(".0")]

    def having(self, kept: Iterable[str]) -> Mask:
        kept = set(kept)
        return self._where([not kept.isdisjoint(own) for own in self._values]) | (
            self.blank & (BLANK in kept)
        )

    def _where(self, fits: list[bool]) -> Mask:
        return np.array(fits, dtype=bool)[self._codes].any(axis=1)


@dataclass(frozen=True, eq=False)
class Filter:
    where: dict[str, tuple[str, ...]]
    rows: Mask
    blanks: dict[str, Mask]
    """The issues that have no value in each of its columns."""


def chosen_filter(export: Export, guesses: Guesses) -> Filter:
    """Offers a choice for each column that is worth filtering by. Until one is made, all issues count."""
    asked, telling = _asked(export, guesses), _telling(export)
    rows, where, blanks = np.ones(export.body.height, dtype=bool), {}, {}
    fields = {
        title: _Field(export, title) for title in dict.fromkeys([*telling, *asked, *_few_valued(export)])
    }
    for title, field in fields.items():
        if title in asked:
            where[title], blanks[title] = _kept(title, field, asked[title], guesses), field.blank
            rows &= field.having(where[title])
        if len(field.tally) > 1 or title in asked:
            shown = dict(field.tally.most_common(_MOST_TELLING_VALUES))
            shown |= {value: field.tally[value] for value in where.get(title, ())}
            options = {value: f"{value} ({count:,})" for value, count in shown.items()}
            guesses.record_many(FILTER + title, title, options, where.get(title, ()), main=title in telling)
    if not rows.any():
        raise InputError(f"No issue has {described(where)}. Widen the filter.")
    _point_out_bugs(export, fields, rows, where, guesses)
    return Filter(where, rows, blanks)


def _asked(export: Export, guesses: Guesses) -> dict[str, list[str]]:
    answers = guesses.answers
    wanted = {key.removeprefix(FILTER): value for key, value in answers.items() if key.startswith(FILTER)}
    # The first release filtered by one column, given by its position.
    position = answers.get("filter", "")
    columns = [int(position) - 1] if position.isdecimal() else _kinds(export) if position != "none" else []
    if answers.get("keep") and columns and columns[0] < len(export.titles):
        wanted[export.titles[columns[0]]] = answers["keep"]
    return {_title(export, name): values.split("\n") for name, values in wanted.items() if values}


def _title(export: Export, name: str) -> str:
    if name in export.titles:
        return name
    alike = {title for title in export.titles if words.plain(title) == words.plain(name)}
    if len(alike) != 1:
        titles = list(dict.fromkeys(filter(None, export.titles)))
        raise InputError(
            f"The export has no column {quoted(name)} to filter by.{suggestions([name], titles)} "
            f"Its columns are {listed(titles, 15)}."
        )
    return alike.pop()


def _kept(title: str, field: _Field, values: list[str], guesses: Guesses) -> tuple[str, ...]:
    """A value that no issue has is only pointed out: a release without blockers is good news."""
    known = [value for value, _ in field.tally.most_common(_MOST_TELLING_VALUES)]
    if absent := [value for value in values if not field.spelt(value)]:
        problem = f"No issue has {described({title: absent})}.{suggestions(absent, known)}"
        if len(absent) == len(values) or any(_is_slip(value, known) for value in absent):
            raise InputError(f"{problem} Filter by one of its values: {listed(known, 12)}.")
        guesses.caution(problem)
    return tuple(dict.fromkeys(own for value in values for own in field.spelt(value) or [value]))


def _is_slip(value: str, known: list[str]) -> bool:
    """“Critcal” would leave the critical bugs out. “P1” beside “P2” is another value."""
    words = [word.casefold() for word in known]
    return value.isalpha() and bool(get_close_matches(value.casefold(), words, 1, _ALL_BUT_EQUAL))


def _kinds(export: Export) -> list[int]:
    return [column for column in export.headed(words.TYPE, words.LABELS) if export.cells(column).any()]


def _telling(export: Export) -> list[str]:
    """The columns by which a release's blockers are usually picked."""
    columns = (
        _kinds(export) + export.headed(words.SEVERITY, words.PRIORITY) + export.mentioning(words.RELEASE)
    )
    return [export.titles[column] for column in columns if not export.is_dates(column)]


def _few_valued(export: Export) -> list[str]:
    sample = export.body.cells[:: max(export.body.height // _SAMPLE, 1)]
    components, prose = export.mentioning(words.COMPONENT), export.mentioning(words.PROSE)
    found: dict[str, None] = {}
    for column in [*components, *range(len(export.titles))]:
        most = _MOST_TELLING_VALUES if column in components else min(_MOST_VALUES, len(sample) - 1)
        usable = export.titles[column] and column not in prose and 1 < len(set(sample[:, column])) <= most
        if usable and len(found) < _MOST_COLUMNS and not export.is_dates(column):
            found[export.titles[column]] = None
    return list(found)


def _point_out_bugs(
    export: Export, fields: dict[str, _Field], rows: Mask, where: Mapping[str, object], guesses: Guesses
) -> None:
    titles = [title for column in _kinds(export) if (title := export.titles[column]) in fields]
    for title in titles if where.keys().isdisjoint(titles) else ():
        bugs = [value for value in fields[title].tally if words.BUG.fullmatch(words.plain(value))]
        count = int((fields[title].having(bugs) & rows).sum())
        if count == rows.sum():
            return
        if count:
            guesses.caution(
                f"All {rows.sum():,} issues count as defects, not only {listed(bugs)}, of which there are "
                f"{count:,}. Filter by {title} to leave out the rest."
            )
            return
