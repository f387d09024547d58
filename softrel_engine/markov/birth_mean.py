"""The mean count of a pure birth chain, without its distribution.

Its transform is the sum over k of prod(rates[i] / (s + rates[i]), i <= k) / s. The mean is far smoother than
any one state's probability, so a short Fourier sum inverts it. The sum grows until it has settled.
"""

import numpy as np
from scipy import special

from softrel_engine.arrays import Floats
from softrel_engine.markov import birth, bromwich

_PERIOD = 2.5  # in units of the latest time
_DAMPING = 24.0  # later periods alias in at exp(-24)
_TERMS = (112, 144, 216, 324, 486, 729, 1_100, 1_650)
_SETTLED = 1e-7


def mean_count(rates: Floats, times: Floats) -> Floats:
    """To about eight digits."""
    means = rates[:1].sum() * times
    later = np.flatnonzero(means > 1e-12)
    if len(later):
        bands = bromwich.bands(times[later], times.max())
        for band in np.unique(bands):
            members = later[bands == band]
            latest = times[members].max()
            means[members] = _inverted(birth.reached(rates, latest) * latest, times[members] / latest)
    return np.minimum(means, len(rates))


def _inverted(rates: Floats, times: Floats) -> Floats:
    """For times from 1/4 to 1."""
    spectrum, before = np.zeros(0, dtype=complex), np.zeros(len(times))
    for terms in _TERMS:
        nodes = (_DAMPING + 2j * np.pi * np.arange(terms)) / _PERIOD
        new = nodes[len(spectrum) :]
        spectrum = np.append(spectrum, np.cumprod(rates / (new[:, None] + rates), axis=1).sum(axis=1) / new)
        weights = special.erfc(8.4 * (np.arange(terms) / terms - 0.5)) / _PERIOD
        weights[0] /= 2
        waves = np.vander(np.exp(2j * np.pi * times / _PERIOD), terms, increasing=True)
        means = (waves @ (weights * spectrum)).real * np.exp(_DAMPING * times / _PERIOD)
        if (np.abs(means - before) <= _SETTLED * means).all():
            break
        before = means
    return means
