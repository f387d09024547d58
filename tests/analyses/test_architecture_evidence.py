"""Rates that rest on counted failures, against gamma, beta and negative binomial laws, and simulation."""

import io

import numpy as np
import pytest
from scipy import stats

from softrel_engine import InputError
from softrel_engine.analyses.architecture import files
from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.examples import example

PAIR = [{"source": "a", "target": "b", "value": 1}, {"source": "b", "target": "a", "value": 1}]


def system(*components, transfers=PAIR, **values):
    rows = [{"name": name, "visit_time": 10} | row for name, row in zip("abc", components, strict=False)]
    return ArchitectureScenario.from_values(
        {"components": rows, "transfers": transfers if len(rows) > 1 else [], "visit_unit": "millisecond"}
        | values
    )


def seen(failures, exposure=2000, **more):
    return {"failures": failures, "exposure": exposure} | more


def figures(result):
    return {figure.key: figure.value for figure in result.figures.values()}


def table(result, key):
    return next(t.frame for section in result.all_sections() for t in section.all_tables() if t.key == key)


def imported(scenario, file, text):
    changes = file.read(io.BytesIO(text.encode()), {}, scenario.model_dump()).values
    return ArchitectureScenario.from_values(scenario.model_dump() | changes)


@pytest.mark.parametrize("failures", [0, 3, 400])
def test_one_component_is_negative_binomial(failures):
    result, law = system(seen(failures)).analyse(), stats.nbinom(failures + 0.5, 2000 / 3000)
    found, shown = figures(result), table(result, "distribution")
    assert found["expected_failures"] == pytest.approx(law.mean())
    assert found["failures_at_most"] == law.ppf(0.9)
    assert found["reliability"] == pytest.approx(law.pmf(0), rel=1e-6)
    assert found["spread_by_chance"] == pytest.approx(law.mean() / law.var())
    np.testing.assert_allclose(shown["At least this many"], law.sf(shown["Failures"] - 1), atol=1e-8)


def test_the_time_observed_is_the_systems_unless_it_is_said_to_be_active_time():
    parts = (seen(3), {"visit_time": 30, "primary_rate": 0})
    assert figures(system(*parts).analyse())["expected_failures"] == pytest.approx(3.5 / 2)
    active = system(*parts, exposure_is_active=True)
    assert figures(active.analyse())["expected_failures"] == pytest.approx(3.5 / 2 / 4)


@pytest.mark.parametrize(("failures", "warnings"), [(1, ["50% of those expected"]), (9, [])])
def test_an_answer_that_is_mostly_allowance_says_so(failures, warnings):
    notes = [note.text for note in system(seen(failures), seen(0)).analyse().notes if note.level == "warning"]
    assert all(part in text for part, text in zip(warnings, notes, strict=True))


def test_the_chance_of_being_the_largest_is_a_beta_tail():
    result = system(seen(5), seen(3)).analyse()
    ranking = table(result, "ranking").set_index("Source")
    assert ranking["Chance of being the largest"]["a"] == pytest.approx(
        stats.beta.sf(0.5, 5.5, 3.5), abs=0.03
    )
    ends = stats.gamma.ppf([0.05, 0.95], 5.5, scale=0.5)
    np.testing.assert_allclose(ranking.loc["a", ["Low", "High"]].astype(float), ends, rtol=0.05)
    assert "The largest source is “a”, with 7" in result.summary


def test_the_least_observed_component_is_most_worth_measuring():
    # A gamma rate adds (k + 1/2) (t / T)² to the variance.
    result = system(seen(20, 10_000), seen(0, 500)).analyse()
    worth = result.figures["worth_measuring"]
    assert (worth.text, worth.value) == ("b", pytest.approx(2 / (2.05 + 1 + 0.205 + 2)))


def test_the_chance_of_a_target_is_mixed_over_the_rate():
    result = system(seen(6, recovery_time=15), horizon=720, target=0.999).analyse()
    random = np.random.default_rng(0)
    outages = random.poisson(random.gamma(6.5, 1 / 2000, 200_000) * 720)
    expected = (random.gamma(outages, 0.25) <= 0.72).mean()
    assert figures(result)["within_target"] == pytest.approx(expected, abs=0.004)
    assert [figure.key for figure in result.cards[:2]] == ["availability", "within_target"]


