"""The browser's address as the share link. It holds the inputs, so a reload loses nothing that fits."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import ip_address
from urllib.parse import urlencode, urlsplit

import streamlit as st

from softrel_engine import limits
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.dashboard.draft import baselines, open_scenario
from softrel_engine.dashboard.shell import page_file
from softrel_engine.dashboard.text import show_problem
from softrel_engine.errors import InputError, LimitError
from softrel_engine.presentation.link import from_token, to_token

_SCENARIO, _BASELINE, _VIEW = "s", "b", "view"
_PRESENT = "present"
_TOO_LARGE = "too-large"
_LATE_SECONDS = 2


@dataclass
class Address:
    presenting: bool
    known: set[int] = field(default_factory=set)
    """Hashes of the links that this visitor has opened or made. The browser may send an old one back."""
    written_by: str = ""
    written_at: float = -math.inf


def address() -> Address:
    if "address" not in st.session_state:
        st.session_state["address"] = Address(st.query_params.get(_VIEW) == _PRESENT)
    current: Address = st.session_state["address"]
    return current


def follow_link(page: str) -> bool:
    """Opens a link that is new. False if it is bad: the page then shows why, and no figures."""
    state, token = address(), st.query_params.get(_SCENARIO)
    if token is None or hash(token) in state.known:
        return True
    try:
        if token == _TOO_LARGE:
            raise InputError(
                "The inputs on this page were too large for its address to keep. Open their scenario file, "
                "or upload them again."
            )
        scenario = from_token(token)
        baseline = from_token(st.query_params[_BASELINE]) if _BASELINE in st.query_params else None
    except InputError as error:
        show_problem(str(error))
        st.button("Go on without the link", on_click=st.query_params.clear)
        return False
    state.known.add(hash(token))
    open_scenario(scenario)
    if baseline and baseline.family == scenario.family:
        baselines()[scenario.family] = baseline
    if scenario.family != page:
        st.switch_page(page_file(scenario.family))
    return True


@dataclass(frozen=True)
class Link:
    url: str = ""
    problem: str = ""

    @property
    def is_local(self) -> bool:
        """Whether its host means “this machine” to whoever opens it."""
        host = (urlsplit(self.url).hostname or "").removesuffix(".")
        try:
            number = ip_address(host)
        except ValueError:
            return host.rpartition(".")[2] == "localhost"
        return number.is_loopback or number.is_unspecified


def keep_link(scenario: Scenario, *, is_default: bool) -> Link:
    """Writes the link into the address. A page as it first opens keeps its plain address."""
    state, baseline = address(), baselines().get(scenario.family)
    try:
        query, problem = {_SCENARIO: to_token(scenario)}, ""
    except LimitError as error:
        query, problem = {_SCENARIO: _TOO_LARGE}, str(error)
    state.known.add(hash(query[_SCENARIO]))
    if baseline and not problem:
        with suppress(LimitError):
            if (
                len(token := to_token(baseline.sweeping(None))) + len(query[_SCENARIO])
                <= limits.LINK_CHARACTERS
            ):
                query[_BASELINE] = token
    if state.presenting:
        query[_VIEW] = _PRESENT
    shown = {} if is_default and not scenario.sweep and len(query) == 1 else query
    # What the last page wrote as the visitor left it can reach the browser once it shows this one.
    may_be_stale = state.written_by != scenario.family and time.monotonic() < state.written_at + _LATE_SECONDS
    if may_be_stale or shown != st.query_params.to_dict():
        state.written_by, state.written_at = scenario.family, time.monotonic()
        st.query_params.from_dict(shown)
    if problem:
        return Link(problem=problem)
    left_out = (
        "The baseline does not fit in the link too, and is left out."
        if baseline and _BASELINE not in query
        else ""
    )
    return Link(f"{st.context.url}?{urlencode(query)}", left_out)
