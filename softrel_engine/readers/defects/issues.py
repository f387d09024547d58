"""A tracker's issues: GitHub's JSON as a table, and the analyst's choice of which issues are defects."""

from collections import Counter
from typing import Any

import numpy as np

from softrel_engine.errors import InputError, listed
from softrel_engine.json_text import json_values
from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.tables.columns import Column
from softrel_engine.readers.tables.headers import column_options
from softrel_engine.readers.tables.table import Table, table_of

_KINDS = {"type", "issuetype", "vorgangstyp", "tracker", "kind"}
_LABELS = {"labels", "label", "tags"}
_MOST_VALUES = 60
_NONE = "(none)"


def issue_table(text: str, guesses: Guesses) -> Table:
    """One row for each issue, numbered from 1 in the order of the file."""
    issues = [
        issue for value in json_values(text) for issue in (value if isinstance(value, list) else [value])
    ]
    if not issues or not all(isinstance(issue, dict) for issue in issues):
        raise InputError(
            "The JSON is no list of issues. Export one with: gh issue list --state all --json "
            "createdAt,closedAt"
        )
    if requests := sum("pull_request" in issue for issue in issues):
        guesses.note(f"Left out: {counted(requests, 'pull request')}.")
    fields = list(dict.fromkeys(field for issue in issues for field in issue))[:200]
    rows = [
        (number, [_text(issue.get(field)) for field in fields])
        for number, issue in enumerate(issues, start=1)
        if "pull_request" not in issue
    ]
    table = table_of([(0, fields), *rows])
    if table.height < 2:
        raise InputError("The JSON holds no issues. Export them with their createdAt and closedAt.")
    return table


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, dict):
        return _text(value.get("name"))
    # The GitHub CLI has written the year 1 for an issue that is not closed.
    return "" if value is None or str(value).startswith("0001-01-01") else str(value)[:200].strip()


def chosen_issues(table: Table, columns: list[Column], guesses: Guesses) -> Table:
    """The rows under the header that pass the analyst's filter. By default, all."""
    body = table.select(slice(1, None))
    usable = [
        c
        for c in columns
        if c.says(_KINDS | _LABELS) or (not c.is_dates and 1 < len(set(c.cells)) <= _MOST_VALUES)
    ]
    usable.sort(key=lambda c: (not c.says(_KINDS), not c.says(_LABELS)))
    if not usable:
        return body
    names = column_options(table)
    options = {"none": "No column"} | {str(c.position + 1): names[str(c.position + 1)] for c in usable}
    guess = str(usable[0].position + 1) if usable[0].says(_KINDS | _LABELS) else "none"
    if (chosen := guesses.choose("filter", "Filter by", options, guess)) == "none":
        return body
    column = columns[int(chosen) - 1]
    # Jira repeats the column of labels for each further label.
    twins = [c.cells for c in columns if c.heading == column.heading] if column.says(_LABELS) else []
    if twins:
        tags = [
            {tag.strip() for cell in row for tag in cell.split(",")} - {""} or {_NONE}
            for row in zip(*twins, strict=True)
        ]
    else:
        tags = [{" ".join(cell.split()) or _NONE} for cell in column.cells]
    tally = Counter(tag for row in tags for tag in sorted(row))
    values = {tag: f"{tag} ({count:,})" for tag, count in tally.most_common()}
    bugs = [tag for tag in values if tag.casefold() in ("bug", "defect", "fehler")]
    doubt = (
        f"All issues count as defects, not only {listed(bugs)}. Narrow that under “Count”."
        if bugs and len(values) > 1
        else ""
    )
    kept = set(guesses.choose_many("keep", "Count", values, doubt))
    return body.select(np.array([not kept.isdisjoint(row) for row in tags]))