def test_simulated_systems_stay_within_the_count_as_often_as_stated():
    # Each system has rates of its own. Taking the observed rates as known holds less often.
    random, held, held_if_known = np.random.default_rng(3), [], []
    for _ in range(60):
        rates = np.exp(random.uniform(np.log(0.002), np.log(0.02), 2))
        counts = random.poisson(rates * 2000)
        found = figures(system(*(seen(int(count)) for count in counts), horizon=4000).analyse())
        truth = stats.poisson(rates.sum() * 4000)
        held.append(truth.cdf(found["failures_at_most"]))
        held_if_known.append(truth.cdf(stats.poisson.ppf(0.9, 2 * counts.sum())))
    assert np.mean(held) == pytest.approx(0.9, abs=0.05)
    assert np.mean(held_if_known) < np.mean(held) - 0.07


def test_few_counted_transfers_widen_the_spread():
    def doubt(calls):
        pairs = [("a", "b", calls), ("a", "c", calls), ("b", "a", calls), ("c", "a", calls)]
        transfers = [dict(zip(("source", "target", "value"), row, strict=True)) for row in pairs]
        parts = ({"primary_rate": 0}, seen(10**6, 10**7), {"primary_rate": 0})
        result = system(*parts, transfers=transfers, matrix_kind="counts", exposure_is_active=True).analyse()
        return figures(result)["spread_by_evidence"]

    # The share of calls to b is Beta(4, 4), of variance 1/36, and the count's mean is 50 times that share.
    assert doubt(4) == pytest.approx((2500 / 36) / (2500 / 36 + 25), abs=0.04)
    assert doubt(10**6) < 0.001


def test_failures_in_visits_give_the_reliability_of_a_run_with_a_range():
    parts = ({"failures": 2, "visits": 1000, "visit_time": None}, {"reliability": 1, "visit_time": None})
    run = system(*parts, transfers=PAIR[:1]).analyse().cards[0]
    assert (run.key, run.value) == ("run_reliability", pytest.approx(1 - 2.5 / 1001))
    ends = stats.beta.ppf([0.95, 0.05], 2.5, 998.5)
    np.testing.assert_allclose([1 - run.low, 1 - run.high], ends, rtol=0.1)


def test_the_example_of_cheung_gives_the_published_reliability():
    assert figures(example("cheung").analyse())["run_reliability"] == pytest.approx(0.8299, abs=5e-5)


def test_a_file_of_incidents_is_converted_to_the_scenarios_units():
    text = "service,incidents,observed (days),MTTR (h)\na,3,100,0.5\nb,0,50,2\n"
    first, second = imported(system({"primary_rate": 1}, {}), files.COMPONENTS, text).components
    assert (first.failures, first.exposure, first.recovery_time, first.primary_rate) == (3, 2400, 30, None)
    assert (second.failures, second.exposure, second.recovery_time) == (0, 1200, 120)


def test_failures_on_a_transfer_count_for_each_call():
    scenario = imported(
        system({}, {}, horizon=1), files.TRANSFER_EVIDENCE, "from,to,failures,calls\na,b,4,9e6\n"
    )
    assert figures(scenario.analyse())["expected_failures"] == pytest.approx(180_000 * 4.5 / 9e6, rel=1e-4)


def test_a_matrix_alone_says_where_the_time_goes_and_nothing_of_failures():
    result = system({}, {"visit_time": 30}).analyse()
    assert "“b” takes the largest share of the time, 75%" in result.summary
    assert "probability" not in result.summary
    assert figures(result)["expected_failures"] is None


@pytest.mark.parametrize(("rate", "is_card"), [(0.001, True), (0.02, False)])
def test_the_chance_of_no_failure_is_a_card_only_where_it_tells_something(rate, is_card):
    result = system({"primary_rate": rate}).analyse()
    assert ("reliability" in [figure.key for figure in result.cards]) == is_card
    assert figures(result)["reliability"] == pytest.approx(np.exp(-1000 * rate))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"failures": 3}, "Enter the time or the visits"),
        ({"exposure": 10}, "even if they are 0"),
        (seen(1, visits=10), "not both"),
        ({"failures": 3, "visits": 2}, "more failures than tries"),
        (seen(1, primary_rate=0.1), "Keep one of them"),
    ],
)
def test_half_given_evidence_names_the_remedy(row, message):
    with pytest.raises(InputError, match=message):
        system(row).analyse()
