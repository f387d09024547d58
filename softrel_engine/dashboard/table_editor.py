"""Editable tables. Every column is text, since a number column drops a typed 1e-9.

A cell holds its exact number until it is typed in, and from then on the text.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from pydantic.fields import FieldInfo

from softrel_engine.analyses.edits import Rows
from softrel_engine.analyses.inputs import shown_input
from softrel_engine.analyses.scenario import label_of, row_type
from softrel_engine.analyses.wording import as_typed
from softrel_engine.dashboard.draft import Draft
from softrel_engine.errors import InputError, quoted
from softrel_engine.readers.tables.numbers import parse_number

_DIGITS = 4
_MOST_DIGITS = 8


def edit(
    draft: Draft,
    name: str,
    hide: Sequence[str] = (),
    names_used_in: Sequence[str] = (),
    on_edit: Callable[[Rows], None] | None = None,
) -> None:
    """`on_edit` gets the table's values as they were before the edit."""
    columns = _columns(draft, name)
    labels = {
        column: label_of(field, draft.values) for column, field in columns.items() if column not in hide
    }
    key = f"{draft.key(name)}-{hash(tuple(labels.values()))}"
    start = starting_rows(draft, name, key)

    def changed() -> None:
        values, before, after = draft.values[name], _rows(draft, name), _edited(start, st.session_state[key])
        take(draft, name, after)
        first = next(iter(columns))
        for other in names_used_in:
            _follow_renaming(
                draft, other, *([row.get(first, "") for row in rows] for rows in (before, after))
            )
        if on_edit:
            on_edit(values)

    cells = [[shown_cell(row.get(column)) for column in columns] for row in start]
    st.data_editor(
        pd.DataFrame(cells, columns=list(columns), dtype="str"),
        key=key,
        on_change=changed,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_order=list(labels),
        column_config={
            column: st.column_config.TextColumn(
                label,
                help=columns[column].description,
                alignment="left" if _is_text(columns[column]) else "right",
            )
            for column, label in labels.items()
        },
    )


def starting_rows(draft: Draft, name: str, key: str) -> Rows:
    """An editor reports its edits against the table it started from, which must therefore stay as it is."""
    starts: dict[str, Rows] = st.session_state.setdefault("editor-starts", {})
    place = f"{draft.values['family']}.{name}"
    if key not in st.session_state:
        starts[place] = _rows(draft, name)
    return starts[place]


def shown_cell(value: Any) -> str:
    """A number that was worked out gets a few digits, beyond any nines. One that was written keeps all."""
    if not isinstance(value, float) or not math.isfinite(value):
        return shown_input(value)
    if value.is_integer() or float(f"{value:.{_MOST_DIGITS}g}") == value:
        return as_typed(value)
    digits = max(_DIGITS, len(f"{abs(value):.0f}") + 1)
    if abs(value - 1) < 0.01:
        digits = 2 - math.floor(math.log10(abs(value - 1)))
    return as_typed(float(f"{value:.{digits}g}"))


def take(draft: Draft, name: str, typed: Rows) -> None:
    """Rows that were not typed in are shared with the table before, so a step to undo costs little."""
    draft.typed[name] = typed
    columns = _columns(draft, name)
    texts = [key for key, field in columns.items() if _is_text(field)]
    rows = []
    for row_number, row in enumerate(typed, 1):
        for key in [key for key, cell in row.items() if isinstance(cell, str) and key not in texts]:
            try:
                row = {**row, key: parse_number(row[key])}
            except InputError as error:
                title = draft.scenario_type.model_fields[name].title
                names = " to ".join(quoted(row[text]) for text in texts if row.get(text))
                place = f"row {row_number}" + f" ({names})" * bool(names)
                draft.problems[name] = f"{title}, {place}, {columns[key].title}: {error}"
                return
        if any(cell is not None for cell in row.values()):
            rows.append(row)
    draft.enter(name, rows)


def _columns(draft: Draft, name: str) -> dict[str, FieldInfo]:
    rows = row_type(draft.scenario_type.model_fields[name])
    return rows.model_fields if rows else {}


def _is_text(field: FieldInfo) -> bool:
    return field.annotation is str


def _rows(draft: Draft, name: str) -> Rows:
    rows: Rows = draft.typed.get(name, draft.values[name])
    return rows


def _edited(start: Rows, edits: Mapping[str, Any]) -> Rows:
    changes = {int(position): cells for position, cells in edits["edited_rows"].items()}
    deleted = set(edits["deleted_rows"])
    rows = [
        _typed_over(row, changes[position]) if position in changes else row
        for position, row in enumerate(start)
        if position not in deleted
    ]
    return rows + [_typed_over({}, cells) for cells in edits["added_rows"]]


def _typed_over(row: Mapping[str, Any], cells: Mapping[str, Any]) -> dict[str, Any]:
    texts = {key: str(cell or "").strip() for key, cell in cells.items() if key != "_index"}
    changes = {key: text for key, text in texts.items() if text != shown_cell(row.get(key))}
    return {key: cell for key, cell in {**row, **changes}.items() if cell != ""}


def _follow_renaming(draft: Draft, table: str, before: list[str], after: list[str]) -> None:
    if len(before) != len(after):
        return
    renamed = {
        old: new
        for old, new in zip(before, after, strict=True)
        if old != new and new and old not in after and new not in before
    }
    if renamed:
        names = [key for key, field in _columns(draft, table).items() if _is_text(field)]

        def followed(row: Mapping[str, Any]) -> Mapping[str, Any]:
            changes = {key: renamed[row[key]] for key in names if row.get(key) in renamed}
            return {**row, **changes} if changes else row

        take(draft, table, [followed(row) for row in _rows(draft, table)])
        draft.renew(table)
        draft.typed_cells = tuple((renamed.get(a, a), renamed.get(b, b)) for a, b in draft.typed_cells)
