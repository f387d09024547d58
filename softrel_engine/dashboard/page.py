"""The page that every family shares. A family supplies only its form."""

from collections.abc import Callable
from functools import cache, partial

import streamlit as st

from softrel_engine.analyses.compare import compared
from softrel_engine.analyses.families import FAMILIES
from softrel_engine.analyses.result import Result
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.dashboard import files, outdated, toolbar, uploads, view
from softrel_engine.dashboard.address import address, follow_link, keep_link
from softrel_engine.dashboard.cache import computed
from softrel_engine.dashboard.draft import (
    Draft,
    ask_to_move,
    baselines,
    history,
    open_scenario,
    settled_draft,
)
from softrel_engine.dashboard.form import Form
from softrel_engine.dashboard.shell import page_file
from softrel_engine.dashboard.sight import want_whole
from softrel_engine.dashboard.sweeping import present_sweep, sweep_panel, with_open_sweep
from softrel_engine.dashboard.text import literal, show_problem
from softrel_engine.errors import InputError
from softrel_engine.examples import example, example_names
from softrel_engine.examples.published import analysed


def family_page(family: str, draw_form: Callable[[Form], None]) -> None:
    heading = st.container()
    if not follow_link(family):
        heading.title(FAMILIES[family].title, anchor=False)
        return
    draft, presenting = settled_draft(family), address().presenting
    with heading:
        buttons = _header(family, draft)
    # Fixed slots: whatever happens to the answer, the tables being edited stay mounted.
    answer, readings, tables = st.container(), st.container(), st.container()
    form, scenario = Form(draft, tables), _scenario(draft, answer)
    is_arrival, just_pinned = not draft.is_on_page(), toolbar.take_pin(scenario)

    @cache
    def show_inputs() -> None:
        """They are already on the page as typed, so a quick answer goes out ahead of them."""
        if not presenting:
            with st.sidebar:
                _sidebar(family, draft, form, draw_form)
            with readings:
                uploads.show_readings(draft, FAMILIES[family].files)

    def show_outdated() -> None:
        if not presenting and (last := outdated.last_result(draft)):
            with answer:
                outdated.show_answer(last)
            outdated.show_charts(last)

    if scenario is None or is_arrival:
        show_inputs()
    if scenario is None:
        show_outdated()
        return
    digest, baseline, default = scenario.digest(), baselines().get(family), example_names(family)[0]
    shared = with_open_sweep(scenario, draft)
    is_default = draft.example == default and digest == example(default).digest()
    # A new address makes the browser render the whole page, so a quick answer goes out ahead of it too.
    link = cache(partial(keep_link, shared, is_default=is_default))
    baseline_digest = baseline.digest() if baseline else ""
    with answer:
        result = _result(scenario, digest, baseline, baseline_digest, lambda: (link(), show_inputs()))
        if result is not None and not presenting:
            _handoffs(result)
    if result is not None:
        if presenting or outdated.last_result(draft) is None:  # what has just been opened prints whole
            want_whole(digest + baseline_digest)
        outdated.remember(draft, result)
        view.show_first_charts(result, digest)
    elif just_pinned:  # inputs without a result are no baseline
        toolbar.unpin(family)
        st.rerun()
    else:
        show_outdated()
    show_inputs()
    with buttons:
        toolbar.actions(shared, result, link())
    if result is not None:
        view.show_the_rest(result, digest + baseline_digest)
        if presenting:
            present_sweep(shared, digest)
        else:
            st.header("More", anchor=False)
            sweep_panel(shared, digest)
            view.show_more(result, digest + baseline_digest)
    toolbar.drop_empty_sidebar()


def _header(family: str, draft: Draft) -> st.delta_generator.DeltaGenerator:
    """Returns the place for the buttons, which have to wait for the result."""
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
            st.title(FAMILIES[family].title, anchor=False, width="content")
            with st.container(horizontal=True, vertical_alignment="center", width="content"):
                toolbar.presentation_switch()
                buttons = st.container(horizontal=True, width="content", gap="xsmall")
        title, description = draft.values["title"], draft.values["description"]
        about = [f"**{literal(title)}**" if title.strip() else "", literal(description)]
        guide = "" if address().presenting else f" · [Read the guide](guide?topic={family})"
        st.caption((" · ".join(filter(None, about)) or FAMILIES[family].question) + guide)
    return buttons


def _sidebar(family: str, draft: Draft, form: Form, draw_form: Callable[[Form], None]) -> None:
    _example_picker(family, draft)
    draw_form(form)
    with form.folded("Name or open a scenario"):
        form.text("title")
        form.text("description")
        files.scenario_uploader()


def _example_picker(family: str, draft: Draft) -> None:
    names, key = example_names(family), draft.key("example")

    def changed() -> None:
        if (name := st.session_state[key]) and name != draft.example:
            open_scenario(example(name), name)

    with st.container(gap="xxsmall"):
        st.selectbox(
            "Example",
            names,
            names.index(draft.example) if draft.example else None,
            format_func=lambda name: example(name).title,
            key=key,
            on_change=changed,
            placeholder="Your own data",
        )
        with st.container(horizontal=True):
            for label, steps in (("Undo", -1), ("Redo", 1)):
                st.button(
                    label,
                    on_click=ask_to_move,
                    args=(steps,),
                    type="tertiary",
                    icon=f":material/{label.lower()}:",
                    disabled=not history(family).can_move(steps),
                )


def _scenario(draft: Draft, place: st.delta_generator.DeltaGenerator) -> Scenario | None:
    """The scenario, or else what stands in its way."""
    checked, problems = draft.checked(), list(draft.problems.values())
    with place:
        is_held = uploads.show_obstacles(draft, FAMILIES[draft.values["family"]].files)
        if isinstance(checked, InputError) and not (is_held or problems):
            problems = [str(checked)]
        for problem in problems:
            show_problem(problem)
    return checked if isinstance(checked, Scenario) and not (is_held or problems) else None


def _result(
    scenario: Scenario,
    digest: str,
    baseline: Scenario | None,
    baseline_digest: str,
    if_slow: Callable[[], object],
) -> Result | None:
    try:
        result = computed(digest, partial(analysed, scenario), scenario, if_slow)
        if baseline:
            result = compared(
                scenario, result, baseline, computed(baseline_digest, baseline.analyse, baseline, if_slow)
            )
    except InputError as error:
        show_problem(str(error))
        return None
    view.show_answer(result)
    return result


def _handoffs(result: Result) -> None:
    for handoff in result.handoffs:
        if st.button(handoff.label, type="tertiary", icon=":material/arrow_forward:"):
            try:
                scenario = handoff.scenario()
            except InputError as error:
                show_problem(str(error))
            else:
                open_scenario(scenario, handed_over=True)
                st.switch_page(page_file(scenario.family))
