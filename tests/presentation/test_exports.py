import json

import numpy as np
import pandas as pd
import pytest

from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.result import Chart, Series, Table
from softrel_engine.examples import example, example_names
from softrel_engine.presentation.figures import figure, figure_spec
from softrel_engine.presentation.report import report_html
from softrel_engine.presentation.tables import to_csv


def test_csv_keeps_digits_and_negative_numbers_and_disarms_formulas():
    frame = pd.DataFrame({"=name": ["=SUM(A1)", "-x", "NA"], "value": [-1.5, 0.1 + 0.2, 1e-9]})
    lines = to_csv(Table("t", "T", frame)).decode().splitlines()
    assert lines == ["'=name,value", "'=SUM(A1),-1.5", "'-x,0.30000000000000004", "NA,1e-09"]


def test_thinning_a_long_curve_keeps_its_spike():
    frame = pd.DataFrame({"x": np.arange(100_000), "y": np.eye(1, 100_000, 54_321)[0]})
    [trace] = figure_spec(Chart(Table("t", "T", frame), "x", (Series("y"),), "y"))["data"]
    assert len(trace["x"]) < 1_100
    assert trace["x"][trace["y"].index(1)] == 54_321


@pytest.mark.parametrize("name", example_names())
def test_every_chart_of_an_example_is_a_valid_figure_with_its_own_csv(name):
    sections = example(name).analyse().all_sections()
    keys = [table.key for section in sections for table in section.all_tables()]
    assert len(keys) == len(set(keys))
    for chart in (chart for section in sections for chart in section.charts):
        json.dumps(figure_spec(chart), allow_nan=False)
        assert type(figure(chart))(figure_spec(chart)).data


def test_names_stay_text_in_the_report():
    name = "</script><img src=x>"
    scenario = ArchitectureScenario.from_values(
        {"title": name, "components": [{"name": name, "primary_rate": 0.01}]}
    )
    report = report_html(scenario, scenario.analyse())
    assert "<img src=x>" not in report
    assert "&lt;img src=x&gt;" in report
