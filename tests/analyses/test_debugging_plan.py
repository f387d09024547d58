"""The queue's analysis, against the matrix exponential of its chain and closed forms."""

import datetime
import math
from itertools import product

import numpy as np
import pytest
from scipy import linalg, stats

from softrel_engine import InputError, analyse

INPUTS = {
    "errors": 3,
    "backlog": 2,
    "fixers": 2,
    "detection_source": "jelinski-moranda",
    "detection_rate": 0.6,
    "fix_source": "constant",
    "fix_rate": 0.25,
    "cv": 1,
}


def plan(**inputs):
    return analyse(family="debugging", **(INPUTS | inputs))


def chances(time, fixers=2, rates=(0.6, 0.4, 0.2)):
    """[newly detected, fixed] at that time, with the backlog and the fix rate of INPUTS."""
    shape = (len(rates) + 1, len(rates) + 3)
    moves = np.zeros(shape * 2)
    for found, fixed in product(*map(range, shape)):
        if found < len(rates):
            moves[found, fixed, found + 1, fixed] = rates[found]
        if fixed < found + 2:
            moves[found, fixed, found, fixed + 1] = 0.25 * min(fixers, found + 2 - fixed)
    moves = moves.reshape(math.prod(shape), -1)
    return linalg.expm(time * (moves - np.diag(moves.sum(axis=1))))[0].reshape(shape)


@pytest.fixture(scope="module")
def answer():
    return plan(mission=2, debug_time=5, probabilities=[0.8, 0.99], remaining=[1, 3])


def test_each_time_to_finish_has_its_probability(answer):
    for key, level in (("finish", 0.9), ("median_finish", 0.5)):
        assert chances(answer.figures[key].value)[-1, -1] == pytest.approx(level, abs=1e-7)
    for key, rows in (("time-to-fix-all", 2), ("time-to-remaining", 2), ("staffing", 5)):
        assert len(answer.tables[key]) == rows
    for level, time in answer.tables["time-to-fix-all"].to_numpy():
        assert chances(time)[-1, -1] == pytest.approx(level, abs=1e-7)
    for left, time in answer.tables["time-to-remaining"].to_numpy():
        assert chances(time)[:, 5 - int(left) :].sum() == pytest.approx(0.9, abs=1e-7)
    for fixers, time in answer.tables["staffing"].to_numpy():
        assert chances(time, fixers)[-1, -1] == pytest.approx(0.9, abs=1e-7)


@pytest.mark.parametrize("row", [0, 20, -1])
def test_the_curves_over_time(answer, row):
    state = chances(answer.tables["all-fixed"]["Time (hours)"].iloc[row])
    found, fixed = np.indices(state.shape)
    waiting, quiet = found + 2 - fixed, np.exp(-2 * np.array([0.6, 0.4, 0.2, 0]))[found]
    for key, column, values in (
        ("all-fixed", "All fixed", fixed == 5),
        ("none-open", "None open", waiting == 0),
        ("expected-errors", "Detected", found + 2),
        ("expected-errors", "Fixed", fixed),
        ("expected-errors", "Open", waiting),
        ("expected-errors", "Remaining", 5 - fixed),
        ("no-failure", "No new error", quiet),
    ):
        assert answer.tables[key][column].iloc[row] == pytest.approx((state * values).sum(), abs=1e-8), column


def test_the_distributions_at_the_chosen_time(answer):
    state = chances(5)
    for key, expected in (
        ("detected", [0, 0, *state.sum(axis=1)]),
        ("fixed", state.sum(axis=0)),
        ("remaining", state.sum(axis=0)[::-1]),
        ("open", [state.trace(2 - count) for count in range(6)]),
    ):
        np.testing.assert_allclose(answer.tables[key]["Probability"], expected, rtol=0, atol=1e-9)


def test_the_range_of_errors_to_come_starts_from_the_same_rate():
    table = plan(errors_low=1, errors_high=6).tables["error-range"]
    assert table["Errors to come"].tolist() == [1, 3, 6]
    for errors, time in table.to_numpy():
        rates = 0.6 * np.arange(errors, 0, -1) / errors
        assert chances(time, rates=rates)[-1, -1] == pytest.approx(0.9, abs=1e-7)


@pytest.mark.parametrize(
    "law",
    [{"cv": 0.5, "detection_rate": 0.25}, {"law": "gamma", "shape": 4, "scale": 1}],
    ids=["cv", "gamma"],
)
def test_erlang_intervals_and_a_fix_at_the_phases_rate_take_a_gamma_time(law):
    finish = plan(errors=1, backlog=0, fix_rate=1, **law).figures["finish"].value
    assert finish == pytest.approx(stats.gamma.ppf(0.9, 5), rel=1e-6)


def test_the_date_is_the_first_morning_after_the_time():
    dated = plan(errors=0, backlog=4, fixers=1, time_unit="week", start_date="2027-01-04")
    day = datetime.date(2027, 1, 4) + datetime.timedelta(math.ceil(7 * stats.gamma.ppf(0.9, 4, scale=4)))
    assert f"all 4 are fixed by {day.day} {day:%B %Y} with 90%" in dated.summary


def test_negative_probabilities_of_the_coxian_are_warned_of():
    assert any("no true distribution" in note for note in plan(cv=0.1, approximation="coxian").notes)
    assert not plan(cv=0.1).notes


def test_a_law_outside_the_range_of_the_cv_is_refused():
    with pytest.raises(InputError, match=r"give 0\.1 to 5"):
        plan(law="weibull", shape=50)
