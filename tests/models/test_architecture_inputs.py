"""The ways to state an architecture model, and what wrong or oversized input is told."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from softrel_engine.errors import InputError, LimitError
from softrel_engine.models.architecture import ArchitectureModel

RATES = [[0, 2], [1, 0]]
NAMES = ["web", "db"]


def build(rates=RATES, **options):
    return ArchitectureModel(rates, **{"names": NAMES} | options)


@pytest.mark.parametrize(
    "make",
    [
        lambda **o: build([[-2, 2], [1, -1]], **o),
        lambda **o: build(sparse.csr_array(RATES), **o),
        lambda **o: build(sparse.coo_matrix(RATES), **o),
        lambda **o: ArchitectureModel(pd.DataFrame([[2, 0], [0, 1]], NAMES, NAMES[::-1]), **o),
        lambda **o: ArchitectureModel.from_probabilities([[0.5, 0.5], [1, 0]], [0.25, 1], names=NAMES, **o),
        lambda **o: ArchitectureModel.from_counts([[0, 7], [9, 0]], {"db": 1, "web": 0.5}, names=NAMES, **o),
    ],
    ids=["generator", "sparse", "sparse matrix", "columns out of order", "probabilities", "counts"],
)
def test_every_form_gives_littlewoods_rate(make):
    model = make(
        secondary_rates=pd.Series({"db": 0.6, "web": 0.3}),
        secondary_on_transfer=pd.DataFrame({"web": {"db": 0.15}}),
    )
    assert model.names == ("web", "db")
    assert model.notes == ()
    assert model.long_run_rate() == pytest.approx(0.3 / 3 + (0.6 + 0.15) * 2 / 3, rel=1e-13)


@pytest.mark.parametrize("last_row", [[0, 0], [0, 1]])
def test_a_run_that_ends_starts_again_by_the_user_profile(last_row):
    model = ArchitectureModel.from_probabilities([[0, 1], last_row], [1, 3], initial=[0.5, 0.5], names=NAMES)
    assert_allclose(model.stationary_distribution(), [0.5 / 3.5, 3 / 3.5], rtol=1e-13)
    assert "No transfer leaves “db”" in model.notes[0]


def test_a_restart_row_of_zeros_is_the_user_profile():
    given = {"initial": [0.3, 0.7], "primary_rates": [1, 2]}
    short, whole = (build(restart=[row, [1, 0]], **given) for row in ([0, 0], [0.3, 0.7]))
    assert_allclose(short.variance(2), whole.variance(2), rtol=1e-13)


def test_rounded_rows_are_rescaled_with_a_note():
    model = ArchitectureModel.from_probabilities(np.full((3, 3), 0.33), 1)
    assert "rescaled" in model.notes[0]
    assert_allclose(model.stationary_distribution(), 1 / 3, rtol=1e-13)


def test_a_failure_on_a_transfer_that_never_happens_is_noted():
    assert "had no effect" in build(primary_on_transfer=[[0.1, 0], [0, 0]]).notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: build([[0, 1, 2], [1, 0, 2]]), r"shape of the transition rates is \(2, 3\)"),
        (lambda: build([[0, 1], [1]]), "rows of equal length"),
        (lambda: build([[0, "x"], [1, 0]]), "could not be read as numbers"),
        (lambda: build([[0, 1j], [1, 0]]), "real numbers only"),
        (lambda: build(np.zeros((0, 0))), "no component"),
        (lambda: build([[0, -1], [1, 0]]), "row “web”, column “db” holds -1"),
        (lambda: build([[0, 1], [np.nan, 0]]), "row “db”, column “web” holds nan"),
        (lambda: build([[0.5, 0.5], [1, 0]]), "diagonal of row “web”"),
        (lambda: build(names=["a", "a"]), "repeat “a”"),
        (lambda: build(names=["a"]), "1 names for 2 components"),
        (lambda: build(names=2), "names are given as “2”"),
        (lambda: build(primary_rates=[1, 2, 3]), "there are 2 components"),
        (lambda: build(primary_rates={"cache": 1}), "No component matches “cache”"),
        (lambda: build(secondary_rates=[1, np.inf]), "“db” has inf"),
        (lambda: build(primary_on_transfer=1.5), "one number from 0 to 1"),
        (lambda: build(secondary_on_transfer=[[0, 2], [0, 0]]), "holds 2. Give a number from 0 to 1"),
        (lambda: build(initial=[0.5, 0.2]), "sum to 0.7"),
        (lambda: build(restart=[[1, 0], [0.5, 0.2]]), "row “db” sums to 0.7"),
        (lambda: build(stages=1.5), "“web” has 1.5 stages"),
        (lambda: build(stages=50, stage_ratio=10), "stage ratio of “web”"),
        (lambda: ArchitectureModel.from_probabilities([[0, 1], [0.6, 0]], 1), "row “2” sums to 0.6"),
        (lambda: ArchitectureModel.from_counts(RATES, [1, 0]), "visit time of “2” is 0"),
        (lambda: ArchitectureModel.from_counts(RATES, {"1": 1}), "no value for “2”"),
        (lambda: build().reliability([1, -1]), "Time number 2 is -1"),
        (lambda: build().variance(np.nan), "Time number 1 is nan"),
        (lambda: build().hazard([[1]]), "one flat list"),
        (lambda: build().count_quantiles(1, 95), "0.9 for 90%"),
        (lambda: build().at_least(1.5, 1), "whole number from 0 up"),
        (lambda: build().covariance(1, 1, -1), "The gap is “-1”"),
        (lambda: build().simulate(1, runs=0), "whole number from 1 up"),
    ],
)
def test_wrong_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def stiff_ring(size):
    return ArchitectureModel(
        1e9 * (sparse.eye_array(size, k=1) + sparse.eye_array(size, k=1 - size)), secondary_rates=1
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stiff_ring(5_001), "5,001 components; the limit is 5,000"),
        (lambda: ArchitectureModel(1 - np.eye(501)), "250,500 transfers; the limit is 250,000"),
        (lambda: build(stages=101), "the limit is 100"),
        (lambda: ArchitectureModel(np.zeros((201, 201)), stages=100), "20,100 stages in all"),
        (lambda: build(secondary_rates=1).variance(1e31), "same unit"),
        (lambda: build(secondary_rates=1).count_distribution(1e6), "use the mean and variance"),
        (lambda: stiff_ring(5_000).count_distribution(10), "seconds; the limit is 60"),
        (lambda: stiff_ring(5_000).variance(np.ones(7_000)), "Ask for fewer times"),
        (lambda: stiff_ring(3).simulate(10), "Use fewer runs, or a time up to about"),
        (lambda: build().simulate(1, runs=10**7), "the limit is 1,000,000"),
    ],
)
def test_oversized_work_is_refused_with_its_limit(call, message):
    with pytest.raises(LimitError, match=message):
        call()
