import math

import numpy as np
import pytest
from scipy import linalg, stats

from softrel_engine import SafetyModel


def test_the_model_agrees_with_a_simulation_of_the_paper_s_assumptions():
    random, runs, end = np.random.default_rng(0), 100_000, 40
    clock, unsafe_time = np.zeros(runs), np.zeros(runs)
    corrected, failures, unsafe = np.zeros(runs, int), np.zeros(runs, int), np.zeros(runs, bool)
    while (clock < end).any():
        failure = random.exponential(1 / (0.5 * 0.8**corrected))
        switch = random.exponential(1 / np.where(unsafe, 0.3, 0.1))
        wait = np.minimum(failure, switch)
        unsafe_time += unsafe * np.clip(end - clock, 0, wait)
        clock += wait
        failed, switched = (clock < end) & (failure < switch), (clock < end) & (switch < failure)
        failures += failed
        corrected += failed & (random.random(runs) < 0.7)
        unsafe = (unsafe ^ switched) & ~failed
    model = SafetyModel(0.5, 0.8, 0.7, 0.1, 0.3)
    for computed, sample in (
        (model.unsafety([end])[0], unsafe),
        (model.time_unsafe([end])[0], unsafe_time),
        (model.expected_corrected([end])[0], corrected),
        (model.expected_failures([end])[0], failures),
        (model.hazard([end])[0], 0.5 * 0.8**corrected),
        (model.correction_time_cdf(6, [end])[0], corrected >= 6),
    ):
        assert computed == pytest.approx(sample.mean(), abs=4 * sample.std() / math.sqrt(runs))


def test_slow_growth_where_the_closed_form_fails_agrees_with_expm():
    hazards, generator = 0.97 ** np.arange(120), np.zeros((242, 242))
    for n, hazard in enumerate(hazards):
        generator[2 * n, 2 * n + 1], generator[2 * n + 1, 2 * n] = 0.02, 0.3 + 0.1 * hazard
        generator[2 * n : 2 * n + 2, 2 * n + 2] = 0.9 * hazard
    states = linalg.expm(100 * (generator - np.diag(generator.sum(axis=1))))[0]
    model = SafetyModel(1, 0.97, 0.9, 0.02, 0.3)
    safe, unsafe = model.state_probabilities(100)
    np.testing.assert_allclose(
        np.column_stack([safe, unsafe]).ravel(), states[: 2 * len(safe)], rtol=0, atol=1e-11
    )
    assert model.safety([100])[0] == pytest.approx(states[::2].sum(), abs=1e-11)


@pytest.mark.parametrize(("ratio", "perfect"), [(0.5, 0), (1, 1)])
def test_without_growth_it_is_a_two_state_chain(ratio, perfect):
    model, times = SafetyModel(0.2, ratio, perfect, 1e-12, 0.3), np.array([0, 1, 50, 1e9])
    np.testing.assert_allclose(model.unsafety(times), 1e-12 / 0.5 * -np.expm1(-0.5 * times), rtol=1e-9)
    np.testing.assert_allclose(model.expected_failures(times), 0.2 * times, rtol=1e-9)
    np.testing.assert_allclose(
        model.correction_time_cdf(3, times), perfect * stats.gamma.cdf(0.2 * times, 3), atol=1e-11
    )
    assert model.largest_unsafe_rate(0.99, 1000) == pytest.approx(0.5 * 0.01 / 0.99)
