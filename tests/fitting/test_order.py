import math
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from softrel_engine import order_scores, read_traces
from softrel_engine.fitting.order import Scores
from softrel_engine.models.traces.runs import Runs


def simulated_runs(order, count, seed, ending=0.08):
    random = np.random.default_rng(seed)
    table = {context: random.dirichlet([0.6] * 3).cumsum() for context in product("^abc", repeat=order)}
    runs = []
    for _ in range(count):
        run = ["^"] * order
        for draw in random.random(random.geometric(ending)):
            run.append("abc"[np.searchsorted(table[tuple(run[-order:])], draw)])
        runs.append(run[order:])
    return runs


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_true_order_is_recovered_by_bic_and_by_held_out_data(order):
    scores = Scores(Runs.of(simulated_runs(order, 2000, order)), 5, held_out=True)
    assert scores.table("graph")["bic"].idxmin() == order
    assert np.argmax(scores.held_out) + 1 == order


@pytest.mark.parametrize("seed", range(5))
def test_15_short_runs_do_not_give_a_high_order(seed):
    scores = order_scores(simulated_runs(3, 15, seed, ending=0.2), 7)
    assert max(scores["bic"].idxmin(), scores["aic"].idxmin()) <= 2


def test_scores_equal_direct_counts_over_padded_runs():
    runs = ["abd", "cbe", "abbd", "cbd", "a", "abe"] * 3
    edges = {pair for run in runs for pair in zip(f"^{run}", f"{run}$", strict=True)} | {("^", "^")}
    for order, row in order_scores(runs, 3).iterrows():
        grams = Counter(
            ("^" * order + run + "$")[at : at + order + 1] for run in runs for at in range(len(run) + 1)
        )
        totals = Counter(gram[:-1] for gram in grams.elements())
        allowed = [c for c in product("^abcde", repeat=order) if set(pairwise(c)) <= edges]
        assert row["log_likelihood"] == pytest.approx(
            sum(n * math.log(n / totals[gram[:-1]]) for gram, n in grams.items())
        )
        assert row["parameters"] == sum(sum(a == c[-1] and b != "^" for a, b in edges) - 1 for c in allowed)


def test_rain_agrees_with_r_markovchain(shared_data):
    scores = order_scores(list(read_traces(shared_data / "traces" / "rain.txt")), 3, parameters="full")
    np.testing.assert_allclose(scores["log_likelihood"], [-1038.063, -1025.095, -1005.563], atol=1e-3)
    assert (scores["bic"].idxmin(), scores["aic"].idxmin()) == (1, 2)
