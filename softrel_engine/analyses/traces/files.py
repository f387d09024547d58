"""The files that the traces page takes, and what each sets in the scenario."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from softrel_engine import limits
from softrel_engine.analyses.importing import FileInput, Imported, Values, titled_after
from softrel_engine.analyses.traces.building import packed
from softrel_engine.analyses.wording import rounded
from softrel_engine.errors import listed
from softrel_engine.fitting.visits import caller_times, component_estimates
from softrel_engine.models.traces.expansion import END, START
from softrel_engine.readers.matrix.components import read_components
from softrel_engine.readers.matrix.transitions import read_transitions, split_context
from softrel_engine.readers.reading import ReadError
from softrel_engine.readers.tables.source import Source
from softrel_engine.readers.traces.found import Traces
from softrel_engine.readers.traces.reader import read_traces
from softrel_engine.units import length_in

_STAND_IN_CHANCE = 0.001  # of a failure in one usual visit
_SUGGESTED = ("order", "horizon", "default_failure_rate", "default_visit_time")


def _import_traces(source: Source, choices: Mapping[str, str], values: Values) -> Imported:
    traces = read_traces(source, choices=choices)
    changes = titled_after(source) | _new_components(traces.names, values)
    changes |= {
        "source": "runs",
        "names": traces.names,
        "runs": packed(traces),
        "unbroken": traces.unbroken,
        "caveat": traces.caveat,
        "transitions": (),
    }
    notes = []
    if traces.durations is not None:
        changes |= _timings(traces, changes["components"], values["time_unit"])
        if traces.unit is None:
            notes.append(
                f"The file states no unit of time: {values['time_unit']}s are assumed. Change that under "
                "“More options”."
            )
    return Imported(changes, traces.reading).noting(*notes)


def _new_components(names: Sequence[str], values: Values) -> dict[str, Any]:
    """What was entered is kept if most names are the same as before."""
    known = {row.get("name"): row for row in values["components"]}
    changes: dict[str, Any] = {"order": None, "horizon": None, "context_times": ()}
    if 2 * len(known.keys() & names) <= max(len(names), len(known)):
        known, changes = {}, changes | {"default_failure_rate": _STAND_IN_CHANCE, "default_visit_time": 1}
    return changes | {"components": [known.get(name, {"name": name}) for name in names]}


def _timings(traces: Traces, rows: list[dict[str, Any]], unit: str) -> dict[str, Any]:
    assert traces.durations is not None
    estimates = component_estimates(traces, traces.durations, traces.errors)
    usual = float(estimates["time"].median()) if estimates["time"].notna().any() else 1.0
    scale = length_in(traces.unit or unit, unit)
    components = []
    for row, found in zip(rows, estimates.to_dict("records"), strict=True):
        kept = {key: row[key] * scale for key in ("failure_rate", "decay") if row.get(key) is not None}
        timed = {"visit_time": rounded(found["time"], 7)} if math.isfinite(found["time"]) else {}
        seen = (
            {"errors": int(found["errors"]), "observed": rounded(found["observed"], 7)}
            if "errors" in found and timed
            else {}
        )
        components.append({"name": row["name"]} | kept | timed | seen)
    by_path = list(caller_times(traces, traces.durations).items())[: limits.TRANSFERS]
    return {
        "time_unit": traces.unit or unit,
        "components": components,
        "context_times": [
            {"context": " > ".join(path), "visit_time": rounded(time, 7)}
            for path, time in by_path
            if split_context(" > ".join(path)) == path
        ],
        "default_visit_time": rounded(usual, 2),
        "default_failure_rate": rounded(_STAND_IN_CHANCE / usual, 1),
    }


def _import_table(source: Source, choices: Mapping[str, str], values: Values) -> Imported:
    rows, reading = read_transitions(source, choices=choices)
    names = dict.fromkeys(
        name for context, target, _ in rows for name in (*context, target) if name not in (START, END)
    )
    changes = (
        titled_after(source)
        | _new_components(list(names), values)
        | {"source": "table", "names": (), "runs": ""}
    )
    changes["transitions"] = [
        {"context": " > ".join(context), "target": target, "probability": chance}
        for context, target, chance in rows
    ]
    return Imported(changes, reading)


def _import_components(source: Source, choices: Mapping[str, str], values: Values) -> Imported:
    found = read_components(source, choices=choices)
    rows = {row.get("name"): dict(row) for row in values["components"]}
    if unknown := [name for name in found.names if name not in rows]:
        raise ReadError(
            f"The model has no component {listed(unknown)}. Upload its traces first, or correct the names.",
            found.reading,
        )
    notes = []
    for column, field in (("visit_time", "visit_time"), ("primary_rate", "failure_rate")):
        scale = length_in(found.units.get(column, values["time_unit"]), values["time_unit"])
        if scale != 1:
            notes.append(f"The {field.replace('_', ' ')}s were converted to {values['time_unit']}s.")
        for name, cell in zip(found.names, found.columns.get(column, ()), strict=False):
            if cell is not None:
                rows[name][field] = cell * scale if column == "visit_time" else cell / scale
    if found.columns.keys() - {"visit_time", "primary_rate"}:
        notes.append("Only visit times and the (primary) failure rate are used on this page.")
    changes: dict[str, Any] = {"components": list(rows.values())} | (
        {"context_times": []} if "visit_time" in found.columns else {}
    )
    return Imported(changes, found.reading).noting(*notes)


TRACES = FileInput(
    "traces",
    "Traces or log",
    "One run a line, an event log, one long sequence, or OpenTelemetry or Jaeger JSON.",
    "run,component,time (s)\n1,web,0\n1,api,0.2\n1,database,0.3\n1,web,0.9\n2,web,5\n2,api,5.1\n2,web,5.4\n",
    _import_traces,
    kinds=("traces",),
    suggests=_SUGGESTED,
)
TABLE = FileInput(
    "transitions",
    "Transition table",
    "A matrix of probabilities or counts, or rows of a context, the next component and its probability.",
    "after,next,probability\n(start),web,1\nweb,api,0.8\nweb,(end),0.2\nweb > "
    "api,database,1\ndatabase,api,1\ndatabase > api,web,1\n",
    _import_table,
    kinds=("transitions", "matrix"),
    suggests=_SUGGESTED,
)
COMPONENTS = FileInput(
    "components",
    "Component parameters",
    "One row for each component, with its visit time and failure rate. Matched by name.",
    "component,visit time (ms),failure rate (per hour)\nweb,5,0.001\napi,20,0.004\ndatabase,12,0.002\n",
    _import_components,
    by_name=True,
    kinds=("components",),
)
FILES = (TRACES, TABLE, COMPONENTS)
