"""What a notebook shows: objects print as summaries, and a wrong argument says what to pass."""

import io

import numpy as np
import pandas as pd
import pytest

import softrel_engine as sr
from softrel_engine.readers.matrix.components import read_components

DATA = sr.FailureData([2, 1, 4, 3, 9, 6, 14, 30], tail=5)
CHAIN = sr.HighOrderChain.fit(["abc", "ac"], 2)
FRAME = pd.DataFrame({"gap": [1, 2, 3]})


def file(text):
    return io.BytesIO(text.encode())


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: DATA, "8 failures as gaps, over 74 time units, the last 5"),
        (lambda: sr.FailureData.from_counts(np.ones(5_000)), "5,000 failures counted in 5,000 intervals"),
        (lambda: sr.read_failures(file("week,failures\n1,7\n2,4\n3,0")), "over 3 weeks"),
        (
            lambda: sr.read_matrix(file("from,to,rate\nweb,db,4\ndb,web,2")),
            "rates: 2 transfers between “web”",
        ),
        (lambda: read_components(file("name,visit time\nweb,5\ndb,2")), "visit time of “web” and “db”"),
        (lambda: sr.read_traces(file("a b c\na c\nb c a\n")), "Traces: 8 events in 3 runs"),
        (lambda: sr.ArchitectureModel(1 - np.eye(50)), "“5” and 45 more"),
        (lambda: sr.JelinskiMoranda(100, 0.01), "JelinskiMoranda: faults=100, phi=0.01"),
        (lambda: sr.PowerDFI(10, 0.1, 1.5), "alpha=1.5"),
        (lambda: sr.ExponentialDFI(10, 0.1, 0.2), "beta=0.2"),
        (lambda: sr.Geometric(2, 0.9), "Geometric: initial_rate=2, ratio=0.9"),
        (lambda: sr.CustomDFI(np.arange(900, 0, -1)), "faults=900, first_rate=900, last_rate=1"),
        (lambda: sr.DebuggingModel([1, 1], 1, backlog=3, fixers=2), "errors=5, backlog=3, fixers=2"),
        (lambda: sr.SafetyModel(0.1, 0.8, 0.9, 0.01, 0.1), "unsafe_rate=0.01"),
        (lambda: sr.fit_growth(DATA, "geometric"), "geometric to 8 failures: initial_rate="),
        (lambda: sr.forecast_failures(DATA, 0), "low=0, median=0, high=0"),
        (lambda: CHAIN, "order 2 over “a”, “b” and “c”"),
    ],
)
def test_an_object_prints_as_a_short_summary(make, words):
    shown = repr(make())
    assert words in shown
    assert len(shown) < 120


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sr.fit_growth([1, 2, 3], "geometric"), r"list\. Pass FailureData\(gaps\)"),
        (lambda: sr.fit_growth(DATA, None), "Choose from jelinski-moranda"),
        (lambda: sr.fit_growth(DATA, ["geometric"]), "Choose from"),
        (lambda: sr.fit_growth(DATA, "geometric").intervals(names=5), "Choose from initial_rate, ratio"),
        (lambda: sr.forecast_failures(FRAME, 10), "DataFrame.*read_failures"),
        (lambda: sr.laplace_statistic("x"), "Pass FailureData"),
        (lambda: DATA.until("x"), "numbers"),
        (lambda: DATA.first(None), "whole number"),
        (lambda: sr.order_scores(None, 2), "list of runs"),
        (lambda: sr.order_scores(["ab"], 1, parameters=FRAME), "graph, full"),
        (lambda: sr.HighOrderChain.fit(5, 1), "list of runs"),
        (lambda: sr.HighOrderChain.fit(["ab"], 1, unbroken="no"), "True or False"),
        (lambda: sr.HighOrderChain(["abc"]), r"HighOrderChain\.fit"),
        (lambda: sr.HighOrderChain.from_table(FRAME), "list of rows"),
        (lambda: CHAIN.mttf("x", 1), "numbers"),
        (lambda: CHAIN.mttf(1, 1, method=FRAME), "exact, published"),
        (lambda: sr.ArchitectureModel("calls.csv"), "numbers"),
        (lambda: sr.ArchitectureModel([[0]], primary_rates=1).mttf(progress=True), "Pass a function"),
        (lambda: sr.CustomDFI("1, 2"), "numbers"),
        (lambda: sr.JelinskiMoranda(3, 1).removal_times([[1], [1, 2]], 0.5), "numbers"),
        (lambda: sr.DebuggingModel("fast", 1), "numbers"),
        (lambda: sr.DebuggingModel([1], 1).fixed_distribution([1], progress=True), "Pass a function"),
        (lambda: sr.DebuggingModel([1], 1).times_to_fix([], 0.5), "one probability for each count"),
        (lambda: sr.SafetyModel(None, 0.8, 0.9, 0.01, 0.1), "one number"),
    ],
)
def test_a_wrong_argument_says_what_to_pass(call, words):
    with pytest.raises(sr.InputError, match=words):
        call()
