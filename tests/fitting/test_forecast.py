import numpy as np
import pytest
from scipy import stats

from softrel_engine import FailureData, forecast_failures
from softrel_engine.fitting.growth.predictive import Predictive


@pytest.mark.parametrize("power", [0.5, 1, 2], ids=["improving", "flat", "worsening"])
def test_intervals_hold_on_simulated_power_law_processes(power):
    random, held, widths = np.random.default_rng(1), [], []
    for _ in range(30):
        times = np.sort(random.random(random.poisson(200))) ** (1 / power)
        known = FailureData(np.diff(times, prepend=0)).until(0.75)
        forecast, observed = forecast_failures(known, 0.25), len(times) - known.total
        held.append(forecast.low <= observed <= forecast.high)
        widths.append((forecast.high - forecast.low) / observed)
    assert np.mean(held) >= 0.83
    assert np.median(widths) < 2


def test_bursts_widen_the_interval():
    even = forecast_failures(FailureData.from_counts([20] * 16), 2)
    bursty = forecast_failures(FailureData.from_counts([2, 55, 8, 15] * 4), 2)
    assert bursty.high - bursty.low > 2 * (even.high - even.low)
    assert even.low < 40 < even.high


def test_the_forecast_does_not_depend_on_the_unit():
    gaps = np.random.default_rng(2).exponential(1.05 ** np.arange(40))
    assert forecast_failures(FailureData(gaps), 30) == forecast_failures(FailureData(gaps * 1e12), 30e12)


@pytest.mark.parametrize(
    "data",
    [FailureData([], 10), FailureData([4]), FailureData([0, 0, 1]), FailureData.from_counts([10**9], 2)],
)
def test_the_barest_data_give_an_ordered_interval(data):
    forecast = forecast_failures(data, 3)
    assert 0 <= forecast.low <= forecast.median <= forecast.high
    assert forecast_failures(data, 0).high == 0


@pytest.mark.parametrize("rate", [0.3, 3, 25, 400])
def test_counts_follow_the_poisson_mixture_of_their_draws(rate):
    # Against SciPy's Poisson law, averaged over the draws.
    predictive = Predictive(FailureData.from_counts(np.random.default_rng(3).poisson(rate, 32)))
    means = predictive.expected([4])[:, 0]
    for count, share in zip(predictive.coming([4], 0.9)[0], (0.05, 0.5, 0.95), strict=True):
        below, up_to = (stats.poisson.cdf(end, means).mean() for end in (count - 1, count))
        assert below - 0.02 < share < up_to + 0.02


@pytest.mark.parametrize("decay", [-2, 0, 1, 4, 30])
def test_each_draw_rises_towards_its_total_and_no_forecast_passes_the_faults_left(decay):
    counts = np.random.default_rng(4).poisson(20 * np.exp(-decay * np.linspace(0, 1, 20)))
    predictive, times = Predictive(FailureData.from_counts(counts)), [0, *np.geomspace(0.01, 1e9, 30)]
    means = np.column_stack([predictive.expected(times), predictive.expected_in_all])
    assert not means[:, 0].any()
    assert (means[:, 1:] >= means[:, :-1]).all()
    assert (predictive.coming(times, 0.9) <= predictive.faults_left(0.9)).all()


def test_faults_left_hold_where_the_true_number_is_known():
    random, held = np.random.default_rng(5), []
    for _ in range(30):
        counts = np.histogram(random.exponential(8, 200), np.arange(21))[0]
        low, _, high = Predictive(FailureData.from_counts(counts), 1_000).faults_left(0.9)
        held.append(low <= 200 - counts.sum() <= high < np.inf)
    assert np.mean(held) >= 0.83


@pytest.mark.parametrize(
    "counts", [[30] * 20, range(20), 3000 / np.arange(1, 33) ** 0.6 // 1], ids=["flat", "rising", "power law"]
)
def test_failures_that_never_run_out_get_no_limit(counts):
    assert Predictive(FailureData.from_counts(counts)).faults_left(0.9)[2] == np.inf


def test_further_testing_meets_the_closed_form_of_a_clean_exponential_decay():
    # The mean is a (1 - exp(-t / 10)), so a short mission x after t expects a exp(-t / 10) x / 10.
    predictive = Predictive(FailureData.from_counts(np.rint(-np.diff(1e6 * np.exp(-np.arange(33) / 10)))))
    exact = 10 * np.log(1e6 * 1e-4 / 10 / -np.log(0.9)) - 32
    low, needed, high = predictive.testing_needed(0.9, 1e-4, 0.9)
    assert needed == pytest.approx(exact, abs=1.5)
    assert low <= needed <= high
    assert predictive.testing_needed(0.9, 1, 0.9)[1] == np.inf
