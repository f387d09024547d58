"""What a reader can be given: archives, DataFrames, and arguments of the wrong type."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from softrel_engine import read_defects, read_failures, read_matrix, read_traces
from softrel_engine.errors import InputError, LimitError
from softrel_engine.readers.reading import Guesses, ReadError
from softrel_engine.readers.tables.extraction import read_cells, read_table, read_top
from softrel_engine.readers.tables.source import load
from tests.readers.workbooks import workbook

EDGES = b"from,to,rate\nweb,db,4\ndb,web,2.5\n"
RATES = [[0, 4], [2.5, 0]]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def upload(source):
    return load(io.BytesIO(source) if isinstance(source, bytes) else source, Guesses())


ARCHIVES = {
    "gzip": gzip.compress(EDGES),
    "zip": zipped({"a/": "", "a/m.csv": EDGES, "__MACOSX/a/._m.csv": "\0", ".DS_Store": "", "README": "Hi"}),
    "gzip in zip": zipped({"m.csv.gz": gzip.compress(EDGES)}),
    "workbook": zipped(
        {"m.xlsx": workbook(S=[["from", "to", "rate"], ["web", "db", 4], ["db", "web", 2.5]])}
    ),
}


@pytest.mark.parametrize("data", ARCHIVES.values(), ids=ARCHIVES)
def test_archives(data):
    assert read_matrix(io.BytesIO(data)).values.toarray().tolist() == RATES


def test_the_inner_name_gives_the_suffix():
    inner = upload(zipped({"out/m.TRA.gz": gzip.compress(EDGES)}))
    assert (inner.name, inner.suffix) == ("m.TRA", ".tra")


def test_one_of_several_files_is_asked_for():
    file = io.BytesIO(zipped({"a.csv": "1", "b.csv": EDGES}))
    with pytest.raises(ReadError, match="several files") as raised:
        read_matrix(file)
    [question] = raised.value.reading.questions
    assert read_matrix(file, choices={question.key: "b.csv"}).names == ("web", "db")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ARCHIVES["gzip"][:-9], "damaged"),
        (zipped({}), "empty"),
        (zipped({"m.csv": EDGES}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"content.xml": "", "META-INF/manifest.xml": ""}), "not an .xlsx"),
    ],
    ids=range(4),
)
def test_archives_that_cannot_be_read(data, message):
    with pytest.raises(InputError, match=message):
        upload(data)


def test_archives_nest_only_so_deep():
    data = gzip.compress(gzip.compress(gzip.compress(EDGES)))
    assert upload(data).data == EDGES
    with pytest.raises(LimitError, match="nested"):
        upload(gzip.compress(data))


@pytest.mark.parametrize(
    ("frame", "names"),
    [
        (pd.DataFrame(RATES), ("1", "2")),
        (pd.DataFrame(RATES, columns=["a", "b"]), ("a", "b")),
        (pd.DataFrame(RATES, index=["a", "b"]), ("a", "b")),
        (pd.DataFrame(RATES, index=["a", "b"], columns=["a", "b"]), ("a", "b")),
        (pd.DataFrame(RATES, index=[7, 9], columns=[7, 9]), ("7", "9")),
        (pd.read_csv(io.BytesIO(b",a,b\na,0,4\nb,2.5,0")), ("a", "b")),
        (pd.read_csv(io.BytesIO(EDGES)), ("web", "db")),
        (pd.read_csv(io.BytesIO(EDGES)).set_index(["from", "to"])["rate"], ("web", "db")),
        (
            pd.read_csv(io.BytesIO(EDGES)).pivot(index="from", columns="to", values="rate")[::-1],
            ("web", "db"),
        ),
    ],
)
def test_matrices_in_frames(frame, names):
    matrix = read_matrix(frame)
    assert (matrix.names, matrix.values.toarray().tolist()) == (names, RATES)


def test_frames_keep_every_digit_and_raise_no_question():
    values = [[0, 1.234], [0.1 + 0.2, 0]]
    matrix = read_matrix(pd.DataFrame(values))
    assert matrix.values.toarray().tolist() == values
    assert not {"decimal", "delimiter"} & {choice.key for choice in matrix.reading.choices}


@pytest.mark.parametrize(
    "series",
    [
        pd.Series([5.5, 1.5, 3.0]),
        pd.Series([5.5, 1.5, 3.0], name=1, dtype="float32"),
        pd.Series([5.5, 1.5, 3.0], index=[2, 5, 11], dtype="Float64"),
        pd.Series(pd.to_timedelta([None, 5.5, 1.5, 3.0], unit="h")),
    ],
)
def test_gaps_in_a_series(series):
    data = read_failures(series)
    assert (data.total, data.duration) == (3, 10)


def test_dates_with_zones_and_missing_values():
    created = pd.to_datetime(["2024-03-30 12:00", "2024-03-31 12:00"]).tz_localize("Europe/Berlin")
    frame = pd.DataFrame({"Created": created, "Resolved": [created[1], pd.NaT], "Note": [None, np.nan]})
    assert read_cells(upload(frame)).cells[2].tolist() == ["2024-03-31T12:00:00+02:00", "", ""]
    defects = read_defects(frame)
    assert (defects.detected, defects.backlog) == (2, 1)


def test_an_event_log_in_a_frame():
    frame = pd.DataFrame({"run": [1, 1, 2, 2], "component": ["a", "b", "a", "c"]})
    assert list(read_traces(frame)) == [["a", "b"], ["a", "c"]]


@pytest.mark.parametrize("reader", [read_matrix, read_failures, read_defects, read_traces])
@pytest.mark.parametrize(
    ("source", "remedy"),
    [
        (None, "Pass a path"), (3, "Pass a path"), ([1, 2], "DataFrame"), ({"a": [1]}, "DataFrame"),
        (np.eye(2), "DataFrame"), (EDGES, "BytesIO"), (EDGES.decode(), "BytesIO"), (".", "folder"),
        (io.StringIO("1"), "binary mode"), (pd.DataFrame(), "empty"),
    ],
    ids=range(10),
)  # fmt: skip
def test_a_wrong_argument_says_what_to_pass(reader, source, remedy):
    with pytest.raises(InputError, match=remedy):
        reader(source)


def test_choices_must_be_a_mapping():
    with pytest.raises(InputError, match="dictionary"):
        read_matrix(io.BytesIO(EDGES), choices="comma")


def test_the_top_has_no_title_and_ignores_faults_below():
    file = upload(b"Calls in May\n\n" + EDGES + b"a,b\n" + b"a,b,1\n" * 20 + b'"never closed')
    assert read_top(file, 2).cells.tolist() == [["from", "to", "rate"], ["web", "db", "4"]]
    assert read_top(file).height == 24
    assert not file.guesses.reading("").notes


def test_an_upload_is_parsed_once():
    file = upload(EDGES)
    assert read_table(file).cells is read_cells(file).cells
