"""Expected moments are written in ISO 8601 and read by the standard library."""

import datetime
import subprocess
import sys

import numpy as np
import pytest
from babel.dates import format_datetime

from softrel_engine import InputError
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.dates import has_times_of_day, is_date, moments_in
from softrel_engine.readers.tables.table import table_of

LANGUAGES = "cs da de es fi fr hr hu is it ja ko nb nl pl pt ro ru sk sv tr zh"


def column(cells):
    return table_of(enumerate(([cell] for cell in cells), start=1))


def read(cells, **choices):
    return moments_in(column(cells), Guesses(choices))[:, 0].tolist()


def utc(text):
    return datetime.datetime.fromisoformat(text).replace(tzinfo=datetime.UTC).timestamp()


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("13/ene/24 9:05 a. m.", "2024-01-13 09:05"),
        ("14/dic/24 12:10 a.\u00a0m.", "2024-12-14 00:10"),
        ("04/sept/24 3:10 p.\u202fm.", "2024-09-04 15:10"),
        ("13/janv./24 09:05", "2024-01-13 09:05"),
        ("13/Mrz/24 3:10 nachm.", "2024-03-13 15:10"),
        ("13. März 2024, 15:10 Uhr", "2024-03-13 15:10"),
        ("2024/03/13 3:10 午後", "2024-03-13 15:10"),
        ("24年3月13日(水) 午後3:10", "2024-03-13 15:10"),
        ("2024年03月13日", "2024-03-13"),
        ("13/三月/24 9:05 上午", "2024-03-13 09:05"),
        ("13/十一月/24 3:10 下午", "2024-11-13 15:10"),
        ("13/3월/24 오후 3:10", "2024-03-13 15:10"),
        ("13/фев/24 3:10 PM", "2024-02-13 15:10"),
        ("13 мая 2024 г., 15:10", "2024-05-13 15:10"),
        ("13/III/24 3:10 odp.", "2024-03-13 15:10"),
        ("13/out/24 3:10 da tarde", "2024-10-13 15:10"),
        ("13/Şub/24 3:10 ÖS", "2024-02-13 15:10"),
        ("5 Mar 2023 Paz", "2023-03-05"),
        ("Di, 1 Nov 2011 10:47:24 +0100", "2011-11-01 09:47:24"),
        ("13/maalisk./24 3:10 ip.", "2024-03-13 15:10"),
        ("２０２４/０３/１３ １５：１０", "2024-03-13 15:10"),
        ("\u200e3/\u200e13/\u200e2024 \u200e3\u200e:\u200e10\u200e PM", "2024-03-13 15:10"),
        ("mar, 5 nov 2024", "2024-11-05"),
        ("mar, 5 mar 2024", "2024-03-05"),
        ("mar 19/11/2024", "2024-11-19"),
        ("Wed Nov 29 10:00:00 PST 2017", "2017-11-29 18:00"),
        ("2024-03-01 09:00 EDT", "2024-03-01 13:00"),
        ("2024-03-01 09:00:00 UTC", "2024-03-01 09:00"),
        ("3/13/2024 9:00:00\u202fPM", "2024-03-13 21:00"),
        ("2024-03-01T09:00:00.250+0530", "2024-03-01 03:30:00.25"),
        ("10/Oct/2000:13:55:36 -0700", "2000-10-10 20:55:36"),
    ],
)
def test_a_date_as_a_tracker_writes_it(text, meant):
    assert is_date(text)
    assert read([text]) == [utc(meant)]


@pytest.mark.parametrize("language", LANGUAGES.split())
@pytest.mark.parametrize("pattern", ["dd/MMM/yy h:mm a", "EEE, d MMMM y HH:mm"])
def test_a_year_of_dates_in_each_language(language, pattern):
    start = datetime.datetime(2023, 1, 1, tzinfo=datetime.UTC)
    moments = [start + datetime.timedelta(hours=101 * step) for step in range(90)]
    cells = [format_datetime(moment, pattern, locale=language) for moment in moments]
    assert read(cells) == [moment.timestamp() for moment in moments]


@pytest.mark.parametrize(
    "text",
    ["v1.2.24", "Gen 2.10", "3 x 24", "31/feb/24", "1/Mar/24 13:05 PM", "2024-03-01 9:61", "5 foo 2024"],
)
def test_what_is_no_date(text):
    assert not is_date(text)
    with pytest.raises(InputError, match=r"row 2.*not a date"):
        read(["2024-03-01", text])


def test_a_month_of_two_languages_is_settled_by_the_others_or_asked():
    assert read(["13/lis/24", "13/mar/24"])[0] == utc("2024-11-13")
    assert read(["13/lis/24", "13/ožu/24"])[0] == utc("2024-10-13")
    with pytest.raises(InputError, match="Choose the language"):
        read(["13/lis/24"])
    assert read(["13/lis/24"], date_language="Croatian") == [utc("2024-10-13")]


def test_a_zone_name_of_several_zones():
    assert read(["2024-01-05 09:00 CST", "2024-07-05 09:00 CDT"])[0] == utc("2024-01-05 15:00")
    assert read(["2024-01-05 09:00 IST"]) == [utc("2024-01-05 09:00")]
    with pytest.raises(InputError, match="called IST"):
        read(["2024-01-05 09:00 IST", "2024-01-05 09:00 UTC"])


@pytest.mark.parametrize("zones", [{"": 0}, {"Z": 0, "+02:00": 2, "-0500": -5}, {"+02:00": 2, "": 0}])
def test_a_long_column_keeps_the_offset_of_each_cell(zones):
    cells = [f"2024-03-01T09:00:00.5{zone}" for zone in zones] * 1_001
    expected = [utc("2024-03-01 09:00:00.5") - 3600 * east for east in zones.values()] * 1_001
    np.testing.assert_array_equal(read(cells), expected)


def test_midnight_is_no_time_of_day_in_any_zone():
    assert not has_times_of_day(column(["2024-03-01", "2024-03-02T00:00:00+01:00", "3/Mar/24 12:00 AM"]))
    assert has_times_of_day(column(["2024-03-01", "3/Mar/24 12:00 PM"]))


def test_english_dates_load_no_other_language():
    code = (
        "import sys; from softrel_engine.readers.tables.dates import is_date;"
        "assert is_date('Wed, 29 Nov 2017 10:00 GMT') and is_date('2024-03-01T09:00:00Z');"
        "assert is_date('1/Mar/24 9:05 AM') and 'babel' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
