"""The text of real tracker exports becomes the table that was written."""

import csv
import io

import pandas as pd
import pytest

from softrel_engine import read_matrix
from softrel_engine.analyses.result import Table
from softrel_engine.presentation.tables import to_csv
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.extraction import read_top
from softrel_engine.readers.tables.series import read_series
from softrel_engine.readers.tables.source import load

HEADER = ["Key", "Created", "Points", "Description"]
LOGS = {
    "commas": "log:\n" + "step=1, state=up, load=3\n" * 300 + "end",
    "semicolons": "code:\n" + "a(); b(); c(); d()\n" * 300 + "end",
    "stack trace": 'Error: "x"\n' + "\tat a.B(B.java:1)\n" * 300 + "\n# comment\n---\nend",
    "numbers": "dump\n" + "1.5\n" * 400 + "end",
    "megabytes": "x, y; z\n" * 300_000 + "end",
    "one long line": "x, " * 1_000_000 + "end",
}


def upload(text):
    return load(io.BytesIO(text.encode()), Guesses(), "defects")


def written(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("title", ["", "Exported issues\n\n"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("log", LOGS.values(), ids=LOGS)
def test_logs_in_quoted_cells(log, delimiter, title):
    rows = [
        HEADER,
        ["A-1", "2024-03-01", "", log],
        ["A-2", "2024-03-02", "", "b"],
        ["A-3", "2024-03-03", "5", "c"],
    ]
    file = upload(title + written(rows, delimiter))
    table = read_series(file)
    assert table.cells.tolist() == read_top(file).cells.tolist() == rows
    assert table.row_numbers[-1] == title.count("\n") + 4 + log.count("\n")
    assert csv.field_size_limit() == 131_072


def test_control_characters_in_a_cell():
    table = read_series(
        upload("Key,Created,Note\nA,2024-03-01,a\0b\x08\nB,2024-03-02,\x1b[31mred\x1b[0m\0\0\nC,2024-03-03,c")
    )
    assert table.cells[1:, 2].tolist() == ["a\ufffdb\ufffd", "red", "c"]


@pytest.mark.parametrize(
    ("rows", "notes"),
    [("A,a\rb,2024-03-01\r\nB,c,2024-03-02", ["a b", "c"]), ("A,a,2024-03-01\rB,c,2024-03-02", ["a", "c"])],
)
def test_a_lone_carriage_return_is_in_a_cell_or_ends_a_row(rows, notes):
    assert read_series(upload(f"Key,Note,Created\r\n{rows}")).cells[1:, 1].tolist() == notes


@pytest.mark.parametrize("delimiter", ",;\t")
def test_first_cells_that_start_with_a_hash(delimiter):
    rows = [["#", "Project", "Created"], ["#12", "Shop", "2024-03-01"], ["# of users", "Shop", "2024-03-02"]]
    assert read_series(upload(written(rows, delimiter))).cells.tolist() == rows


def test_repeated_headings_over_many_blank_columns():
    rows = [
        ["Key", "Created", *["Comment"] * 1_500],
        *[[f"A-{n}", "2024-03-01", *[""] * 1_500] for n in range(4)],
    ]
    rows[2][2:] = ["ok"] * 1_500
    assert read_series(upload(written(rows))).cells.tolist() == rows


@pytest.mark.parametrize(
    ("heading", "date", "clock", "joined"),
    [
        ("Time", "2024-03-01", "3:10", True),
        ("Time", "2024-03-01T00:00:00", "3:10", True),
        ("Time Spent", "2024-03-01", "3:10", False),
        ("Time to resolution", "2024-03-01", "3:10", False),
        ("Custom field", "2024-03-01 09:05", "3:10", False),
        ("Custom field", "2024-03-01", "73:10", False),
    ],
)
def test_only_a_time_of_day_joins_the_date_before_it(heading, date, clock, joined):
    table = read_series(upload(written([["Key", "Resolved", heading], *[["A", date, clock]] * 3])))
    assert table.cells[1, 1:].tolist() == (["2024-03-01 3:10"] if joined else [date, clock])


@pytest.mark.parametrize("name", ["a;=1+1", "a\t@x", "a,+1", "a\n-1", 'a; "=1', "=a;=b", "'=a", "a;'=b"])
def test_downloads_hold_no_formula_however_they_are_split_and_read_back(name):
    data = to_csv(Table("t", "T", pd.DataFrame({"from": [name, "b"], name: [0, 2], "b": [3, 0]})))
    for delimiter in ",;\t":
        cells = [cell for line in data.decode().splitlines() for cell in line.split(delimiter)]
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)
    assert read_matrix(io.BytesIO(data)).names == (" ".join(name.split()), "b")
