"""The day that a date's text names. What the text leaves open, the other dates settle or the analyst does."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from softrel_engine.errors import quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.date_words import ENGLISH, languages_with_month, months_meant

EPOCH = datetime.date(1970, 1, 1).toordinal()
_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
# Chinese, Japanese and Korean name a month by its number and a sign.
_TOKEN = re.compile(r"[0-9]{1,2}[月월]|[0-9]+|(?<=[0-9])[年日년일]|[^\W\d_]+")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN_DATE = re.compile(rf"([0-9]{{1,2}})([/.-]) ?({'|'.join(_ROMAN)})\2 ?([0-9]+),?")


@dataclass(frozen=True)
class WrittenDay:
    numbers: tuple[str, ...]
    """Day and year if a word names the month, and else all three as they stand."""
    words: tuple[str, ...]
    months: Mapping[str, int]
    """By language."""

    @property
    def is_possible(self) -> bool:
        return any(self.day(order, language) is not None for order in _ORDERS for language in self.months)

    def day(self, order: str, language: str = "") -> int | None:
        """Days since 1970. `order` and `language` count only where the text leaves them open."""
        if len(self.numbers) == 2:
            meant = {self.months[language]} if language in self.months else set(self.months.values())
            (day, year), month = self.numbers, str(meant.pop() if len(meant) == 1 else 0)
        else:
            parts = dict(zip("ymd" if len(self.numbers[0]) == 4 else order, self.numbers, strict=True))
            year, month, day = parts["y"], parts["m"], parts["d"]
        if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
            return None
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
        try:
            return datetime.date(century + int(year), int(month), int(day)).toordinal() - EPOCH
        except ValueError:
            return None


@lru_cache(maxsize=16_384)
def written_day(date: str) -> WrittenDay | None:
    """The parts of a folded date without its clock, or None if it is no date."""
    if roman := _ROMAN_DATE.fullmatch(date):
        return WrittenDay((roman[1], roman[4]), (), {ENGLISH: _ROMAN.index(roman[3]) + 1})
    tokens = _TOKEN.findall(date)
    numbers = tuple(token for token in tokens if token.isdecimal())
    words = tuple(token.lstrip("0") for token in tokens if not token.isdecimal())
    named = len(numbers) == 2
    # “Gen 2.10” is a version, and “1,2,24” a row of cells.
    if len(numbers) not in (2, 3) or re.search(r"[0-9]\.[0-9]" if named else "[0-9],[0-9]", date):
        return None
    if named and (len(numbers[0]) == 4 or re.match("[0-9]+[年년]", date)):
        numbers = numbers[::-1]
    if len(words) > 6 or (named and len(numbers[1]) not in (2, 4)):
        return None
    months = months_meant(words, named=named)
    return WrittenDay(numbers, words, months) if months else None


def days_of(dates: Mapping[str, str], guesses: Guesses) -> dict[str, int | None]:
    """Days since 1970 for each of a file's dates, which are given with a cell to quote for each."""
    written = {date: parts for date in dates if (parts := written_day(date))}
    cells = [dates[date] for date in written]
    language = _language(list(written.values()), cells, guesses)
    readings = {order: [parts.day(order, language) for parts in written.values()] for order in _ORDERS}
    return dict(zip(written, readings[_order(readings, cells, guesses)], strict=True))


def _language(written: list[WrittenDay], cells: list[str], guesses: Guesses) -> str:
    """“lis” is November in Polish and October in Croatian."""
    kinds = {parts.words: (parts, cell) for parts, cell in zip(written, cells, strict=True)}
    disputed = [(parts, cell) for parts, cell in kinds.values() if len(set(parts.months.values())) > 1]
    if not disputed:
        return ""
    possible = set.intersection(*(set(parts.months) for parts, _ in disputed))
    for parts, _ in kinds.values():
        # A word that passes for English, such as “mar”, tells of the language all the same.
        speakers = set(parts.months).union(
            *map(languages_with_month, parts.words if ENGLISH in parts.months else ())
        )
        possible = possible & speakers or possible
    for parts, cell in disputed:
        options = {name: name for name in sorted(possible or parts.months)}
        if len({parts.months[name] for name in options}) > 1:
            question = f"{quoted(cell)} names different months in different languages. Choose the language."
            return guesses.ask("date_language", "Months are named in", options, question)
    return min(possible)


def _order(readings: Mapping[str, list[int | None]], cells: list[str], guesses: Guesses) -> str:
    if readings["dmy"] == readings["mdy"] == readings["ymd"]:
        return "dmy"
    misses = {order: days.count(None) for order, days in readings.items()}
    best = [order for order in _ORDERS if misses[order] == min(misses.values())]
    key, label = "date_order", "Dates are written"
    for other in best[1:]:
        for cell, one, two in zip(cells, readings[best[0]], readings[other], strict=True):
            if one != two and one is not None and two is not None:
                meanings = " or ".join(
                    f"{datetime.date.fromordinal(EPOCH + day):%d %B %Y}".lstrip("0") for day in (one, two)
                )
                question = f"{quoted(cell)} can be {meanings}. Choose the order of day, month and year."
                return guesses.ask(key, label, _ORDERS, question)
    return guesses.choose(key, label, _ORDERS, best[0])
