"""A small diagram whose nodes have given places, joined by straight edges."""

import math
from collections.abc import Mapping, Sequence

from softrel_engine.presentation.graph_rows import Edge
from softrel_engine.presentation.graph_shapes import Box, Drawing, Point, Route, Size, loop

_STEP = (150, -170)  # pixels to a unit of the places, whose y grows upwards
_APART = 7  # from the middle, for each of two opposite edges


def at_places(sizes: Mapping[str, Size], edges: Sequence[Edge], places: Mapping[str, Point]) -> Drawing:
    boxes = {
        name: Box(_STEP[0] * places[name][0], _STEP[1] * places[name][1], *size)
        for name, size in sizes.items()
    }
    routes = []
    for source, target in edges:
        one, other = boxes[source], boxes[target]
        if source == target:
            routes.append(loop(source, one))
            continue
        length = math.hypot(other.x - one.x, other.y - one.y)
        across, down = (other.x - one.x) / length, (other.y - one.y) / length
        apart = _APART * ((target, source) in edges)
        shift = (apart * down, -apart * across)
        ends = _border(one, shift, (across, down)), _border(other, shift, (-across, -down))
        routes.append(Route(source, target, (ends,)))
    return Drawing(boxes, routes)


def _border(box: Box, shift: Point, heading: Point) -> Point:
    """Where a ray leaves the box, from a start that is `shift` away from its centre."""
    reach = min(
        (math.copysign(size / 2, step) - start) / step
        for size, start, step in zip((box.width, box.height), shift, heading, strict=True)
        if step
    )
    return box.x + shift[0] + reach * heading[0], box.y + shift[1] + reach * heading[1]
