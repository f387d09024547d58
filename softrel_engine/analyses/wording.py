"""Numbers as people read them, the same in sentences, cards, tables and reports."""

import math
from typing import Literal

from softrel_engine.analyses.result import Measure, Style
from softrel_engine.units import fitting_unit, length_in

_MOST_NINES = 12
_TINY = 1e-4  # a percentage with an exponent is hard to read


def number(value: float, digits: int = 4) -> str:
    """`digits` significant digits, but never fewer than the whole part has."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_without_zeros(mantissa)}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return _without_zeros(f"{value:,.{decimals}f}")


def probability(value: float) -> str:
    """A percentage that keeps its nines, or near zero a plain number that keeps its digits."""
    if value >= 1:
        return "100%"
    if 0 < value < _TINY:
        return number(value, 3)
    if value < 0.9:
        return f"{number(100 * value, 3)}%"
    nines = math.floor(-math.log10(1 - value))
    if nines > _MOST_NINES:
        return f"over 99.{'9' * (_MOST_NINES - 2)}%"
    decimals = nines + (1.001 < (1 - value) * 10 ** (nines + 1) < 1.05)  # 99.898% must not pass for 99.9%
    return f"{_without_zeros(f'{100 * value:.{decimals}f}')}%"


def percent(value: float) -> str:
    """A share, where the last digits do not matter."""
    return f"{number(100 * value, 3)}%"


def success(failing: float, rounding: Literal["up", "down"]) -> str:
    """One minus `failing` as the end of an interval: to two digits of `failing`, and rounded outwards."""
    if not 0 < failing < 1:
        return "0%" if failing else "100%"
    step = 10.0 ** (math.floor(math.log10(failing)) - 1)
    steps = math.ceil(failing / step - 1e-9) if rounding == "down" else math.floor(failing / step + 1e-9)
    return f"{100 * (1 - steps * step):.12g}%"


def odds(value: float) -> str:
    """A forecast's probability, which is never certain and has no decimals."""
    return "under 1%" if value < 0.01 else "over 99%" if value > 0.99 else f"{100 * value:.0f}%"


def styled(value: float, style: Style) -> str:
    if style == "score" and math.isfinite(value):  # only differences matter, so decimals do
        return f"{value:,.2f}"
    if style == "precise":  # for columns that mix probabilities with other numbers
        return number(
            value, 4 + (min(math.floor(-math.log10(1 - value)), _MOST_NINES) if 0.9 < value < 1 else 0)
        )
    if style == "wait":
        return number(_whole_wait(value))
    if style == "change":
        return "∞" if math.isinf(value) else f"{'+' if value > 0 else ''}{percent(value)}"
    return {"number": number, "probability": probability, "percent": percent, "score": number}[style](value)


def counted(value: float, noun: str) -> str:
    """“1 hour”, “720 hours”."""
    shown = number(value)
    return f"{shown} {noun}{'' if shown == '1' else 's'}"


def lasting(time: float, unit: str) -> str:
    """“43 minutes”, and not “0.72 hours”. A time in no unit of the clock stays as it is."""
    if unit == "time unit" or not math.isfinite(time):
        return counted(time, unit)
    shown = time * length_in(unit, other := fitting_unit(time, unit))
    return counted(round(shown) if shown >= 10 else rounded(shown), other)


def period(time: float, unit: str) -> str:
    """In its own unit, unless that takes thousands of milliseconds or seconds."""
    return lasting(time, unit) if unit.endswith("second") and time >= 1000 else counted(time, unit)


def waiting(time: float, unit: str) -> str:
    """A forecast's time. Days are whole."""
    return period(_whole_wait(time) if unit == "day" else time, unit)


def rounded(value: float, digits: int = 2) -> float:
    """For a default that is worked out, and an estimate whose further digits mean nothing."""
    return float(f"{value:.{digits}g}")


def interval(low: float, high: float, digits: int = 3) -> str:
    if math.isinf(high):
        return f"{number(low, digits)} or more"
    ends = number(low, digits), number(high, digits)
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def shown_value(figure: Measure) -> str:
    if figure.text or figure.value is None:
        return figure.text or "Not defined"
    return f"{styled(figure.value, figure.style)} {figure.unit}".strip()


def difference(figure: Measure) -> str:
    """From the baseline, with its sign: “+2.5 (+19%)”, or “-0.4 points” for a probability."""
    if figure.baseline is None:
        return ""
    # Behind a name, a date or “2.2 days” stands a number in other terms, whose change would mislead.
    if any(letter.isalpha() for letter in figure.text + figure.baseline.text):
        return "no change" if shown_value(figure) == shown_value(figure.baseline) else "changed"
    now, before = figure.value, figure.baseline.value
    if now is None or before is None or not math.isfinite(now - before):
        return "no change" if now == before else "changed"
    if math.isclose(now, before, rel_tol=1e-12):
        return "no change"
    sign = "+" if now > before else "-"
    if figure.style in ("probability", "percent") and max(now, before) >= _TINY:
        return f"{sign}{number(100 * abs(now - before), 3)} points"
    share = f" ({sign}{number(100 * abs(now / before - 1), 2)}%)" if before > 0 <= now else ""
    return f"{sign}{number(abs(now - before), 3)}{share}"


def as_typed(value: float) -> str:
    """The shortest text that reads back as the same number: 720, 0.25, 1e-9."""
    mantissa, _, exponent = repr(value).partition("e")
    return mantissa.removesuffix(".0") + (f"e{int(exponent)}" if exponent else "")


def _whole_wait(time: float) -> float:
    """Rounded up, so that its probability holds."""
    return math.ceil(time - 1e-9) if math.isfinite(time) else time


def _without_zeros(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
