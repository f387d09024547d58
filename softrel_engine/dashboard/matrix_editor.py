"""The transfers of an architecture: a grid while they are few, a list always, and rows to rescale."""

from functools import partial

import pandas as pd
import streamlit as st

from softrel_engine.analyses.architecture import grid
from softrel_engine.analyses.edits import Rows
from softrel_engine.dashboard import table_editor
from softrel_engine.dashboard.draft import Draft
from softrel_engine.dashboard.table_editor import shown_cell
from softrel_engine.dashboard.text import literal
from softrel_engine.errors import listed, quoted

_FIELD = "transfers"
_MOST_COMPONENTS = 15
_MOST_OFFERS = 3


def edit(draft: Draft) -> None:
    names = [row.get("name", "") for row in draft.values["components"]]
    in_list = partial(table_editor.edit, draft, _FIELD, on_edit=partial(_note_typing, draft))
    if 0 < len(names) <= _MOST_COMPONENTS:
        # Only the open one is drawn, so each starts from what was typed in the other.
        square, rows = st.tabs(["Grid", "List, with failures"], key="transfers-view", on_change="rerun")
        with rows if rows.open else square:
            in_list() if rows.open else _grid(draft, names)
    else:
        in_list()
    with st.container():
        _offer_rescaling(draft)


def _grid(draft: Draft, names: list[str]) -> None:
    key, kind = f"{draft.key(_FIELD)}-grid-{hash(tuple(names))}", draft.values["matrix_kind"]
    start = table_editor.starting_rows(draft, _FIELD, key)
    if not grid.fits(names, start):
        st.caption("The grid needs the names to match. Correct them under Components or in the list.")
        return
    cells = {pair: shown_cell(value) for pair, value in grid.cells_of(start).items()}
    places = {f"to-{place}": name for place, name in enumerate(names)}  # a name could be "sum"

    def changed() -> None:
        typed = {
            (names[int(row)], places[column]): str(text or "").strip()
            for row, edits in st.session_state[key]["edited_rows"].items()
            for column, text in edits.items()
        }
        before, changes = (
            draft.values[_FIELD],
            {p: text for p, text in typed.items() if text != cells.get(p, "")},
        )
        table_editor.take(draft, _FIELD, grid.with_cells(start, changes))
        _note_typing(draft, before)

    sums = {} if _FIELD in draft.problems else grid.row_sums(draft.values[_FIELD], kind)
    wrong = {row.source for row in _imbalances(draft)}
    totals = {name: "⚠ " * (name in wrong) + _shown_sum(total) for name, total in sums.items()}
    rows = [[name, totals.get(name, ""), *(cells.get((name, to), "") for to in names)] for name in names]
    text = st.column_config.TextColumn
    st.data_editor(
        pd.DataFrame(rows, columns=["from", "sum", *places], dtype="str"),
        key=key,
        on_change=changed,
        hide_index=True,
        placeholder="",
        height="content",
        column_config={
            "from": text("From ↓ to →", disabled=True, pinned=True),
            "sum": text("Row sum", disabled=True, alignment="right"),
            **{column: text(name, alignment="right") for column, name in places.items()},
        },
    )
    st.caption(
        f"{kind.capitalize()} from the row to the column. "
        + "The diagonal does not count. " * (kind == "rates")
        + "A long number is shown rounded, and keeps its digits until you type over it."
    )


def _shown_sum(total: float) -> str:
    return shown_cell(float(f"{total:.10g}"))


def _note_typing(draft: Draft, before: Rows) -> None:
    draft.typed_cells = grid.typed_cells(before, draft.values[_FIELD], draft.typed_cells)


def _imbalances(draft: Draft) -> list[grid.Imbalance]:
    if draft.values["matrix_kind"] != "probabilities" or _FIELD in draft.problems:
        return []
    return grid.imbalances(draft.values[_FIELD], draft.typed_cells)


def _offer_rescaling(draft: Draft) -> None:
    wrong = _imbalances(draft)
    if len(wrong) > _MOST_OFFERS:
        names = listed([row.source for row in wrong])
        _offer(draft, f"The rows {names} do not sum to 1. Rescaling keeps what you typed where it can.", None)
        return
    for row in wrong:
        remedy = "Rescaling changes all its cells in proportion."
        if row.kept:
            remedy = f"Rescaling keeps what you typed for {listed(row.kept)}, and scales the other cells."
        _offer(
            draft, f"Row {quoted(row.source)} sums to {_shown_sum(row.total)}, not 1. {remedy}", row.source
        )


def _offer(draft: Draft, message: str, source: str | None) -> None:
    def rescale() -> None:
        rows = [row for row in _imbalances(draft) if source in (None, row.source)]
        if rows:
            before = draft.values[_FIELD]
            table_editor.take(draft, _FIELD, grid.with_rows_rescaled(before, rows))
            _note_typing(draft, before)
            draft.renew(_FIELD)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(literal(message), icon=":material/warning:")
        label = "Rescale the rows" if source is None else "Rescale the row"
        st.button(label, key=f"rescale-{hash(source)}", on_click=rescale, type="primary")
