"""The measures of the architecture model, against closed forms, the paper's formulas and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats

from softrel_engine.errors import UndefinedError
from softrel_engine.models.architecture import ArchitectureModel

TIMES = np.array([0.0, 0.2, 1.0, 3.0])
RATES = np.array([[0, 2.0, 1.0], [0.5, 0, 3.0], [1.5, 0.7, 0]])
FULL = {
    "initial": np.array([0.6, 0.3, 0.1]),
    "primary_rates": np.array([0.1, 0.5, 0.2]),
    "secondary_rates": np.array([0.9, 0.0, 0.1]),
    "primary_on_transfer": np.array([[0, 0.1, 0], [0, 0, 0.2], [0.05, 0, 0]]),
    "secondary_on_transfer": np.array([[0, 0.3, 0.1], [0, 0, 0.25], [0, 0, 0]]),
    "restart": np.array([[1.0, 0, 0], [0.2, 0.8, 0], [0, 0.5, 0.5]]),
}
FAILURES = ["primary_rates", "secondary_rates", "primary_on_transfer", "secondary_on_transfer"]


def paper_matrices(given=FULL):
    """A and D as section 4 of Ledoux and Rubino prints them."""
    primary, secondary, broken, flawed = (given[name] for name in FAILURES)
    a = RATES * (1 - broken) * (1 - flawed) - np.diag(RATES.sum(axis=1) + primary + secondary)
    d = (primary + (RATES * broken).sum(axis=1))[:, None] * given["restart"]
    return a, d + RATES * (1 - broken) * flawed + np.diag(secondary)


def paper_long_run(a, d):
    """π*, λ* and the inverse of 1π* - Q*."""
    steady = linalg.null_space((a + d).T)[:, 0]
    steady /= steady.sum()
    return steady, steady @ d.sum(axis=1), np.linalg.inv(steady - a - d)


@pytest.fixture
def full():
    return ArchitectureModel(RATES, names=list("abc"), **FULL)


def test_distribution_equals_formula_2_by_dense_expm(full):
    (a, d), width = paper_matrices(), 40
    block = np.kron(np.eye(width), a) + np.kron(np.eye(width, k=1), d)
    exact = (FULL["initial"] @ linalg.expm(3 * block)[:3]).reshape(width, 3).sum(axis=1)
    table = full.count_distribution(3)[0]
    assert_allclose(table[:25], exact[:25], rtol=0, atol=1e-13)
    for n in (0, 1, 2, 9, 1000):
        assert full.at_least(n, 3)[0] == pytest.approx(exact[n:].sum(), abs=1e-13)
    levels = [0.05, 0.5, 0.99]
    assert_array_equal(full.count_quantiles(3, levels)[0], np.searchsorted(np.cumsum(exact), levels))
    poisson = stats.poisson.pmf(np.arange(width), 3 * paper_long_run(a, d)[1])
    assert full.poisson_distance(3)[0] == pytest.approx(np.abs(exact - poisson).sum() / 2, abs=1e-12)


def test_expectation_and_asymptote_equal_formulas_9_and_10(full):
    (a, d), start = paper_matrices(), FULL["initial"]
    steady, rate, inverse = paper_long_run(a, d)
    lead = inverse @ d.sum(axis=1)
    exact = [rate * t + (start - start @ linalg.expm((a + d) * t)) @ lead for t in TIMES]
    assert_allclose(full.expected_failures(TIMES), exact, rtol=1e-12)
    assert_allclose(full.expectation_asymptote(), [rate, (start - steady) @ lead], rtol=1e-12)
    assert_allclose(full.stationary_distribution(), steady, rtol=1e-12)


def test_stationary_variance_and_covariance_equal_section_5(full):
    a, d = paper_matrices()
    steady, rate, inverse = paper_long_run(a, d)
    left, right = steady @ d, inverse @ inverse @ d.sum(axis=1)
    slope = rate + 2 * left @ inverse @ d.sum(axis=1) - 2 * rate**2

    def faded(t):
        return np.eye(3) - linalg.expm((a + d) * t)

    exact = [slope * t - 2 * left @ faded(t) @ right for t in TIMES]
    assert_allclose(full.stationary().variance(TIMES), exact, rtol=1e-12)
    intercept = -2 * left @ (np.eye(3) - steady) @ right
    assert_allclose(full.stationary().variance_asymptote(), [slope, intercept], rtol=1e-11)
    assert full.asymptotic_variance() == pytest.approx(slope, rel=1e-12)
    for t, t2, gap in [(1, 2, 0), (0.3, 5, 0.4), (0, 1, 1)]:
        covariance = left @ faded(t) @ (np.eye(3) - faded(gap)) @ faded(t2) @ right
        assert full.covariance(t, t2, gap) == pytest.approx(covariance, rel=1e-10, abs=1e-15)


def test_variance_from_the_user_profile_reaches_its_asymptote(full):
    assert full.variance(50)[0] == pytest.approx(np.polyval(full.variance_asymptote(), 50), rel=1e-12)


def test_first_failure_has_the_phase_type_law(full):
    a, d = paper_matrices()
    states = np.array([FULL["initial"] @ linalg.expm(a * t) for t in TIMES])
    assert_allclose(full.reliability(TIMES), states.sum(axis=1), rtol=1e-12)
    assert_allclose(full.hazard(TIMES), states @ d.sum(axis=1) / states.sum(axis=1), rtol=1e-12)
    assert full.mttf() == pytest.approx(FULL["initial"] @ np.linalg.solve(-a, np.ones(3)), rel=1e-12)


@pytest.mark.parametrize("speed", [1e-6, 1.0, 1e10])
def test_two_state_mmpp_has_its_closed_form_variance_and_covariance(speed):
    up, down, low, high = 2 * speed, 3 * speed, 0.5, 4.0
    model = ArchitectureModel([[0, up], [down, 0]], secondary_rates=[low, high]).stationary()
    both, times = up + down, np.array([0.5, 7.0]) / speed
    rate, spread = (down * low + up * high) / both, up * down * (high - low) ** 2 / both**2
    excess = 2 * spread * (times / both + np.expm1(-both * times) / both**2)
    assert_allclose(model.variance(times), rate * times + excess, rtol=1e-12)
    assert_allclose(model.dispersion(times), 1 + excess / (rate * times), rtol=1e-12)
    assert_allclose(model.variance_asymptote(), [rate + 2 * spread / both, -2 * spread / both**2], rtol=1e-11)
    for t, t2, gap in [(1 / speed, 2 / speed, 0.1 / speed), (1e9 / speed, 1e10 / speed, 0)]:
        exact = spread / both**2 * np.expm1(-both * t) * np.expm1(-both * t2) * np.exp(-both * gap)
        assert model.covariance(t, t2, gap) == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("length", [1e-3, 1.0, 1e4])
def test_covariance_of_fast_and_slow_chains_side_by_side_is_the_sum_of_their_closed_forms(length):
    flip, speeds = np.array([[0, 1], [1, 0]]), np.array([1e8, 0.3])
    rates = np.kron(speeds[0] * flip, np.eye(2)) + np.kron(np.eye(2), speeds[1] * flip)
    model = ArchitectureModel(rates, secondary_rates=[0, 2, 2, 4])
    exact = (np.expm1(-2 * speeds * length) / (2 * speeds)) ** 2
    assert model.covariance(length, length, 0) == pytest.approx(exact.sum(), rel=1e-9, abs=0)


def test_stages_and_a_certain_break_make_an_erlang_renewal_process():
    model = ArchitectureModel([[0, 2], [1, 0]], primary_on_transfer=1, stages=[4, 1])
    for n in (1, 2, 7):
        assert_allclose(model.at_least(n, TIMES), stats.gamma.cdf(TIMES, 4 * n, scale=1 / 8), atol=1e-13)
    gaps = stats.gamma(4, scale=1 / 8)
    assert_allclose(model.hazard(TIMES), gaps.pdf(TIMES) / gaps.sf(TIMES), rtol=1e-11)
    assert model.unreliability(1e-8)[0] == pytest.approx(gaps.cdf(1e-8), rel=1e-11, abs=0)
    assert model.mttf() == pytest.approx(0.5, rel=1e-13)
    # Renewal theory for k stages: the intercepts are (1/k - 1) / 2 and (1 - 1/k^2) / 12.
    assert_allclose(model.expectation_asymptote(), [2, -3 / 8], rtol=1e-12)
    assert_allclose(model.variance_asymptote(), [0.5, 15 / 192], rtol=1e-12)
    assert model.stationary_distribution().tolist() == [1, 0]


def test_stages_equal_the_same_system_written_out_by_hand():
    staged = ArchitectureModel(
        [[0, 2], [3, 0]], primary_rates=[0.8, 0.1], secondary_rates=[0.2, 0], stages=[2, 1], stage_ratio=0.25
    )
    plain = ArchitectureModel(
        [[0, 4, 0], [0, 0, 4], [3, 0, 0]], primary_rates=[0.8, 0.2, 0.1], secondary_rates=[0.2, 0.2, 0]
    )
    assert_allclose(staged.count_distribution(TIMES), plain.count_distribution(TIMES), rtol=0, atol=1e-14)
    first, second, other = plain.stationary_distribution()
    assert_allclose(staged.stationary_distribution(), [first + second, other], rtol=1e-13)


def test_shares_equal_the_failure_rates_times_the_occupancy_of_formula_8(full):
    a, d = paper_matrices()
    steady, rate, inverse = paper_long_run(a, d)
    time = FULL["initial"] @ (2 * steady + (np.eye(3) - linalg.expm(2 * (a + d))) @ inverse)
    table = full.failure_shares(2)
    assert table["share"].is_monotonic_decreasing
    assert len(table) == 3 + 4
    rows = table.set_index(["source", "target"])[["primary", "secondary", "share", "long_run_share"]]
    for cause, primary, secondary in [(("a", ""), 0.1, 0.9), (("a", "b"), 2 * 0.1, 2 * 0.9 * 0.3)]:
        shares = (primary + secondary) * np.array([time[0] / (time @ d.sum(axis=1)), steady[0] / rate])
        assert_allclose(rows.loc[cause], [time[0] * primary, time[0] * secondary, *shares], rtol=1e-12)
    assert_allclose(rows[["share", "long_run_share"]].sum(), 1, rtol=1e-13)


def test_improvements_equal_the_papers_formulas_on_the_improved_system(full):
    for row in full.improvements(2, top=None).to_dict("records"):
        place = tuple("abc".index(name) for name in row["source"] + row["target"])
        for change, factor in (("halved", 0.5), ("removed", 0.0)):
            given = {name: values.copy() for name, values in FULL.items()}
            for name in FAILURES[:2] if row["kind"] == "component" else FAILURES[2:]:
                given[name][place] *= factor
            a, d = paper_matrices(given)
            exact = paper_long_run(a, d)[1], FULL["initial"] @ np.linalg.solve(-a, np.ones(3))
            assert_allclose([row[f"rate_if_{change}"], row[f"mttf_if_{change}"]], exact, rtol=1e-12)
    assert [len(full.improvements(2, top)) for top in (0, 2)] == [0, 2]


@pytest.mark.parametrize(
    "model",
    [
        ArchitectureModel(RATES, **FULL),
        ArchitectureModel(RATES, **FULL, stages=[3, 1, 2], stage_ratio=0.3).stationary(),
        ArchitectureModel.from_probabilities(
            [[0.3, 0.7, 0], [0.2, 0, 0.8], [0, 0, 1]],
            [0.2, 0.5, 0.4],
            initial=[0.5, 0.5, 0],
            primary_rates=[0, 1, 0.2],
            secondary_on_transfer=0.3,
            restart=[0, 0, 1],
            stages=2,
        ),
        ArchitectureModel([[0, 1, 1], [0, 0, 0], [0, 0, 0]], secondary_rates=[1, 3, 0]),
    ],
    ids=["full", "stationary stages", "runs that end", "reducible"],
)
def test_simulation_lies_within_the_dvoretzky_kiefer_wolfowitz_band(model):
    runs = 40_000
    counts, exact = model.simulate(TIMES, runs, seed=1), np.cumsum(model.count_distribution(TIMES), axis=1)
    seen = (counts[:, :, None] <= np.arange(exact.shape[1])).mean(axis=0)
    assert np.abs(seen - exact).max() < np.sqrt(np.log(2 / 1e-4) / (2 * runs))


def test_simulation_follows_its_seed(full):
    assert_array_equal(full.simulate(TIMES, 50, seed=3), full.simulate(TIMES, 50, seed=3))
    assert (full.simulate(TIMES, 50, seed=3) != full.simulate(TIMES, 50, seed=4)).any()


def test_one_component_is_a_poisson_process():
    model = ArchitectureModel([[0]], primary_rates=0.5, secondary_rates=1.5)
    table = model.count_distribution(TIMES)
    assert_allclose(table, stats.poisson.pmf(np.arange(table.shape[1]), 2 * TIMES[:, None]), atol=1e-14)
    assert_allclose(model.dispersion([*TIMES, 1e15]), 1, rtol=1e-12)
    assert_allclose(model.hazard([*TIMES, 1e15]), 2, rtol=1e-12)
    assert_allclose(model.poisson_distance(TIMES), 0, atol=1e-13)
    assert_allclose([model.mttf(), *model.variance_asymptote(), model.covariance(1, 1, 0)], [0.5, 2, 0, 0])
    assert model.improvements(1).loc[0, ["mttf_if_halved", "mttf_if_removed"]].tolist() == [1, np.inf]


@pytest.mark.parametrize("rates", [[[0]], RATES])
def test_a_system_that_never_fails(rates):
    model = ArchitectureModel(rates)
    assert model.count_distribution(TIMES).tolist() == [[1]] * 4
    for measure in (model.expected_failures, model.variance, model.hazard, model.poisson_distance):
        assert not measure(TIMES).any()
    assert (model.reliability(TIMES) == 1).all()
    assert model.mttf() == np.inf
    assert model.expectation_asymptote() == model.variance_asymptote() == (0, 0)
    assert model.covariance(1, 1, 1) == 0
    assert not model.improvements(1).isna().any().any()
    assert not model.simulate(TIMES, 10).any()


def test_time_zero_and_no_times(full):
    assert full.count_distribution(0).tolist() == [[1]]
    assert full.count_quantiles(0, 0.99).tolist() == [[0]]
    assert [full.expected_failures(0), full.variance(0), full.reliability(0)] == [0, 0, 1]
    assert full.failure_shares(0)["share"].sum() == pytest.approx(1)
    assert not full.simulate(0, 5).any()
    for measure in (full.count_distribution, full.variance, full.hazard, full.poisson_distance):
        assert len(measure([])) == 0


def test_two_closed_groups_have_transient_measures_and_name_what_is_undefined():
    fork = [[0, 1, 3], [0, 0, 0], [0, 0, 0]]
    model = ArchitectureModel(fork, secondary_rates=[0, 2, 0], names=["start", "left", "right"])
    # With probability 1/4, failures come at rate 2 after an exponential wait of rate 4.
    assert_allclose(model.expected_failures(TIMES), (TIMES + np.expm1(-4 * TIMES) / 4) / 2, rtol=1e-12)
    assert_allclose(model.unreliability(TIMES), np.expm1(-2 * TIMES) ** 2 / 4, rtol=1e-12)
    assert model.mttf() == np.inf
    for measure in (model.long_run_rate, model.variance_asymptote, model.stationary):
        with pytest.raises(UndefinedError, match="“left”; “right”"):
            measure()
    assert {"long_run_share", "rate_if_halved"}.isdisjoint(model.improvements(1).columns)


def test_closed_groups_that_fail_alike_have_the_asymptotes_of_a_delayed_poisson_process():
    model = ArchitectureModel([[0, 1, 3], [0, 0, 0], [0, 0, 0]], secondary_rates=[0, 2, 2])
    assert_allclose(model.expectation_asymptote(), [2, -2 / 4], rtol=1e-13)
    assert_allclose(model.variance_asymptote(), [2, -2 / 4 + 4 / 16], rtol=1e-13)


def test_a_fix_that_sets_closed_groups_apart_gives_the_rate_averaged_over_them():
    model = ArchitectureModel([[0, 1, 3], [0, 0, 0], [0, 0, 0]], secondary_rates=[0, 2, 2])
    assert_allclose(model.improvements(1)["rate_if_removed"], [2 / 4, 2 * 3 / 4, 2], rtol=1e-13)


def test_unreachable_components_change_nothing():
    model = ArchitectureModel([[0, 2, 0], [1, 0, 0], [0, 0, 0]], secondary_rates=[0.3, 0.6, 1e40])
    assert model.long_run_rate() == pytest.approx(0.5, rel=1e-13)
    assert_allclose(model.stationary_distribution(), [1 / 3, 2 / 3, 0], rtol=1e-13)
    assert model.stationary().expected_failures(8)[0] == pytest.approx(4, rel=1e-13)


def test_a_year_of_millisecond_calls_is_poisson_at_the_long_run_rate():
    model = ArchitectureModel.from_probabilities([[0, 1], [1, 0]], [1e-3, 3e-3], secondary_rates=[4e-7, 8e-7])
    year = 3.1536e7
    table = model.count_distribution(year)[0]
    assert_allclose(table, stats.poisson.pmf(np.arange(len(table)), 7e-7 * year), rtol=0, atol=1e-9)


def test_altering_a_result_does_not_alter_the_next(full):
    for measure in (full.count_distribution, full.expected_failures, full.variance, full.hazard):
        before = measure(TIMES).copy()
        measure(TIMES)[:] = -1
        assert_array_equal(measure(TIMES), before)


def test_progress_rises_and_can_stop_the_work():
    model, shares = ArchitectureModel(RATES * 1e8, secondary_rates=[1, 2, 3]), []

    def stop(share):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        model.count_distribution(TIMES, progress=stop)
    model.poisson_distance(TIMES, progress=shares.append)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1
