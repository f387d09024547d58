import math

import numpy as np
import pytest
from scipy import integrate, stats

from softrel_engine import DebuggingModel, InputError, LimitError
from softrel_engine.examples import example
from softrel_engine.markov import phases
from softrel_engine.models import interval_laws

RUNS = 40_000


def simulated(detection, fixes, intervals, fixers, backlog, random):
    """Detection and fix times of each run, event by event; `intervals` draws intervals of mean 1."""
    detected = np.hstack(
        [np.zeros((RUNS, backlog)), (intervals((RUNS, len(detection))) / detection).cumsum(axis=1)]
    )
    sums = np.append(0, np.cumsum(fixes))
    clock, fixed = np.zeros(RUNS), np.zeros(RUNS, dtype=int)
    done, runs = np.zeros_like(detected), np.arange(RUNS)
    upcoming = np.hstack([detected, np.full((RUNS, 1), np.inf)])
    while len(runs := runs[fixed[runs] < len(fixes)]):
        seen, j = (detected[runs] <= clock[runs, None]).sum(axis=1), fixed[runs]
        rate = sums[j + np.minimum(seen - j, fixers)] - sums[j]
        fix = clock[runs] + random.exponential(size=len(runs)) / np.maximum(rate, 1e-100)
        clock[runs] = np.minimum(fix, upcoming[runs, seen])
        ended = runs[fix == clock[runs]]
        done[ended, fixed[ended]] = clock[ended]
        fixed[ended] += 1
    return detected, done


@pytest.mark.parametrize(("cv", "fixers", "backlog"), [(1, 1, 0), (0.5, 3, 4), (2, 2, 2)])
def test_the_model_agrees_with_a_simulation(cv, fixers, backlog):
    random = np.random.default_rng(3)
    detection, fixes = random.uniform(0.3, 1, 7), random.uniform(0.2, 0.9, 7 + backlog)
    intervals = {
        1: lambda size: random.exponential(size=size),
        0.5: lambda size: random.gamma(4, 0.25, size),
        2: lambda size: (
            random.exponential(0.5, size) + (random.random(size) < 1 / 8) * random.exponential(4, size)
        ),
    }[cv]
    detected, done = simulated(detection, fixes, intervals, fixers, backlog, random)
    model = DebuggingModel(detection, fixes, detection_cv=cv, fixers=fixers, backlog=backlog)
    found, fixed = (detected <= 8).sum(axis=1), (done <= 8).sum(axis=1)
    noise = 4 * math.sqrt(0.25 / RUNS)
    for solve, counts in (
        (model.detected_distribution, found),
        (model.fixed_distribution, fixed),
        (model.open_distribution, found - fixed),
    ):
        np.testing.assert_allclose(
            solve([8])[0], np.bincount(counts, minlength=len(fixes) + 1) / RUNS, atol=noise
        )
    assert (done[:, -1] <= model.time_to_fix(len(fixes), 0.9)).mean() == pytest.approx(0.9, abs=noise)
    quiet = (detected <= 9.5).sum(axis=1) == found
    assert model.no_failure_probability(8, 1.5) == pytest.approx(quiet.mean(), abs=noise)
    assert model.no_failure_probability(8, 1.5, published=True) == pytest.approx(
        (quiet | (found > fixed)).mean(), abs=noise
    )


@pytest.mark.parametrize("cv", [0.2, 0.8])
def test_a_moving_window_agrees_with_the_paper_s_equations_in_complex_numbers(cv):
    size, root = 60, np.sqrt(complex(2 * cv**2 - 1))
    rates = np.append(np.linspace(1.5, 0.5, size), 0)[:, None]
    first, second = 2 * rates / (1 + root), 2 * rates / (1 - root)
    fixing = 0.9 * np.tri(size + 1, k=-1)  # [detected, fixed]

    def change(_, flat):
        states = flat.reshape(2, size + 1, size + 1)
        flows = -states * fixing - states * np.array([first, second])
        flows[:, :, 1:] += (states * fixing)[:, :, :-1]
        flows[1] += states[0] * first
        flows[0, 1:] += (states[1] * second)[:-1]
        return flows.ravel()

    start = np.eye(1, 2 * (size + 1) ** 2, dtype=complex)[0]
    solved = integrate.solve_ivp(change, (0, 60), start, "DOP853", [5, 60], rtol=1e-11, atol=1e-13)
    expected = solved.y.T.real.reshape(2, 2, size + 1, size + 1).sum(axis=1)
    model = DebuggingModel(rates[:-1, 0], 0.9, detection_cv=cv, approximation="coxian")
    np.testing.assert_allclose(model.fixed_distribution([5, 60]), expected.sum(axis=1), rtol=0, atol=1e-9)
    np.testing.assert_allclose(model.detected_distribution([5, 60]), expected.sum(axis=2), rtol=0, atol=1e-9)


