"""The traces analysis for given failure rates, against closed forms.

Half the runs are a, b, d and the others c, b, e, so the first-order chain invents a, b, e and c, b, d.
"""

import io
import math

import pytest

from softrel_engine import analyse

RATES = {"a": 0.3, "b": 0.1, "c": 0.02, "d": 0.5, "e": 0.01}
TIMES = {"a": 1, "b": 2, "c": 1, "d": 0.5, "e": 3}
COMPONENTS = [{"name": name, "failure_rate": RATES[name], "visit_time": TIMES[name]} for name in RATES]


def surviving(*paths, visit=lambda exposure: math.exp(-exposure)):
    """The mean chance over the paths. `visit` gives that of one visit from its rate times its length."""
    return sum(math.prod(visit(RATES[name] * TIMES[name]) for name in path) for path in paths) / len(paths)


@pytest.fixture(scope="module")
def answer():
    return analyse(io.BytesIO(b"a b d\nc b e\n" * 50), components=COMPONENTS, horizon=500)


def test_the_reliability_of_a_run_at_its_own_order_and_at_the_first(answer):
    figures, true = answer.figures, surviving("abd", "cbe")
    assert figures["order"].value == 2
    assert figures["reliability"].value == pytest.approx(true)
    assert figures["first_order_reliability"].value == pytest.approx(surviving("abd", "cbe", "abe", "cbd"))
    assert figures["runs_per_failure"].value == pytest.approx(1 / (1 - true))


def test_over_time_visits_have_exponential_lengths(answer):
    curve = answer.tables["reliability"]["Order 2, exact"]
    end = surviving("abd", "cbe", visit=lambda exposure: 1 / (1 + exposure))
    assert (curve.iloc[0], curve.iloc[-1]) == pytest.approx((1, end))


def test_the_published_reliability_takes_the_mean_exposure(answer):
    table = answer.tables["first-against-higher"].set_index(["Measure", "Method"])
    exposure = sum(RATES[name] * TIMES[name] for name in "abdcbe") / 2
    assert table.loc[("Reliability of a run", "lower bound"), "Order 2"] == pytest.approx(math.exp(-exposure))
