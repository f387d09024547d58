"""A scenario's inputs, set out for a reader."""

import pandas as pd

from softrel_engine.analyses.result import Table
from softrel_engine.analyses.scenario import Scenario, label_of, row_type, unit_of
from softrel_engine.analyses.wording import as_typed
from softrel_engine.errors import described, quoted

_LONGEST = 300
_NOT_INPUTS = ("version", "family", "title", "description", "cautions", "history", "paths", "efforts")


def input_tables(scenario: Scenario) -> list[Table]:
    """The single values in one table, then each table of the scenario."""
    values = scenario.model_dump()
    settings, tables = [], []
    for name, field in type(scenario).model_fields.items():
        value = values[name]
        if name in _NOT_INPUTS or value is None or value in ((), ""):
            continue
        if rows := row_type(field):
            frame = pd.DataFrame(list(value), dtype=object).dropna(axis="columns", how="all").map(shown_input)
            frame.columns = [label_of(rows.model_fields[column], values) for column in frame]
            tables.append(Table(f"input-{name}", field.title or name, frame))
        else:
            shown = shown_input(value, unit_of(field, values))
            shown = shown if len(shown) <= _LONGEST else f"{shown[:_LONGEST]}… (all are in the scenario file)"
            settings.append((label_of(field, values), shown))
    return [Table("inputs", "Settings", pd.DataFrame(settings, columns=["Input", "Value"])), *tables]


def changed_inputs(before: Scenario, after: Scenario) -> list[str]:
    """Each difference in words, such as “Period from 720 to 1000”."""
    values = vars(after)
    changes = ["The data"] * any(vars(before).get(name) != values.get(name) for name in ("history", "paths"))
    for name, field in type(after).model_fields.items():
        old, new = getattr(before, name), values[name]
        if old == new or name in _NOT_INPUTS:
            continue
        if not (rows := row_type(field)):
            changes.append(_change(field.title or name, old, new, unit_of(field, values)))
        elif (
            len(old) == len(new)
            and len(edited := [pair for pair in zip(old, new, strict=True) if pair[0] != pair[1]]) <= 3
        ):
            for first, second in edited:
                row = (
                    " to ".join(quoted(cell) for cell in vars(second).values() if isinstance(cell, str))
                    or field.title
                )
                changes += [
                    _change(f"{cell.title} of {row}", getattr(first, key), getattr(second, key))
                    for key, cell in rows.model_fields.items()
                    if getattr(first, key) != getattr(second, key)
                ]
        else:
            changes.append(f"{field.title}")
    return changes


def _change(title: str, old: object, new: object, unit: str = "") -> str:
    ends = [shown_input(value, unit) or "empty" for value in (old, new)]
    return f"{title} from {ends[0]} to {ends[1]}" if max(map(len, ends)) < 40 else title


def shown_input(value: object, unit: str = "") -> str:
    """An input as it would be typed, with every digit."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return described(value)
    if isinstance(value, tuple | list):
        return "; ".join(shown_input(item, unit) for item in value)
    if isinstance(value, int | float):
        return f"{100 * value:.13g}%" if unit == "%" else as_typed(value)
    return str(value)
