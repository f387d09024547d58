"""One growth fit over its data, for notebooks."""

import plotly.graph_objects as go

from softrel_engine.analyses.growth.comparison import curves_chart
from softrel_engine.fitting.growth.fit import GrowthFit
from softrel_engine.presentation.figures import figure


def fit_figure(fit: GrowthFit) -> go.Figure:
    unit = getattr(fit.data, "unit", None) or "time unit"
    return figure(curves_chart([fit], fit.data.duration, unit))
