"""The boxes and curves of a drawing, in pixels, with y growing downwards."""

import re
import unicodedata
from dataclasses import dataclass

Point = tuple[float, float]
Size = tuple[float, float]
Stroke = tuple[Point, ...]

FONT_SIZE = 13
LOOP = 20  # how far an edge from a box to itself stands out
_LINE_WIDTH = 100
_MOST_LINES = 3
_CURVE_POINTS = 14


@dataclass(frozen=True)
class Box:
    x: float  # of its centre
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Route:
    """From the border of the source to that of the target. Routes may share strokes."""

    source: str
    target: str
    strokes: tuple[Stroke, ...]
    both_ways: bool = False
    returns: bool = False  # to a root

    @property
    def points(self) -> list[Point]:
        return [self.strokes[0][0], *(point for stroke in self.strokes for point in stroke[1:])]


@dataclass(frozen=True)
class Drawing:
    boxes: dict[str, Box]
    routes: list[Route]


def text_width(text: str) -> float:
    """An estimate, since the font is the browser's."""
    return FONT_SIZE * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%…":
        return 1.0
    return 0.34 if letter in "fijlrtI .,:/-()" else 0.68 if letter.isupper() else 0.58


def wrapped(name: str) -> list[str]:
    """A few short lines. A name that needs more loses its middle, since paths differ at their ends."""
    lines = [""]
    for word in re.split(r"(?<=[ /_.:-])|(?<=[a-z])(?=[A-Z])", " ".join(name.split())):
        for part in word if text_width(word) > 1.7 * _LINE_WIDTH else [word]:
            if lines[-1] and text_width(lines[-1] + part.rstrip()) > _LINE_WIDTH:
                lines.append("")
            lines[-1] += part
    if len(lines) > _MOST_LINES:
        lines = [lines[0].rstrip(" .") + "…", *lines[1 - _MOST_LINES :]]
    return [line.strip() for line in lines]


def size_for(lines: list[str]) -> Size:
    return max(52.0, max(map(text_width, lines)) + 18), 13 + 1.3 * FONT_SIZE * len(lines)


def curve(start: Point, first: Point, second: Point, end: Point) -> Stroke:
    """A cubic Bézier curve, which stays within the hull of its four points."""
    points = []
    for step in range(1, _CURVE_POINTS):
        t = step / _CURVE_POINTS
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        x, y = (a * start[i] + b * first[i] + c * second[i] + d * end[i] for i in (0, 1))
        points.append((x, y))
    return (start, *points, end)


def loop(name: str, box: Box) -> Route:
    x, y, far = box.x + box.width / 2, box.y, box.x + box.width / 2 + 1.25 * LOOP
    turn = curve((x, y - 7), (far, y - 16), (far, y + 10), (x + 9, y + 8))
    return Route(name, name, ((*turn, (x, y + 7)),))
