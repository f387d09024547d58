"""An export's table, with its columns found by what their headings say."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.tables.dates import NO_DATE, mostly_dates
from softrel_engine.readers.tables.table import Table
from softrel_engine.readers.trackers import words

Cells = NDArray[np.object_]

_PULL_REQUEST = ("pull_request", "pull_request.url", "isPullRequest", "is_pull_request")


class Export:
    """Columns are given by their position."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.titles: list[str] = list(table.cells[0])
        self._said = [words.plain_heading(title) for title in self.titles]
        self._holds_dates: dict[int, bool] = {}
        body = table.select(slice(1, None))
        # Pages that were joined end to end repeat the header.
        again = [
            row for row in np.flatnonzero(body.cells[:, 0] == self.titles[0]) if self._is_header(int(row) + 1)
        ]
        self.body = body.select(np.delete(np.arange(body.height), again)) if again else body

    def cells(self, column: int) -> Cells:
        return self.body.cells[:, column]

    def headed(self, *patterns: re.Pattern[str]) -> list[int]:
        """The columns whose whole heading fits, those of the first pattern first."""
        return [c for pattern in patterns for c, said in enumerate(self._said) if pattern.fullmatch(said)]

    def mentioning(self, pattern: re.Pattern[str]) -> list[int]:
        return [column for column, said in enumerate(self._said) if pattern.search(said)]

    def filled(self, *patterns: re.Pattern[str]) -> int | None:
        """The first column under such a heading that holds anything but dates."""
        return next((c for c in self.headed(*patterns) if self.cells(c).any() and not self.is_dates(c)), None)

    def is_dates(self, column: int) -> bool:
        if column not in self._holds_dates:
            self._holds_dates[column] = mostly_dates(self.cells(column))
        return self._holds_dates[column]

    def dated(self, pattern: re.Pattern[str], *, or_empty: bool = False) -> list[int]:
        """The columns of dates whose heading says so. Standard, filled and short ones come first."""
        found = [
            column
            for column in self.mentioning(pattern)
            if not words.NOT_OF_THE_ISSUE.search(self._said[column])
            and (self.is_dates(column) or (or_empty and self._awaits_dates(column)))
        ]
        return sorted(
            found, key=lambda c: ("customfield" in self._said[c], not self.is_dates(c), len(self._said[c]))
        )

    @cached_property
    def closing_dates(self) -> list[int]:
        """Azure DevOps has two, and an issue may pass through either."""
        found = [self.dated(pattern, or_empty=True)[:1] for pattern in (words.RESOLVED, words.CLOSED)]
        return sorted({c: None for each in found for c in each}, key=lambda c: not self.is_dates(c))

    def _awaits_dates(self, column: int) -> bool:
        return NO_DATE.issuperset(self.cells(column)) and not words.RESOLUTION.fullmatch(self._said[column])

    def _is_header(self, row: int) -> bool:
        return list(self.table.cells[row]) == self.titles


def without_pull_requests(table: Table, guesses: Guesses) -> Table:
    """GitHub lists them among the issues. A team's own “Pull request” is the link to a fix, and stays."""
    marks = table.cells[:, np.isin(table.cells[0], _PULL_REQUEST)]
    if not marks.size:
        return table
    is_request = np.array([any(cell.lower() not in ("", "false", "0") for cell in row) for row in marks])
    is_request[0] = False
    if is_request.any():
        guesses.note(f"Left out: {counted(int(is_request.sum()), 'pull request')}.")
    return table.select(~is_request)


def stacked(tables: Sequence[Table]) -> Table:
    """Several pages of one export. Jira gives each page as many “Labels” columns as it needs."""
    if len(tables) == 1:
        return tables[0]
    places: dict[tuple[str, int], int] = {}
    columns: list[list[int]] = []
    for table in tables:
        seen = Counter[str]()
        columns.append([])
        for title in table.cells[0]:
            seen[title] += 1
            columns[-1].append(places.setdefault((title, seen[title]), len(places)))
    cells = np.full((1 + sum(table.height - 1 for table in tables), len(places)), "", dtype=object)
    cells[0], start = [title for title, _ in places], 1
    for table, own in zip(tables, columns, strict=True):
        cells[start : start + table.height - 1, own] = table.cells[1:]
        start += table.height - 1
    return replace(
        tables[0],
        cells=cells,
        row_numbers=np.concatenate([tables[0].row_numbers[:1], *(table.row_numbers[1:] for table in tables)]),
        column_numbers=np.arange(1, len(places) + 1),
        widths=np.full(len(cells), len(places)),
    )
