"""The words of dates in the common languages, from Babel's CLDR data, which load only when needed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

ENGLISH = "English"
_LOCALES = (
    "bg ca cs da de el es es_MX et fi fr hr hu id is it ja ko lt lv nb nl pl pt pt_PT ro ru sk sl sv tr uk "
    "zh zh_Hant"
)
_MONTHS = "january february march april may june july august september october november december"
_FILLER = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|t|at|of|st|nd|rd|th")
_WORD = re.compile(r"[^\W\d_]+")
_HALVES = {"am": 0, "morning": 0, "pm": 12, "afternoon": 12, "evening": 12}


@dataclass(frozen=True)
class _Language:
    name: str
    months: Mapping[str, int]
    others: frozenset[str]
    """Weekdays, and the small words between a date's parts."""


class HalfDays:
    """The marks of a twelve-hour clock, such as “p. m.” and “午後”, with the hours that each adds."""

    def __init__(self, hours: Mapping[str, int], leading: Iterable[str] = ()) -> None:
        def any_of(marks: Iterable[str]) -> str:
            return "|".join("[. ]*".join(mark) for mark in sorted(marks, key=len, reverse=True)) or "(?!)"

        self._hours = hours
        self._after = re.compile(rf" ?({any_of(hours)})(?![^\W\d_])\.?")
        self._before = re.compile(rf"(?<![a-z])({any_of(leading)})[. ]*$")

    def taken_from(self, before: str, after: str) -> tuple[int, str, str] | None:
        """The hours of the mark beside a clock, and the text on both sides without it."""
        if mark := self._after.match(after):
            after = after[mark.end() :]
        elif mark := self._before.search(before):
            before = before[: mark.start()]
        return (self._hours[re.sub("[. ]", "", mark[1])], before, after) if mark else None


ENGLISH_HALF_DAYS = HalfDays({"am": 0, "pm": 12})


def folded(text: str) -> str:
    """In lower case, without accents, and with plain spaces."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


def is_english(word: str) -> bool:
    return word in _english().months or _FILLER.fullmatch(word) is not None


@lru_cache(maxsize=4_096)
def months_meant(words: tuple[str, ...], *, named: bool) -> Mapping[str, int]:
    """The month that a date's words name in each language that knows them all; 0 if none is to be `named`.

    Words count together, because “mar” is a month in “5 mar 2024” and a weekday in “mar, 5 nov 2024”.
    """
    words = tuple(word for word in words if not _FILLER.fullmatch(word))
    if not named and any(len(word) == 1 and word.isascii() for word in words):
        return {}  # “v1.2.24” is a version, and no Hungarian Sunday
    english = len(words) == named and all(map(is_english, words))
    meant = {}
    for language in (_english(),) if english else _languages():
        for month in reversed(words) if named else [""]:
            rest = list(words)
            if named:
                rest.remove(month)
            if (not named or month in language.months) and language.others.issuperset(rest):
                meant[language.name] = language.months.get(month, 0)
                break
    return meant


def languages_with_month(word: str) -> set[str]:
    return {language.name for language in _languages() if word in language.months}


@cache
def foreign_half_days() -> HalfDays:
    meanings: list[tuple[str, int]] = []
    leading = set()
    for locale in _locales():
        marks = [
            (re.sub("[. ]", "", folded(name)), _HALVES[period.rstrip("12")])
            for context in locale.day_periods.values()
            for names in context.values()
            for period, name in names.items()
            if period.rstrip("12") in _HALVES
        ]
        marks = [(mark, hours) for mark, hours in marks if len(mark) > 1 and mark.isalpha()]
        meanings += marks
        if locale.datetime_skeletons["hm"].pattern[0] in "aB":
            leading |= {mark for mark, _ in marks}
    hours = _unanimous(meanings)
    return HalfDays(hours, leading & set(hours))


@cache
def _locales() -> list[Any]:
    from babel import Locale

    return [Locale.parse(code) for code in _LOCALES.split()]


@cache
def _english() -> _Language:
    names = [(name, month) for month, name in enumerate(_MONTHS.split(), 1)]
    return _Language(ENGLISH, _with_abbreviations(names), frozenset())


@cache
def _languages() -> list[_Language]:
    return [_language(locale) for locale in _locales()]


def _language(locale: Any) -> _Language:
    def spellings(table: Any) -> list[tuple[str, int]]:
        widths = [table[context][width] for context in table for width in ("wide", "abbreviated")]
        return [(folded(name), number) for names in widths for number, name in names.items()]

    months, others = [], set()
    for name, month in spellings(locale.months):
        *small, word = re.findall(r"\w+", name)  # Catalan has “de març”
        months.append((word, month))
        others.update(small)
    for name, _ in spellings(locale.days):
        others.update(part for word in _WORD.findall(name) for part in (word, word[:3]))
    for pattern in locale.date_formats.values():
        others.update(_WORD.findall(folded(re.sub("'([^']*)'|[A-Za-z]", r" \1 ", pattern.pattern))))
    return _Language(locale.english_name, _with_abbreviations(months), frozenset(others))


def _with_abbreviations(names: list[tuple[str, int]]) -> dict[str, int]:
    """Programs also cut names short in their own ways, or drop the vowel, as Java did in “Mrz”."""
    short = [(name[:length], month) for name, month in names for length in range(3, len(name))]
    short += [
        (name[0] + name[2:], month) for name, month in names if re.fullmatch(".[aeiou][^aeiou]{2}", name)
    ]
    return _unanimous(short) | dict(names)


def _unanimous(meanings: list[tuple[str, int]]) -> dict[str, int]:
    last = dict(meanings)
    disputed = {word for word, meaning in meanings if last[word] != meaning}
    return {word: meaning for word, meaning in last.items() if word not in disputed}
