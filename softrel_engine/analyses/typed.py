"""Inputs that are given by name, in Python or as text on the command line."""

from collections.abc import Mapping
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import numpy as np
import pandas as pd

from softrel_engine.analyses.scenario import Scenario, row_type
from softrel_engine.errors import InputError, quoted
from softrel_engine.json_text import json_values
from softrel_engine.readers.tables.names import suggestions
from softrel_engine.readers.tables.numbers import parse_number

_NOT_TYPED = ("version", "family", "where", "cautions")


def typed_inputs(kind: type[Scenario], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Text is read as the page reads it, so that 90% and 1e-9 are numbers."""
    names = [name for name in kind.model_fields if name not in _NOT_TYPED]
    values = {}
    for name, value in inputs.items():
        if name not in names:
            raise InputError(
                f"There is no input {quoted(name)} here.{suggestions([name], names)} The inputs are "
                f"{', '.join(names)}."
            )
        try:
            values[name] = _from_text(kind, name, value) if isinstance(value, str) else _plain(value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return values


def parse_numbers(text: str) -> tuple[float, ...]:
    """Several numbers, with spaces, semicolons or a comma and a space between them."""
    return tuple(parse_number(word.removesuffix(",")) for word in text.replace(";", " ").split())


def _from_text(kind: type[Scenario], name: str, text: str) -> Any:
    field, types = kind.model_fields[name], _types(kind.model_fields[name].annotation)
    if name == "sweep" and text:
        return next(json_values(text), None)
    if row_type(field) or (tuple in types and text.lstrip().startswith("[")):
        return next(json_values(text), ())
    if not text and type(None) in types:
        return None
    if tuple in types:
        return parse_numbers(text)
    return parse_number(text) if types & {int, float} else text


def _types(annotation: Any) -> set[Any]:
    origin = get_origin(annotation)
    if origin is Annotated:
        return _types(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return set().union(*map(_types, get_args(annotation)))
    return {origin or annotation}


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return [
            {key: cell for key, cell in row.items() if not pd.isna(cell)} for row in value.to_dict("records")
        ]
    return value.tolist() if isinstance(value, np.ndarray | np.generic | pd.Series) else value
