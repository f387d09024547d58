"""The home page: the questions that SoftRel answers, its examples, and saved scenarios."""

import streamlit as st

from softrel_engine.analyses.families import FAMILIES
from softrel_engine.dashboard.draft import open_scenario
from softrel_engine.dashboard.files import scenario_uploader
from softrel_engine.dashboard.shell import page_file
from softrel_engine.dashboard.text import literal
from softrel_engine.examples import example, example_names

_IN_ROW = 3


def home_page() -> None:
    st.title("How reliable is your software?", anchor=False)
    st.markdown("Start from what you have. Each page opens on a worked example, ready for your own data.")
    families = list(FAMILIES.values())
    for family, card in zip(families, _cards(len(families)), strict=False):
        with card:
            st.caption(f"I have {family.given}")
            st.subheader(family.question, anchor=False)
            st.space("stretch")
            st.page_link(
                page_file(family.name), label=f"Open {family.title}", icon=f":material/{family.icon}:"
            )
    st.header("Examples", anchor=False)
    names = example_names()
    for name, card in zip(names, _cards(len(names)), strict=False):
        scenario = example(name)
        with card:
            if st.button(f"**{literal(scenario.title)}**", key=f"example-{name}", type="tertiary"):
                open_scenario(scenario, name)
                st.switch_page(page_file(scenario.family))
            st.caption(literal(scenario.description))
    st.header("Pick up where you left off", anchor=False)
    scenario_uploader()


def _cards(count: int) -> list[st.delta_generator.DeltaGenerator]:
    columns = [column for _ in range(0, count, _IN_ROW) for column in st.columns(_IN_ROW)]
    return [column.container(border=True, height="stretch", gap="xsmall") for column in columns[:count]]
