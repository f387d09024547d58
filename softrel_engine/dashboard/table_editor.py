"""Editable tables. Every column is text, since a number column drops a typed 1e-9."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from pydantic.fields import FieldInfo

from softrel_engine.analyses.inputs import shown_input
from softrel_engine.analyses.scenario import label_of, row_type
from softrel_engine.dashboard.draft import Draft
from softrel_engine.errors import InputError, quoted
from softrel_engine.readers.tables.numbers import parse_number

Cells = list[dict[str, str]]


def edit(draft: Draft, name: str, hide: Sequence[str], names_used_in: Sequence[str]) -> None:
    columns = _columns(draft, name)
    labels = {
        column: label_of(field, draft.values) for column, field in columns.items() if column not in hide
    }
    key = f"{draft.key(name)}-{hash(tuple(labels.values()))}"
    # An editor reports its edits against the table it started from, which must therefore stay as it is.
    starts: dict[str, Cells] = st.session_state.setdefault("editor-starts", {})
    place = f"{draft.values['family']}.{name}"
    if key not in st.session_state:
        starts[place] = _cells(draft, name)
    start = starts[place]

    def changed() -> None:
        before, after = _cells(draft, name), _edited(start, st.session_state[key], list(columns))
        _take(draft, name, after)
        for other in names_used_in:
            _follow_renaming(
                draft, other, *([row[next(iter(columns))] for row in rows] for rows in (before, after))
            )

    st.data_editor(
        pd.DataFrame(start, columns=list(columns), dtype="str"),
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


def _columns(draft: Draft, name: str) -> dict[str, FieldInfo]:
    rows = row_type(draft.scenario_type.model_fields[name])
    return rows.model_fields if rows else {}


def _is_text(field: FieldInfo) -> bool:
    return field.annotation is str


def _cells(draft: Draft, name: str) -> Cells:
    if name not in draft.typed:
        columns = _columns(draft, name)
        draft.typed[name] = [
            {key: shown_input(row.get(key)) for key in columns} for row in draft.values[name]
        ]
    cells: Cells = draft.typed[name]
    return cells


def _edited(start: Cells, edits: Mapping[str, Any], columns: list[str]) -> Cells:
    changes = {int(position): cells for position, cells in edits["edited_rows"].items()}
    deleted = set(edits["deleted_rows"])
    rows = [row | changes.get(position, {}) for position, row in enumerate(start) if position not in deleted]
    return [{key: str(row.get(key) or "").strip() for key in columns} for row in rows + edits["added_rows"]]


def _take(draft: Draft, name: str, cells: Cells) -> None:
    draft.typed[name] = cells
    columns = _columns(draft, name)
    rows = []
    for row_number, row in enumerate(cells, 1):
        values: dict[str, str | float] = {}
        for key, text in row.items():
            try:
                if text:
                    values[key] = text if _is_text(columns[key]) else parse_number(text)
            except InputError as error:
                title = draft.scenario_type.model_fields[name].title
                first = quoted(next(iter(row.values())))
                draft.problems[name] = f"{title}, row {row_number} ({first}), {columns[key].title}: {error}"
                return
        if values:
            rows.append(values)
    draft.enter(name, rows)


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
        cells = [
            row | {key: renamed.get(row[key], row[key]) for key in names} for row in _cells(draft, table)
        ]
        _take(draft, table, cells)
        draft.renew(table)
