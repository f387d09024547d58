import math

import pytest

from softrel_engine.analyses.growth.scenario import GrowthScenario


def analysed(**values):
    result = GrowthScenario.from_values(values).analyse()
    return result, {figure.key: figure for figure in result.headlines}


@pytest.mark.parametrize(
    "gaps",
    [
        [1, 5],
        [4],
        [0, 0, 2, 2, 0, 7],
        [3] * 12,
        list(range(20, 0, -1)),
        [1e-9, 3e-9, 2e-9, 9e-9],
        [1e12, 3e12, 2e12, 9e12],
    ],
)
def test_awkward_data_give_every_section_and_no_nan(gaps):
    result, figures = analysed(gaps=[{"gap": gap} for gap in gaps], horizon=max(gaps), mission=max(gaps) / 10)
    assert len(result.all_sections()) >= 4
    assert not any(figure.value is not None and math.isnan(figure.value) for figure in figures.values())


def test_worsening_data_get_a_plain_verdict_and_a_forecast():
    result, figures = analysed(gaps=[{"gap": 100 * 0.9**index} for index in range(40)], horizon=20)
    assert "getting worse" in result.summary
    assert result.notes[0].level == "warning"
    assert figures["forecast"].value > 2


def test_exploring_jelinski_moranda_gives_its_closed_forms():
    _, figures = analysed(mode="explore", faults=50, phi=0.01, test_time=100)
    assert figures["faults_left"].value == pytest.approx(50 / math.e)
    assert figures["time_to_remove"].value == pytest.approx(-math.log(1 - 0.9 ** (1 / 50)) / 0.01)


def test_the_shock_model_sets_the_first_rate():
    shock = {"from_inputs": True, "input_rate": 100, "all_inputs": 1e6, "failing_inputs": 5e3}
    _, figures = analysed(mode="explore", faults=50, phi=7, test_time=100, **shock)
    assert figures["faults_left"].value == pytest.approx(50 / math.e)


def test_a_chain_that_stops_dead_does_not_give_the_headline_while_failures_go_on():
    _, figures = analysed(
        data_kind="counts",
        intervals=[{"length": 1, "failures": n} for n in (13, 23, 18, 11, 8, 12, 14, 10, 9, 6)],
    )
    assert figures["faults_left"].value > 10


def test_bursts_are_not_taken_for_growth():
    _, figures = analysed(
        data_kind="counts",
        intervals=[{"length": 1, "failures": n} for n in (50, 4, 38, 9, 2, 41, 3, 30, 5, 12)],
    )
    assert (figures["laplace"].value < -1.96, figures["laplace"].text) == (True, "Unclear")
