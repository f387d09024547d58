import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from softrel_engine import (
    CustomDFI,
    ExponentialDFI,
    Geometric,
    InputError,
    JelinskiMoranda,
    LimitError,
    PowerDFI,
)
from softrel_engine.markov.birth_steps import Steps


def partial_fractions(rates, time):
    """P(k jumps) by the paper's closed form, in 400 digits."""
    with mpmath.workdps(400):
        exact = [mpmath.mpf(float(rate)) for rate in [*rates, 0]]
        return [
            mpmath.fprod(exact[:k])
            * mpmath.fsum(
                mpmath.exp(-a * time) / mpmath.fprod(b - a for b in exact[: k + 1] if b is not a)
                for a in exact[: k + 1]
            )
            for k in range(len(exact))
        ]


def padded(rows, width):
    return np.pad(rows, ((0, 0), (0, width - rows.shape[1])))


def test_5000_jelinski_moranda_faults_are_binomial():
    times = np.array([300, 0, 1e-9, 50, 2000])
    model, found = JelinskiMoranda(5000, 0.01), -np.expm1(-0.01 * times)
    expected = stats.binom.pmf(np.arange(5001), 5000, found[:, None])
    np.testing.assert_allclose(padded(model.count_distribution(times), 5001), expected, rtol=0, atol=1e-11)
    np.testing.assert_allclose(model.variance(times), 5000 * found * (1 - found), rtol=1e-7)


def test_5000_equal_rates_are_poisson_and_erlang():
    model = CustomDFI([10.0] * 5000)
    row = model.count_distribution([495])[0]
    np.testing.assert_allclose(row[:-1], stats.poisson.pmf(np.arange(5000), 4950), rtol=0, atol=1e-11)
    assert model.time_to_remove(5000, 0.95) == pytest.approx(stats.gamma.ppf(0.95, 5000, scale=0.1), rel=1e-7)


@pytest.mark.parametrize(
    "model",
    [PowerDFI(30, 0.01, 2.5), ExponentialDFI(30, 1e-3, 1.1), CustomDFI([1, 1e12, 1e-3, 7, 1e9, 2, 1e-6])],
)
@pytest.mark.parametrize("time", [1e-6, 0.3, 900])
def test_widely_spread_rates_match_the_closed_form_in_mpmath(model, time):
    expected = np.array(partial_fractions(model.failure_rates(model.faults), time), dtype=float)
    np.testing.assert_allclose(
        padded(model.count_distribution([time]), len(expected))[0], expected, atol=1e-11
    )


@pytest.mark.parametrize("seed", range(8))
def test_an_interval_s_likelihood_keeps_its_digits_against_mpmath(seed):
    random = np.random.default_rng(seed)
    rates = np.exp(random.normal(random.uniform(-3, 6), random.choice([0.01, 1, 4]), random.integers(2, 25)))
    found = Steps(np.array([len(rates) - 1]), np.ones(1)).log_probabilities(rates)[0]
    assert found == pytest.approx(float(mpmath.log(partial_fractions(rates, 1)[-2])), rel=1e-11, abs=1e-10)


def test_mission_reliability_matches_the_binomial_generating_function():
    expected = (1 - math.exp(-0.02 * 100) * -math.expm1(-0.02 * 3)) ** 40
    assert JelinskiMoranda(40, 0.02).mission_reliability([100], 3)[0] == pytest.approx(expected, abs=1e-11)


def test_currit_s_form_is_the_geometric_model():
    np.testing.assert_allclose(1 / Geometric.from_mttf(2, 1.1).failure_rates(3), [2, 2.2, 2.42])


def test_a_rate_of_zero_stops_the_chain():
    model = CustomDFI([2, 0, 5])
    np.testing.assert_allclose(model.expected_failures([0, 1]), [0, -math.expm1(-2)], atol=1e-12)
    assert model.time_to_remove(2, 0.5) == math.inf


@pytest.mark.parametrize(
    ("build", "error", "words"),
    [
        (lambda: JelinskiMoranda(2.5, 1), InputError, "whole number"),
        (lambda: Geometric(1, 1.2), InputError, "ratio"),
        (lambda: CustomDFI([1, -1]), InputError, "Rate number 2"),
        (lambda: JelinskiMoranda(10**9, 1), LimitError, "20,000"),
        (lambda: ExponentialDFI(5000, 1, 1), LimitError, "first failure rate"),
        (lambda: Geometric(1, 1).count_distribution([1e9]), LimitError, "20,000"),
    ],
)
def test_bad_parameters_are_named(build, error, words):
    with pytest.raises(error, match=words):
        build()


@pytest.mark.parametrize("seed", range(4))
def test_the_time_expected_in_each_state_is_the_likelihood_s_slope_in_mpmath(seed):
    random = np.random.default_rng(seed)
    rates = np.exp(random.normal(1, 1.5, random.integers(2, 12)))
    _, stays = Steps(np.array([len(rates) - 1, 0]), np.array([1, 0.5])).with_stays(rates)

    def slope(state):
        above, below = (rates * (1 + step * (np.arange(len(rates)) == state)) for step in (1e-7, -1e-7))
        with mpmath.workdps(400):
            rise = mpmath.log(partial_fractions(above, 1)[-2] / partial_fractions(below, 1)[-2])
        return float(rise) / (above - below)[state]

    expected = np.append(1 / rates[:-1], 0.5) - [slope(state) for state in range(len(rates))]
    np.testing.assert_allclose(stays, expected, rtol=1e-9)
