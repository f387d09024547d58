"""Where the nodes of a call graph go, and how its edges bend round them."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Point = NDArray[np.float64]

_MOST_IN_ROW = 5
_BENDS = (0.07, 0.16, 0.26, 0.38, -0.2, -0.32, 0.5)
_CLEARANCE = 0.3


def place_nodes(graph: nx.DiGraph, roots: Sequence[str]) -> dict[str, Point]:
    """Rows by distance from the roots, each node under those that call it. Rows are 1 apart."""
    rows = _rows(graph, roots)
    width = max(2, *map(len, rows))
    places: dict[str, Point] = {}

    def callers_centre(node: str) -> float:
        callers = [places[caller][0] for caller in graph.predecessors(node) if caller in places]
        return float(np.mean(callers)) if callers else 0.0

    for depth, row in enumerate(rows):
        for index, node in enumerate(sorted(row, key=callers_centre)):
            places[node] = np.array([width * ((index + 0.5) / len(row) - 0.5), -float(depth)])
    return places


def route_edge(source: str, target: str, places: dict[str, Point]) -> Point:
    """Points along the gentlest curve that clears the other nodes. Opposite edges bend apart."""
    start, end = places[source], places[target]
    along = np.linspace(0, 1, 21)[:, None]
    if source == target:
        turn = 2 * np.pi * along
        return start + 0.14 * np.hstack([1 - np.cos(turn), np.sin(turn)])
    others = np.array([place for node, place in places.items() if node not in (source, target)])
    sideways = np.array([start[1] - end[1], end[0] - start[0]])
    best, most_room = np.empty(0), -1.0
    for bend in _BENDS:
        curve = start + along * (end - start) + 2 * along * (1 - along) * bend * sideways
        room = np.linalg.norm(curve[:, None] - others, axis=2).min() if len(others) else np.inf
        if room > _CLEARANCE:
            return curve
        if room > most_room:
            best, most_room = curve, room
    return best


def _rows(graph: nx.DiGraph, roots: Sequence[str]) -> list[list[str]]:
    layers: list[list[str]] = []
    left = graph.copy()
    while left:
        starts = [root for root in roots if root in left] or [min(left, key=left.in_degree)]
        for depth, layer in enumerate(list(nx.bfs_layers(left, starts))):
            if depth == len(layers):
                layers.append([])
            layers[depth] += layer
            left.remove_nodes_from(layer)
    if all(len(layer) == 1 for layer in layers):
        # A plain chain would be one tall column with every return edge beside it.
        layers = [[node for [node] in layers[i : i + 2]] for i in range(0, len(layers), 2)]
    return [
        [str(node) for node in part]
        for layer in layers
        for part in np.array_split(np.array(layer, object), -(-len(layer) // _MOST_IN_ROW))
    ]
