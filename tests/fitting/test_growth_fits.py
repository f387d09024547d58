import math

import mpmath
import numpy as np
import pytest
from scipy import linalg, optimize, special, stats

from softrel_engine import FailureData, NoEstimateError, fit_growth, laplace_statistic, read_failures
from softrel_engine.examples import example
from softrel_engine.fitting.growth.registry import SHAPES
from softrel_engine.fitting.growth.validation import prequential

NTDS = FailureData([row.gap for row in example("ntds").gaps])
LONGER = FailureData([*NTDS.gaps, 87, 47, 12, 9, 135, 258, 16, 35], tail=20)
COUNTS = FailureData.from_counts([6, 9, 7, 4, 5, 0, 2, 1, 1, 0, 1], [1, 1, 1, 1, 2, 0.5, 2, 2, 3, 3, 6])

RATES = {
    "jelinski-moranda": lambda found, faults, phi: phi * (faults - found),
    "power-dfi": lambda found, faults, phi, alpha: phi * (faults - found) ** alpha,
    "exponential-dfi": lambda found, faults, phi, beta: phi * np.expm1(beta * (faults - found)),
    "geometric": lambda found, initial_rate, ratio: initial_rate * ratio**found,
}
MEANS = {
    "goel-okumoto": lambda t, a, b: a * (1 - np.exp(-b * t)),
    "delayed-s-shaped": lambda t, a, b: a * (1 - (1 + b * t) * np.exp(-b * t)),
    "inflection-s-shaped": lambda t, a, b, c: a * (1 - np.exp(-b * t)) / (1 + c * np.exp(-b * t)),
    "weibull": lambda t, a, b, c: a * (1 - np.exp(-b * t**c)),
    "musa-okumoto": lambda t, a, b: a * np.log(1 + b * t),
    "crow-amsaa": lambda t, beta, **scale: scale["lambda"] * t**beta,
    "gamma": lambda t, a, b, c: a * special.gammainc(c, b * t),
    "lognormal": lambda t, a, median, sigma: a * stats.lognorm.cdf(t, sigma, scale=median),
    "log-logistic": lambda t, a, median, c: a * t**c / (median**c + t**c),
}
INTENSITIES = {  # of the curves that take no complex step
    "gamma": lambda t, a, b, c: a * stats.gamma.pdf(t, c, scale=1 / b),
    "lognormal": lambda t, a, median, sigma: a * stats.lognorm.pdf(t, sigma, scale=median),
}
PSI = {
    "littlewood-verrall": lambda i, beta0, beta1: beta0 + beta1 * i,
    "littlewood-verrall-quadratic": lambda i, beta0, beta1: beta0 + beta1 * i**2,
}


def textbook_log_likelihood(data, model, parameters):
    """From each model's definition: expm for a chain on counts, a complex step for an intensity."""
    if model in MEANS:
        if data.is_counts:
            means = np.diff(MEANS[model](np.append(0, data.ends), **parameters))
            return stats.poisson.logpmf(data.counts, means).sum()
        if model in INTENSITIES:
            intensity = INTENSITIES[model](data.ends[: data.total], **parameters)
        else:
            intensity = MEANS[model](data.ends[: data.total] + 1e-20j, **parameters).imag / 1e-20
        return np.log(intensity).sum() - MEANS[model](data.duration, **parameters)
    if model in PSI:
        psi = PSI[model](np.arange(1, data.total + 2), parameters["beta0"], parameters["beta1"])
        densities = stats.lomax.logpdf(data.gaps, parameters["alpha"], scale=psi[:-1])
        return densities.sum() + stats.lomax.logsf(data.tail, parameters["alpha"], scale=psi[-1])
    rates = RATES[model](np.arange(data.total + 1), **parameters)
    if not data.is_counts:
        return np.log(rates[:-1]).sum() - rates @ np.append(data.gaps, data.tail)
    generator, ends = np.diag(rates[:-1], 1) - np.diag(rates), data.counts.cumsum()
    steps = zip(ends, data.counts, data.lengths, strict=True)
    return sum(math.log(linalg.expm(generator * length)[end - count, end]) for end, count, length in steps)


def best_by_nelder_mead(data, model, start, fixed=None):
    def downhill(logs):
        parameters = dict(zip(start, np.exp(logs), strict=True)) | (fixed or {})
        if parameters.get("faults", math.inf) < data.total:
            return 1e9
        return -textbook_log_likelihood(data, model, parameters)

    options = {"xatol": 1e-6, "fatol": 1e-9}
    logs = np.log(np.maximum(list(start.values()), 1e-6))
    # The default simplex is in proportion to the start, and collapses where a logarithm is near 0.
    options["initial_simplex"] = logs + 0.1 * np.eye(len(logs) + 1, len(logs), -1)
    return -optimize.minimize(downhill, logs, method="Nelder-Mead", options=options).fun


def fits(data):
    for model in SHAPES:
        try:
            yield fit_growth(data, model)
        except NoEstimateError as reason:
            assert " estimate: " in str(reason)  # noqa: PT017


