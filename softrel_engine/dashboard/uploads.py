"""File uploads, and the panel that shows how a file was read and lets the analyst correct it."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from softrel_engine.analyses.importing import FileInput
from softrel_engine.analyses.result import Note
from softrel_engine.dashboard.draft import Draft, Upload
from softrel_engine.dashboard.text import literal, show_notes
from softrel_engine.errors import InputError
from softrel_engine.readers.reading import Choice

_TELLING = {"sheet", "kind", "column", "layout", "date_order", "filter", "keep", "group", "errors"}


def uploader(draft: Draft, file: FileInput, files: Sequence[FileInput]) -> None:
    key = draft.key(f"upload-{file.key}")

    def changed() -> None:
        if (uploaded := st.session_state[key]) is None:
            draft.uploads.pop(file.key, None)
            return
        draft.previous = draft.snapshot()
        draft.uploads[file.key] = Upload(uploaded.name, uploaded.getvalue())
        _read_from(draft, file, files)

    with st.container(gap="xxsmall"):
        st.file_uploader(file.label, key=key, help=file.help, on_change=changed)
        st.download_button(
            "Template",
            file.template,
            f"{file.key}-template.csv",
            "text/csv",
            key=f"template-{file.key}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def show_readings(draft: Draft, files: Sequence[FileInput]) -> None:
    for file in files:
        if upload := draft.uploads.get(file.key):
            with st.expander(
                f"How {literal(upload.name)} was read", expanded=True, icon=":material/description:"
            ):
                _show_reading(draft, file, files, upload)


def _show_reading(draft: Draft, file: FileInput, files: Sequence[FileInput], upload: Upload) -> None:
    def correct(choice: Choice, key: str) -> None:
        answer = "\n".join(st.session_state[key]) if choice.many else st.session_state[key]
        draft.uploads[file.key] = replace(upload, choices={**upload.choices, choice.key: answer})
        _read_from(draft, file, files)

    def discard() -> None:
        del draft.uploads[file.key]
        draft.renew(f"upload-{file.key}")

    if reading := upload.reading:
        if reading.summary:
            st.markdown(literal(reading.summary))
        show_notes(map(Note, reading.notes))
        # Guesses that are rarely wrong wait behind a fold, unless the file has failed.
        first = [
            choice
            for choice in reading.choices
            if choice.ambiguous or upload.problem or choice.key in _TELLING
        ]
        rest = [choice for choice in reading.choices if choice not in first]
        places = [
            st.container(),
            st.expander("Correct the rest of the reading", type="compact") if rest else st.container(),
        ]
        for place, choices in zip(places, (first, rest), strict=True):
            with place, st.container(horizontal=True):
                for choice in choices:
                    _chooser(choice, f"{draft.key(f'reading-{file.key}')}-{choice.key}", correct)
    if upload.problem:
        st.caption(
            "Your other inputs are as you left them. Correct the reading or the file, or go on without it."
        )
        st.button("Discard this file", key=f"discard-{file.key}", on_click=discard, icon=":material/close:")


def _chooser(choice: Choice, key: str, correct: Callable[[Choice, str], None]) -> None:
    label, options = (
        literal(choice.label) + (" :orange-badge[check]" if choice.ambiguous else ""),
        list(choice.options),
    )
    shared: dict[str, Any] = {
        "format_func": choice.options.__getitem__,
        "key": key,
        "on_change": correct,
        "args": (choice, key),
        "width": 250,
    }
    if choice.many:
        st.multiselect(label, options, (choice.value or "").splitlines(), placeholder="All", **shared)
    else:
        st.selectbox(
            label, options, options.index(choice.value) if choice.value in options else None, **shared
        )


def _read_from(draft: Draft, changed: FileInput, files: Sequence[FileInput]) -> None:
    """Reads a file, and again those after it that are matched to it by name."""
    for file in [changed, *(later for later in files[files.index(changed) + 1 :] if later.by_name)]:
        if (upload := draft.uploads.get(file.key)) is None:
            continue
        source = io.BytesIO(upload.content)
        source.name = upload.name
        draft.renew(f"reading-{file.key}")
        try:
            imported = file.read(source, upload.choices, draft.values)
        except InputError as error:
            problem = f"{upload.name}: {error}"
            draft.uploads[file.key] = replace(
                upload, reading=getattr(error, "reading", None), problem=problem
            )
            return
        draft.uploads[file.key] = replace(upload, reading=imported.reading, problem="")
        draft.change(imported.values)
        draft.example = None
        draft.renew("example")
