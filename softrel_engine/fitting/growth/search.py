"""The maximum of a likelihood within its box: a grid finds the hills, and Newton's method climbs them."""

from functools import lru_cache

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth import newton
from softrel_engine.fitting.growth.likelihood import Likelihood

OFFSETS = (-12.0, 320.0)  # on counts, a steep curve can start far faster than the guide says
_STEP = 2e-6
_RIVAL = 10  # a start this far below the best is not climbed
_TIE = 1e-7  # an edge whose log-likelihood is this close to the best is the best


def full_box(likelihood: Likelihood) -> Floats:
    return np.array([*likelihood.shape.box, OFFSETS])


def maximum(likelihood: Likelihood, box: Floats | None = None) -> Floats:
    """The best point. With `box` pinched to an edge, the best point on that edge."""
    box = full_box(likelihood) if box is None else box

    def guide(shapes: Floats) -> Floats:
        return likelihood.profile(shapes)[0]

    def guided(box: Floats) -> list[Floats]:
        return [
            np.append(newton.summit(lambda _: guide, start, box[:-1])[0], 0)
            for start in _grid_peaks(guide, box[:-1])
        ]

    summits = np.array(guided(box))
    if likelihood.searches_scale:
        if likelihood.shape.fault_parameter and box[0, 0] < box[0, 1]:
            # The guide errs most where every fault is found, and may miss a summit there.
            summits = np.array([*summits, *guided(np.vstack([box[0, [1, 1]], box[1:]]))])
        heights = guide(summits[:, :-1])
        summits = summits[heights >= heights.max() - _RIVAL]
        distinct = summits[np.unique(summits.round(2), axis=0, return_index=True)[1]]
        summits = np.array([_climb_on_counts(likelihood, point, box) for point in distinct])
    best = summits[np.argmax(likelihood(summits)) if len(summits) > 1 else 0]
    return _snapped(likelihood, best, box)


def slope(function: newton.Function, point: Floats, box: Floats) -> tuple[float, Floats]:
    """The value and the gradient, by differences that stay in the box, in one call of `function`."""
    steps = _STEP * np.eye(len(point))
    trials = np.minimum(np.maximum(np.vstack([point, point + steps, point - steps]), box[:, 0]), box[:, 1])
    values, size = function(trials), len(point)
    spans = np.diagonal(trials[1 : size + 1] - trials[size + 1 :])
    return float(values[0]), (values[1 : size + 1] - values[size + 1 :]) / np.maximum(spans, 1e-300)


def grid(box: Floats, count: int) -> Floats:
    """Points as `[step, ..., axis]`. Long axes that start at 0 are sampled more closely there."""
    return _grid(tuple(map(tuple, box.tolist())), count)


@lru_cache(maxsize=256)
def _grid(box: tuple[tuple[float, float], ...], count: int) -> Floats:
    along, axes = np.linspace(0, 1, count), []
    for low, high in box:
        power = 2.5 if high > 10 else 1.7 if low == 0 and high > 5 else 1
        axes.append(np.unique(low + (high - low) * along**power))
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    points.flags.writeable = False
    return points


def _grid_peaks(function: newton.Function, box: Floats) -> list[Floats]:
    """A grid's two highest local maxima."""
    points = grid(box, 25 if len(box) == 1 else 11)
    values = function(points.reshape(-1, len(box))).reshape(points.shape[:-1])
    peak = values > values.max() - _RIVAL
    for axis in range(len(box)):
        line, is_peak = values.swapaxes(0, axis), peak.swapaxes(0, axis)
        is_peak[1:] &= line[1:] >= line[:-1]
        is_peak[:-1] &= line[:-1] >= line[1:]
    return list(points[peak][np.argsort(-values[peak], kind="stable")[:2]])


def _climb_on_counts(likelihood: Likelihood, start: Floats, box: Floats) -> Floats:
    """With few intervals the quick function is more curved than the likelihood, and steps too short."""
    point, is_summit = newton.summit(likelihood.near, start, box, newton.WARY_STEPS)
    return point if is_summit else newton.summit(lambda _: likelihood, point, box)[0]


def _snapped(likelihood: Likelihood, point: Floats, box: Floats) -> Floats:
    """A climb stalls on a plateau short of its edge; this moves it there."""
    while True:
        edges = [(axis, side) for axis, side in likelihood.shape.edges if point[axis] not in box[axis]]
        trials = np.tile(point, (len(edges) + 1, 1))
        for trial, (axis, side) in zip(trials, edges, strict=False):
            trial[axis] = box[axis, side]
        if likelihood.searches_scale:  # the guide rules out most at little cost
            guided = likelihood.profile(trials[:, :-1])[0]
            trials = trials[guided >= guided[-1] - _RIVAL]
        values = likelihood(trials) if len(trials) > 1 else np.zeros(1)
        if (first := int(np.argmax(values >= values[-1] - _TIE))) == len(trials) - 1:
            return point
        point = trials[first]
