import json

import numpy as np
import pytest

from softrel_engine.examples import example
from softrel_engine.presentation.figures import figure_spec

RING = [
    {"source": f"c{index}", "target": f"c{(index + step) % 1000}", "value": 1}
    for index in range(1000)
    for step in (1, 7)
]
LARGE = {
    "web-shop": {"matrix_kind": "rates", "horizon": 30, "default_failure_rate": 1, "transfers": RING}
    | {"components": [{"name": f"c{index}"} for index in range(1000)]},
    "ntds": {
        "gaps": [{"gap": gap} for gap in np.random.default_rng(0).exponential(np.linspace(1, 4, 30_000))]
    },
}


@pytest.mark.parametrize("name", LARGE)
def test_a_large_model_s_charts_stay_under_300_kb(name):
    sections = example(name).from_values(LARGE[name]).analyse().sections
    charts = [chart for section in sections for chart in getattr(section, "charts", ())]
    assert 0 < len(json.dumps([figure_spec(chart) for chart in charts])) < 300_000
