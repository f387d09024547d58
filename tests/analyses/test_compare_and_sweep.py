import numpy as np
import pandas as pd
import pytest

from softrel_engine import InputError, analyse
from softrel_engine.analyses.compare import compared
from softrel_engine.analyses.sweep import knobs, sweep
from softrel_engine.analyses.wording import difference
from softrel_engine.examples import example
from softrel_engine.presentation.export import result_files
from softrel_engine.presentation.link import from_token, to_token

POISSON = example("web-shop").from_values(
    {"horizon": 10, "matrix_kind": "rates", "components": [{"name": "only", "primary_rate": 0.2}]}
)


def against(scenario, **changes):
    changed = scenario.from_values(scenario.model_dump() | changes)
    return changed, compared(changed, changed.analyse(), scenario, scenario.analyse())


def test_a_comparison_of_poisson_counts_shows_both_means():
    _, result = against(POISSON, components=[{"name": "only", "primary_rate": 0.3}])
    assert difference(result.headlines[0]) == "+1 (+50%)"
    assert "Primary rate of “only” from 0.2 to 0.3" in result.notes[-1].text
    last = result.sections[0].charts[1].table.frame.iloc[-1]
    assert (last["Expected"], last["Expected (baseline)"]) == pytest.approx((3, 2))


def test_a_baseline_in_another_unit_is_not_compared():
    _, result = against(POISSON, time_unit="day")
    assert (result.headlines[0].baseline, result.notes[-1].level) == (None, "warning")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("web-shop", {"horizon": 100}),
        ("shop-traces", {"order": 1}),
        ("ntds", {"data_until": 200}),
        ("ntds", {"mode": "explore"}),
        ("release", {"fixers": 3}),
        ("safety-by-theta", {"unsafe_rate": 0.03}),
    ],
)
def test_every_family_s_comparison_reaches_the_report(name, changes):
    assert b"Changed from the baseline" in result_files(*against(example(name), **changes))["report.html"]


def test_sweeping_a_component_s_rate_gives_the_poisson_mean():
    knob = knobs(POISSON, ["horizon", "failure_budget"])[1]
    frame = sweep(POISSON, knob, 0.001, 1, 4).charts[0].table.frame
    np.testing.assert_allclose(frame.to_numpy(), [[rate, 10 * rate] for rate in (0.001, 0.01, 0.1, 1)])


def test_a_refused_value_leaves_a_gap_and_a_note():
    scenario = example("power-dfi")
    section = sweep(scenario, knobs(scenario, ["faults"])[0], 80, 100, 3)
    assert list(section.charts[0].table.frame.iloc[:, 0]) == [90, 100]
    assert "No result at 80" in section.notes[0].text


@pytest.mark.parametrize("arguments", [(5, 1, 3), (1, 5, 1000), (-1, 5, 3)])
def test_a_bad_range_is_refused(arguments):
    with pytest.raises(InputError, match="Enter"):
        sweep(POISSON, knobs(POISSON, ["horizon"])[0], *arguments)


def test_a_scenario_s_sweep_reaches_the_link_the_csv_files_and_the_report(tmp_path):
    swept = POISSON.sweeping(knobs(POISSON, [])[0].over(0.1, 0.3, 3))
    assert (swept.version, swept.sweeping(None).to_json()) == (2, POISSON.to_json())
    assert "sweep" not in POISSON.to_json()
    assert from_token(to_token(swept)) == swept
    analyse(swept).save(tmp_path)
    frame = pd.read_csv(tmp_path / "sweep-expected_failures.csv")
    np.testing.assert_allclose(frame.to_numpy(), [[0.1, 1], [0.2, 2], [0.3, 3]])
    assert "What if: only: Primary rate" in (tmp_path / "report.html").read_text()


def test_a_sweep_of_an_input_that_is_gone_costs_no_answer(tmp_path):
    answer = analyse(POISSON, sweep='{"input": "primary_rate", "row": "other", "low": 1, "high": 2}')
    assert answer.summary == analyse(POISSON).summary
    answer.save(tmp_path)
    assert "is no number that this scenario uses" in (tmp_path / "report.html").read_text()
