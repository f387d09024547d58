"""A scenario's inputs, set out for a reader."""

import pandas as pd

from softrel_engine.analyses.result import Table
from softrel_engine.analyses.scenario import Scenario, label_of, row_type, unit_of
from softrel_engine.analyses.wording import as_typed

_LONGEST = 300
_NOT_INPUTS = ("version", "family", "title", "description")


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


def shown_input(value: object, unit: str = "") -> str:
    """An input as it would be typed, with every digit."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple | list):
        return "; ".join(shown_input(item, unit) for item in value)
    if isinstance(value, int | float):
        return f"{100 * value:.13g}%" if unit == "%" else as_typed(value)
    return str(value)
