"""Writes api.md from the docstrings: python -m docs.generate_api"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import softrel_engine
from softrel_engine.analyses.result import Measure
from softrel_engine.models.growth import GrowthModel
from softrel_engine.readers.reading import Reading

COMMAND = "python -m docs.generate_api"
PAGE = Path(__file__).with_name("api.md")
_OPENING = f"""\
# API reference

[Python and the command line](python-and-shell.md) shows how to start. This page is made from the
docstrings by `{COMMAND}`, and the tests run its examples, which assume
`from softrel_engine import *`. A class that is shown without parameters comes from another call.

Some parameters mean the same everywhere:

- `times` is a sequence of times from 0 up, in any order, and the result has a value or a row for each
  time t. A result "as `[time, k]`" is an array with a row for each time and a column for each k. Times
  and rates share one unit, which is yours to choose.
- `probability` and `level` lie between 0 and 1. A range holds with the probability `level`.
- `progress` is a function that is called with the share of the work done, from 0 to 1.
"""
_PARTS = {
    "From files to an answer": ("api", "analyses"),
    "Reading files": ("readers",),
    "Fitting and forecasting": ("fitting",),
    "Models": ("models",),
    "Errors": ("errors",),
}
_HELD = (Measure, Reading, GrowthModel)  # users meet these as attributes, or as a base class


def documented() -> list[Any]:
    """What the package exports, each function followed by the class that it returns."""
    found = []
    for name in sorted(softrel_engine.__all__, key=str.lower):
        found.append(exported := getattr(softrel_engine, name))
        if inspect.isfunction(exported):
            found.append(inspect.signature(exported).return_annotation)
    own = [each for each in (*found, *_HELD) if each.__module__.startswith("softrel_engine.")]
    return list(dict.fromkeys(own))


def sections(thing: Any) -> dict[str, str]:
    """A docstring's text under "", and the rest under its headings, such as "Args" and "Example"."""
    text, *rest = re.split(r"^(\w+):\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.MULTILINE)
    bodies = (textwrap.dedent(body).strip() for body in rest[1::2])
    return {"": text.strip(), **dict(zip(rest[::2], bodies, strict=True))}


def entries(section: str) -> dict[str, str]:
    """The meanings in "Args" or "Attributes", by name. Several names may share one, as in "low, high"."""
    lines = re.sub(r"\n +", " ", section).splitlines()
    return {names: meaning for names, _, meaning in (line.partition(": ") for line in lines)}


def members(thing: Any) -> dict[str, Any]:
    """A class's public methods and properties. An exported one adds those of bases that have no heading."""
    owners, kinds = [thing], (classmethod, property, cached_property)
    if inspect.isclass(thing) and thing.__name__ in softrel_engine.__all__:
        owners += [base for base in thing.__mro__ if base not in documented()]
    return {
        name: getattr(thing, name)
        for owner in owners
        for name, member in vars(owner).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, kinds))
    }


def takes_arguments(thing: Any) -> bool:
    """Whether users call it themselves. A class that they get from its own methods has no "Args"."""
    return inspect.isfunction(thing) or "Args" in sections(thing)


def page() -> str:
    things = documented()
    parts = {
        title: [thing for thing in things if thing.__module__.split(".")[1] in layers]
        for title, layers in _PARTS.items()
    }
    index = [f"| {title} | {', '.join(map(_link, part))} |" for title, part in parts.items()]
    blocks = [_OPENING.strip(), "\n".join(["| Part | Names |", "|---|---|", *index])]
    for title, part in parts.items():
        blocks += [f"## {title}", *(block for thing in part for block in _blocks(thing, things))]
    return "\n\n".join(blocks) + "\n"


def _blocks(thing: Any, things: list[Any]) -> Iterator[str]:
    said = sections(thing)
    yield f"### {thing.__name__}"
    if takes_arguments(thing):
        yield f"`{_call(thing.__name__, thing)}`"
    yield said[""]
    if inspect.isfunction(thing) and (returned := inspect.signature(thing).return_annotation) in things:
        yield f"Returns {_link(returned)}."
    for base in getattr(thing, "__bases__", ()):
        if base in things:
            yield f"It is a kind of {_link(base)}."
    for heading, title in (("Args", "Parameter"), ("Attributes", "Attribute")):
        if heading in said:
            rows = {names.replace(", ", "`, `"): text for names, text in entries(said[heading]).items()}
            yield _table(title, rows)
    yield f"```pycon\n{said.get('Example', '')}\n```"
    if own := members(thing):
        yield _table("Member", {_call(name, member): member.__doc__ or "" for name, member in own.items()})


def _call(name: str, thing: Any) -> str:
    """The signature without `self` and without types."""
    if not callable(thing):
        return name
    parameters = inspect.signature(thing).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(plain)}"


def _table(title: str, rows: dict[str, str]) -> str:
    cells = {name: " ".join(text.split()).replace("|", r"\|") for name, text in rows.items()}
    return "\n".join([f"| {title} | Meaning |", "|---|---|", *(f"| `{a}` | {b} |" for a, b in cells.items())])


def _link(thing: Any) -> str:
    return f"[`{thing.__name__}`](#{thing.__name__.lower()})"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
