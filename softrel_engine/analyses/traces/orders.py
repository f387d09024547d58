"""The choice of the order, and the section that shows why."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from softrel_engine.analyses.result import Chart, Note, Section, Series, Style, Table
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.fitting.order import Scores

_PER_PARAMETER = 5


@dataclass(frozen=True)
class OrderChoice:
    recommended: int
    used: int
    notes: tuple[Note, ...]
    section: Section


def choose_order(scenario: TracesScenario, scores: Scores, runs: int | None) -> OrderChoice:
    """`runs` is their number, or None for an unbroken sequence."""
    graph, full = scores.table("graph"), scores.table("full")
    best = int(graph["bic"].round(6).idxmin())
    used = scenario.order or best
    enough = scores.transitions >= _PER_PARAMETER * graph["parameters"]
    many_runs = runs is None or runs >= 20
    notes = []
    if not enough.get(used, False) or not many_runs:
        notes.append(
            Note(
                f"The data are too few to trust order {used}: {scores.transitions:,} transitions"
                f"{'' if runs is None else f' in {runs:,} runs' if runs > 1 else ' in one run'}. "
                "Paths that were not seen count as impossible. Add runs.",
                "warning",
            )
        )
    elif not enough.get(best + 1, True):
        notes.append(Note(f"The data are too few to tell whether an order above {best} would be better."))
    if best == len(graph) > 1:
        notes.append(Note(f"Order {best} is the highest that was scored; a higher one may fit better."))
    held = np.array(scores.held_out)
    frame = pd.DataFrame(
        {
            "Order": graph.index,
            "Log-likelihood": graph["log_likelihood"],
            "Parameters": graph["parameters"],
            "AIC": graph["aic"],
            "BIC": graph["bic"],
            "Held-out": held,
            "Full parameters": full["parameters"],
            "Full AIC": full["aic"],
            "Full BIC": full["bic"],
        }
    )
    caption = (
        f"BIC picks order {best} and AIC {int(graph['aic'].round(6).idxmin())}. The full count, which "
        f"includes paths that the call graph forbids, picks {int(full['bic'].round(6).idxmin())} by BIC and "
        f"{int(full['aic'].round(6).idxmin())} by AIC."
    )
    charts = [
        Chart(
            Table(
                "order-bic",
                "Fit by order",
                _gains(graph),
                "Above 0 is better than order 1; far below is not drawn.",
            ),
            "Order",
            (Series("BIC gain"), Series("AIC gain")),
            "Gain over order 1",
        )
    ]
    if np.isfinite(held).all():
        column = "Log probability of a transition"
        table = Table(
            "order-held-out",
            "Check on held-out data",
            pd.DataFrame({"Order": graph.index, column: held}),
            "A fifth of the data, predicted from the rest. Higher is better.",
        )
        charts.append(Chart(table, "Order", (Series(column),), column))
    styles: dict[str, Style] = {name: "score" for name in frame if name.endswith(("IC", "likelihood"))}
    return OrderChoice(
        best,
        used,
        tuple(notes),
        Section("Which order", tuple(charts), (Table("orders", "Scores by order", frame, caption, styles),)),
    )


def _gains(scores: pd.DataFrame) -> pd.DataFrame:
    gains = scores.loc[1, ["bic", "aic"]] - scores[["bic", "aic"]]
    # The penalty of a high order can dwarf the gains that matter.
    if gains.max().max() > 0:
        gains = gains.where(gains >= -2 * gains.max().max())
    return pd.DataFrame({"Order": scores.index, "BIC gain": gains["bic"], "AIC gain": gains["aic"]})
