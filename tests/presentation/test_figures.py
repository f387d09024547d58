import plotly.graph_objects as go
import pytest

from softrel_engine.analyses.compare import compared
from softrel_engine.examples import example
from softrel_engine.presentation.figures import figure_spec


@pytest.mark.parametrize("name", ["web-shop", "shop-traces", "ntds", "mttf-growth", "release", "safety-by-k"])
def test_plotly_accepts_every_chart_with_and_without_a_baseline(name):
    scenario = example(name)
    other = scenario.model_copy(
        update={field: 0.8 for field in ("level", "horizon", "mission") if hasattr(scenario, field)}
    )
    sections = compared(scenario, scenario.analyse(), other, other.analyse()).all_sections()
    for chart in (chart for section in sections for chart in section.charts):
        assert go.Figure(figure_spec(chart)).data
