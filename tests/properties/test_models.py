"""What must hold for every valid model, whatever its numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softrel_engine import (
    ArchitectureModel,
    CustomDFI,
    DebuggingModel,
    HighOrderChain,
    SafetyModel,
    order_scores,
)

SEEDS = st.integers(0, 2**32 - 1).map(np.random.default_rng)
UNITS = st.sampled_from([1e-9, 1 / 3600, 7, 1e12])
TIMES = np.array([0, 0.01, 0.3, 1, 4])


def assert_same_distribution(first, second):
    width = max(first.shape[1], second.shape[1])
    first, second = (np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for rows in (first, second))
    assert first.min() >= 0
    np.testing.assert_allclose(first.sum(axis=1), 1, rtol=0, atol=1e-10)
    np.testing.assert_allclose(first, second, rtol=0, atol=1e-9)


def assert_same_reliability(first, second):
    assert first[0] == pytest.approx(1, abs=1e-14)
    assert (np.diff(first) <= 1e-12).all()
    np.testing.assert_allclose(first, second, rtol=0, atol=1e-9)


@given(SEEDS, st.integers(1, 6), st.sampled_from([1, 1e8]), UNITS)
def test_architecture_under_renaming_reordering_and_a_change_of_unit(random, size, stiffness, unit):
    rates = stiffness * random.random((size, size)) * (random.random((size, size)) < 0.5) * (1 - np.eye(size))
    (primary, secondary), initial = 3 * random.random((2, size)), random.dirichlet(np.ones(size))
    order = random.permutation(size)
    plain = ArchitectureModel(rates, initial=initial, primary_rates=primary, secondary_rates=secondary)
    other = ArchitectureModel(
        rates[order][:, order] / unit,
        initial=initial[order],
        primary_rates=primary[order] / unit,
        secondary_rates=secondary[order] / unit,
        names=[f"={place}" for place in order],
    )
    assert_same_distribution(
        plain.count_distribution(TIMES), other.count_distribution(TIMES[::-1] * unit)[::-1]
    )
    assert_same_reliability(plain.reliability(TIMES), other.reliability(TIMES * unit))
    assert other.mttf() == pytest.approx(plain.mttf() * unit)


@given(SEEDS, st.integers(1, 200), st.sampled_from([0, 1, 6]), UNITS)
def test_growth_under_a_change_of_unit(random, faults, spread, unit):
    rates = 20 * np.exp(spread * random.standard_normal(faults))
    assert_same_distribution(
        CustomDFI(rates).count_distribution(TIMES), CustomDFI(rates / unit).count_distribution(TIMES * unit)
    )


@given(
    SEEDS,
    st.integers(1, 12),
    st.floats(0.2, 5).map(lambda cv: round(cv, 2)),
    st.integers(1, 4),
    st.integers(0, 3),
    UNITS,
)
def test_debugging_under_a_change_of_unit(random, errors, cv, fixers, backlog, unit):
    detection, fixes = random.uniform(1, 5, errors), random.uniform(1, 5, errors + backlog)
    plain, other = (
        DebuggingModel(detection / scale, fixes / scale, detection_cv=cv, fixers=fixers, backlog=backlog)
        for scale in (1, unit)
    )
    for name in ("detected_distribution", "fixed_distribution", "open_distribution"):
        assert_same_distribution(getattr(plain, name)(TIMES), getattr(other, name)(TIMES * unit))
    assert other.time_to_fix(errors, 0.9) == pytest.approx(plain.time_to_fix(errors, 0.9) * unit)


@given(SEEDS, st.floats(0.01, 1), st.floats(0, 1), UNITS)
def test_safety_never_rises_and_has_no_unit(random, ratio, perfect, unit):
    hazard, unsafe, recovery = 10 ** random.uniform(-2, 2, 3)
    plain, other = (
        SafetyModel(hazard / scale, ratio, perfect, unsafe / scale, recovery / scale) for scale in (1, unit)
    )
    safety = plain.safety(TIMES)
    assert (np.diff(safety) <= 1e-10).all()
    np.testing.assert_allclose(safety, other.safety(TIMES * unit), rtol=0, atol=1e-9)
    assert sum(part.sum() for part in plain.state_probabilities(4)) == pytest.approx(1, abs=1e-10)


@given(
    SEEDS,
    st.lists(st.text("abcd", min_size=1, max_size=8), min_size=2, max_size=12),
    st.integers(1, 3),
    UNITS,
)
def test_traces_under_renaming_reordering_and_a_change_of_unit(random, runs, order, unit):
    rates, times = ({name: random.uniform(0.1, 2) for name in "abcd"} for _ in range(2))
    names = dict(zip("abcd", ["NA", "007", "7", "支付"], strict=True))
    renamed = [[names[name] for name in run] for run in reversed(runs)]
    scaled = (
        {names[name]: rates[name] / unit for name in names},
        {names[name]: times[name] * unit for name in names},
    )
    plain, other = HighOrderChain.fit(runs, order), HighOrderChain.fit(renamed, order)
    for method in ("exact", "published"):
        assert_same_reliability(
            plain.reliability(TIMES, rates, times, method), other.reliability(TIMES * unit, *scaled, method)
        )
        assert plain.run_reliability(rates, times, method) == pytest.approx(
            other.run_reliability(*scaled, method)
        )
    assert plain.run_reliability(rates, times) >= plain.run_reliability(rates, times, "published") - 1e-12
    np.testing.assert_allclose(order_scores(runs, 3), order_scores(renamed, 3), atol=1e-9)
