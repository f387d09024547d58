"""The widgets of a page's form. Each takes its name, unit and help from the scenario's field."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any, get_args

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from softrel_engine.analyses.importing import FileInput
from softrel_engine.analyses.inputs import shown_input
from softrel_engine.analyses.scenario import FieldError, Scenario, label_of, unit_of
from softrel_engine.analyses.typed import parse_numbers
from softrel_engine.dashboard import table_editor, uploads
from softrel_engine.dashboard.draft import Draft
from softrel_engine.dashboard.text import literal, show_problem
from softrel_engine.errors import InputError
from softrel_engine.readers.tables.numbers import parse_number


class Form:
    """Widgets go to the sidebar, and tables to a panel under the answer."""

    def __init__(self, draft: Draft, panel: DeltaGenerator) -> None:
        self._draft = draft
        self._fields = draft.scenario_type.model_fields
        self._panel = panel

    def __getitem__(self, name: str) -> Any:
        return self._draft.values[name]

    @property
    def scenario(self) -> Scenario | None:
        """The inputs, if they are valid."""
        checked = self._draft.checked()
        return checked if isinstance(checked, Scenario) else None

    def uses(self, name: str) -> bool:
        """Whether the input counts. Widgets for the others are left out, unless they hold a mistake."""
        draft, checked = self._draft, self._draft.checked()
        is_mistaken = name in draft.problems or (isinstance(checked, FieldError) and checked.field == name)
        return is_mistaken or name not in draft.scenario_type.unused(draft.values)

    def has_upload(self, file: FileInput) -> bool:
        return file.key in self._draft.uploads

    def upload(self, file: FileInput) -> None:
        uploads.uploader(self._draft, file)

    def number(self, name: str, placeholder: str = "") -> None:
        """A text box, since a number box shows 1e-9 as 0.00."""
        self._parsed(name, lambda text: parse_number(text) if text else None, placeholder)

    def numbers(self, name: str, placeholder: str = "") -> None:
        self._parsed(name, parse_numbers, placeholder)

    def text(self, name: str) -> None:
        self._widget(st.text_input, name, value=self[name])

    def date(self, name: str) -> None:
        self._widget(
            st.date_input, name, value=self[name], min_value=date.min, max_value=date.max, format="YYYY-MM-DD"
        )

    def switch(self, name: str) -> None:
        self._widget(st.toggle, name, value=self[name])

    def choice(self, name: str, labels: Mapping[Any, str] | None = None) -> None:
        shown = labels or {option: option for option in get_args(self._fields[name].annotation)}
        options = list(shown)
        index = options.index(self[name]) if self[name] in options else None
        self._widget(st.selectbox, name, options=options, index=index, format_func=shown.__getitem__)

    def table(
        self, name: str, hint: str, *, hide: Sequence[str] = (), names_used_in: Sequence[str] = ()
    ) -> None:
        """An editable table. Renaming in its first column renames in the tables `names_used_in` too."""
        if self.uses(name):
            with self._titled(name, hint):
                table_editor.edit(self._draft, name, hide, names_used_in)

    def transfers(self, hint: str) -> None:
        """The matrix of an architecture, as a grid or a list."""
        from softrel_engine.dashboard import matrix_editor  # the other pages need none of its model

        with self._titled("transfers", hint):
            matrix_editor.edit(self._draft)

    @contextmanager
    def folded(self, title: str, *, expanded: bool = False) -> Iterator[None]:
        with st.expander(title, expanded=expanded):
            yield

    @contextmanager
    def tables(self, title: str, *, open_when: bool = False) -> Iterator[bool]:
        """The panel for tables. Yields whether it is open, since a closed one need not be filled.

        It opens by itself when `open_when` turns true, and is the analyst's to open and close from then on.
        """
        key, state = f"tables-{self['family']}", st.session_state
        was_asked, was_open = state.get(f"{key}-last", (False, False))
        if isinstance(self._draft.checked(), InputError):  # a passing mistake does not turn the condition
            open_when = was_asked
        if (open_when and not was_asked) or (was_open and key not in state):
            state[key] = True
        panel = self._panel.expander(title, icon=":material/edit:", key=key, on_change="rerun")
        state[f"{key}-last"] = open_when, bool(panel.open)
        with panel:
            yield bool(panel.open)

    @contextmanager
    def _titled(self, name: str, hint: str) -> Iterator[None]:
        with st.container(gap="xsmall"):
            st.markdown(f"**{self._fields[name].title}**")
            st.caption(hint)
            yield
            self._problem(name)

    def _parsed(self, name: str, parse: Callable[[str], Any], placeholder: str) -> None:
        draft = self._draft

        def take(text: str) -> None:
            draft.typed[name] = text
            try:
                draft.enter(name, parse(text.strip()))
            except InputError as error:
                draft.problems[name] = f"{self._fields[name].title}: {error}"

        shown = draft.typed.get(name, shown_input(self[name], unit_of(self._fields[name], draft.values)))
        self._widget(st.text_input, name, take, value=shown, placeholder=placeholder, autocomplete="off")

    def _widget(
        self, widget: Callable[..., Any], name: str, take: Callable[[Any], None] | None = None, **options: Any
    ) -> None:
        if not self.uses(name):
            return
        field, key = self._fields[name], self._draft.key(name)

        def changed() -> None:
            if take:
                take(st.session_state[key])
            else:
                self._draft.enter(name, st.session_state[key])

        label = literal(label_of(field, self._draft.values))
        # Its own container, so that a message does not shift, and so redraw, the widgets after it.
        with st.container(gap="xsmall"):
            widget(label, key=key, help=field.description or None, on_change=changed, **options)
            self._problem(name)

    def _problem(self, name: str) -> None:
        draft, checked = self._draft, self._draft.checked()
        is_refused = isinstance(checked, FieldError) and checked.field == name
        if problem := draft.problems.get(name, str(checked) if is_refused else ""):
            draft.flagged.add(name)
            show_problem(problem)
        elif name in draft.flagged:
            draft.flagged.remove(name)
            st.empty()  # or the message would stay until a slow answer is done
