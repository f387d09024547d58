"""Taking uploaded files into a page's draft, on that page or from another."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from softrel_engine.analyses import edits
from softrel_engine.analyses.families import FAMILIES, Family
from softrel_engine.analyses.importing import FileInput
from softrel_engine.analyses.opening import Kinds, inputs_for, kinds_of
from softrel_engine.dashboard.draft import Draft, Upload, current_draft
from softrel_engine.dashboard.shell import page_file
from softrel_engine.errors import InputError


def kinds_in(upload: Upload) -> list[Kinds]:
    return [kinds_of(source, upload.choices) for source in upload.sources()]


def open_on(family: Family, upload: Upload, kinds: Sequence[Kinds]) -> None:
    """Hands files to the page for them, and goes there."""
    draft, places = current_draft(family.name), inputs_for(family, kinds)
    for file in family.files:
        if file.key in places:
            draft.renew(f"upload-{file.key}")
            take(draft, file, Upload(tuple(upload.files[place] for place in places[file.key])))
    st.switch_page(page_file(family.name))


def take(draft: Draft, file: FileInput, upload: Upload) -> None:
    """Reads a file, and again those after it that are matched to it by name."""
    draft.uploads[file.key] = upload
    files = FAMILIES[draft.values["family"]].files
    for each in [file, *(later for later in files[files.index(file) + 1 :] if later.by_name)]:
        if each.key in draft.uploads and not _read(draft, each):
            return


def _read(draft: Draft, file: FileInput) -> bool:
    upload, kind, values = draft.uploads[file.key], draft.scenario_type, draft.values
    sheds_example = draft.borrowed is not None and not file.by_name
    if draft.borrowed is not None and sheds_example:
        values = edits.own_values(kind, values, draft.borrowed, draft.entered)
    draft.renew(f"reading-{file.key}")
    sources = upload.sources()
    try:
        imported = file.read(sources if len(sources) > 1 else sources[0], upload.choices, values)
    except InputError as error:
        reading = getattr(error, "reading", None)
        draft.uploads[file.key] = replace(upload, reading=reading, problem=f"{upload.name}: {error}")
        return False
    if sheds_example:
        dropped = {name: value for name, value in values.items() if value != draft.values[name]}
        draft.entered = (
            draft.entered | {name for name, value in kind.blank().items() if values[name] != value}
        ) - {*dropped}
        draft.change(dropped)
        draft.borrowed = None
    if upload.found is None:
        changes = edits.after_new_file(kind, values, imported.values, draft.entered & {*file.suggests})
        draft.entered -= changes.keys()
        if not file.by_name:
            draft.typed_cells = ()
    else:
        changes = edits.after_rereading(
            kind, values, upload.found, imported.values, draft.entered, file.suggests
        )
    draft.uploads[file.key] = replace(upload, reading=imported.reading, problem="", found=imported.values)
    draft.change(changes)
    draft.example = None
    draft.renew("example")
    return True
