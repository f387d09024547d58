"""The shipped examples: scenario files named after the example, in a folder for each family."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from softrel_engine.analyses.families import FAMILIES, load_scenario
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.errors import InputError, quoted


@cache
def _paths() -> dict[str, Path]:
    """A file's name starts with its rank, as in 1-web-shop.json. The first is the family's default."""
    return {
        path.stem.partition("-")[2]: path
        for family in FAMILIES
        for path in sorted((Path(__file__).parent / family).glob("*.json"))
    }


def example_names(family: str | None = None) -> list[str]:
    return [name for name, path in _paths().items() if family in (None, path.parent.name)]


class Card(NamedTuple):
    name: str
    family: str
    title: str
    description: str


@cache
def example_cards() -> list[Card]:
    """Enough to list the examples, without loading any family's code."""
    contents = {name: json.loads(path.read_bytes()) for name, path in _paths().items()}
    return [Card(name, each["family"], each["title"], each["description"]) for name, each in contents.items()]


@cache
def example(name: str) -> Scenario:
    if name not in _paths():
        raise InputError(f"There is no example {quoted(name)}. Choose from {', '.join(_paths())}.")
    return load_scenario(_paths()[name].read_bytes())


def example_behind(scenario: Scenario) -> Scenario | None:
    """The example that a scenario is an edit of, which shows in its words or its components."""
    for card in example_cards():
        if card.family == scenario.family and (
            card.title == scenario.title or card.description == scenario.description
        ):
            return example(card.name)
    own = getattr(scenario, "components", ())
    for other in map(example, example_names(scenario.family) if own else ()):
        if 2 * len(set(getattr(other, "components", ())) & set(own)) > len(own):
            return other
    return None
