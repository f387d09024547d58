"""A graph as a Plotly figure."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd

from softrel_engine.analyses.result import GRAPH_EDGES, GRAPH_NODES, Graph
from softrel_engine.analyses.wording import number, percent
from softrel_engine.presentation.graph_layout import Point, place_nodes, route_edge
from softrel_engine.presentation.style import HEIGHT, MUTED, PALETTE, SHARE_SCALE, Spec, layout, literal

_ROW_LETTERS = 45  # that fit across a chart which shares its row
_ARROW_AT = 13  # of the 21 points of an edge


def graph_spec(chart: Graph) -> Spec:
    frame = chart.table.frame
    is_node = frame[chart.target] == ""
    nodes = frame[is_node].head(GRAPH_NODES)
    names = nodes[chart.source]
    edges = frame[~is_node & frame[chart.source].isin(names) & frame[chart.target].isin(names)]
    edges = edges.nlargest(GRAPH_EDGES, chart.weight)
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from(zip(edges[chart.source], edges[chart.target], strict=True))
    fixed = {name: np.array(place) for name, place in (chart.places or {}).items()}
    places = fixed or place_nodes(graph, chart.roots)
    top = max(float(frame[chart.share].max()), 1e-300) if chart.share else 1.0
    xs, ys = np.array(list(places.values())).T
    hidden = {"visible": False, "fixedrange": False}
    return {
        "data": [*_edges(chart, edges, places, top), _nodes(chart, nodes, places, top)],
        "layout": layout(
            xaxis=hidden | {"range": [xs.min() - 0.6, xs.max() + 0.6]},
            yaxis=hidden | {"range": [ys.min() - 0.55, 0.55]},
            annotations=_labels(chart, edges, places),
            margin={"l": 8, "r": 12, "t": 12, "b": 68 if chart.share else 8},
            showlegend=False,
            hovermode="closest",
            height=int(np.clip(150 - 75 * ys.min(), HEIGHT, 760)),
        ),
    }


def _nodes(chart: Graph, nodes: pd.DataFrame, places: dict[str, Point], top: float) -> Spec:
    names = list(nodes[chart.source])
    marker: Spec = {"size": 26 if len(names) <= 12 else 18, "color": PALETTE[0]}
    hints, in_row = [literal(name) for name in names], Counter(place[1] for place in places.values())
    if chart.share:
        hints = [f"{hint}: {percent(share)}" for hint, share in zip(hints, nodes[chart.share], strict=True)]
        marker |= {
            "color": nodes[chart.share].tolist(),
            "cmin": 0,
            "cmax": top if top > 1e-300 else 1,
            "colorscale": [[i / (len(SHARE_SCALE) - 1), colour] for i, colour in enumerate(SHARE_SCALE)],
            "colorbar": {
                "title": {"text": literal(chart.share), "side": "top", "font": {"size": 12}},
                "orientation": "h",
                "thickness": 8,
                "len": 0.6,
                "y": 0,
                "yanchor": "top",
                "tickformat": ".2~%",
                "nticks": 5,
                "outlinewidth": 0,
            },
        }
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [places[name][0] for name in names],
        "y": [places[name][1] for name in names],
        "text": [
            f"<b>{literal(name, min(18, _ROW_LETTERS // in_row[places[name][1]]))}</b>" for name in names
        ],
        "textposition": [_label_side(places[name]) for name in names],
        "textfont": {"size": 12},
        "hovertext": hints,
        "hoverinfo": "text",
        "marker": marker,
        "cliponaxis": False,
    }


def _labels(chart: Graph, edges: pd.DataFrame, places: dict[str, Point]) -> list[Spec]:
    labels = []
    for edge in edges.to_dict("records") if chart.label else ():
        curve = route_edge(edge[chart.source], edge[chart.target], places)
        (x, y), (across, up) = curve[7].tolist(), curve[-1] - curve[0]
        side = (
            {"yanchor": "bottom"}
            if abs(up) < 0.1
            else {"xanchor": "right" if up > 0 and not across else "left"}
        )
        labels.append({"x": x, "y": y, "text": literal(edge[chart.label]), "showarrow": False, **side})
    return labels


def _label_side(place: Point) -> str:
    """Away from the edges, which all leave the top row downwards."""
    return "top center" if place[1] == 0 else "bottom center"


def _edges(chart: Graph, edges: pd.DataFrame, places: dict[str, Point], top: float) -> list[Spec]:
    """One trace for each look, and one for all arrowheads: every trace and marker is slow to draw."""
    lines: dict[tuple[str, int], Spec] = {}
    heads: list[list[float]] = []  # in pairs: an unseen point gives the next its direction
    sizes, colours, hints = list[float](), list[str](), list[str]()
    heaviest = edges[chart.weight].max()
    for edge in edges.to_dict("records"):
        share = edge[chart.share] if chart.share else 0.0
        shade = round((len(SHARE_SCALE) - 1) * share / top + 0.35)
        colour = SHARE_SCALE[min(shade, len(SHARE_SCALE) - 1)] if shade else MUTED
        width = 1 + round(2 * (edge[chart.weight] / heaviest) ** 0.5) if heaviest > 0 else 1
        hint = f"{literal(edge[chart.source])} → {literal(edge[chart.target])}"
        hint += f"<br>{literal(chart.weight)}: {number(edge[chart.weight])}"
        hint += f"<br>{literal(chart.share)}: {percent(share)}" if chart.share else ""
        curve = route_edge(edge[chart.source], edge[chart.target], places).round(3)
        line = lines.setdefault((colour, width), _line(colour, width))
        line["x"] += [*curve[:, 0].tolist(), None]
        line["y"] += [*curve[:, 1].tolist(), None]
        heads += curve[_ARROW_AT - 1 : _ARROW_AT + 1].tolist()
        sizes += [0, 8 + 1.5 * width]
        colours += [colour] * 2
        hints += [hint] * 2
    arrow = {"symbol": "arrow", "angleref": "previous", "opacity": 1, "line": {"width": 0}}
    arrows = {
        "type": "scatter",
        "mode": "markers",
        "x": [x for x, _ in heads],
        "y": [y for _, y in heads],
        "hovertext": hints,
        "hoverinfo": "text",
        "marker": arrow | {"size": sizes, "color": colours},
    }
    return [*lines.values(), arrows]


def _line(colour: str, width: int) -> Spec:
    look = {"color": colour, "width": 0.8 * width}
    return {"type": "scatter", "mode": "lines", "x": [], "y": [], "hoverinfo": "skip", "line": look}
