import io

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from softrel_engine.errors import InputError
from softrel_engine.readers.matrix.reader import read_matrix, read_pairs
from softrel_engine.readers.reading import ReadError

NAMES = ("web", "api", "db")
P = [[0, 0.75, 0.25], [0.4, 0, 0.6], [1, 0, 0]]
GRID = ",web,api,db\nweb,0,0.75,0.25\napi,0.4,0,0.6\ndb,1,0,0\n"
ROWS = "web,api,0.75\nweb,db,0.25\napi,web,0.4\napi,db,0.6\ndb,web,1\n"
EDGES = "from,to,p\n" + ROWS


def read(text, **choices):
    return read_matrix(io.BytesIO(text.encode()), choices=choices)


def transfers(matrix):
    values = matrix.values.toarray()
    return {(matrix.names[i], matrix.names[j]): values[i, j] for i, j in np.argwhere(values)}


def expected(names, values):
    return {(names[i], names[j]): values[i][j] for i, j in np.argwhere(values)}


SAME = {
    "grid": GRID,
    "corner": "from \\ to" + GRID,
    "header only": "web,api,db\n0,0.75,0.25\n0.4,0,0.6\n1,0,0",
    "labels only": GRID.split("\n", 1)[1],
    "blank zeros": ",web,api,db\nweb,,0.75,0.25\napi,0.4,,0.6\ndb,1,,",
    "dashes": ",web,api,db\nweb,-,0.75,0.25\napi,0.4,-,0.6\ndb,1,-,-",
    "column order": ",db,web,api\nweb,0.25,0,0.75\napi,0.6,0.4,0\ndb,0,1,0",
    "column case": GRID.replace(",web,api,db", ",Web,API,DB"),
    "percent": ",web,api,db\nweb,0%,75%,25%\napi,40%,0%,60%\ndb,100%,0%,0%",
    "total column": ",web,api,db,Total\nweb,0,.75,.25,1\napi,.4,0,.6,1\ndb,1,0,0,1",
    "total column, header only": "web,api,db,Sum\n0,.75,.25,1\n.4,0,.6,1\n1,0,0,1",
    "total row": GRID + "Total,1.4,.75,.85",
    "margins": ",web,api,db,All\nweb,0,.75,.25,1\napi,.4,0,.6,1\ndb,1,0,0,1\nAll,1.4,.75,.85,3",
    "unlabelled total row": GRID + ",1.4,.75,.85",
    "unlabelled total column": ",web,api,db,\nweb,0,.75,.25,1\napi,.4,0,.6,1\ndb,1,0,0,1",
    "R write.csv": '"","web","api","db"\n"web",0,0.75,0.25\n"api",0.4,0,0.6\n"db",1,0,0\n',
    "R write.csv2": '"";"web";"api";"db"\n"web";0;0,75;0,25\n"api";0,4;0;0,6\n"db";1;0;0\n',
    "R write.table": '"web" "api" "db"\n"web" 0 0.75 0.25\n"api" 0.4 0 0.6\n"db" 1 0 0\n',
    "R write.table, commas": GRID[1:],
    "R print": "    web  api   db\nweb 0.0 0.75 0.25\napi 0.4 0.00 0.60\ndb  1.0 0.00 0.00",
    "R numbered rows": '"","web","api","db"\n"1",0,0.75,0.25\n"2",0.4,0,0.6\n"3",1,0,0\n',
    "R numbered columns": GRID.replace(",web,api,db", ",V1,V2,V3"),
    "pandas twice": ",state,web,api,db\n0,web,0,.75,.25\n1,api,.4,0,.6\n2,db,1,0,0",
    "pandas print": "to   web   api    db\nfrom\nweb  0.0  0.75  0.25\napi  0.4  0  0.6\ndb   1.0  0  0",
    "pivot table": "Sum of p,Column Labels,,,\nRow Labels,web,api,db,Grand Total\n"
    "web,,.75,.25,1\napi,.4,,.6,1\ndb,1,,,1\nGrand Total,1.4,.75,.85,3",
    "axis captions": ",,To,,\n,,web,api,db\nFrom,web,0,.75,.25\n,api,.4,0,.6\n,db,1,0,0",
    "Markdown": "| | web | api | db |\n|---|--:|--:|--:|\n|web|0|.75|.25|\n|api|.4|0|.6|\n|db|1|0|0|",
    "worded totals": ",web,api,db,Total out\nweb,0,.75,.25,1\napi,.4,0,.6,1\ndb,1,0,0,1\n"
    "Total in,1.4,.75,.85,3",
    "totals first": ",Total,web,api,db\nTotal,3,1.4,.75,.85\nweb,1,0,.75,.25\napi,1,.4,0,.6\ndb,1,1,0,0",
    "names last": "web,api,db,from\n0,.75,.25,web\n.4,0,.6,api\n1,0,0,db",
    "remarks": ",web,api,db,note\nweb,0,.75,.25,new\napi,.4,0,.6,\ndb,1,0,0,old",
    "edges": EDGES,
    "edges, joined files": EDGES.replace("api,web", "from,to,p\napi,web"),
    "edges, total in both columns": EDGES + "Total,Total,3",
    "edges, no header": ROWS,
    "edges, other header": "a,b,c\n" + ROWS,
    "edges, target first": "Weight,Target,Source\n.75,api,web\n.25,db,web\n.4,web,api\n.6,db,api\n1,web,db",
    "edges, percent": "from,to,share (%)\nweb,api,75\nweb,db,25\napi,web,40\napi,db,60\ndb,web,100",
    "edges, total": EDGES + "Total,,3",
    "edges, R": '"from" "to" "p"\n'
    + "".join(f'"{n}" {row.replace(",", " ")}\n' for n, row in enumerate(ROWS.split(), 1)),
    "edges, spaces": ROWS.replace(",", " "),
    "edges, comment": "# source target weight\n" + ROWS.replace(",", " "),
    "edges, title": "Calls in May\n\n" + EDGES,
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_layouts(text):
    matrix = read(text)
    assert transfers(matrix) == expected(NAMES, P)
    assert (sorted(matrix.names), matrix.kind) == (sorted(NAMES), "probabilities")


@pytest.mark.parametrize(
    "names",
    [
        ("NA", "null", "None"), ("1", "007", "7"), ("30", "10", "20"), ("веб", "数据库", "قاعدة"),
        ("a, b", 'say "x"', "c;d"), ("client", "server", "db"), ("a", "b", "Sum"),
        ("web", "2", "3"), ("1", "2", "end"), ("#1", "#2", "#3"), ("=SUM(A1)", "<b>x</b>", "*y*"),
        ("nan", "inf", "TRUE"), ("web shop", "pay service", "data base"), ("1.1", "1.2", "2.1"),
        ("=a", "=b", "=c"), ("Sum", "b", "sum service"), ("a", "A", "b"),
    ],
    ids=str,
)  # fmt: skip
@pytest.mark.parametrize("separator", ",;\t")
def test_names_stay_as_they_are(names, separator):
    grid = pd.DataFrame(P, names, names)
    edges = pd.DataFrame([(*pair, p) for pair, p in expected(names, P).items()], columns=["from", "to", "p"])
    for frame, index in ((grid, True), (grid.rename_axis("state"), True), (edges, False), (edges, True)):
        text = frame.to_csv(sep=separator, index=index)
        assert transfers(read(text)) == expected(names, P), text


def random_chain(size):
    rng = np.random.default_rng(size)
    values = rng.random((size, size)) * (rng.random((size, size)) < 0.7) + 0.1 * np.eye(size)[::-1]
    return values / values.sum(axis=1, keepdims=True)


def csv(**options):
    return lambda file, values: pd.DataFrame(values).to_csv(file, **options)


WRITERS = {
    "savetxt": np.savetxt,
    "savetxt, commas": lambda file, values: np.savetxt(file, values, delimiter=","),
    "savetxt, header": lambda file, values: np.savetxt(
        file, values, header=" ".join("abcdefg"[: len(values)])
    ),
    "pandas": csv(),
    "pandas, no index": csv(index=False),
    "pandas, no header": csv(header=False),
    "pandas, German": csv(sep=";", decimal=","),
    "pandas, quoted commas": csv(decimal=","),
    "pandas, spaces and commas": csv(sep=" ", decimal=","),
    "xlsx": lambda file, values: pd.DataFrame(values).to_excel(file),
    "mmwrite, array": scipy.io.mmwrite,
    "mmwrite, coordinate": lambda file, values: scipy.io.mmwrite(file, sparse.coo_array(values)),
}


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_what_programs_write(write, size):
    file, values = io.BytesIO(), random_chain(size)
    write(file, values)
    np.testing.assert_allclose(read_matrix(file).values.toarray(), values, rtol=1e-14)


@pytest.mark.parametrize(
    ("text", "kind", "values"),
    [
        ("-2,2\n0.5,-0.5", "rates", [[-2, 2], [0.5, -0.5]]),
        (",a,b\na,0,12\nb,7,0", "counts", [[0, 12], [7, 0]]),
        (",a,b\na,0,1e-9\nb,2.5,0", "rates", [[0, 1e-9], [2.5, 0]]),
        ("0 5 2\n3 0 4\n9 1 0", "counts", [[0, 5, 2], [3, 0, 4], [9, 1, 0]]),
        ("from,to\na,b\nb,a\na,b", "counts", [[0, 2], [1, 0]]),
        ("from,to,calls per second\na,b,3\nb,a,4", "rates", [[0, 3], [4, 0]]),
        ("from,to,calls/s\na,b,3\nb,a,4", "rates", [[0, 3], [4, 0]]),
        ("from,to,rate\n2,1,3\n1,2,4", "rates", [[0, 4], [3, 0]]),
        ("1 2 0.5\n2 1 3", "rates", [[0, 0.5], [3, 0]]),
        ("from,to,rate\na,b,3", "rates", [[0, 3], [0, 0]]),
        (",a,b\na,2,5", "counts", [[2, 5], [0, 0]]),
        (",a,b\na,-,-\nb,3,-", "counts", [[0, 0], [3, 0]]),
        ("from,to,p\na,b,100\nb,a,100", "counts", [[0, 100], [100, 0]]),
        (",a\na,1", "probabilities", [[1]]),
        ("2 2\n0 1 2.5 go\n1 0 1/2", "rates", [[0, 2.5], [0.5, 0]]),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 2.5", "rates", [[0, 2.5], [2.5, 0]]),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2", "counts", [[0, 1], [0, 0]]),
    ],
)
def test_kinds_and_small_files(text, kind, values):
    matrix = read(text)
    assert (matrix.kind, matrix.values.toarray().tolist()) == (kind, values)


