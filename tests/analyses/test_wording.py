import pytest

from softrel_engine.analyses.result import Measure
from softrel_engine.analyses.wording import as_typed, counted, difference, number, probability


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (1e-9, "1e-9"),
        (0.00012346, "0.0001235"),
        (12.3456, "12.35"),
        (1234567.8, "1,234,568"),
        (100, "100"),
    ],
)
def test_numbers_keep_their_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.9, "90%"),
        (0.975, "97.5%"),
        (0.99996, "99.996%"),
        (1 - 1e-9, "99.9999999%"),
        (1 - 1e-15, "over 99.9999999999%"),
        (1, "100%"),
        (2e-9, "2e-9"),
    ],
)
def test_probabilities_keep_their_nines(value, text):
    assert probability(value) == text


@pytest.mark.parametrize(
    ("value", "text"), [(1e-9, "1e-9"), (720.0, "720"), (0.1 + 0.2, "0.30000000000000004")]
)
def test_typed_text_reads_back_exactly(value, text):
    assert as_typed(value) == text


def test_one_of_a_kind_is_singular():
    assert [counted(1, "hour"), counted(1.5, "hour")] == ["1 hour", "1.5 hours"]


@pytest.mark.parametrize(
    ("now", "before", "style", "expected"),
    [
        ((0.37200001, "payment"), (0.372, "payment"), "percent", "no change"),
        ((0.4, "search"), (0.372, "payment"), "percent", "changed"),
        ((72, "3 days"), (48, "2 days"), "number", "changed"),
        ((0.73, "73%"), (0.6, "60%"), "percent", "+13 points"),
    ],
)
def test_a_change_from_the_baseline_is_in_the_card_s_own_terms(now, before, style, expected):
    baseline = Measure("key", "Label", before[0], style=style, text=before[1])
    figure = Measure("key", "Label", now[0], style=style, text=now[1], baseline=baseline)
    assert difference(figure) == expected
