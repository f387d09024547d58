"""A Plotly figure for display alone."""

import plotly.graph_objects as go

from softrel_engine.presentation.style import Spec


class PlainFigure(go.Figure):
    """Hands its plain data on as they are, since Plotly's checks and copies take longer than an analysis.

    The tests put every kind of chart through those checks.
    """

    def __init__(self, spec: Spec) -> None:
        try:
            super().__init__(layout={"template": {}}, _validate=False)
        except (TypeError, ValueError):  # `_validate` is private; without it only the empty layout is checked
            super().__init__(layout={"template": {}})
        self._spec = spec

    def to_dict(self) -> Spec:
        return self._spec