def test_a_backlog_alone_is_erlang_for_one_fixer_and_binomial_for_many():
    assert DebuggingModel([], 2, backlog=4000).time_to_fix(4000, 0.99) == pytest.approx(
        stats.gamma.ppf(0.99, 4000) / 2
    )
    rows = DebuggingModel([], 2, backlog=30, fixers=99).fixed_distribution([0.4, 0, 1e300])
    expected = stats.binom.pmf(np.arange(31), 30, np.array([[-math.expm1(-0.8)], [0], [1]]))
    np.testing.assert_allclose(rows, expected, rtol=0, atol=1e-11)


def test_the_shipped_example_gives_the_paper_s_tables_i_and_ii_within_3_hours():
    tables = example("coxian-tables").analyse().sections[0].tables
    printed = [
        [637, 641, 645, 654, 668],
        [692, 696, 706, 715, 734],
        [745, 750, 757, 769, 791],
        [856, 860, 870, 881, 912],
        [656, 665, 680, 698, 736],
        [756, 760, 771, 788, 819],
        [842, 847, 853, 869, 898],
    ]
    np.testing.assert_allclose(
        np.vstack([table.frame.to_numpy()[:, 1:] for table in tables]), printed, atol=3, rtol=0
    )


@pytest.mark.parametrize("fit", [phases.coxian, phases.phase_type])
@pytest.mark.parametrize("cv", [0.1, 0.33, 0.5, 0.5**0.5, 0.9, 1, 1.001, 5])
def test_phases_have_mean_one_and_the_given_cv(fit, cv):
    fitted = fit(cv)
    assert np.linalg.inv(-fitted.generator)[0].sum() == pytest.approx(1)
    assert fitted.moments[0] == pytest.approx(cv)
    assert fitted.is_distribution == (fit is phases.phase_type or cv >= 0.5**0.5)


@pytest.mark.parametrize("approximation", ["phase-type", "coxian"])
@pytest.mark.parametrize(
    ("law", "frozen"),
    [
        (interval_laws.weibull(0.7, 3), stats.weibull_min(0.7, scale=3)),
        (interval_laws.gamma(5.5, 2), stats.gamma(5.5, scale=2)),
        (interval_laws.lognormal(0.3, 4), stats.lognorm(0.3, scale=4)),
    ],
)
def test_three_moments_match_scipy_s_laws(law, frozen, approximation):
    mean, variance, skewness = frozen.stats("mvs")
    model = DebuggingModel(
        [1], 1, detection_cv=law.cv, detection_skewness=law.skewness, approximation=approximation
    )
    np.testing.assert_allclose(
        [law.mean, *model.phases.moments], [mean, variance**0.5 / mean, skewness], rtol=1e-7
    )


def test_a_skewness_out_of_reach_is_said():
    assert "skewness" in DebuggingModel([1], 1, detection_cv=0.28, detection_skewness=-0.09).notes[0]


def test_a_chain_too_large_is_refused_with_what_would_fit():
    with pytest.raises(LimitError, match=r"would fit with a cv of 0\.\d+ or with the Coxian"):
        DebuggingModel(np.ones(2000), 1, detection_cv=0.1).time_to_fix(2000, 0.9)


def test_a_wrong_number_of_fix_rates_is_explained():
    with pytest.raises(InputError, match="2 fix rates for 3 errors"):
        DebuggingModel([1, 1], [1, 1], backlog=1)
