"""The components by their effect on reliability, and the evidence behind estimated rates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from softrel_engine.analyses.result import Chart, Series, Style, Table
from softrel_engine.analyses.traces.building import Setting, is_estimated
from softrel_engine.analyses.traces.scenario import Component
from softrel_engine.fitting.visits import rate_interval
from softrel_engine.models.traces.chain import HighOrderChain
from softrel_engine.progress import Progress

SHARE = "Share of failures"
_BARS = 12
_CONFIDENCE = 0.9


def component_table(
    chain: HighOrderChain, setting: Setting, has_runs: bool, horizon: float, progress: Progress
) -> Table:
    """Where runs never end, shares are those of the expected failures up to `horizon`."""
    given = setting.rates, setting.times
    failing = (
        chain.run_failures(*given, setting.method) if has_runs else chain.expected_failures(horizon, *given)
    )
    frame = pd.DataFrame({SHARE: failing / failing.sum() if failing.any() else failing})
    frame = frame.sort_values(SHARE, ascending=False, kind="stable")
    caption = "By the failures that they cause."
    if has_runs:
        frame["Visits per run"] = chain.expected_visits()
        frame["Reliability, lower bound"] = chain.component_reliabilities(*given)
        # Each cell costs a solve of the whole chain.
        solved = [
            name
            for name in frame.index[: _BARS if len(chain.expansion.start) < 1_000 else 3]
            if frame.loc[name, SHARE]
        ]
        alone, without = {}, {}
        for done, name in enumerate(solved):
            progress(done / len(solved))
            if setting.method == "exact":
                alone[name] = chain.run_reliability(
                    dict.fromkeys(chain.names, 0) | {name: setting.rates[name]}, setting.times
                )
            without[name] = chain.run_reliability(setting.rates | {name: 0}, setting.times, setting.method)
        if alone:
            frame["Reliability, exact"] = pd.Series(alone)
        frame["System's, if perfect"] = pd.Series(without, dtype=float)
        caption = (
            "A component's reliability is a run's if only it could fail. The last column is a run's if it "
            "never did."
        )
    styles: dict[str, Style] = {
        name: "probability" for name in frame if name.startswith(("Reliability", "System"))
    }
    return Table(
        "components",
        "Components",
        frame.rename_axis("Component").reset_index(),
        caption,
        styles | {SHARE: "percent"},
    )


def ranking_chart(components: Table) -> Chart:
    caption = f"The {_BARS} largest; the CSV has all." if len(components.frame) > _BARS else ""
    table = Table(
        "ranking", "Where runs fail", components.frame[["Component", SHARE]], caption, {SHARE: "percent"}
    )
    return Chart(table, "Component", (Series(SHARE, "bar"),), SHARE, rows=slice(_BARS), ranking=True)


def evidence_table(rows: Sequence[Component], unit: str) -> Table | None:
    counted = [row for row in rows if is_estimated(row)]
    if not counted:
        return None
    errors, observed = np.array([(row.errors, row.observed) for row in counted], dtype=float).T
    low, high = rate_interval(errors, observed, _CONFIDENCE)
    frame = pd.DataFrame(
        {
            "Component": [row.name for row in counted],
            "Errors seen": errors.astype(int),
            f"Observed time ({unit}s)": observed,
            f"Rate (per {unit})": errors / observed,
            "Low": low,
            "High": high,
        }
    )
    caption = f"{_CONFIDENCE:.0%} intervals. No error seen leaves a rate anywhere up to its high end."
    return Table("estimated-rates", "Estimated failure rates", frame, caption)


def reliability_if_unlucky(chain: HighOrderChain, setting: Setting, evidence: Table) -> float:
    """A run's reliability if each rate that rests on no error is at the high end of its interval."""
    unseen = evidence.frame[evidence.frame["Errors seen"] == 0]
    worse = setting.with_rates(dict(zip(unseen["Component"], unseen["High"], strict=True)))
    return chain.run_reliability(worse.rates, worse.times, worse.method)
