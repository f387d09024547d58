"""Files dropped on the home page go to the page for them. Where they leave that open, the analyst says."""

import streamlit as st

from softrel_engine.analyses.families import FAMILIES, load_scenario
from softrel_engine.analyses.opening import Kinds, families_for
from softrel_engine.dashboard import intake
from softrel_engine.dashboard.draft import Upload, open_scenario
from softrel_engine.dashboard.shell import page_file
from softrel_engine.dashboard.text import literal, show_problem
from softrel_engine.errors import InputError
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.source import load


def open_files(upload: Upload) -> None:
    try:
        _open(upload)
    except InputError as error:
        show_problem(f"{upload.name}: {error}")


def _open(upload: Upload) -> None:
    kinds: list[Kinds]
    try:
        kinds = intake.kinds_in(upload)
    except InputError as error:  # a page can ask what the file leaves open, such as its encoding
        show_problem(f"{upload.name}: {error}")
        kinds, families = [()] * len(upload.files), [family for family in FAMILIES.values() if family.files]
    else:
        if kinds == [("scenario",)]:
            scenario = load_scenario(load(upload.sources()[0], Guesses()).data)
            open_scenario(scenario)
            st.switch_page(page_file(scenario.family))
        if not (families := families_for(kinds)):
            raise InputError("No page takes these files together. Remove all but one.")
        if len(families) == 1:
            intake.open_on(families[0], upload, kinds)
        st.info(literal(f"Nothing in {upload.name} says what it holds. Which is it?"), icon=":material/help:")
    with st.container(horizontal=True):
        for family in families:
            if st.button(
                family.given.capitalize(), key=f"as-{family.name}", icon=f":material/{family.icon}:"
            ):
                intake.open_on(family, upload, kinds)
