import numpy as np
import pytest
from scipy import stats

from softrel_engine.markov.birth_mean import mean_count

TIMES = np.array([30, 0, 1e-15, 1e-6, 0.01, 0.5, 0.9, 0.97, 1, 1.05, 2, 1e6])


@pytest.mark.parametrize("faults", [1, 7, 1_500])
def test_linear_rates_give_the_binomial_mean(faults):
    means = mean_count(np.arange(faults, 0, -1.0), TIMES)
    np.testing.assert_allclose(means, -faults * np.expm1(-TIMES), rtol=1e-7)


@pytest.mark.parametrize("faults", [3, 100, 1_500])
def test_equal_rates_give_a_poisson_count_that_stops_sharply(faults):
    expected = stats.poisson.sf(np.arange(faults), faults * TIMES[:, None]).sum(axis=1)
    np.testing.assert_allclose(mean_count(np.full(faults, float(faults)), TIMES), expected, rtol=1e-7)
