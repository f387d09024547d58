"""Conditions on an answer's figures, on which a pipeline gates a release."""

import math
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from softrel_engine.analyses.result import Measure
from softrel_engine.errors import InputError, quoted
from softrel_engine.readers.tables.numbers import parse_number

_TESTS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
_FORM = re.compile(rf"\s*(\w+)(?:\.(low|high))?\s*({'|'.join(_TESTS)})(.+)")


@dataclass(frozen=True)
class Requirement:
    text: str
    key: str
    part: str  # value, low or high
    test: str
    bound: float

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (parts := _FORM.fullmatch(text)):
            raise InputError(
                f"{quoted(text)} is no requirement. Write it like 'open_now<=5' or 'forecast.high<10', in "
                "quotes, since the shell takes < and > for its own."
            )
        try:
            return cls(text.strip(), parts[1], parts[2] or "value", parts[3], parse_number(parts[4]))
        except InputError as error:
            raise InputError(f"In the requirement {quoted(text)}: {error}") from None

    def shortfall(self, figures: Mapping[str, Measure]) -> str:
        """Why it is not met, or "". A figure that the data cannot give meets nothing."""
        if self.key not in figures:
            raise InputError(f"The answer has no figure {quoted(self.key)}. It has {', '.join(figures)}.")
        figure = figures[self.key]
        found = getattr(figure, self.part)
        if found is None and figure.value is not None:
            raise InputError(f"The figure {quoted(self.key)} has no range. Leave out “.{self.part}”.")
        if found is None or math.isnan(found):
            return f"{self.text} is not met: the data give no such figure."
        return "" if _TESTS[self.test](found, self.bound) else f"{self.text} is not met: it is {found:.10g}."
