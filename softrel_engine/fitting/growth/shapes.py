"""What a growth model tells the fitting: its curve apart from its scale, and where to search.

A model's methods take its parameters by name, as arrays, so that many points are tried at once. Time is
in units of the data's duration, so no fit depends on the time unit. Each parameter has an axis, and the
axes make a box on whose edges lie the model's limits, such as infinitely many faults. A likelihood that
has no maximum therefore ends on an edge, which says why.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from softrel_engine.arrays import Floats

Parameters = dict[str, Floats]

FLOOR = 1e-12  # stands in for 0 where a formula has a removable singularity
NO_GROWTH = "failures do not thin out over these data, so the best curve has infinitely many faults"
STILL_RISING = "the data show no levelling off yet, so the best curve has infinitely many faults"
TOO_STEEP = "the failures are so bunched that the best curve is steeper than any that is searched"
ALL_FOUND = "the fewest faults that the data allow, the number already seen, fit best"
LIKE_GEOMETRIC = "the fit improves without end as the faults grow in number, which is the geometric model"


@dataclass(frozen=True)
class Axis:
    """A parameter's range in the search, and its value from a coordinate and the failures seen."""

    name: str
    span: tuple[float, float]
    value: Callable[[Floats, int], Floats]


def rate(name: str, most: float) -> Axis:
    """From 0 to `most`: linear near 0 and logarithmic far from it."""
    return Axis(name, (0.0, math.log1p(most)), lambda at, _: np.maximum(np.expm1(at), FLOOR))


def exponent(name: str, reach: float = 4.0) -> Axis:
    """From exp(-reach) to exp(reach)."""
    return Axis(name, (-reach, reach), lambda at, _: np.exp(at))


def fraction(name: str) -> Axis:
    return Axis(name, (0.0, 1.0), lambda at, _: at)


def _faults(at: Floats, seen: int) -> Floats:
    left = seen / np.maximum(np.expm1(at * math.log1p(seen)), FLOOR) - 1
    return np.where(at < 1, seen + left, seen)


FAULTS = Axis("faults", (0.0, 1.0), _faults)
"""From infinitely many down to those seen. It resolves the last few faults as well as the first many."""


@dataclass(frozen=True)
class Edge:
    axis: str
    side: int
    reason: str
    limits: tuple[tuple[str, float], ...]
    """Where parameters run to on this edge. If none does, the edge is an ordinary bound."""


def at_start(axis: str, reason: str, **limits: float) -> Edge:
    return Edge(axis, 0, reason, tuple(limits.items()))


def at_end(axis: str, reason: str, **limits: float) -> Edge:
    return Edge(axis, 1, reason, tuple(limits.items()))


class Shape:
    title: str
    formula: str  # in LaTeX
    axes: tuple[Axis, ...]
    ends: tuple[Edge, ...]  # where a fit lies on several, the first gives the reason
    fault_parameter: str | None = None
    since: ClassVar[int] = 1  # the version of the scenario format that first knew the model

    def __init__(self, name: str) -> None:
        self.name, self.box = name, tuple(axis.span for axis in self.axes)
        names = [axis.name for axis in self.axes]
        self.edges: Mapping[tuple[int, int], Edge] = {
            (names.index(edge.axis), edge.side): edge for edge in self.ends
        }

    def at(self, point: Floats, seen: int) -> Parameters:
        """The arguments of the model's methods. A model overrides it where two axes must move together."""
        return {axis.name: axis.value(point[place], seen) for place, axis in enumerate(self.axes)}

    def edges_at(self, point: Floats) -> list[Edge]:
        return [edge for (axis, side), edge in self.edges.items() if point[axis] == self.box[axis][side]]

    log_parameters: Callable[..., Parameters]
    """(log_scale, log_unit, **parameters): the logarithms of what a fit reports, in the data's own units.
    `log_unit` is the logarithm of the data's duration."""


class MarkovShape(Shape):
    """The rate depends on the faults found so far."""

    is_linear = False  # in the faults left, which gives the mean count a closed form

    log_rates: Callable[..., Floats]
    """(found, **parameters): of the rate after `found` failures, over the first rate."""


class PoissonShape(Shape):
    """The intensity depends on time."""

    starts_finite = True  # whether the intensity at time 0 is above 0 and finite

    log_intensity: Callable[..., Floats]
    """(times, **parameters)"""

    log_mass: Callable[..., Floats]
    """(starts, lengths, **parameters): of the intensity's integral over each interval."""


class DistributionShape(PoissonShape):
    """The mean count is a F(t), where F is the distribution of the time at which a fault is found."""

    fault_parameter, starts_finite = "a", False

    log_odds: Callable[..., Floats]
    """(times, **parameters): of F / (1 - F), which keeps its digits in both tails."""

    def log_mass(self, starts: Floats, lengths: Floats, **parameters: Floats) -> Floats:
        before, after = self.log_odds(starts, **parameters), self.log_odds(starts + lengths, **parameters)
        logs = np.log(-np.expm1(before - after)) - log1p_exp(before) - log1p_exp(-after)
        brief = lengths <= 1e-6 * starts  # the difference would lose its digits
        if np.any(brief):
            logs = np.where(
                brief, self.log_intensity(starts + lengths / 2, **parameters) + np.log(lengths), logs
            )
        return np.where((lengths > 0) & (after > -np.inf) & (before < np.inf), logs, -np.inf)


class ParetoShape(Shape):
    """Each gap's rate is drawn from a gamma distribution of rate ψ, whose shape α serves as the scale."""

    psi: Callable[..., Floats]
    """(numbers, **parameters): ψ of the gaps with these numbers, counted from 1."""


def log1p_exp(values: Floats) -> Floats:
    """Several times as quick as `np.logaddexp`."""
    return np.maximum(values, 0) + np.log1p(np.exp(-np.abs(values)))
