import json
import random
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from softrel_engine import analyse
from softrel_engine.analyses.result import Graph, Table
from softrel_engine.examples import example
from softrel_engine.presentation.graph_figure import drawing_of, graph_spec
from softrel_engine.presentation.graph_shapes import text_width, wrapped

EXAMPLES = ["web-shop", "littlewood", "stages", "shop-requests", "shop-traces", "safety-by-k"]
ODD_NAMES = [
    "<b>gate</b>",
    "支払いサービス" * 4,
    "com.example.shop." * 9 + "Pay",
    "W" * 300,
    "%{y} &amp;",
    "1",
]


def graphs_of(name):
    sections = analyse(example(name)).result.all_sections()
    return [chart for section in sections for chart in section.charts if isinstance(chart, Graph)]


def graph(names, edges, roots=1, share=0.01):
    rows = [(name, "", np.nan) for name in names] + [(*edge, 1 + i % 7) for i, edge in enumerate(edges)]
    frame = pd.DataFrame(rows, columns=["From", "To", "Rate"]).assign(Share=share)
    return Graph(Table("graph", "Graph", frame), "From", "To", "Rate", "Share", tuple(names[:roots]))


def random_graph(seed):
    chance = random.Random(seed)
    names = chance.sample(
        ODD_NAMES + [f"service-{i}" for i in range(25)], chance.choice([1, 2, 5, 9, 16, 25])
    )
    pairs = [(source, target) for source in names for target in names]
    edges = chance.sample(pairs, min(len(pairs), chance.choice([0, 4, 12, 30, 70])))
    return graph(names, edges, chance.choice([0, 1, 1, 3, 25]))


def outside(box, points):
    """How far each point is outside the box; negative inside it."""
    return (np.abs(points - np.array([box.x, box.y])) - [box.width / 2, box.height / 2]).max(axis=-1)


def assert_clean(chart):
    drawing = drawing_of(chart)
    for one, other in combinations(drawing.boxes.values(), 2):
        assert (
            abs(one.x - other.x) > (one.width + other.width) / 2
            or abs(one.y - other.y) > (one.height + other.height) / 2
        )
    drawn = []
    for route in drawing.routes:
        points = np.array(route.points)
        along = np.linspace(points[:-1], points[1:], 40)
        for name, box in drawing.boxes.items():
            assert outside(box, along).min() > (-1e-6 if name in (route.source, route.target) else 2)
        assert outside(drawing.boxes[route.source], points[0]) == pytest.approx(0, abs=1e-6)
        assert outside(drawing.boxes[route.target], points[-1]) == pytest.approx(0, abs=1e-6)
        drawn += [(route.source, route.target)] + [(route.target, route.source)] * route.both_ways
    rows = chart.table.frame[[chart.source, chart.target]].itertuples(index=False, name=None)
    assert sorted(drawn) == sorted(row for row in rows if row[1])


def crossings(drawing):
    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    return sum(
        turn(a, b, c) * turn(a, b, d) < -1e-9 and turn(c, d, a) * turn(c, d, b) < -1e-9
        for one, other in combinations(drawing.routes, 2)
        for a, b in pairwise(one.points)
        for c, d in pairwise(other.points)
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_drawn_without_overlaps_or_crossings(name):
    charts = graphs_of(name)
    assert charts
    for chart in charts:
        assert_clean(chart)
        assert crossings(drawing_of(chart)) == 0


@pytest.mark.parametrize("seed", range(60))
def test_every_edge_joins_two_borders_and_meets_no_box(seed):
    chart = random_graph(seed)
    assert_clean(chart)
    json.dumps(graph_spec(chart), allow_nan=False)


def test_a_long_ring_is_folded_and_its_return_is_quiet():
    names = [f"step {i}" for i in range(25)]
    chart = graph(names, list(pairwise([*names, names[0]])))
    assert_clean(chart)
    drawing = drawing_of(chart)
    assert len({box.y for box in drawing.boxes.values()}) <= 10
    assert [(route.source, route.target) for route in drawing.routes if route.returns] == [
        ("step 24", "step 0")
    ]


def test_a_call_and_its_return_are_one_line_under_the_caller():
    drawing = drawing_of(graph(["b", "a"], [("a", "b"), ("b", "a")]))
    assert [(route.source, route.both_ways) for route in drawing.routes] == [("b", True)]
    assert drawing.boxes["b"].y < drawing.boxes["a"].y


def test_names_stay_text_and_long_ones_keep_both_ends():
    figure = go.Figure(graph_spec(graph(ODD_NAMES, list(pairwise(ODD_NAMES)))))
    [boxes] = figure.select_traces({"type": "bar"})
    assert any(text.startswith("&lt;b&gt;gate") for text in boxes.text)
    assert "<b>" not in str(figure.to_dict()["data"])
    lines = wrapped(ODD_NAMES[2])
    assert (lines[0][:4], lines[0][-1], lines[-1][-3:]) == ("com.", "…", "Pay")
    assert max(text_width(line) for name in ODD_NAMES for line in wrapped(name)) < 180


def test_a_graph_without_failures_has_no_key():
    assert "colorbar" not in json.dumps(graph_spec(graph(["a", "b"], [("a", "b")], share=0.0)))
