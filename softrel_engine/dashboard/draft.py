"""What one visitor has entered on one page. It outlives the widgets, so a page switch loses nothing."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st

from softrel_engine.analyses.scenario import Scenario
from softrel_engine.dashboard.history import History
from softrel_engine.errors import InputError
from softrel_engine.examples import example, example_behind, example_names
from softrel_engine.readers.reading import Reading


@dataclass(frozen=True)
class Upload:
    files: tuple[tuple[str, bytes], ...]  # each one's name and content
    choices: Mapping[str, str] = field(default_factory=dict)
    reading: Reading | None = None
    problem: str = ""
    found: Mapping[str, Any] | None = None  # the fields that its last reading set

    @property
    def name(self) -> str:
        return self.files[0][0] + f" and {len(self.files) - 1:,} more" * (len(self.files) > 1)

    def sources(self) -> list[io.BytesIO]:
        opened = [io.BytesIO(content) for _, content in self.files]
        for source, (name, _) in zip(opened, self.files, strict=True):
            source.name = name
        return opened


@dataclass
class Draft:
    scenario_type: type[Scenario]
    values: dict[str, Any]
    example: str | None = None
    borrowed: Mapping[str, Any] | None = None  # the values of the example that this grew from
    entered: set[str] = field(default_factory=set)  # the fields that the analyst has set
    typed: dict[str, Any] = field(default_factory=dict)  # text as entered, whether or not it parses
    problems: dict[str, str] = field(default_factory=dict)  # why it does not
    flagged: set[str] = field(default_factory=set)  # the fields that show a problem
    uploads: dict[str, Upload] = field(default_factory=dict)
    typed_cells: tuple[tuple[str, str], ...] = ()  # of a matrix, in rows that do not sum to 1 since
    origin: object = field(default_factory=object)  # stands for the scenario that was opened
    _keys: dict[str, str] = field(default_factory=dict)
    _checked: Scenario | InputError | None = None

    def key(self, name: str) -> str:
        """A widget's key. It changes when the program sets the value, which makes the widget show it."""
        return self._keys.setdefault(name, f"{name}-{uuid4().hex[:8]}")

    def renew(self, name: str) -> None:
        self._keys.pop(name, None)

    def is_on_page(self) -> bool:
        """Whether the last run drew this draft's form."""
        return self.key("example") in st.session_state

    def enter(self, name: str, value: Any) -> None:
        """Takes a value from its widget."""
        self._set(name, value)
        self.entered.add(name)

    def change(self, values: Mapping[str, Any]) -> None:
        """Takes values from elsewhere."""
        for name, value in values.items():
            self._set(name, value)
            self.typed.pop(name, None)
            self.renew(name)

    def _set(self, name: str, value: Any) -> None:
        self.values[name] = value
        self.problems.pop(name, None)
        self._checked = None

    def checked(self) -> Scenario | InputError:
        if self._checked is None:
            try:
                self._checked = self.scenario_type.from_values(self.values)
            except InputError as error:
                self._checked = error
        return self._checked

    def has_source_of(self, other: "Draft") -> bool:
        """Whether both grew from one scenario, with the same files read in the same way."""
        keys = {*self.uploads, *other.uploads}
        return self.origin is other.origin and all(self.uploads.get(k) is other.uploads.get(k) for k in keys)

    def has_inputs_of(self, other: "Draft") -> bool:
        return self.has_source_of(other) and (self.values, self.problems) == (other.values, other.problems)

    def snapshot(self) -> "Draft":
        """Values are replaced and never changed in place, so it can share them."""
        return replace(
            self,
            values=dict(self.values),
            entered=set(self.entered),
            typed=dict(self.typed),
            problems=dict(self.problems),
            uploads=dict(self.uploads),
            _keys={},
            _checked=None,
        )


def current_draft(family: str) -> Draft:
    if family not in _drafts():
        name = example_names(family)[0]
        open_scenario(example(name), name)
        history(family).record(_drafts()[family])
    return _drafts()[family]


def open_scenario(scenario: Scenario, example_name: str | None = None, *, handed_over: bool = False) -> None:
    """Puts a scenario on its page. Undo brings back what was there."""
    origin = scenario if handed_over else example_behind(scenario)
    _drafts()[scenario.family] = Draft(
        type(scenario),
        scenario.model_dump(),
        example_name,
        origin.model_dump() if origin else None,
        _checked=scenario,
    )


def history(family: str) -> History:
    steps: History = st.session_state.setdefault(f"history-{family}", History())
    return steps


def ask_to_move(steps: int) -> None:
    """Undo is -1 and redo 1. It waits for `settled_draft`, since the click may also end some typing."""
    st.session_state["move"] = steps


def settled_draft(family: str) -> Draft:
    """The draft with its latest change recorded as a step, and then undone or redone if that was asked."""
    draft, past, steps = current_draft(family), history(family), st.session_state.pop("move", 0)
    past.record(draft)
    if steps and past.can_move(steps):
        restored = _drafts()[family] = past.move(steps)
        for name, upload in draft.uploads.items():
            if restored.uploads.get(name) is upload:  # a new upload box would be empty
                restored._keys[f"upload-{name}"] = draft.key(f"upload-{name}")
    return _drafts()[family]


def baselines() -> dict[str, Scenario]:
    """The pinned scenario of each family."""
    pinned: dict[str, Scenario] = st.session_state.setdefault("baselines", {})
    return pinned


def _drafts() -> dict[str, Draft]:
    drafts: dict[str, Draft] = st.session_state.setdefault("drafts", {})
    return drafts
