import json
import math
import pkgutil
import subprocess
import sys

import mpmath
import numpy as np
import pytest

from softrel_engine import FailureData, NoEstimateError, fit_growth, read_failures
from softrel_engine.analyses.growth import duane
from softrel_engine.analyses.growth.comparison import fit_all
from softrel_engine.analyses.growth.method import FITTING
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.fitting.growth import registry
from softrel_engine.fitting.growth.registry import SHAPES
from tests.fitting.test_growth_fits import COUNTS, LONGER, MEANS, PSI, RATES

RELIAWIKI = [2.7, 10.3, 12.5, 30.6, 57, 61.3, 80, 109.5, 125, 128.6, 143.8, 167.9, 229.2, 296.7, 320.6]
RELIAWIKI += [328.2, 366.2, 396.7, 421.1, 438.2, 501.2, 620]


def test_every_file_is_listed_explained_and_has_a_textbook_form_in_the_tests():
    files = {module.name.replace("_", "-") for module in pkgutil.iter_modules(registry.__path__)}
    assert files == set(SHAPES) == {*RATES, *MEANS, *PSI}
    formulas = " ".join(formula for _, formula in FITTING.steps)
    assert all(shape.formula in formulas for shape in SHAPES.values())


def test_the_registry_loads_no_solver():
    code = f"import sys, {registry.__name__}; print({{'scipy.optimize', 'scipy.special'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_only_a_scenario_that_chooses_a_newer_model_needs_version_2():
    versions = [json.loads(GrowthScenario(fitted_model=name).to_json())["version"] for name in SHAPES]
    assert versions == [1] * 9 + [2] * (len(SHAPES) - 9)


def test_crow_amsaa_and_its_duane_plot_agree_with_reliawiki():
    data = FailureData(np.diff(RELIAWIKI, prepend=0))
    parameters = fit_growth(data, "crow-amsaa").parameters
    assert parameters == pytest.approx({"lambda": 0.4239, "beta": 0.6142}, abs=5e-5)
    section = duane.section(GrowthScenario(), data, fit_all(data, lambda share: None), None)
    times, observed, line = section.charts[0].table.frame.to_numpy().T
    np.testing.assert_allclose(observed, times / np.arange(1, 23))
    np.testing.assert_allclose(line, times ** (1 - 0.6142) / 0.4239, rtol=2e-4)
    assert section.figures[0].low < section.figures[0].value < section.figures[0].high


@pytest.mark.parametrize(
    ("file", "model", "log_likelihood"),
    [
        ("sys1.csv", "gamma", -967.10737),
        ("sys1.csv", "lognormal", -968.30159),
        ("sys1.csv", "log-logistic", -967.2691),
        ("tohma.csv", "gamma", -319.56952),
        ("tohma.csv", "lognormal", -346.63104),
        ("tohma.csv", "log-logistic", -330.87261),
    ],
)
def test_curves_agree_with_pysrat(shared_data, file, model, log_likelihood):
    fit = fit_growth(read_failures(shared_data / "failures" / file), model)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-5)


@pytest.mark.parametrize(("model", "log_likelihood"), [*zip(PSI, [-968.4168, -966.3746], strict=True)])
def test_littlewood_verrall_on_sys1_agrees_with_a_separate_scipy_fit(shared_data, model, log_likelihood):
    fit = fit_growth(read_failures(shared_data / "failures" / "model_data.csv"), model)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-4)


@pytest.mark.parametrize("model", PSI)
def test_littlewood_verrall_says_that_it_needs_gaps(model):
    with pytest.raises(NoEstimateError, match="needs the gaps"):
        fit_growth(COUNTS, model)


@pytest.mark.parametrize("model", PSI)
def test_littlewood_verrall_predicts_as_a_simulation_does(model):
    fit, random = fit_growth(LONGER, model), np.random.default_rng(0)
    alpha, *betas = fit.parameters.values()

    def failure_times(first, waited):
        gaps = PSI[model](first + np.arange(400), *betas) * random.pareto(alpha, (40_000, 400))
        gaps = gaps[gaps[:, 0] > waited]
        return gaps.cumsum(axis=1) - waited

    def counts(times, ends):
        return [(times <= end).sum(axis=1).mean() for end in ends]

    ends, past, future = [100, 850, 20_000], failure_times(1, 0), failure_times(35, LONGER.tail)
    np.testing.assert_allclose(fit.fitted_failures(ends), counts(past, ends), rtol=0.01)
    np.testing.assert_allclose(fit.expected_failures(ends), counts(future, ends), rtol=0.01)
    assert fit.reliability([30])[0] == pytest.approx((future[:, 0] > 30).mean(), abs=0.01)
    for n in (1, 2, 10):
        assert (future[:, n - 1] < fit.time_to_failure(n, 0.8)).mean() == pytest.approx(0.8, abs=0.01)
    wait = fit.testing_needed(0.8, 30)
    assert wait > 0
    assert ((future > wait) & (future <= wait + 30)).any(axis=1).mean() == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(("start", "length"), [(0, 1e-30), (1, 1e-13), (1, 0.1), (400, 1), (3_000, 1)])
def test_the_gamma_curve_keeps_its_digits_in_both_tails_as_mpmath_does(start, length):
    with np.errstate(all="ignore"), mpmath.workdps(60):
        found = SHAPES["gamma"].log_mass(
            np.array([start]), np.array([length]), b=np.ones(1), c=np.full(1, 12)
        )
        mass = mpmath.gammainc(12, start, mpmath.mpf(start) + length, regularized=True)
        assert found[0] == pytest.approx(float(mpmath.log(mass)), rel=1e-8)


def test_a_fit_summarises_and_plots_itself():
    fit = fit_growth(LONGER, "goel-okumoto")
    expected = MEANS["goel-okumoto"](LONGER.ends, **fit.parameters)
    np.testing.assert_allclose(fit.fitted_failures(), expected)
    assert fit.summary(0.8).loc["a"].tolist() == [fit.parameters["a"], *fit.intervals(0.8)["a"]]
    observed, curve = fit.plot().data
    assert (observed.y[-1], curve.name) == (LONGER.total, "Goel-Okumoto")
    assert math.isclose(curve.y[-1], LONGER.total)


def test_the_comparison_draws_the_best_five_and_the_chosen_model_and_tabulates_all():
    scenario = GrowthScenario(gaps=[{"gap": gap} for gap in LONGER.gaps], fitted_model="crow-amsaa")
    section = next(part for part in scenario.analyse().all_sections() if part.title == "The models")
    ranked = section.tables[0].frame["Model"].tolist()
    assert [series.column for series in section.charts[0].series] == ["Observed", *ranked[:5], "Crow-AMSAA"]
    assert set(ranked) < set(section.charts[0].table.frame)
