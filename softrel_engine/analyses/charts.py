"""Kinds of chart that every family draws."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine.analyses.result import Chart, Series, Style, Table

_GRID_STEPS = 60
_UNSEEN_TAIL = 2e-4


def time_grid(end: float) -> NDArray[np.float64]:
    return np.linspace(0, end, _GRID_STEPS + 1) if end > 0 else np.zeros(1)


def time_column(unit: str) -> str:
    return f"Time ({unit}s)"


def likely_rows(distribution: NDArray[np.float64]) -> slice:
    """The counts worth drawing: all but tails too thin to see."""
    cumulative = distribution.cumsum()
    low, high = np.searchsorted(cumulative, [_UNSEEN_TAIL, 1 - _UNSEEN_TAIL])
    return slice(int(low) if low > 5 else 0, int(high) + 2)


def curves(
    key: str,
    title: str,
    caption: str,
    unit: str,
    times: NDArray[np.float64],
    columns: Mapping[str, NDArray[np.float64]],
    y_title: str,
    *,
    style: Style = "number",
    dashed: Collection[str] = (),
) -> Chart:
    """Lines over time."""
    time = time_column(unit)
    table = Table(key, title, pd.DataFrame({time: times, **columns}), caption, dict.fromkeys(columns, style))
    series = tuple(Series(name, "dash" if name in dashed else "line") for name in columns)
    return Chart(table, time, series, y_title)
