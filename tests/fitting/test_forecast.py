import numpy as np
import pytest

from softrel_engine import FailureData, forecast_failures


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
