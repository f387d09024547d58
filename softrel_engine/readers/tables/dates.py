"""Dates and times as people and trackers write them. The order of day and month is asked, never guessed."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from softrel_engine.errors import quoted
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.cells import refuse
from softrel_engine.readers.tables.table import Table

DAY = 86_400.0
NO_DATE = frozenset({"", "-", "–", "NA", "N/A", "n/a", "NaT", "NaN", "nan", "null", "NULL", "None", "none"})
_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero",
    "feb february februar fev fevr fevrier febrero",
    "mar march marz mrz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august aout ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember decembre dic diciembre",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_FILLER = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|t|at|of|de|st|nd|rd|th")
# Hours east of UTC. Abbreviations with several meanings, such as IST and CST, are left out.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3, "jst": 9}
_ZONES |= {"bst": 1, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "aest": 10}
_CLOCK = re.compile(
    r"(?<![0-9])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))? ?(?:([ap])\.?m\b\.?)?"
    r"(?: ?(?:utc|gmt)? ?([+-])([0-9]{1,2}):?([0-9]{2})?(?![0-9])"
    r"(?: \(?[a-z]{3,4}\)?$| \([a-z ]+\)$|\[[a-z_/]+\]$)?| ?([a-z]{1,4})\b)?"
)
_ISO = re.compile(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9:.]+(?:Z|[+-][0-9:]{2,5})?)?")
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def is_date(text: str) -> bool:
    split = _split(text)
    return split is not None and any(_day(split[0], order) is not None for order in _ORDERS)


def mostly_dates(cells: NDArray[np.object_]) -> bool:
    filled = [cell for cell in cells[cells != ""][:200] if cell not in NO_DATE]
    return 2 * sum(map(is_date, filled)) > len(filled)


def moments_in(block: Table, guesses: Guesses, *, blanks: Collection[str] = NO_DATE) -> NDArray[np.float64]:
    """Seconds since 1970 in UTC, NaN where blank. Pass all date columns at once: they share one order."""
    codes, texts = pd.factorize(block.cells.ravel())
    filled = np.array([text not in blanks for text in texts], dtype=bool)
    seconds = np.full(len(texts), np.nan)
    seconds[filled] = _parsed(list(texts[filled]), guesses)
    wrong = (np.isnan(seconds) & filled)[codes].reshape(block.cells.shape)
    refuse(
        block, wrong, "is not a date like the others. Write it like 2024-03-31 or 2024-03-31 14:05 +01:00."
    )
    return seconds[codes].reshape(block.cells.shape)


def as_date(seconds: float) -> datetime.date:
    # A zone can carry the calendar's first or last day over its edge.
    return datetime.date.fromordinal(min(max(_EPOCH + int(seconds // DAY), 1), datetime.date.max.toordinal()))


def _parsed(texts: Sequence[str], guesses: Guesses) -> NDArray[np.float64]:
    if len(texts) > 1_000 and all(map(_ISO.fullmatch, texts)):  # logs are long, and pandas is quick at these
        moments = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        return np.asarray((moments - pd.Timestamp(0, tz="UTC")).total_seconds(), dtype=float)
    splits = [_split(text) for text in texts]
    order = _order({split[0]: text for split, text in zip(splits, texts, strict=True) if split}, guesses)
    zoned = {split[2] for split in splits if split and split[1]}
    if len(zoned) > 1:
        guesses.note("Some times state a zone and some do not; those without were taken as UTC.")
    days = [_day(split[0], order) if split else None for split in splits]
    return np.array(
        [
            np.nan if day is None or not split else day * DAY + split[1]
            for day, split in zip(days, splits, strict=True)
        ]
    )


def _order(dates: dict[str, str], guesses: Guesses) -> str:
    readings = {order: [_day(date, order) for date in dates] for order in _ORDERS}
    misses = {order: days.count(None) for order, days in readings.items()}
    best = [order for order in _ORDERS if misses[order] == min(misses.values())]
    key, label = "date_order", "Dates are written"
    if readings["dmy"] == readings["mdy"] == readings["ymd"]:
        return "dmy"
    for other in best[1:]:
        for text, one, two in zip(dates.values(), readings[best[0]], readings[other], strict=True):
            if one != two and one is not None and two is not None:
                meanings = " or ".join(f"{as_date(day * DAY):%d %B %Y}".lstrip("0") for day in (one, two))
                question = f"{quoted(text)} can be {meanings}. Choose the order of day, month and year."
                return guesses.ask(key, label, _ORDERS, question)
    return guesses.choose(key, label, _ORDERS, best[0])


def _split(text: str) -> tuple[str, float, bool] | None:
    """The date's own text, the seconds after its midnight in UTC, and whether a zone is stated."""
    if not 5 <= len(text) <= 80:
        return None
    text = text.lower()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", re.sub("[年月日]", "-", text)).encode("ascii", "ignore").decode()
    clock = _CLOCK.search(text := text.removesuffix(" uhr"))
    if clock is None:
        return text, 0.0, False
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes, zone = clock.groups()
    hour, second = int(hours), float((seconds or "0").replace(",", "."))
    if hour > (12 if half else 24) or int(minutes) > 59 or second >= 61 or (zone and zone not in _ZONES):
        return None
    if half:
        hour = hour % 12 + 12 * (half == "p")
    east = int(f"{sign}1") * (int(zone_hours) + int(zone_minutes or 0) / 60) if sign else _ZONES.get(zone, 0)
    date = f"{text[: clock.start()]} {text[clock.end() :]}"
    return date, 3600 * (hour - east) + 60 * int(minutes) + second, bool(sign or zone)


@lru_cache(maxsize=16_384)
def _day(date: str, order: str) -> int | None:
    """Days since 1970. `order` counts only where the text itself leaves it open."""
    words = [word for word in re.findall("[a-z]+", date) if not _FILLER.fullmatch(word)]
    numbers = re.findall("[0-9]+", date)
    if len(words) == 1 and words[0] in _MONTHS and len(numbers) == 2:
        month, (day, year) = str(_MONTHS[words[0]]), numbers[:: -1 if len(numbers[0]) == 4 else 1]
    elif not words and len(numbers) == 3 and not re.search("[0-9],[0-9]", date):
        parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
        year, month, day = parts["y"], parts["m"], parts["d"]
    else:
        return None
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        return datetime.date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None
