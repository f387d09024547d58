"""The quick way through a text table gives what the csv module gives, row by row."""

from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from softrel_engine.readers.tables import delimited
from softrel_engine.readers.tables.table import table_of

CELLS = st.sampled_from(
    ["a", "-1", " b ", "é 2", "1,5", '"x,;\n\ny"', '"q""r"'] * 4
    + [' "a,b"', '"a"b"', "", " ", "# x", "---", "-=-", ":-", '"', "\n", "\xa0"]
)


def assert_same(quick, text, delimiter):
    careful = table_of(delimited._rows(text, delimiter), delimiter=delimiter)
    for name, value in vars(careful).items():
        assert_array_equal(getattr(quick, name), value)


@settings(max_examples=max(300, settings().max_examples))
@given(st.data(), st.integers(1, 3), st.sampled_from(",;\t|"), st.sampled_from(["", "\n", "\n\n"]))
def test_the_quick_way_agrees_or_declines(data, width, delimiter, ending):
    rows = data.draw(st.lists(st.lists(CELLS, min_size=width, max_size=width), max_size=3))
    text = ending + "\n".join(map(delimiter.join, rows)) + ending
    if quick := delimited._quickly(text, delimiter, None):
        assert_same(quick, text, delimiter)


def test_cells_of_several_lines_are_taken_the_quick_way():
    text = "".join(f'{row}, name {row % 7} ,"at a\n\n""b""",\n' for row in range(1_000))
    assert_same(delimited._quickly(text, ",", None), text, ",")
