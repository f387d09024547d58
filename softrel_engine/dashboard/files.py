"""Saving a scenario and its results, and opening a saved scenario."""

import re
from collections.abc import Callable

import streamlit as st

from softrel_engine.analyses.families import load_scenario
from softrel_engine.analyses.result import Result
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.dashboard.draft import open_scenario
from softrel_engine.dashboard.shell import page_file
from softrel_engine.dashboard.text import show_problem
from softrel_engine.errors import InputError


def download_menu(scenario: Scenario, result: Result | None) -> None:
    def export(whole: bool) -> bytes:
        from softrel_engine.presentation import export, report  # most visits never need them

        assert result is not None
        return export.result_zip(scenario, result) if whole else report.report_html(scenario, result).encode()

    with st.popover("Download", icon=":material/download:"):
        if result is not None:
            _offer(scenario, "Report (HTML)", lambda: export(False), "html", "text/html")
            _offer(scenario, "All CSV files (zip)", lambda: export(True), "zip", "application/zip")
        scenario_download(scenario)


def scenario_download(scenario: Scenario, key: str | None = None) -> None:
    _offer(scenario, "Scenario (JSON)", scenario.to_file, "json", "application/json", key)


def _offer(
    scenario: Scenario,
    label: str,
    content: Callable[[], bytes],
    extension: str,
    mime: str,
    key: str | None = None,
) -> None:
    stem = re.sub(r"\W+", "-", scenario.title.lower()).strip("-")[:60] or scenario.family
    st.download_button(label, content, f"{stem}.{extension}", mime, key, on_click="ignore", width="stretch")


def scenario_uploader() -> None:
    """Opens a saved scenario on the page that it belongs to."""
    key = f"open-{st.session_state.setdefault('opened', 0)}"
    saved = st.file_uploader("Saved scenario", key=key, help="A JSON file from a page's Download menu.")
    if saved is None:
        return
    try:
        scenario = load_scenario(saved.getvalue())
    except InputError as error:
        show_problem(str(error))
        return
    st.session_state["opened"] += 1
    open_scenario(scenario)
    st.switch_page(page_file(scenario.family))
