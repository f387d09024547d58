"""Profile-likelihood intervals: the range of a parameter over all points that the data do not reject."""

import math
from collections.abc import Callable, Iterable
from statistics import NormalDist

import numpy as np
from scipy import optimize

from softrel_engine.fitting.growth import search
from softrel_engine.fitting.growth.likelihood import TO_COME, Likelihood
from softrel_engine.markov.rates import Floats

_UNIT = 0.1  # of the coordinates, so that a first step stays near its start
_VANISHED = 800.0


def profile_intervals(
    likelihood: Likelihood, best: Floats, level: float, names: Iterable[str]
) -> dict[str, tuple[float, float]]:
    """An end is 0 or infinite where the data allow the model's limit."""
    floor = likelihood(best[None])[0] - NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2
    starts, open_ends = [best], set[tuple[str, float]]()
    bounds = []  # the likelihood can jump at a bound, so each is searched on its own too
    for (axis, side), edge in likelihood.shape.edges.items():
        box = search.full_box(likelihood)
        box[axis] = box[axis, side]
        point = search.maximum(likelihood, box)
        if likelihood(point[None])[0] >= floor:
            open_ends.update(edge.limits)
            starts.append(point)
            if not edge.limits and len(best) > 2:
                bounds.append((point, box))
    if ("a", math.inf) in open_ends:
        open_ends.add((TO_COME, math.inf))

    candidates = np.array(starts + (_permitted_grid(likelihood, floor) if len(best) > 2 else []))

    def end(name: str, limit: float) -> float:
        if (name, limit) in open_ends:
            return limit
        sign = 1 if limit else -1
        outermost = candidates[np.argsort(sign * likelihood.log_measures(candidates, name))[-1]]
        searches = [(outermost, search.full_box(likelihood)), *bounds]
        furthest = sign * max(_furthest(likelihood, *each, floor, name, sign) for each in searches)
        return math.exp(furthest) if furthest < 700 else math.inf

    return {name: (end(name, 0), end(name, math.inf)) for name in names}


def _permitted_grid(likelihood: Likelihood, floor: float) -> list[Floats]:
    """Grid points that the data permit: starts far out on a ridge, which a search from the top can miss."""
    shapes = search.grid(search.full_box(likelihood)[:-1], 49).reshape(-1, 2)
    guide = likelihood.profile(shapes)[0]
    near = shapes[guide > guide.max() - 4]
    points = np.pad(near[:: 1 + len(near) // 300], ((0, 0), (0, 1)))
    return list(points[likelihood(points) >= floor])


def _furthest(
    likelihood: Likelihood, start: Floats, box: Floats, floor: float, name: str, sign: int
) -> float:
    """The largest `sign` times log parameter above the likelihood `floor`, going from `start`."""

    def aim(points: Floats) -> Floats:
        return sign * np.maximum(likelihood.log_measures(points, name), -_VANISHED)

    if abs(aim(start[None])[0]) >= _VANISHED:  # the parameter is 0 here, and its logarithm has no slope
        if sign < 0 or (box[:, 0] == box[:, 1]).any():
            return -sign * _VANISHED
        start = np.clip(start, box[:, 0] + 1e-5, box[:, 1] - 1e-5)
    value = float(aim(start[None])[0])
    # The search can stall on a curved ridge; a fresh one from where it stopped goes on.
    for _ in range(6):
        before, (value, start) = value, _pushed(likelihood, aim, start, box, floor)
        if value < before + 1e-6:
            break
    return value


def _pushed(
    likelihood: Likelihood, aim: Callable[[Floats], Floats], start: Floats, box: Floats, floor: float
) -> tuple[float, Floats]:
    """The best permitted point that one constrained search meets, with its `aim`."""
    origin = float(aim(start[None])[0])
    reached = [(origin, start)]
    scale = float(np.clip(np.abs(search.slope(aim, start, box)[1]).max() * _UNIT, 1e-12, 1))

    def downhill(scaled: Floats) -> tuple[float, Floats]:
        value, gradient = search.slope(aim, scaled * _UNIT, box)
        # The inverse sine tames a parameter that runs off to its limit.
        gain = (value - origin) / scale
        return -math.asinh(gain), -gradient * _UNIT / scale / math.hypot(1, gain)

    def room(scaled: Floats) -> float:
        point = np.clip(scaled * _UNIT, box[:, 0], box[:, 1])
        spare = float(likelihood(point[None])[0] - floor)
        if spare > -1e-5:
            reached.append((float(aim(point[None])[0]), point))
        return max(spare, -1e4)

    def room_slope(scaled: Floats) -> Floats:
        return search.slope(likelihood, scaled * _UNIT, box)[1] * _UNIT

    found = optimize.minimize(
        downhill,
        start / _UNIT,
        jac=True,
        method="SLSQP",
        bounds=box / _UNIT,
        constraints={"type": "ineq", "fun": room, "jac": room_slope},
        options={"ftol": 1e-7, "maxiter": 60},
    )
    # A search that ends just past the floor is drawn back to it, towards the best point that it met.
    inside, outside = max(reached, key=lambda pair: pair[0])[1] / _UNIT, found.x
    for _ in range(0 if room(outside) > -1e-5 else 12):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if room(middle) > -1e-5 else (inside, middle)
    return max(reached, key=lambda pair: pair[0])
