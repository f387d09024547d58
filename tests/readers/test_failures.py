import io

import numpy as np
import pytest

from softrel_engine import InputError, read_failures

GAPS = [3, 30, 0, 8, 2, 15]


def read(text, **choices):
    return read_failures(io.BytesIO(text.encode()), choices=choices)


@pytest.mark.parametrize(
    "text",
    [
        "3\n30\n0\n8\n2\n15\n",
        "time between failures\n3\n30\n0\n8\n2\n15\n",
        "Release 2\n\ngap\n3\n30\n0\n8\n2\n15\n",
        "3,30,0,8,2,15\n",
        "gap\n3,0\n30,0\n0,0\n8,0\n2,0\n15,0\n",
        "failure time\n3\n33\n33\n41\n43\n58\n",
        "3\n33\n33\n41\n43\n58\n",
        "FT;FN\n3,0;1\n33,0;2\n33,0;3\n41,0;4\n43,0;5\n58,0;6\n",
        '"","x"\n"1",3\n"2",30\n"3",0\n"4",8\n"5",2\n"6",15\n',
        ",0\n0,3\n1,30\n2,0\n3,8\n4,2\n5,15\n",
        "Seconds\n1 3 1\n2 30 2\n3 0 1\n4 8 1\n5 2 3\n6 15 1\n",
        "no,gap\n1,3\n2,30\n3,0\n4,8\n5,2\n6,15\nTotal,58\n",
        "when\n2024-01-01\n2024-01-04\n2024-02-03\n2024-02-03\n2024-02-11\n2024-02-13\n2024-02-28\n",
        "id,seen\n7,28/02/2024\n6,13/02/2024\n5,11/02/2024\n4,03/02/2024\n3,03/02/2024\n2,04/01/2024\n1,01/01/2024\n",
    ],
)
def test_every_layout_of_the_same_gaps(text):
    np.testing.assert_allclose(read(text).gaps, GAPS)


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("week,failures\n1,7\n2,0\n3,4\n", [1, 1, 1]),
        ("count\n7\n0\n4\n", [1, 1, 1]),
        ("T,CFC\n2,7\n5,7\n6,11\n", [2, 3, 1]),
        ("length,count\n1,7\n2,0\n3,4\n", [1, 2, 3]),
        ("week of,bugs\n2024-01-01,7\n2024-01-08,0\n2024-01-15,4\n", [7, 7, 7]),
    ],
)
def test_every_layout_of_the_same_counts(text, lengths):
    data = read(text)
    assert (data.is_counts, data.counts.tolist(), data.lengths.tolist()) == (True, [7, 0, 4], lengths)


def test_gaps_or_times_is_shown_as_a_guess_and_can_be_overruled():
    choice = next(choice for choice in read("1\n2\n4\n9\n").reading.choices if choice.key == "kind")
    assert (choice.value, choice.ambiguous) == ("times", True)
    assert read("1\n2\n4\n9\n", kind="gaps").duration == 16


def test_a_range_of_cumulative_times_counts_from_the_row_before():
    assert read("FT\n3\n33\n40\n41\n50\n", from_row="4", to_row="5").gaps.tolist() == [7, 1]


@pytest.mark.parametrize("between", [" ", ",", "\t"])
def test_a_time_of_day_counts_whether_or_not_it_has_its_own_column(between):
    assert read(f"2024-01-01{between}06:00\n2024-01-02{between}18:00\n").gaps.tolist() == [1.5]


def test_times_with_zones_and_twelve_hour_clocks():
    data = read('seen\n29/Nov/17 12:14 AM\n2017-11-29T07:14:00+01:00\n"Nov 29, 2017 6:14 pm"\n')
    np.testing.assert_allclose(data.gaps, [0.25, 0.5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gap\n3\n-1\n4\n", "row 3.*negative"),
        ("FT\n3\n9\n7\n12\n", "row 4.*backwards"),
        ("id,gap\n1,3\n2,\n3,4\n", "row 3.*no value"),
        ("week,failures\n1,2\n2,1.5\n3,0\n", "row 3.*whole"),
        ("seen\n03/04/2024\n05/04/2024\n", "3 April 2024 or 4 March 2024"),
        ("seen\n2024-01-05\n2024-01-02\n2024-01-09\n", "row 3.*backwards"),
        ("from,a,b,c\na,0,0.5,0.5\nb,1,0,0\nc,0.2,0.8,0\n", "matrix"),
        ("a b c\nb a\n", "."),
    ],
)
def test_a_fault_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("name", "total", "duration", "is_counts"),
    [
        ("model_data.csv", 136, 88_682, False),
        ("handbook_SYS1.DAT", 136, 88_682, False),
        ("model_data.xlsx", 136, 88_682, False),
        ("sys1.csv", 136, 91_208, False),
        ("NTDS.csv", 34, 849, False),
        ("model_data_DATA2.csv", 136, 88_682, True),
        ("sys1g.csv", 136, 96, True),
        ("tohma.csv", 481, 111, True),
        ("handbook_J1.DAT", 133, 62, True),
        ("casre_counts.dat", 92, 54.3, True),
    ],
)
def test_real_files(shared_data, name, total, duration, is_counts):
    data = read_failures(shared_data / "failures" / name)
    assert (data.total, data.duration, data.is_counts) == (total, pytest.approx(duration), is_counts)


def test_real_faults_are_named(shared_data):
    folder = shared_data / "failures"
    with pytest.raises(InputError, match=r"row 14, column 2, “1\.OO”"):
        read_failures(folder / "apollo8.csv")
    with pytest.raises(InputError, match=r"B59.*backwards"):
        read_failures(folder / "model_data.xlsx", choices={"sheet": "DATA13"})
    assert (
        "another unit" in read_failures(folder / "model_data.xlsx", choices={"sheet": "SS3"}).reading.notes[0]
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3.O\n4\n9\n2\n", "read as a heading"),
        ("3\n4\n9\n2\n18\n", "sum of those above"),
        ("0,.5,.5\n1,0,0\n.2,.8,0\n", "square"),
    ],
)
def test_a_reading_that_may_be_wrong_says_so(text, words):
    assert words in " ".join(read(text).reading.notes)
