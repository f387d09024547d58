"""The panel that sweeps one input over a range."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from softrel_engine.analyses.scenario import Scenario
from softrel_engine.analyses.sweep import Knob, knobs, sweep
from softrel_engine.analyses.wording import as_typed
from softrel_engine.dashboard import view
from softrel_engine.dashboard.cache import computed
from softrel_engine.dashboard.text import show_problem
from softrel_engine.errors import InputError
from softrel_engine.readers.tables.numbers import parse_number


def sweep_panel(scenario: Scenario, digest: str, fields: Sequence[str]) -> None:
    panel = st.expander(
        "What if: sweep one input over a range", key=f"sweep-{scenario.family}", on_change="rerun"
    )
    if not panel.open:
        return
    with panel, st.container():
        options = {str(knob.path): knob for knob in knobs(scenario, fields)}
        with st.container(horizontal=True):
            chosen = st.selectbox(
                "Input",
                list(options),
                format_func=lambda key: options[key].label,
                key=f"sweep-input-{scenario.family}",
                width=300,
                persist_state="session",
            )
            if chosen is None:
                return
            typed = _range(scenario.family, options[chosen])
        try:
            numbers = [parse_number(text) for text in typed]
            work = partial(sweep, scenario, options[chosen], numbers[0], numbers[1], numbers[2])
            view.show_section(computed(f"{digest}/sweep/{chosen}/{numbers}", work))
        except InputError as error:
            show_problem(str(error))


def _range(family: str, knob: Knob) -> list[str]:
    low, high = knob.default_range()
    return [
        st.text_input(
            label,
            as_typed(value),
            key=f"sweep-{family}-{knob.path}-{label}",
            width=130,
            autocomplete="off",
            persist_state="session",
        )
        for label, value in (("From", low), ("To", high), ("Points", 7))
    ]
