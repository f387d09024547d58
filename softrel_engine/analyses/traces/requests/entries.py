"""The same answer for each entry point, and for another mix of them."""

import numpy as np
import pandas as pd

from softrel_engine.analyses.result import Measure, Section, Style, Table
from softrel_engine.analyses.scenario import FieldError
from softrel_engine.analyses.traces.requests.question import Question
from softrel_engine.analyses.wording import probability, success
from softrel_engine.arrays import Floats
from softrel_engine.errors import listed
from softrel_engine.fitting.requests.shares import mixed_failing

_VERDICTS = {"met": "met", "missed": "missed", "undecided": "cannot tell"}
_MOST_SOLVED = 30


def section(question: Question) -> Section | None:
    paths, samples = question.paths, question.by_entry
    if len(samples) < 2:
        return None
    low, failing, high = np.array([sample.failing(question.level) for sample in samples]).T
    failures = paths.failures_by_entry()
    worst = np.where(failures.any(axis=1), failures.argmax(axis=1), -1).tolist()
    fixed = {c: 1 - question.chain.failing({c: 0}) for c in question.culprits[:_MOST_SOLVED] if c in worst}
    frame = pd.DataFrame(
        {
            "Entry point": paths.entry_names,
            "Requests": [int(sample.requests) for sample in samples],
            "Failed": [int(sample.failed) for sample in samples],
            "Success": 1 - failing,
            "Low": 1 - high,
            "High": 1 - low,
            "Target": [_VERDICTS[sample.verdict(question.target, question.level)] for sample in samples],
            "Fix first": [paths.names[c] if c >= 0 else "" for c in worst],
            "Success if fixed": [fixed[c][entry] if c in fixed else np.nan for entry, c in enumerate(worst)],
        }
    ).sort_values(["Failed", "Requests"], ascending=False, kind="stable")
    styles: dict[str, Style] = dict.fromkeys(["Success", "Low", "High", "Success if fixed"], "probability")
    caption = "The dashboard can try other shares of the traffic, under “Edit the mix and the components”."
    table = Table("entry-points", "Success by entry point", frame, caption, styles)
    return Section("By entry point", tables=(table,), figures=_mixed(question))


def _mixed(question: Question) -> tuple[Measure, ...]:
    if (mix := _mix(question)) is None:
        return ()
    low, failing, high = mixed_failing(question.by_entry, mix, question.level)
    return (
        Measure(
            "reliability_with_mix",
            "Success with your mix",
            1 - failing,
            style="probability",
            detail=f"{success(high, 'down')} to {success(low, 'up')}, {probability(question.level)} sure",
            low=1 - high,
            high=1 - low,
        ),
    )


def _mix(question: Question) -> Floats | None:
    """What the shares leave of 1 goes to the blank rows, as the traces divide it."""
    given = {row.name: row.share for row in question.scenario.mix if row.share is not None}
    names = question.paths.entry_names
    if not given:
        return None
    if unknown := [name for name in given if name not in names]:
        raise FieldError(
            "mix", f"The traces have no entry point {listed(unknown)}. They have {listed(names)}."
        )
    mix = np.array([given.get(name, 0.0) for name in names])
    rest = question.chain.mix * [name not in given for name in names]
    if rest.any():
        mix += max(1 - mix.sum(), 0) * rest / rest.sum()
    if not mix.any():
        raise FieldError("mix", "Every entry point has a share of 0. Give one a share, or clear them all.")
    return mix / mix.sum()