@pytest.mark.parametrize("data", [LONGER, COUNTS], ids=["gaps", "counts"])
def test_every_fit_is_a_maximum_of_the_textbook_likelihood(data):
    found = list(fits(data))
    assert len(found) >= 12
    for fit in found:
        assert fit.log_likelihood == pytest.approx(
            textbook_log_likelihood(data, fit.model, fit.parameters), abs=1e-8
        )
        assert best_by_nelder_mead(data, fit.model, fit.parameters) < fit.log_likelihood + 1e-6


def test_jelinski_moranda_on_counts_is_binomial():
    fit = fit_growth(COUNTS, "jelinski-moranda")
    counts, exponents = COUNTS.counts, fit.parameters["phi"] * COUNTS.lengths
    left = fit.parameters["faults"] - counts.cumsum()
    terms = (
        np.log(special.binom(left + counts, counts))
        + counts * np.log(-np.expm1(-exponents))
        - left * exponents
    )
    assert fit.log_likelihood == pytest.approx(terms.sum(), abs=1e-9)


def test_interval_ends_lie_where_an_independent_profile_falls_by_half_a_chi_square():
    checked = 0
    for fit in fits(LONGER):
        for name, ends in fit.intervals(0.9).items():
            for end in ends:
                if end not in (0, math.inf, LONGER.total):
                    start = {key: value for key, value in fit.parameters.items() if key != name}
                    if "faults" in start:
                        start["faults"] += 3
                    drop = fit.log_likelihood - best_by_nelder_mead(LONGER, fit.model, start, {name: end})
                    assert drop == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=2e-3), (fit.model, name)
                    checked += 1
    assert checked > 30


def test_an_interval_is_open_when_a_constant_rate_is_not_rejected():
    assert (
        fit_growth(FailureData([1, 3, 2, 2, 4, 1, 3, 5]), "jelinski-moranda").intervals()["faults"][1]
        == math.inf
    )


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_no_fit_depends_on_the_time_unit(unit):
    scaled = FailureData(LONGER.gaps * unit, LONGER.tail * unit)
    for plain, other in zip(fits(LONGER), fits(scaled), strict=True):
        assert other.log_likelihood + LONGER.total * math.log(unit) == pytest.approx(plain.log_likelihood)
        assert other.expected_failures([50 * unit]) == pytest.approx(plain.expected_failures([50]), rel=1e-4)


@pytest.mark.parametrize("gaps", [[5.0] * 20, list(range(30, 0, -1)), [3], [0, 0, 0, 4]])
def test_data_without_growth_give_a_reason_and_never_a_vast_number(gaps):
    for fit in fits(FailureData(gaps)):
        assert fit.faults_left() < 100 * len(gaps) or fit.faults_left() == math.inf
    if gaps[0]:
        with pytest.raises(NoEstimateError):
            fit_growth(FailureData(gaps), "jelinski-moranda")


def test_a_fit_at_a_bound_says_so():
    fit = fit_growth(FailureData([1, 9]), "jelinski-moranda")
    assert fit.parameters["faults"] == 2
    assert "already seen" in fit.notes[0]
    assert fit.expected_failures([10]) == [0]


def test_further_testing_meets_closed_forms():
    fit = fit_growth(NTDS, "goel-okumoto")
    a, b = fit.parameters.values()
    expected = math.log(a * -math.expm1(-b * 7) / -math.log(0.95)) / b - NTDS.duration
    assert fit.testing_needed(0.95, 7) == pytest.approx(expected, rel=1e-6)
    fit = fit_growth(NTDS, "jelinski-moranda")
    assert fit.time_to_failure(1, 0.5) == pytest.approx(
        math.log(2) / (fit.parameters["phi"] * fit.faults_left())
    )


def test_further_testing_in_a_chain_meets_a_simulation():
    fit, random = fit_growth(NTDS, "geometric"), np.random.default_rng(0)
    rates = RATES["geometric"](26 + np.arange(120), **fit.parameters)
    found = (random.exponential(1 / rates, (20_000, 120)).cumsum(axis=1) < fit.testing_needed(0.9, 7)).sum(
        axis=1
    )
    assert np.exp(-7 * rates[found]).mean() == pytest.approx(0.9, abs=5e-4)


@pytest.mark.parametrize("model", ["geometric", "musa-okumoto"])
def test_the_true_model_s_u_plot_is_uniform(model):
    gaps = np.random.default_rng(0).exponential(1.01 ** np.arange(300))
    assert prequential(FailureData(gaps), model, lambda share: None).ks_distance < 1.36 / math.sqrt(150)


