import io

import numpy as np
import pytest

from softrel_engine import FailureData, read_failures
from softrel_engine.fitting.growth.cost import savings
from softrel_engine.fitting.growth.effort import at_speeds, fit_effort, speeds


def test_the_fit_is_that_of_c_sfrat_s_test_workbook(shared_data):
    data = read_failures(shared_data / "failures" / "csfrat_ds1.csv")
    efforts = np.column_stack(list(data.efforts.values()))
    fit = fit_effort(data, efforts)
    assert list(data.efforts) == ["E", "F", "C"]
    assert (fit.log_likelihood, fit.faults, fit.chance) == pytest.approx(
        (-28.404187, 55.1228, 0.026192), rel=2e-5
    )
    assert fit_effort(data, efforts[:, :0]).log_likelihood == pytest.approx(-41.468183, abs=1e-6)


def simulated(random):
    """400 faults, found faster by the first kind of effort and not by the second."""
    efforts = random.gamma(4, 2, (30, 2))
    outlasting = 0.985 ** np.exp(0.12 * efforts[:, 0])
    return FailureData.from_counts(
        random.poisson(400 * (1 - outlasting) * outlasting.cumprod() / outlasting)
    ), efforts


def test_the_effects_intervals_cover_a_simulated_truth():
    random, held = np.random.default_rng(0), []
    for _ in range(100):
        fit = fit_effort(*simulated(random))
        held.append(np.abs(fit.effects - [0.12, 0]) <= 1.645 * np.sqrt(fit.covariance.diagonal()))
    assert (
        0.86 <= np.mean(held) <= 0.97
    )  # two standard errors below 90%; the allowance for scatter adds a little


def test_a_plan_changes_the_speed_by_its_effect_and_no_plan_does_not():
    data, efforts = simulated(np.random.default_rng(1))
    fit, lately = fit_effort(data, efforts), np.array([[8.0, 5.0]])
    assert speeds(fit, np.full(2, np.nan), lately, 10) == pytest.approx(1)
    assert np.median(speeds(fit, np.array([13, np.nan]), lately, 4_000)) == pytest.approx(
        np.exp(5 * fit.effects[0]), rel=0.01
    )
    times, factors = np.linspace(0, 5, 6), np.array([0.5, 3])
    found = at_speeds(lambda grid: np.tile(1 - np.exp(-grid / 9), (2, 1)), times, factors)
    assert found == pytest.approx(1 - np.exp(-np.outer(factors, times) / 9), abs=1e-3)


def test_the_least_cost_of_goel_and_okumoto_s_curve_is_its_closed_form():
    found = savings(lambda times: -100 * np.expm1(-0.05 * times), 500 - 10, 50, 300)
    assert found.best == pytest.approx(np.log(100 * 0.05 * 490 / 50) / 0.05, abs=0.03)
    assert savings(lambda times: times, -1, 1, 10).best == 0


def test_further_columns_are_effort_or_are_named():
    text = "week,failures,total,severity,hours,cumulative runs,tester\n" + "".join(
        f"{week},{10 - week},{sum(range(10 - week, 10))},{week % 3},{week % 4 + 1},{week * week},x\n"
        for week in range(1, 7)
    )
    data = read_failures(io.BytesIO(text.encode()))
    assert {name: list(amounts) for name, amounts in data.efforts.items()} == {
        "hours": [2, 3, 4, 1, 2, 3],
        "cumulative runs": [1, 3, 5, 7, 9, 11],
    }
    assert "Columns that were not used: “severity” and “tester”." in data.reading.notes
    assert not read_failures(io.BytesIO(text.encode()), choices={"effort": ""}).efforts


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("date\n2024-03-05\n2024-03-09\n2024-03-20", "2024-03-05"),
        ("date,failures\n2024-03-04,3\n2024-03-11,5\n2024-03-18,2", "2024-03-04"),
        ("week ending,failures\n2024-03-10,3\n2024-03-17,5\n2024-03-24,2", "2024-03-04"),
    ],
)
def test_dated_data_know_their_first_day(text, first):
    assert str(read_failures(io.BytesIO(text.encode())).start_date) == first
