"""What holds for every table, shown on one matrix."""

import contextlib
import datetime
import io
import random

import pytest

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.readers.matrix.components import read_components
from softrel_engine.readers.matrix.reader import read_matrix, read_pairs
from tests.readers.workbooks import workbook

TEXT = "from,web,api,db\nweb,0,0.75,0.25\napi,0.4,0,0.6\ndb,1,0,0\n"
P = [[0, 0.75, 0.25], [0.4, 0, 0.6], [1, 0, 0]]
CELLS = [["from", "web", "api", "db"], ["web", *P[0]], ["api", *P[1]], ["db", *P[2]]]


def read(data, **choices):
    return read_matrix(io.BytesIO(data.encode() if isinstance(data, str) else data), choices=choices)


def assert_clean(matrix):
    assert (matrix.names, matrix.values.toarray().tolist()) == (("web", "api", "db"), P)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_and_line_ends(encoding, end):
    assert_clean(read(TEXT.replace("\n", end).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Größe"),
        ("cp1252", "café"),
        ("cp1251", "база данных"),
        ("cp1251", "Заза Вуресу"),
        ("cp932", "データベース"),
    ],
)
def test_code_pages_are_guessed_openly(encoding, name):
    matrix = read(TEXT.replace("db", name).encode(encoding))
    assert matrix.names[2] == name
    assert [choice.key for choice in matrix.reading.choices if choice.ambiguous] == ["encoding"]


def test_a_stray_byte_does_not_garble_utf8():
    with pytest.raises(InputError, match="UTF-8, but row 3"):
        read("from,to\nGröße,Maß\n".encode() + b"caf\xe9,db")


def test_a_code_page_can_be_chosen():
    assert read(TEXT.replace("db", "Łódź").encode("cp1250"), encoding="cp1250").names[2] == "Łódź"


SURROUNDINGS = {
    "none": "{}",
    "title": "Call matrix\n{}",
    "padded title": "Call matrix,,,\n,,,\n{},,,\n",
    "title with a number": "2024 call matrix\n\n{}",
    "year": "2024\n\n{}",
    "facts": "System,Shop\nExported,2024-05-01\nVersion,3\n\n{}",
    "comments": "# exported today\n# by the monitor\n{}",
    "footer": "{}\nSource: the access log\n",
}


@pytest.mark.parametrize("frame", SURROUNDINGS.values(), ids=SURROUNDINGS)
@pytest.mark.parametrize(
    ("separator", "mark"), [",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|.", (", ", ".")], ids=repr
)
def test_separators_marks_and_surroundings(frame, separator, mark):
    assert_clean(read(frame.format(TEXT).translate({ord(","): separator, ord("."): mark})))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + TEXT.replace(",", ";"),
        TEXT.replace("\n", ",,\n"),
        TEXT.replace("\n", "\n\n"),
        TEXT.replace(",", ",,"),
        "".join(f",,{line}\n" for line in TEXT.split()),
        "Calls, by service, in May\n" + TEXT,
        TEXT + "\x1a",
    ],
)
def test_margins(text):
    assert_clean(read(text))


def test_workbook_with_a_cover_and_margins():
    data = workbook(Cover=[["Report"]], Data=[["Calls"], [], *([None, *row] for row in CELLS)])
    assert_clean(read(data))


def test_sheet_is_guessed_by_name_and_can_be_chosen():
    data = workbook(Other=[[0, 2], [3, 0]], Matrix=CELLS)
    assert_clean(read(data))
    assert read(data, sheet="Other").names == ("1", "2")


def test_typed_cells_do_not_change_stored_numbers():
    matrix = read(workbook(S=[[None, "a", "b"], ["a", 0, 1.234], ["b", "0,5", 0]]))
    assert matrix.values.toarray().tolist() == [[0, 1.234], [0.5, 0]]


@pytest.mark.parametrize("cell", ["=1-B4", "#DIV/0!", datetime.date(2024, 5, 1), True])
def test_a_wrong_cell_of_a_sheet_is_named(cell):
    with pytest.raises(InputError, match="cell C4"):
        read(workbook(S=[*CELLS[:3], ["db", 1, cell, 0]]))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"), (b" \n\n", "empty"), (b",,\n,,", "empty"), (b"%PDF-1.4", "PDF"),
        (b"\xd0\xcf\x11\xe0", r"\.xls"), (b"PK\x03\x04 cut", "damaged"), (b'{"a": 1}', "JSON"),
        (bytes(range(256)), "binary"),
    ],
    ids=range(8),
)  # fmt: skip
def test_other_files(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("limit", "value", "data"),
    [
        ("UPLOAD_BYTES", 20, TEXT),
        ("TABLE_CELLS", 10, TEXT),
        ("TABLE_COLUMNS", 3, TEXT),
        ("COMPONENTS", 2, TEXT),
        ("TRANSFERS", 4, TEXT),
        ("SHEET_CELLS", 10, None),
        ("WORKBOOK_UNPACKED_BYTES", 1000, None),
    ],
)
def test_limits(monkeypatch, limit, value, data):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match="limit"):
        read(data or workbook(S=CELLS))


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 1 1",
        "%%MatrixMarket matrix array real general\n5000 5000\n1",
        "# Transitions (CTMC)\n10 1000000000000\n0 1 1",
    ],
)
def test_declared_sizes_are_refused_at_once(text):
    with pytest.raises(LimitError):
        read(text)


SAMPLES = [
    TEXT,
    "Title\n\n;a;b;Total\na;0;1,5;1,5\nb;2;0;2\nTotal;2;1,5;3,5\n\nSource: a log\n",
    "from to rate\nweb api 2\napi web 1/3\n",
    "1,2,5\n2,3,6\n3,1,7\n",
    "2 2\n0 1 2.5\n1 0 1\n",
    "%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 2.5\n",
    "name,visit time (ms),start (%),stages\nweb,5,100,1\napi,2.5,0,2\n",
]
PIECES = [b"", *(piece.encode() for piece in [*',;\t \n"#-=0²٣%/.', "1e308", "Total", "\n\n"]), b"\xe9"]


def mutated(rng):
    data = bytearray(rng.choice(SAMPLES).encode())
    for _ in range(rng.randint(1, 5)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 0, 1, 1, 3, 15, 99])] = rng.choice(PIECES)
    return io.BytesIO(data)


def test_damaged_files_give_a_result_or_an_input_error():
    rng = random.Random(1)
    for _ in range(300):
        file = mutated(rng)
        for reader in (read_matrix, read_components, lambda file: read_pairs(file, ("web", "api", "db"))):
            with contextlib.suppress(InputError):
                reader(file)
