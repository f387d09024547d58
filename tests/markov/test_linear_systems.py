"""Elimination and the long run, against LAPACK and the closed forms of birth-and-death chains."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from softrel_engine import limits
from softrel_engine.errors import LimitError
from softrel_engine.markov.absorption import mean_absorption_time
from softrel_engine.markov.elimination import Elimination
from softrel_engine.markov.long_run import LongRun
from softrel_engine.markov.rates import Rates


def birth_and_death(size, up, down):
    return Rates.of(sparse.diags_array([np.full(size - 1, up), np.full(size - 1, down)], offsets=[1, -1]))


@pytest.mark.parametrize(("size", "degree"), [(5, 3), (200, 50), (600, 3)], ids=["small", "blocks", "sparse"])
def test_elimination_equals_lapack(size, degree):
    random = np.random.default_rng(size)
    direct = random.random((size, size)) * (random.random((size, size)) < degree / size)
    rates = Rates.of(direct, random.random((size, 1)), random.dirichlet(np.ones(size), 1))
    exits, side = random.uniform(0.1, 1, (2, size))
    matrix = np.diag(rates.totals + exits) - rates.dense()
    solver = Elimination(rates, exits)
    assert_allclose(solver.accumulated(side), np.linalg.solve(matrix, side), rtol=1e-12)
    assert_allclose(solver.occupancy(side), np.linalg.solve(matrix.T, side), rtol=1e-12)


def test_an_exit_lost_in_the_rounding_of_a_diagonal_still_gives_its_exponential_mean():
    time = mean_absorption_time(birth_and_death(500, 1e9, 2e9), np.full(500, 1e-12), np.eye(1, 500)[0])
    assert time == pytest.approx(1e12, rel=1e-12)


@pytest.mark.parametrize(("size", "ratio"), [(40, 1e-6), (40, 1e10), (2000, 2.0)])
def test_stationary_distribution_is_geometric_down_to_its_smallest_entries(size, ratio):
    exact = ratio ** (np.arange(size) - (size - 1.0) * (ratio > 1))
    found = LongRun(birth_and_death(size, ratio, 1.0)).within_class
    assert_allclose(found, exact / exact.sum(), rtol=1e-11, atol=1e-290)


def test_limit_of_a_reducible_chain_is_the_gamblers_ruin():
    rates = birth_and_death(11, 1.0, 1.0).dense()
    rates[[0, 10]] = 0
    long_run = LongRun(Rates.of(rates))
    assert [states.tolist() for states in long_run.classes] == [[0], [10]]
    assert_allclose(long_run.distribution(np.eye(11)[3]), [0.7, *[0] * 9, 0.3], rtol=1e-13)


def test_too_many_coupled_states_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "COUPLED_STATES", 350)
    with pytest.raises(LimitError, match="400 closely coupled states; the limit is 350"):
        Elimination(Rates.of(np.ones((400, 400))), np.ones(400))
