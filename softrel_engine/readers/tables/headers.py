"""Column headings as people write them: any case, with or without a unit."""

import re
import unicodedata
from dataclasses import dataclass

from softrel_engine.errors import quoted
from softrel_engine.readers.tables.table import Table

_UNIT_SPELLINGS = {
    "millisecond": "ms msec msecs millis millisecond milliseconds",
    "second": "s sec secs second seconds",
    "minute": "min mins minute minutes",
    "hour": "h hr hrs hour hours hourly",
    "day": "d day days daily",
    "week": "wk wks week weeks weekly",
    "month": "mo month months monthly",
    "year": "y yr yrs year years yearly annum",
}
_TIME_UNITS = {word: unit for unit, words in _UNIT_SPELLINGS.items() for word in words.split()}
_PERCENT = {"%", "percent", "pct"}
_OTHER_UNITS = {"us", "μs", "ns", "microseconds", "nanoseconds", "fit", "m"} | _PERCENT
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_SYMBOLS = {"λ", "μ", "lambda", "mu", "α", "alpha", "mean", "average", "avg", "primary", "secondary"}


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]
    """In lower case, without the unit."""
    unit_text: str
    """Whatever stands where a unit would, or ""."""

    @property
    def phrase(self) -> str:
        return " ".join(self.words)

    @property
    def is_percent(self) -> bool:
        return self.unit_text.removeprefix("in ") in _PERCENT

    @property
    def is_per_time(self) -> bool:
        """Whether the unit is that of a rate, such as “1/h”, and not that of a duration."""
        inverse = re.search(r"/|\bper\b|^1\b|[-−]1$|ly$", self.unit_text)
        return inverse is not None and self.time_unit is not None

    @property
    def time_unit(self) -> str | None:
        """The unit of a time or a rate. A multiple such as “per 1000 h” is not recognised."""
        words = re.sub(r"^(?:in|1|failures?|calls?)\b|\bper\b|\^?[-−]1$|[/.]", " ", self.unit_text).split()
        return _TIME_UNITS.get(words[0]) if len(words) == 1 else None


def parse_heading(text: str) -> Heading:
    """Split “Visit time (ms)”, “visitTimeMs” or “rate per hour” into words and unit."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    text = text.casefold().replace("_", " ")
    bracketed = [part.strip() for part in _BRACKETS.findall(text)]
    units = [part for part in bracketed if part and part not in _SYMBOLS]
    words = re.findall(r"[^\W\d]+|\d+|[%/]", _BRACKETS.sub(" ", text))
    cut = next((index for index, word in enumerate(words) if index and word in ("per", "/", "in")), None)
    if cut is None and len(words) > 1:
        if words[-1] in _TIME_UNITS or words[-1] in _OTHER_UNITS:
            # R turns “(1/h)” into “..1.h.”, and any other number there is a multiple.
            cut = len(words) - (2 if words[-2].isdecimal() else 1)
        elif words[0] in _TIME_UNITS and words[0].endswith("ly"):
            units.append(words.pop(0))
    if cut is not None:
        words, units = words[:cut], [*units, " ".join(words[cut:])]
    return Heading((*words, *(part for part in bracketed if part in _SYMBOLS)), " ".join(units))


def column_options(table: Table, *, header: bool = True) -> dict[str, str]:
    """The columns as options of a choice. A value is the column's position, from 1."""
    options = {}
    for column, text in enumerate(table.cells[0]):
        name = f"Column {table.column_name(column)}"
        options[str(column + 1)] = f"{name}: {quoted(text, 40)}" if header and text else name
    return options
