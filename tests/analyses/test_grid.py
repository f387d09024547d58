"""Expected values are worked out by hand."""

import pytest

from softrel_engine.analyses import edits
from softrel_engine.analyses.architecture import grid
from softrel_engine.analyses.architecture.scenario import ArchitectureScenario


def row_of(**values):
    return [{"source": "a", "target": target, "value": value} for target, value in values.items()]


@pytest.mark.parametrize(
    ("values", "typed", "expected"),
    [
        ([0.4, 0.3, 0.6], "x", [0.4, 0.2, 0.4]),
        ([0.4, 0.5, 0.6], "xy", [0.4, 0.5, 0.1]),
        ([0.9, 0.6, 0.3], "xy", [0.3, 0.6, 0.1]),  # both cannot stay, so the latest does
        ([1, 0.3, 0.6], "x", [1, 0, 0]),
        ([2, 1, 1], "x", [0.5, 0.25, 0.25]),
        ([0.5, 0, 0], "x", [1, 0, 0]),
        ([0, 0.2, 0.6], "x", [0, 0.25, 0.75]),
        ([0.1, 0.1, 0.3], "", [0.2, 0.2, 0.6]),
    ],
)
def test_rescaling_keeps_what_was_typed_where_it_can(values, typed, expected):
    other = {"source": "b", "target": "x", "value": 1}
    rows = [*row_of(**dict(zip("xyz", values, strict=True))), other]
    after = grid.with_rows_rescaled(rows, grid.imbalances(rows, [("a", target) for target in typed]))
    assert [row["value"] for row in after[:3]] == pytest.approx(expected, abs=1e-15)
    assert after[3] is other


def test_a_rounded_row_is_named_only_once_it_is_typed_in():
    rows = row_of(x=0.333, y=0.666)
    assert not grid.imbalances(rows, [])
    assert [row.kept for row in grid.imbalances(rows, [("a", "y")])] == [("y",)]


def test_typed_cells_are_forgotten_when_their_row_sums_to_1():
    first, second, third = row_of(x=0.5, y=0.5), row_of(x=0.7, y=0.5), row_of(x=0.7, y=0.3)
    assert (typed := grid.typed_cells(first, second, ())) == (("a", "x"),)
    assert grid.typed_cells(second, third, typed) == ()


def test_an_emptied_cell_loses_no_failure_figure():
    rows = row_of(x=0.5, y=0.5)
    rows[1]["primary"] = 1e-9
    after = grid.with_cells(rows, {("a", "x"): "", ("a", "y"): "", ("a", "z"): 1})
    assert after == [rows[1] | {"value": 0}, *row_of(z=1)]


def test_the_sum_of_rates_leaves_out_the_diagonal():
    assert [grid.row_sums(row_of(a=5, x=2), kind) for kind in ("rates", "counts")] == [{"a": 2}, {"a": 7}]


def test_a_list_with_a_repeated_or_unknown_transfer_has_no_grid():
    assert grid.fits(["a", "x"], row_of(x=1))
    assert not grid.fits(["a", "x"], row_of(x=1) * 2)
    assert not grid.fits(["a", "x"], row_of(y=1))


def test_another_reading_keeps_the_cells_typed_in_the_grid():
    before, found = row_of(w=1, x=2, y=3), row_of(w=10, x=20, y=30)
    edited = grid.with_cells(before, {("a", "x"): 7, ("a", "y"): "", ("a", "z"): 8})
    tables = ({"transfers": rows} for rows in (edited, before, found))
    changes = edits.after_rereading(ArchitectureScenario, *tables, {"transfers"}, ())
    assert changes == {"transfers": row_of(w=10, x=7, z=8)}
