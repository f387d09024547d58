"""The files that the debugging page takes, and what each sets in the scenario."""

import math
from collections.abc import Mapping

from softrel_engine import limits
from softrel_engine.analyses.importing import FileInput, Imported, Values, titled_after
from softrel_engine.analyses.tracked import tracked_fields
from softrel_engine.analyses.wording import interval, number, rounded
from softrel_engine.readers.defects.rates import read_rates
from softrel_engine.readers.tables.source import Source


def _import_tracker(source: Source, choices: Mapping[str, str], values: Values) -> Imported:
    from softrel_engine.fitting.defects import calibrate  # SciPy's optimizers are slow to import
    from softrel_engine.readers.defects.reader import read_defects

    defects = read_defects(source, choices=choices)
    found, unit = calibrate(defects), defects.unit or "time unit"
    cv, rate = min(max(round(found.cv, 2), 0.1), 5), rounded(found.detection_rate, 3)
    fix_rate = rounded(found.fix_rate or found.detection_rate, 3)
    notes = [
        f"Errors to come: {found.to_come:,} (90% interval "
        f"{interval(found.to_come_low, found.to_come_high)}), by the {found.model} model. Their detection "
        "rate falls in step with the errors left."
        if found.model
        else (
            "Detections show no growth that levels off, so the errors to come cannot be estimated and are "
            "set to 0."
        ),
        f"Today's detection rate is {number(rate)} per {unit}, and the cv of the intervals "
        f"{number(found.cv, 3)}{'' if 0.1 <= found.cv <= 5 else f', held at {cv:g}'}.",
        f"While anything was open, the team fixed {number(fix_rate)} per {unit}. One fixer stands for that "
        "whole team."
        if found.fix_rate
        else "The export shows no time spent on a fix, so the fix rate is a stand-in. Enter your own.",
    ]
    if found.to_come > limits.ERRORS:
        notes.append(f"That is past the limit of {limits.ERRORS:,} errors. Enter fewer.")
    bounded = found.model and math.isfinite(found.to_come_high)
    changes = titled_after(source) | {
        "time_unit": unit,
        "start_date": defects.last_date,
        "errors": found.to_come,
        "errors_low": min(found.to_come_low, 10**9) if found.model else None,
        "errors_high": int(min(found.to_come_high, 10**9)) if bounded else None,
        "no_growth": not found.model,
        "backlog": defects.backlog,
        "fixers": 1,
        "detection_source": "jelinski-moranda" if found.model else "constant",
        "detection_rate": rate,
        "fix_source": "constant",
        "fix_rate": fix_rate,
        "stand_in_fix_rate": None if found.fix_rate else fix_rate,
        "law": "cv",
        "cv": cv,
        "approximation": "phase-type",
        "cv_values": (),
        "debug_time": None,
        "mission": rounded(1 / rate, 1),
    }
    changes |= tracked_fields(defects.issues.where if defects.issues else None, defects.reading)
    return Imported(changes, defects.reading).noting(*notes)


def _import_rates(source: Source, choices: Mapping[str, str], values: Values) -> Imported:
    found = read_rates(source, choices=choices)
    changes = titled_after(source) | {"time_unit": found.unit or values["time_unit"]}
    for kind, rates in found.rates.items():
        changes |= {f"{kind}_source": "list", f"{kind}_rates": [{"rate": rate} for rate in rates]}
    if len(found.rates) == 2:
        changes["backlog"] = found.backlog
    return Imported(changes, found.reading)


TRACKER = FileInput(
    "tracker",
    "Tracker export",
    "Jira or GitHub issues with created and resolved dates (CSV or JSON), or detected and corrected counts "
    "per period.",
    "week,detected,corrected\n1,14,4\n2,12,8\n3,9,9\n4,7,8\n5,4,7\n6,3,6\n7,1,4\n",
    _import_tracker,
    kinds=("tracker", "reports", "counts"),
    several=True,
    suggests=("errors", "fixers", "detection_rate", "fix_rate", "cv", "mission", "debug_time", "cv_values"),
)
RATES = FileInput(
    "rates",
    "Rates for each error",
    "A detection rate and a fix rate for each error. Open errors come first, without a detection rate.",
    "detection rate (per hour),fix rate (per hour)\n,0.1\n0.14,0.07\n0.08,0.04\n0.05,0.04\n",
    _import_rates,
    kinds=("rates",),
)
FILES = (TRACKER, RATES)
