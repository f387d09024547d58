"""Whether the visitor has come to the lower part of the page. Streamlit alone does not tell the server."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

_WATCHER, _PART = "sight-watcher", "watched-part"
_WIDGET_VALUES = str, int, float, datetime.date, list, dict, UploadedFile
_WATCH = """export default ({data, setStateValue}) => {
    let told = data.reached;
    const watcher = new IntersectionObserver(entries => {
        const reached = entries.at(-1).boundingClientRect.top < innerHeight;
        if (reached !== told) setStateValue("reached", (told = reached));
    });
    const part = document.querySelector(data.part);
    if (part) watcher.observe(part);
    return () => watcher.disconnect();
}"""


@dataclass
class Sight:
    drawn_whole: str = ""
    """The digest of the result whose charts are all wanted."""
    heights: dict[str, int] = field(default_factory=dict)
    """Of the charts as last drawn, so that the page keeps its length while they wait."""
    widgets: dict[Any, Any] | None = None
    """As the page's last run left them. None while one is under way."""


def sight() -> Sight:
    current: Sight = st.session_state.setdefault("sight", Sight())
    return current


def watched_part(digest: str, draw: Callable[[bool], None]) -> None:
    """Tells `draw` whether the visitor has come to this result's part, and calls it again when they do."""
    sight().widgets = None
    _watch(digest, draw)


def end_of_page() -> None:
    sight().widgets = _widgets()


@st.fragment  # scrolling must not restart a slow analysis, as a run of the whole page would
def _watch(digest: str, draw: Callable[[bool], None]) -> None:
    state = sight()
    # The browser sends an input that changed in the same instant along with this fragment's own change.
    if state.widgets not in (None, _widgets()):
        st.rerun()
    # A client that says nothing gets everything.
    if reached := st.session_state.get(_WATCHER, {}).get("reached", True):
        state.drawn_whole = digest
    with st.container(gap=None):
        with st.container(key=_PART):
            draw(state.drawn_whole == digest)
        st.components.v2.component("sight", js=_WATCH)(
            key=_WATCHER,
            data={"part": f".st-key-{_PART}", "reached": reached},
            default={"reached": True},
            on_reached_change=lambda: None,
        )


def _widgets() -> dict[Any, Any]:
    entries = st.session_state.items()
    return {key: value for key, value in entries if key != _WATCHER and isinstance(value, _WIDGET_VALUES)}
