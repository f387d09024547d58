"""Each numerical method on its own, against matrix exponentials (SciPy, mpmath) and closed forms."""

from functools import cache

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse, stats

from softrel_engine.markov import moments, planning, poisson, survival, transient
from softrel_engine.markov.counting import count_distribution, doubling, frequencies, strides, uniformization
from softrel_engine.markov.rates import CountingProcess, Rates

TIMES = np.array([1.7, 0.0, 0.01, 4.0, 1.7, np.pi])  # unsorted, repeated and off any grid
STIFF_TIMES = np.array([0.0, 1e-9, 0.3, 1.0])
WIDTH = 45


def quiet(share):
    pass


def random_process(size, seed, speed=1.0, failing=1.0):
    """A ring with chords, whose counted jumps stay put, move on, or go through a hub."""
    random = np.random.default_rng(seed)
    links = np.roll(np.eye(size), 1, axis=1) + (random.random((size, size)) < 1.5 / size)
    silent = speed * links * random.uniform(0.5, 2, (size, size))
    counted = failing * (np.eye(size) + links) * random.uniform(0, 0.4, (size, size))
    hub = failing * random.uniform(0, 0.5, (size, 1)), np.eye(1, size, 1)
    return CountingProcess(Rates.of(silent), Rates.of(counted, *hub), random.dirichlet(np.ones(size)))


def matrices(process):
    silent, counted = process.silent.dense(), process.counted.dense()
    return silent - np.diag((silent + counted).sum(axis=1)), counted


def exact_matrices(process):
    silent, counted = (mpmath.matrix(r.dense().tolist()) for r in (process.silent, process.counted))
    for i in range(silent.rows):
        silent[i, i] -= mpmath.fsum([*silent[i, :], *counted[i, :]])
    return silent, counted


def mpmath_generating_function(process, time, z):
    a, d = exact_matrices(process)
    start = mpmath.matrix([process.start.tolist()]) / mpmath.fsum(process.start)
    return mpmath.fsum(start * mpmath.expm((a + z * d) * time))


def pace(process, times):
    return planning.pace_for(process.jumps.totals, times)


def padded(table, width):
    return np.pad(table, ((0, 0), (0, max(0, width - table.shape[1]))))[:, :width]


MILD, STIFF = random_process(4, seed=1), random_process(3, seed=2, speed=3e9)


@cache
def block_expm():
    a, d = matrices(MILD)
    block = np.kron(np.eye(WIDTH), a) + np.kron(np.eye(WIDTH, k=1), d)
    return np.array([(MILD.start @ linalg.expm(block * t)[:4]).reshape(WIDTH, 4).sum(axis=1) for t in TIMES])


@pytest.fixture
def ranks(monkeypatch):
    """The size of the space in which each use of the frequency method worked."""
    found, finish = [], frequencies.finish

    def watched(kernel, basis, *rest):
        found.append(basis.shape[1])
        return finish(kernel, basis, *rest)

    monkeypatch.setattr(frequencies, "finish", watched)
    return found


@pytest.mark.parametrize("method", [uniformization, doubling])
def test_distribution_equals_expm_of_the_block_generator(method):
    table = method.solve(MILD, TIMES, pace(MILD, TIMES), quiet)
    assert_allclose(padded(table, WIDTH), block_expm(), rtol=0, atol=1e-13)


def test_a_stride_equals_a_power_of_the_block_matrix():
    a, d = matrices(MILD)
    clock, before = pace(MILD, TIMES), np.outer(MILD.start, [0.7, 0.3])
    tick = np.kron(np.eye(18), np.eye(4) + a / clock) + np.kron(np.eye(18, k=1), d / clock)
    exact = [np.pad(before.T.ravel(), (0, 64)) @ np.linalg.matrix_power(tick, power) for power in range(17)]
    counts, after = strides.advance(before, strides.stride(MILD, clock, 16, 0))
    assert_allclose(after.T.ravel(), exact[16], rtol=1e-12)
    assert_allclose(counts, np.reshape(exact[:16], (16, 18, 4)).sum(axis=2), rtol=1e-12)


def test_sparse_sweep_equals_expm_multiply_of_the_block_generator():
    process, size = random_process(200, seed=3), 200
    assert not process.silent.is_dense
    assert not process.counted.is_dense
    a, d = map(sparse.csr_array, matrices(process))
    block = sparse.kron(sparse.eye_array(WIDTH), a) + sparse.kron(sparse.eye_array(WIDTH, k=1), d)
    exact = sparse.linalg.expm_multiply(2 * block.T.tocsr(), np.pad(process.start, (0, size * (WIDTH - 1))))
    table = uniformization.solve(process, np.array([2.0]), pace(process, TIMES), quiet)
    assert_allclose(padded(table, WIDTH)[0], exact.reshape(WIDTH, size).sum(axis=1), rtol=0, atol=1e-13)


@pytest.mark.parametrize(("speed", "failing"), [(3e9, 1), (3e9, 1e4), (3, 1e4)])
def test_doubling_has_the_generating_function_that_mpmath_gives(speed, failing):
    process = random_process(3, seed=2, speed=speed, failing=failing)
    table = doubling.solve(process, STIFF_TIMES, pace(process, STIFF_TIMES), quiet)
    for angle in np.array([0.5, 2.5]) / np.sqrt(failing):
        with mpmath.workdps(35):
            exact = [complex(mpmath_generating_function(process, t, mpmath.expj(angle))) for t in STIFF_TIMES]
        assert_allclose(table @ np.exp(1j * angle * np.arange(table.shape[1])), exact, rtol=0, atol=1e-10)


