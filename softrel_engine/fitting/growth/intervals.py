"""Profile-likelihood intervals: the range of a parameter over all points that the data do not reject."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth import newton, search
from softrel_engine.fitting.growth.likelihood import TO_COME, Likelihood

_UNIT = 1 / 8  # of the coordinates, so that a first step stays near its start
_VANISHED = 800.0
_INSIDE = 1e-5  # a search that is not on an edge keeps this far from it, since the likelihood can jump there
_PERMITTED = -1e-5


class _Survey(NamedTuple):
    point: Floats
    aim: float
    aim_slope: Floats
    room: float  # the log-likelihood over its floor
    room_slope: Floats


@dataclass(frozen=True, eq=False)
class _Region:
    """The points of `box` that the data permit. The data reject the whole of each `closed` side."""

    likelihood: Likelihood
    floor: float
    box: Floats
    closed: NDArray[np.bool_]


def profile_intervals(
    likelihood: Likelihood, best: Floats, level: float, names: Iterable[str]
) -> dict[str, tuple[float, float]]:
    """An end is 0 or infinite where the data allow the model's limit."""
    floor = likelihood(best[None])[0] - NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2
    whole = search.full_box(likelihood)
    starts, open_ends, closed = [best], set[tuple[str, float]](), np.zeros(whole.shape, dtype=bool)
    bounds = []  # each permitted bound is searched on its own too
    for (axis, side), edge in likelihood.shape.edges.items():
        box = whole.copy()
        box[axis] = box[axis, side]
        point = search.maximum(likelihood, box)
        closed[axis, side] = likelihood(point[None])[0] < floor
        if not closed[axis, side]:
            open_ends.update(edge.limits)
            starts.append(point)
            if not edge.limits:
                bounds.append((point, box))
    if ("a", math.inf) in open_ends:
        open_ends.add((TO_COME, math.inf))

    candidates = np.array(starts + (_permitted_grid(likelihood, floor) if len(best) > 2 else []))
    on_a_bound = np.zeros(len(candidates), dtype=bool)
    for _, box in bounds:
        on_a_bound |= (np.clip(candidates, *box.T) == candidates).all(axis=1)

    def end(name: str, limit: float) -> float:
        if (name, limit) in open_ends:
            return limit
        sign = 1 if limit else -1

        def aim(points: Floats) -> Floats:
            return sign * np.maximum(likelihood.log_measures(points, name), -_VANISHED)

        aims = aim(candidates)
        searches = [(candidates[np.argmax(np.where(on_a_bound, -np.inf, aims))], whole), *bounds]
        reached = (_furthest(_Region(likelihood, floor, box, closed), aim, start) for start, box in searches)
        furthest = sign * max(aims.max(), *reached)
        return math.exp(furthest) if furthest < 700 else math.inf

    return {name: (end(name, 0), end(name, math.inf)) for name in names}


def _permitted_grid(likelihood: Likelihood, floor: float) -> list[Floats]:
    """Grid points that the data permit: starts far out on a ridge, which a search from the top can miss."""
    shapes = search.grid(search.full_box(likelihood)[:-1], 49).reshape(-1, 2)
    guide = likelihood.profile(shapes)[0]
    near = shapes[guide > guide.max() - 4]
    points = np.pad(near[:: 1 + len(near) // 300], ((0, 0), (0, 1)))
    return list(points[likelihood(points) >= floor])


def _furthest(region: _Region, aim: newton.Function, start: Floats) -> float:
    """The largest `aim` in the region, going from `start`."""
    value = float(aim(start[None])[0])
    free = region.box[:, 0] < region.box[:, 1]
    if value >= _VANISHED or (value <= -_VANISHED and not free.all()):
        return value  # the parameter is 0 here, and its logarithm has no slope
    inner = region.box + np.outer(free, [_INSIDE, -_INSIDE])
    start, before, unit = np.clip(start, *inner.T), -math.inf, _UNIT
    # The search can stall on a curved ridge; a fresh one from where it stopped, in shorter steps, goes on.
    for _ in range(20):
        # A parameter runs off to its limit at an edge, so one search goes only most of the way there.
        box = np.where(region.closed, inner + (start[:, None] - inner) / 8, inner)
        if unit < _UNIT:
            box = np.clip(box, start[:, None] - 16 * unit, start[:, None] + 16 * unit)
        found = _pushed(region, aim, start, box, unit)
        if found is None:
            break
        if found.aim < before + 1e-6:
            unit /= 32
        value, start, before = max(value, found.aim), found.point, found.aim
        if unit < _UNIT / 2_000 or _is_extreme(found, inner):
            break
    return value


def _is_extreme(found: _Survey, box: Floats) -> bool:
    """Lagrange's condition: the room is used up, and falls fastest where the aim rises fastest."""
    if found.room > -_PERMITTED:
        return False
    # An axis counts unless the aim, at the rate that room is worth, presses it against its side.
    inside = (box[:, 0] < found.point) & (found.point < box[:, 1])
    aim, room = found.aim_slope, found.room_slope
    worth = math.hypot(*aim[inside]) / (math.hypot(*room[inside]) or 1)
    pressed = np.where(aim + worth * room > 0, found.point == box[:, 1], found.point == box[:, 0])
    rising, falling = (slope / (math.hypot(*slope) or 1) for slope in (aim[~pressed], -room[~pressed]))
    return bool(rising @ falling > 1 - 1e-7)


def _pushed(region: _Region, aim: newton.Function, start: Floats, box: Floats, unit: float) -> _Survey | None:
    """The best permitted point that one constrained search meets."""
    free, reached = box[:, 0] < box[:, 1], list[_Survey]()

    @cache  # the search asks for a point's aim, room and their slopes one by one
    def survey(*scaled: float) -> _Survey:
        point = start.copy()
        point[free] = np.clip(np.array(scaled) * unit, *box[free].T)
        height, rise = search.slope(region.likelihood.near(point), point, box)
        found = _Survey(point, *search.slope(aim, point, box), max(height - region.floor, -1e4), rise)
        if found.room > _PERMITTED:
            reached.append(found)
        return found

    first = survey(*start[free] / unit)
    scale = float(np.clip(np.abs(first.aim_slope).max() * unit, 1e-12, 1))

    def downhill(scaled: Floats) -> tuple[float, Floats]:
        here = survey(*scaled)
        # The inverse sine tames a parameter that runs off to its limit.
        gain = (here.aim - first.aim) / scale
        return -math.asinh(gain), -here.aim_slope[free] * unit / scale / math.hypot(1, gain)

    outside = optimize.minimize(
        downhill,
        start[free] / unit,
        jac=True,
        method="SLSQP",
        bounds=box[free] / unit,
        constraints={
            "type": "ineq",
            "fun": lambda scaled: survey(*scaled).room,
            "jac": lambda scaled: survey(*scaled).room_slope[free] * unit,
        },
        options={"ftol": 1e-7, "maxiter": 60},
    ).x
    # A search that ends just past the floor is drawn back to it, towards the best point that it met.
    if survey(*outside).room <= _PERMITTED and reached:
        inside = max(reached, key=attrgetter("aim")).point[free] / unit
        for _ in range(12):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if survey(*middle).room > _PERMITTED else (inside, middle)
    return max(reached, key=attrgetter("aim"), default=None)
