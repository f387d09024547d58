"""Scenarios with any values that their forms accept: the shipped examples, with some fields replaced."""

import datetime
from typing import Literal, get_args, get_origin

from hypothesis import reject
from hypothesis import strategies as st

from softrel_engine import InputError
from softrel_engine.analyses.scenario import row_type
from softrel_engine.examples import example, example_names

AWKWARD_TEXT = [
    "<b>x</b>",
    "=SUM(A1)",
    "[a](http://example.invalid)",
    "</script>",
    "%{y}",
    "支付",
    "NA",
    "007",
    "/etc/passwd",
]


def field_values(field):
    """None for a field whose values cannot be chosen alone."""
    kinds = (field.annotation, *get_args(field.annotation))
    if get_origin(field.annotation) is Literal:
        return st.sampled_from(get_args(field.annotation))
    if get_origin(field.annotation) is tuple:
        return (
            None
            if row_type(field) or str in kinds
            else st.lists(st.sampled_from([0, 0.1, 0.5, 0.999999, 1, 5, 5000, 1e30]), max_size=2)
        )
    if bool in kinds:
        return st.booleans()
    if datetime.date in kinds:
        return st.sampled_from([None, datetime.date.min, datetime.date.max])
    if int in kinds or float in kinds:
        bounds = {
            key: getattr(rule, key)
            for rule in field.metadata
            for key in ("ge", "gt", "le")
            if hasattr(rule, key)
        }
        low, high = bounds.get("ge", bounds.get("gt", 0) + 1e-300), bounds["le"]
        inner = [1, 2, 7, 300] if int in kinds else [5e-324, 1e-30, 1e-9, 0.001, 0.6, 1, 3, 1e3, 1e9]
        return st.sampled_from(
            [low, high, *(value for value in inner if low < value < high)] + [None] * (type(None) in kinds)
        )
    return None


@st.composite
def scenarios(draw, names=tuple(example_names())):  # noqa: B008
    base = example(draw(st.sampled_from(names)))
    values, fields = base.model_dump(), type(base).model_fields
    for name in draw(
        st.lists(st.sampled_from([name for name in fields if name not in ("version", "family")]), max_size=4)
    ):
        if (rows := row_type(fields[name])) and values[name]:
            table, column = list(values[name]), draw(st.sampled_from(list(rows.model_fields)))
            position = draw(st.integers(0, len(table) - 1))
            if (cells := field_values(rows.model_fields[column])) is not None:
                table[position] = table[position] | {column: draw(cells)}
            values[name] = table[: draw(st.sampled_from([None, None, None, 1, 2]))]
        elif name in ("title", "description"):
            values[name] = draw(st.sampled_from(AWKWARD_TEXT) | st.text(max_size=20))
        elif (choices := field_values(fields[name])) is not None:
            values[name] = draw(choices)
    try:
        return base.from_values(values)
    except InputError:
        reject()
