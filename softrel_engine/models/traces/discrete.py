"""One run in discrete time: the visits it makes, and its chance of ending without a failure."""

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.errors import UndefinedError, listed
from softrel_engine.markov.absorption import occupancy
from softrel_engine.markov.quadrature import integrals
from softrel_engine.markov.rates import Rates
from softrel_engine.markov.structure import closed_classes
from softrel_engine.models.traces.expansion import Expansion
from softrel_engine.models.traces.parameters import Parameters


def require_an_end(chain: Expansion) -> None:
    stops = chain.ends + chain.absorbing
    for states in closed_classes(Rates.of(chain.moves)):
        if not stops[states].any():
            raise UndefinedError(
                "A run can go round "
                f"{listed([chain.names[code] for code in np.unique(chain.owners[states])])} for ever, so "
                "there are no figures for one run. Add a way out, or use the figures over time."
            )


def state_visits(chain: Expansion) -> Floats:
    """An absorbing component is visited once."""
    require_an_end(chain)
    return occupancy(Rates.of(chain.moves), chain.ends + chain.absorbing, chain.start)


def outcomes(chain: Expansion, exposures: Floats) -> tuple[float, Floats]:
    """Cheung's model, where a visit survives with exp(-exposure): P(no failure), and by state P(failure)."""
    surviving, failing = np.exp(-exposures), -np.expm1(-exposures)
    stopping = surviving * (chain.ends + chain.absorbing)
    moves = chain.moves.copy()
    moves.data *= np.repeat(surviving, np.diff(moves.indptr))
    visits = occupancy(Rates.of(moves), failing + stopping, chain.start)
    failed = visits * failing
    return float(1 - failed.sum() if failed.sum() < 0.5 else visits @ stopping), failed


def component_exposures(parameters: Parameters, visits: Floats) -> Floats:
    """The exponent of the paper's (2): each component's rate, integrated over its expected time."""
    chain = parameters.chain
    active = chain.by_component(visits * parameters.times)
    exposures = parameters.component_rates * active
    for code, curve in parameters.curves.items():
        exposures[code] = integrals(curve, active[code : code + 1], active[code] * 1e-9)[0]
    return exposures