@pytest.mark.parametrize(
    ("text", "key", "answer", "values"),
    [
        (',a,b\na,0,"1,234"\nb,5,0', "decimal", "point", [[0, 1234], [5, 0]]),
        (";a;b\na;0;1,234\nb;5;0", "decimal", "comma", [[0, 1.234], [5, 0]]),
        (";a;b\na;0;1.234\nb;5;0", "decimal", "comma", [[0, 1234], [5, 0]]),
        (",a,b\na,.9,.5\nb,.1,.5", "orientation", "columns", [[0.9, 0.1], [0.5, 0.5]]),
        (",a,b\na,90,50\nb,10,50", "orientation", "columns", [[90, 10], [50, 50]]),
        ("-2,1\n2,-1", "orientation", "columns", [[-2, 2], [1, -1]]),
        ("to\\from,a,b\na,0,3\nb,5,0", "orientation", "columns", [[0, 5], [3, 0]]),
        ("to,a,b\na,0,3\nb,5,0", "orientation", "columns", [[0, 5], [3, 0]]),
        (",,a,b\nTo,a,0,3\n,b,5,0", "orientation", "columns", [[0, 5], [3, 0]]),
        ("1,2,5\n2,3,6\n3,1,7", "layout", "edges", [[0, 5, 0], [0, 0, 6], [7, 0, 0]]),
        ("from,to,rate,count\na,b,2.5,7", "value", "3", [[0, 2.5], [0, 0]]),
        (",b,c\na,1,2\nb,0,3", "unmatched", "separate", [[0, 1, 2], [0, 0, 3], [0, 0, 0]]),
    ],
)
def test_ambiguous_files_ask(text, key, answer, values):
    with pytest.raises(ReadError) as error:
        read(text)
    assert [choice.key for choice in error.value.reading.choices if choice.value is None] == [key]
    assert read(text, **{key: answer}).values.toarray().tolist() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID.replace("0.6", "-0.6"), "row 3, column 4.*from “api” to “db” is negative"),
        (GRID.replace("0.6", "O.6"), "row 3, column 4, “O.6” is not a number"),
        (GRID.replace("0.6", "inf"), "row 3, column 4.*not a finite"),
        (GRID.replace("0.6", "0,6"), "Row 3 has 5 cells"),
        (GRID.replace(",0.6", ""), "Row 3 has 3 cells"),
        (GRID.replace("0.6", '"0,6"'), "mix decimal marks"),
        (GRID.replace("0.6", '"0.6'), "row 3 is never closed"),
        (GRID.replace("\napi", "\nweb"), "row 3, column 1, “web” repeats"),
        (GRID.replace("\napi", "\napo"), "Did you mean"),
        ("0.5,O.5\n1,0", "row 1, column 2"),
        ("O.5,0.5\n1,0", "row 1, column 1"),
        (EDGES + "web,db,0.25", "row 3 and again in row 7"),
        (EDGES + "db,api,", "row 7, column 3"),
        (EDGES + "db,,1", "row 7, column 2"),
        ("a b 1\nb a 2\nc a", "Row 3 has 2 cells"),
        ("from,to,rate\n", "no transfers"),
        (",a,b\na,-3,2\nb,1,-1", "row 2, column 2, the diagonal of “a”"),
        ("time,failures\n1,3\n2,5\n3,1\n4,0", "failure data.*Growth"),
        ("name,visit time,primary rate\nweb,5,0.1\napi,3,0.2", "component parameters"),
        ("x,a,b\nc,5,0.1\nd,3,0.2", "share no name"),
        ("# Transitions (MDP)\n2 2 2\n0 0 1 1\n1 0 0 1", "not a Markov chain"),
        ("# Transitions (CTMC)\n2 3\n0 1 1\n1 0 1", "declares 3 values but holds 2"),
        ("# Transitions (CTMC)\n2 1\n0 2 1", "line 3, “2”"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0", "complex"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(ReadError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (GRID, P),
        ("0,.75,.25\n.4,0,.6\n1,0,0", P),
        ("from,to,p\nAPI,db,1e-9", [[0, 0, 0], [0, 0, 1e-9], [0, 0, 0]]),
        ("api,db,1e-9", [[0, 0, 0], [0, 0, 1e-9], [0, 0, 0]]),
        (",web\ndb,1", [[0, 0, 0], [0, 0, 0], [1, 0, 0]]),
        (",web,api\ndb,.5,.5", [[0, 0, 0], [0, 0, 0], [0.5, 0.5, 0]]),
        (",web,api,db\nweb,,,\napi,,,.1\ndb,,,", [[0, 0, 0], [0, 0, 0.1], [0, 0, 0]]),
        (",web,api,db\nweb,,,\napi,,,\ndb,,,", [[0, 0, 0]] * 3),
    ],
)
def test_pairs_follow_the_model(text, values):
    assert read_pairs(io.BytesIO(text.encode()), NAMES).values.toarray().tolist() == values


