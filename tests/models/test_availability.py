"""Restart times and reliability per visit, against closed forms and a simulation of the tests' own."""

import math

import numpy as np
import pytest
from scipy import stats

from softrel_engine import ArchitectureModel, LimitError, limits

MS = 1 / 3.6e6  # hours


def one_component(rate, recovery):
    return ArchitectureModel([[0]], primary_rates=rate, recovery_times=recovery)


def downtime_law(downtime, period, rate, recovery):
    """Takács (1957) and Barlow and Hunter (1961): Poisson failures in the uptime, Erlang downtime."""
    counts = np.arange(1, 5000)
    failures = stats.poisson(rate * (period - downtime))
    return failures.pmf(0) + failures.pmf(counts) @ stats.gamma.cdf(downtime, counts, scale=recovery)


def played(moves, rates, recoveries, period, runs, seed):
    """The failures and downtime of each run. Every run and restart begins in the first component."""
    random, moves = np.random.default_rng(seed), np.array(moves, float)
    table = np.column_stack([moves, rates]).cumsum(axis=1)
    place, clock, failures, down = np.zeros(runs, int), np.zeros(runs), np.zeros(runs), np.zeros(runs)
    while (clock < period).any():
        clock += random.exponential(1 / table[place, -1])
        pick = (random.random(runs)[:, None] * table[place, -1:] > table[place]).sum(axis=1)
        fails = (pick == len(moves)) & (clock < period)
        outage = fails * random.exponential(np.array(recoveries)[place])
        failures += fails
        down += fails * np.minimum(outage, period - clock)
        clock += outage
        place = pick % len(moves)
    return failures, down


def test_one_component_matches_the_two_state_closed_form():
    rate, repair, times = 0.3, 2.0, np.array([0, 0.2, 1, 30])
    model, both = one_component(rate, 1 / repair), rate + repair
    up = repair / both + rate / both * np.exp(-both * times)
    lost = rate / both * (30 - (1 - math.exp(-30 * both)) / both)
    np.testing.assert_allclose(model.availability(times), up, rtol=1e-10)
    assert model.long_run_availability() == pytest.approx(repair / both)
    assert model.expected_downtime(30).sum() == pytest.approx(lost)
    assert model.expected_failures([30])[0] == pytest.approx(rate * (30 - lost))
    assert model.mttf() == pytest.approx(1 / rate)


def test_counts_are_those_of_an_alternating_renewal_process():
    # A cycle has the mean m and the variance v; the slopes are 1 / m and v / m³ (Cox, Renewal Theory).
    model, mean, variance = one_component(0.5, 3), 2 + 3, 4 + 9
    assert model.long_run_rate() == pytest.approx(1 / mean)
    assert model.asymptotic_variance() == pytest.approx(variance / mean**3)


def test_equal_times_up_and_down_count_every_other_poisson_event():
    events = stats.poisson(7).pmf(np.arange(41))
    expected = np.append(events[0], events[1::2] + events[2::2])
    found = one_component(1, 1).count_distribution([7])[0]
    np.testing.assert_allclose(found[:12], expected[:12], atol=1e-12)


@pytest.mark.parametrize(
    ("rate", "recovery", "period", "downtimes"),
    [(0.01, 0.25, 720, [0, 0.072, 0.72, 5]), (0.5, 2, 10, [1, 5, 9.9]), (2, 0.01, 720, [13, 14.1, 15])],
)
def test_the_downtime_has_the_law_of_takacs(rate, recovery, period, downtimes):
    expected = [downtime_law(downtime, period, rate, recovery) for downtime in downtimes]
    found = one_component(rate, recovery).downtime_at_most(downtimes, period)
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_millisecond_calls_over_a_month_average_to_one_component():
    # Closed form: control is in the second component three quarters of the time.
    model = ArchitectureModel.from_probabilities(
        [[0, 1], [1, 0]], [5 * MS, 15 * MS], primary_rates=[0.004, 0.012], recovery_times=0.2
    )
    expected = [downtime_law(downtime, 720, 0.01, 0.2) for downtime in (0.3, 0.72, 3)]
    np.testing.assert_allclose(model.downtime_at_most([0.3, 0.72, 3], 720), expected, atol=1e-6)
    assert 1 - model.long_run_availability() == pytest.approx(0.002 / 1.002, rel=1e-6)
    lost = model.expected_downtime(720)
    assert lost.iloc[1] / lost.iloc[0] == pytest.approx(9, rel=1e-6)


def test_millisecond_calls_with_unlike_recoveries_match_a_simulation():
    model = ArchitectureModel.from_probabilities(
        [[0, 1], [1, 0]], [5 * MS, 15 * MS], primary_rates=[0.02, 0.002], recovery_times=[0.05, 0.6]
    )
    random, uptime = np.random.default_rng(2), 720 - 0.72
    down = sum(
        random.gamma(random.poisson(rate * uptime, 200_000), recovery)
        for rate, recovery in [(0.02 / 4, 0.05), (0.002 * 3 / 4, 0.6)]
    )
    assert model.downtime_at_most([0.72], 720)[0] == pytest.approx((down <= 0.72).mean(), abs=0.004)


def test_a_slow_system_matches_a_simulation():
    moves, rates, recoveries = [[0, 0.2, 0], [0.1, 0, 0.3], [0.4, 0, 0]], [0.02, 0.3, 1], [0, 0.5, 3]
    model = ArchitectureModel(moves, primary_rates=rates, recovery_times=recoveries)
    failures, down = played(moves, rates, recoveries, 40, 100_000, seed=1)
    assert model.expected_failures([40])[0] == pytest.approx(failures.mean(), rel=0.005)
    assert model.variance([40])[0] == pytest.approx(failures.var(), rel=0.015)
    assert model.expected_downtime(40).sum() == pytest.approx(down.mean(), rel=0.01)
    simulated = [(down <= limit).mean() for limit in (0, 2, 6, 15)]
    np.testing.assert_allclose(model.downtime_at_most([0, 2, 6, 15], 40), simulated, atol=0.005)
    assert model.simulate([40], 20_000).mean() == pytest.approx(failures.mean(), rel=0.015)


def test_without_recovery_times_the_system_is_always_up():
    model = one_component(5, 0)
    assert (model.long_run_availability(), *model.downtime_at_most([0], 10)) == (1, 1)


def test_the_exact_law_of_the_downtime_names_its_limit():
    ring = np.roll(np.eye(limits.DOWNTIME_STATES + 1), 1, axis=1)
    with pytest.raises(LimitError, match="Merge components"):
        ArchitectureModel(ring, primary_rates=0.1, recovery_times=1).downtime_at_most([1], 10)


def test_a_run_with_a_loop_has_the_reliability_of_cheung():
    # Closed form: a geometric number of returns from the second component to the first.
    first, second, last, back = 0.99, 0.95, 0.9, 0.4
    model = ArchitectureModel.from_probabilities(
        [[0, 1, 0], [back, 0, 1 - back], [0, 0, 0]], 1, failure_per_visit=1 - np.array([first, second, last])
    )
    expected = first * second * (1 - back) * last / (1 - first * second * back)
    assert model.run_reliability() == pytest.approx(expected)
    assert model.simulate([50], 20_000).mean() == pytest.approx(model.expected_failures([50])[0], rel=0.02)
