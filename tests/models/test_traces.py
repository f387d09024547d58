import math

import numpy as np
import pytest
from scipy import integrate

from softrel_engine import HighOrderChain, InputError
from softrel_engine.errors import UndefinedError
from softrel_engine.examples import example

RUNS = ["axb"] * 3 + ["cxd"]
RATES = {"a": 0.5, "b": 0.7, "c": 0.0, "d": 0.1, "x": 0.2}


def test_at_second_order_each_path_keeps_its_own_end():
    expected = 0.75 * math.exp(-1.4) + 0.25 * math.exp(-0.3)
    assert HighOrderChain.fit(RUNS, 2).run_reliability(RATES, 1) == pytest.approx(expected)
    mixed = (0.75 * math.exp(-0.5) + 0.25) * math.exp(-0.2) * (0.75 * math.exp(-0.7) + 0.25 * math.exp(-0.1))
    assert HighOrderChain.fit(RUNS, 1).run_reliability(RATES, 1) == pytest.approx(mixed)
    assert HighOrderChain.fit(RUNS, 2).first_order().run_reliability(RATES, 1) == pytest.approx(mixed)


def test_a_table_with_contexts_of_mixed_length_is_the_same_chain():
    rows = [
        ("(start)", "a", 0.75),
        ("(start)", "c", 0.25),
        ("a", "x", 1),
        ("c", "x", 1),
        ("a x", "b", 1),
        ("x", "d", 1),
    ]
    chain = HighOrderChain.from_table((tuple(context.split()), target, p) for context, target, p in rows)
    times = dict.fromkeys(RATES, 1) | {("c", "x"): 4}
    assert chain.run_reliability(RATES, times) == pytest.approx(0.75 * math.exp(-1.4) + 0.25 * math.exp(-0.9))


@pytest.mark.parametrize("order", [1, 3, 6])
def test_expected_visits_are_the_observed_means_at_every_order(order):
    random = np.random.default_rng(0)
    runs = [random.integers(5, size=random.geometric(0.1)).tolist() for _ in range(400)]
    visits = HighOrderChain.fit(runs, order).expected_visits().sort_index()
    np.testing.assert_allclose(visits, np.bincount(np.concatenate(runs)) / 400, rtol=1e-9)


def test_a_tiny_chance_of_failure_keeps_its_digits():
    assert HighOrderChain.fit(RUNS, 2).run_failures(1e-18, 1).sum() == pytest.approx(3e-18, rel=1e-12, abs=0)


def test_two_components_in_series_meet_closed_forms():
    chain, rates, times = (
        HighOrderChain.from_matrix([[0, 1], [0, 1]], [1, 0], ["a", "b"]),
        {"a": 2, "b": 0.1},
        np.array([0, 0.5, 9]),
    )
    exact = np.exp(-3 * times) + (np.exp(-0.1 * times) - np.exp(-3 * times)) / 2.9

    def published(time):
        return np.exp(1.9 * np.expm1(-time) - 0.1 * time)

    np.testing.assert_allclose(chain.reliability(times, rates, 1), exact)
    np.testing.assert_allclose(chain.reliability(times, rates, 1, "published"), published(times))
    assert chain.mttf(rates, 1) == pytest.approx(1 / 3 + 10 / 3)
    assert chain.mttf(rates, 1, "published") == pytest.approx(integrate.quad(published, 0, np.inf)[0])
    assert HighOrderChain.fit(RUNS, 1).mttf(RATES, 1) == math.inf


def test_a_falling_rate_follows_its_integral_and_has_no_exact_value():
    chain, rates = HighOrderChain.fit(["a", "a"], 1), {"a": lambda time: 3 * math.exp(-2 * time)}
    assert chain.run_reliability(rates, 0.5, "published") == pytest.approx(math.exp(1.5 * math.expm1(-1)))
    assert chain.reliability([0.7], rates, 0.5, "published")[0] == pytest.approx(
        math.exp(0.75 * math.expm1(-2.8))
    )
    with pytest.raises(UndefinedError, match="varies with time"):
        chain.run_reliability(rates, 0.5)


def test_an_unbroken_sequence_never_ends():
    chain = HighOrderChain.fit(["sababz"], 1, unbroken=True)
    np.testing.assert_allclose(
        chain.occupancy([50], 1), [[0, 0.5, 0.5, 0]], atol=1e-12
    )  # nothing leads back to s
    with pytest.raises(UndefinedError, match="for ever"):
        chain.expected_visits()


def test_a_context_with_no_row_is_named():
    with pytest.raises(InputError, match="“b > a”"):
        HighOrderChain.from_table([(("a", "b"), "a", 1), (("c", "a"), "b", 1)])


def test_the_handoff_keeps_the_failures_per_unit_of_time():
    scenario = example("shop-traces")
    architecture = scenario.analyse().handoffs[0].scenario()
    assert "database/payment" in [row.name for row in architecture.components]
    # By renewal-reward over the example's own runs, with rates too small to cut a run short.
    rare = architecture.model_dump() | {"horizon": 1e5, "time_unit": "second"}
    rare["components"] = [
        row | {"primary_rate": 1e-9 * row["name"].endswith("payment")} for row in rare["components"]
    ]
    counts = np.bincount(np.array(scenario.runs.split(), dtype=int))[1:]
    times = counts * np.array([row.visit_time for row in scenario.components])
    expected = type(architecture).from_values(rare).analyse().headlines[0].value
    assert expected == pytest.approx(1e-4 * times[4] / times.sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("curve", "time"),
    [
        (lambda t: 1e3 * math.exp(-1e3 * t), 100),
        (lambda t: 0.3 * t**-0.7, 1),
        (lambda t: 0.0125 / math.cosh(0.025 * (t - 500)) ** 2, 1000),
    ],
)
def test_awkward_curves_whose_integral_is_one(curve, time):
    chain = HighOrderChain.from_matrix([[1]], None, ["a"])
    assert chain.reliability([time], {"a": curve}, 100, "published")[0] == pytest.approx(1 / math.e, rel=1e-7)
