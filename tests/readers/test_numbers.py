import numpy as np
import pytest

from softrel_engine.errors import InputError
from softrel_engine.readers.tables.numbers import parse_number, to_float


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-9", 1e-9), ("1,5E-09", 1.5e-9), (" .5 ", 0.5), ("5.", 5), ("+3", 3), ("−2", -2),
        ("0,5", 0.5), ("0,125", 0.125), ("1.234", 1.234), ("1,234.5", 1234.5), ("1.234,5", 1234.5),
        ("1 234,5", 1234.5), ("1\u202f234", 1234), ("1'234.5", 1234.5), ("1,234,567", 1234567),
        ("12,34,567", 1234567), ("7%", 0.07), ("12,5\u00a0%", 0.125), ("1/4", 0.25), ("1 / 4", 0.25),
        ("2.5 × 10^-3", 0.0025), ("2.5×10⁻³", 0.0025), ("10^-6", 1e-6), ("1.0D-03", 0.001), ("１２", 12),
    ],
)  # fmt: skip
def test_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "blank"), ("1,234", "1234 or 1.234"), ("nan", "finite"), ("-inf", "finite"), ("1e999", "finite"),
        ("1.OO", "not a number"), ("1_000", "not a number"), ("1 2", "not a number"), ("1/0", "not a number"),
        ("1,2,3", "not a number"), ("03/04/05", "not a number"), ("1 1/2", "not a number"),
        ("5 ms", "not a number"), ("=1+1", "formula"),
    ],
)  # fmt: skip
def test_refusals_give_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_number(text)


def test_floats_survive_both_decimal_marks():
    rng = np.random.default_rng(1)
    for value in (rng.normal(size=300) * 10.0 ** rng.integers(-300, 300, 300)).tolist():
        assert to_float(repr(value), ".") == value
        assert to_float(repr(value).replace(".", ","), ",") == value
