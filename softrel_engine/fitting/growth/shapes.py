"""What the fitting needs to know of a growth model: the shape of its curve, apart from its scale.

Time is in units of the data's duration and failures in units of their total, so no fit depends on the
time unit. The coordinates fill a box on whose edges lie the model's limits, such as infinitely many
faults. A likelihood that has no maximum therefore ends on an edge, which says why.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from softrel_engine.arrays import Floats

Logs = dict[str, Floats | float]

FLOOR = 1e-12  # stands in for 0 where a formula has a removable singularity


@dataclass(frozen=True)
class Edge:
    reason: str
    limits: tuple[tuple[str, float], ...] = ()
    """Where parameters run to on this edge. If none does, the edge is an ordinary bound."""


class Shape:
    """Methods take `point[axis]` as columns, so that many points are tried at once."""

    name: str
    title: str
    box: tuple[tuple[float, float], ...]
    edges: Mapping[tuple[int, int], Edge]  # by axis, and 0 for its low or 1 for its high end
    fault_parameter: str | None = None

    def log_parameters(self, point: Floats, log_scale: Floats | float, seen: int, duration: float) -> Logs:
        """The logarithms of the parameters in the data's own units."""
        raise NotImplementedError


class MarkovShape(Shape):
    def log_rates(self, point: Floats, found: Floats, seen: int) -> Floats:
        """Of the rate after `found * seen` failures, over the first rate."""
        raise NotImplementedError


class PoissonShape(Shape):
    def log_intensity(self, point: Floats, times: Floats) -> Floats:
        raise NotImplementedError

    def log_mass(self, point: Floats, starts: Floats, lengths: Floats) -> Floats:
        """Of the intensity's integral over each interval."""
        raise NotImplementedError


def speed(coordinate: Floats) -> Floats:
    """A positive number from a coordinate that is linear near 0 and logarithmic far from it."""
    return np.maximum(np.expm1(coordinate), FLOOR)


NO_GROWTH = "failures do not thin out over these data, so the best curve has infinitely many faults"
TOO_STEEP = "the failures are so bunched that the best curve is steeper than any that is searched"
