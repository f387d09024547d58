"""What the analyst has entered, told apart from what an example or a file has filled in."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from softrel_engine.analyses.importing import Values
from softrel_engine.analyses.scenario import Scenario, row_type, unit_of

Rows = Sequence[Mapping[str, Any]]


def own_values(
    kind: type[Scenario], values: Values, borrowed: Values, entered: Collection[str]
) -> dict[str, Any]:
    """Blank inputs, but for the single values that are not the example's. Its tables describe its system."""
    return kind.blank() | {
        name: values[name]
        for name, field in kind.model_fields.items()
        if not row_type(field) and (name in entered or values[name] != borrowed[name])
    }


def after_new_file(
    kind: type[Scenario], values: Values, found: Values, typed_proposals: Collection[str]
) -> dict[str, Any]:
    """What a new file sets. A proposal gives way to a typed value, unless that is in another unit now."""
    fields, after = kind.model_fields, {**values, **found}
    return {
        name: value
        for name, value in found.items()
        if name not in typed_proposals or unit_of(fields[name], values) != unit_of(fields[name], after)
    }


def after_rereading(
    kind: type[Scenario],
    values: Values,
    before: Values,
    found: Values,
    entered: Collection[str],
    proposals: Collection[str],
) -> dict[str, Any]:
    """What a file sets when it is read anew. `before` is what it set the last time."""
    changes = {}
    for name, value in found.items():
        rows = row_type(kind.model_fields[name])
        keys = [key for key, cell in rows.model_fields.items() if cell.annotation is str] if rows else []
        if name not in entered:
            changes[name] = value
        elif keys:
            changes[name] = _merged(keys, before.get(name, ()), values[name], value)
        elif name not in proposals and value != before.get(name):
            changes[name] = value
    return changes


def _merged(keys: list[str], before: Rows, edited: Rows, found: Rows) -> list[dict[str, Any]]:
    """The rows found, with the cells, rows and deletions by which `edited` differs from `before`."""
    old, own, new = (
        {tuple(row.get(key) for key in keys): row for row in rows} for rows in (before, edited, found)
    )
    merged = []
    for key, row in new.items():
        if key in own or key not in old:
            was, now = old.get(key, {}), own.get(key, {})
            merged.append({**row, **{c: now.get(c) for c in {*was, *now} if now.get(c) != was.get(c)}})
    return merged + [dict(row) for key, row in own.items() if key not in old and key not in new]