def test_pairs_of_numbered_components():
    matrix = read_pairs(io.BytesIO(b",1,2\n2,0.1,0\n3,0,0.2"), ("1", "2", "3"))
    assert transfers(matrix) == {("2", "1"): 0.1, ("3", "2"): 0.2}
    matrix = read_pairs(io.BytesIO(b",0,1\n1,0.1,0\n2,0,0.2"), ("0", "1", "2"))
    assert transfers(matrix) == {("1", "0"): 0.1, ("2", "1"): 0.2}


@pytest.mark.parametrize(
    ("text", "message"), [("from,to,p\napo,db,.1", "“api” for “apo”"), ("0,.1\n.1,0", "model has 3")]
)
def test_pairs_that_do_not_fit(text, message):
    with pytest.raises(InputError, match=message):
        read_pairs(io.BytesIO(text.encode()), NAMES)


def test_cross_table_of_numbered_components_is_not_shifted():
    text = "from,1,2,3\n0,5,1,0\n1,0,4,2\n2,3,0,7"
    with pytest.raises(ReadError):
        read(text)
    assert transfers(read(text, unmatched="separate"))["0", "1"] == 5
    assert transfers(read(text, unmatched="order"))["0", "0"] == 5


@pytest.mark.parametrize(
    ("name", "size", "first", "kind"),
    [
        ("pandas_supermarket.csv", 5, "checkout", "probabilities"),
        ("JLT.csv", 8, "0", "probabilities"),
        ("pingpong.csv", 16, "S_1", "probabilities"),
        ("cluster.sm.tra", 276, "0", "rates"),
    ],
)
def test_real_files(shared_data, name, size, first, kind):
    path = shared_data / "matrices" / name
    matrix = read_matrix(path)
    assert (len(matrix.names), matrix.names[0], matrix.kind) == (size, first, kind)
    if name.endswith(".tra"):
        lines = np.loadtxt(path, skiprows=2)
        values = np.zeros((size, size))
        np.add.at(values, tuple(lines[:, :2].astype(int).T), lines[:, 2])
    else:
        values = pd.read_csv(path).to_numpy()[:, -size:].astype(float)
    np.testing.assert_allclose(matrix.values.toarray(), values, rtol=1e-13)
