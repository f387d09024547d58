import json

import plotly.graph_objects as go
import plotly.io
import pytest

from softrel_engine.presentation.plain_figure import PlainFigure

SPEC = {"data": [{"type": "bar", "x": ["a", "b"], "y": [3, 1]}], "layout": {"height": 200}}


@pytest.fixture
def plotly_without_the_private_argument(monkeypatch):
    """Under another name the argument meets Plotly's own refusal of what it does not know."""
    construct = go.Figure.__init__

    def renamed(self, **arguments):
        construct(self, **{name.replace("_validate", "_gone"): value for name, value in arguments.items()})

    monkeypatch.setattr(go.Figure, "__init__", renamed)


def test_the_browser_gets_the_data_as_they_are():
    assert json.loads(plotly.io.to_json(PlainFigure(SPEC))) == SPEC


@pytest.mark.usefixtures("plotly_without_the_private_argument")
def test_it_gets_the_same_from_a_plotly_without_the_private_argument():
    with pytest.raises(TypeError):
        go.Figure(_validate=False)
    assert json.loads(plotly.io.to_json(PlainFigure(SPEC))) == SPEC