@pytest.mark.parametrize(("speed", "full_rank"), [(1e9, False), (1.0, True)])
def test_frequencies_give_the_poisson_law_when_every_state_counts_alike(ranks, speed, full_rank):
    moving, times = random_process(40, seed=4, speed=speed), np.array([0.0, 1e-4, 0.37, 1.0])
    process = CountingProcess(moving.silent, Rates.of(1e4 * np.eye(40)), moving.start)
    table = doubling.solve(process, times, pace(process, times), quiet)
    assert [rank == 40 for rank in ranks] == [full_rank]
    exact = stats.poisson.cdf(np.arange(table.shape[1]), 1e4 * times[:, None])
    assert_allclose(np.cumsum(table, axis=1), exact, rtol=0, atol=1e-10)


def test_frequencies_keep_both_peaks_of_a_mixture_of_poisson_laws(ranks):
    fast, means = random_process(15, seed=5, speed=1e8).silent.dense(), np.array([30.0, 4000.0])
    process = CountingProcess(
        Rates.of(linalg.block_diag(fast, fast)),
        Rates.of(np.diag(np.repeat(means, 15))),
        np.repeat([0.999, 0.001], 15) / 15,
    )
    table = doubling.solve(process, np.ones(1), pace(process, np.ones(1)), quiet)
    assert ranks
    exact = stats.poisson.cdf(np.arange(table.shape[1])[:, None], means) @ [0.999, 0.001]
    assert_allclose(np.cumsum(table[0]), exact, rtol=0, atol=1e-10)


def test_more_times_than_one_batch_give_the_poisson_law():
    process = CountingProcess(STIFF.silent, Rates.of(np.eye(3)), STIFF.start)
    times = np.linspace(0, 9, 700)
    table = count_distribution(process, times, moments.count_moments(process, times))
    assert_allclose(table, stats.poisson.pmf(np.arange(table.shape[1]), times[:, None]), rtol=0, atol=1e-13)


@pytest.mark.parametrize("method", [moments._by_sweep, moments._by_doubling])
def test_moments_equal_those_of_the_block_generator(method):
    found, counts = method(MILD, TIMES, pace(MILD, TIMES), quiet), np.arange(WIDTH)
    mean = block_expm() @ counts
    assert_allclose(found.mean, mean, rtol=1e-12)
    assert_allclose(found.variance, block_expm() @ counts**2 - mean**2, rtol=1e-11)


@pytest.mark.parametrize("time", [1e-9, 1.0, 1e12])
def test_stiff_moments_equal_the_cumulants_by_mpmath(time):
    with mpmath.workdps(90):
        h = mpmath.mpf("1e-25")
        up, down = (mpmath.log(mpmath_generating_function(STIFF, time, mpmath.exp(s))) for s in (h, -h))
        exact = [float((up - down) / (2 * h)), float((up + down) / h**2)]
    found = moments.count_moments(STIFF, np.array([time]))
    assert_allclose([found.mean[0], found.variance[0]], exact, rtol=1e-11)


@pytest.mark.parametrize("method", [survival._by_sweep, survival._by_doubling])
def test_survival_and_hazard_equal_expm(method):
    a, d = matrices(MILD)
    states = np.array([MILD.start @ linalg.expm(a * t) for t in TIMES])
    found = method(MILD.silent, MILD.counted.totals, MILD.start, TIMES, pace(MILD, TIMES), quiet)
    assert_allclose(np.exp(found.log_probability), states.sum(axis=1), rtol=1e-12)
    assert_allclose(found.hazard, states @ d.sum(axis=1) / states.sum(axis=1), rtol=1e-12)


@pytest.mark.parametrize("failing", [1e-15, 1.0, 1e4])
def test_stiff_survival_equals_mpmath_when_nearly_one_and_when_it_underflows(failing):
    process = random_process(3, seed=2, speed=3e9, failing=failing)
    with mpmath.workdps(60):
        a, d = exact_matrices(process)
        state = mpmath.matrix([process.start.tolist()]) * mpmath.expm(a)
        total = mpmath.fsum(state)
        exact = float(mpmath.log(total / mpmath.fsum(process.start))), float(mpmath.fsum(state * d) / total)
    found = survival.survival(process.silent, process.counted.totals, process.start, np.ones(1))
    assert_allclose([found.log_probability[0], found.hazard[0]], exact, rtol=1e-11)


@pytest.mark.parametrize("method", [transient._by_sweep, transient._by_doubling])
def test_probabilities_and_occupancy_equal_expm_of_van_loans_matrix(method):
    joined = np.block([[sum(matrices(MILD)), np.eye(4)], [np.zeros((4, 8))]])
    exact = np.array([MILD.start @ linalg.expm(joined * t)[:4] for t in TIMES])
    found = method(MILD.jumps, MILD.start, TIMES, pace(MILD, TIMES), quiet)
    assert_allclose(np.hstack([found.probabilities, found.occupancy]), exact, rtol=0, atol=1e-13)


@pytest.mark.parametrize("mean", [1e-20, 0.5, 37.2, 1e8])
def test_poisson_weights_equal_mpmath(mean):
    first, weights = poisson.window(mean)
    places = [0, len(weights) // 2, int(weights.argmax())]
    with mpmath.workdps(40):
        exact = [
            float(mpmath.exp(-mean) * mpmath.mpf(mean) ** (first + k) / mpmath.factorial(first + k))
            for k in places
        ]
    assert_allclose(weights[places], exact, rtol=1e-11)