def test_laplace_on_equal_intervals_is_the_handbook_s_formula():
    counts = np.array([7, 4, 5, 1, 2])
    expected = (np.arange(5) @ counts - 2 * counts.sum()) / math.sqrt((25 - 1) / 12 * counts.sum())
    assert laplace_statistic(FailureData.from_counts(counts, 3)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("model", "parameters", "log_likelihood"),
    [
        ("jelinski-moranda", [141.902892, 3.4966516e-5], -973.267066),
        ("geometric", [0.01063037, 0.97711477], -966.517087),
        ("goel-okumoto", [142.880914, 3.4203784e-5], -974.806533),
        ("delayed-s-shaped", [136.99441, 7.899798e-5], -1035.573158),
        ("weibull", [172.52624, 6.960572e-4, 0.676739], -966.080335),
    ],
)
def test_sys1_agrees_with_sfrat(shared_data, model, parameters, log_likelihood):
    fit = fit_growth(read_failures(shared_data / "failures" / "model_data.csv"), model)
    np.testing.assert_allclose(list(fit.parameters.values()), parameters, rtol=1e-6)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-6)


def test_tohma_agrees_with_rsrat(shared_data):
    fit = fit_growth(read_failures(shared_data / "failures" / "tohma.csv"), "goel-okumoto")
    assert (round(fit.parameters["a"], 2), round(fit.log_likelihood, 4)) == (497.29, -359.8777)


@pytest.mark.parametrize("sheet", ["J4", "DATA3", "DATA9"])
def test_sheets_on_which_sfrat_prints_1e15_faults_have_no_estimate(shared_data, sheet):
    data = read_failures(shared_data / "failures" / "model_data.xlsx", choices={"sheet": sheet})
    with pytest.raises(NoEstimateError):
        fit_growth(data, "jelinski-moranda")


def test_an_interval_follows_a_long_ridge_to_its_end():
    fit = fit_growth(data := FailureData([0.5, 0.2, 1.1, 0.2, 3.6, 2.2, 9.6, 14.8, 50.4], 25), "weibull")
    high = fit.intervals(0.9, ["a"])["a"][1]
    drop = fit.log_likelihood - best_by_nelder_mead(data, "weibull", {"b": 0.03, "c": 0.3}, {"a": high})
    assert drop == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=2e-3)


@pytest.mark.parametrize("counts", [[7, 3, 4, 1, 0], [4, 4, 4, 2, 1], [9, 3, 3]])
def test_an_interval_reaches_the_corner_where_all_faults_are_found_at_a_constant_rate(counts):
    """There the counts are Poisson, cut off at their total, which gives the likelihood in closed form."""
    fit = fit_growth(FailureData.from_counts(counts), "power-dfi")
    *before, last = np.trim_zeros(counts, "b")

    def room(rate):
        height = stats.poisson.logpmf(before, rate).sum() + stats.poisson.logsf(last - 1, rate)
        return height - fit.log_likelihood + stats.chi2.ppf(0.9, 1) / 2

    corner = optimize.brentq(room, np.mean(before), 30)
    assert fit.intervals(0.9, ["phi"])["phi"][1] >= corner * (1 - 1e-4)


@pytest.mark.parametrize(
    ("counts", "model"), [([17, 8, 3, 10, 2], "power-dfi"), ([7, 44, 99], "inflection-s-shaped")]
)
def test_a_summit_close_to_a_limit_is_found(counts, model):
    data = FailureData.from_counts(counts)
    fit = fit_growth(data, model)
    assert fit.log_likelihood >= best_by_nelder_mead(data, model, dict(fit.parameters), {}) - 1e-6


def test_an_interval_is_followed_where_the_likelihood_is_steep():
    data = FailureData.from_counts([0] * 7 + [1, 0, 0, 2] + [0] * 10)
    fit = fit_growth(data, "inflection-s-shaped")
    high = fit.intervals(0.9, ["c"])["c"][1]
    start = {"a": 3, "b": math.log(high) / 9.5}
    drop = fit.log_likelihood - best_by_nelder_mead(data, "inflection-s-shaped", start, {"c": high})
    assert drop == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=2e-3)


def test_failures_that_all_fall_in_the_first_interval_give_no_rate():
    with pytest.raises(NoEstimateError, match="first interval"):
        fit_growth(FailureData.from_counts([5, 0, 0, 0]), "jelinski-moranda")


def test_a_steep_curve_on_few_counts_is_a_summit_of_the_closed_form_in_mpmath():
    counts = [40, 2, 0]
    fit = fit_growth(FailureData.from_counts(counts), "geometric")

    def height(log_last_rate, ratio):
        with mpmath.workdps(200):
            rates = [mpmath.exp(log_last_rate) * mpmath.mpf(ratio) ** (k - 42) for k in range(43)]
            chance, first = 1, 0
            for count in counts:
                part = rates[first : first + count + 1]
                terms = (mpmath.exp(-a) / mpmath.fprod(b - a for b in part if b != a) for a in part)
                chance, first = chance * mpmath.fprod(part[:-1]) * mpmath.fsum(terms), first + count
            return float(mpmath.log(chance))

    level, ratio = math.log(fit.failure_rate()), fit.parameters["ratio"]
    assert height(level, ratio) == pytest.approx(fit.log_likelihood, abs=1e-8)
    for higher, steeper in [(0.01, 0), (-0.01, 0), (0, 0.002), (0, -0.002)]:
        assert height(level + higher, ratio + steeper) < fit.log_likelihood
