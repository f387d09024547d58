"""Visit times and failure rates, estimated from runs whose events were timed."""

import numpy as np
import pandas as pd

from softrel_engine.arrays import Floats
from softrel_engine.models.traces.runs import Runs


def component_estimates(runs: Runs, durations: Floats, errors: Floats | None) -> pd.DataFrame:
    """By name: the mean `time` of a visit, the `observed` time, and any `errors`. Untimed visits are NaN."""
    timed, size = np.isfinite(durations), len(runs.names)
    observed = np.bincount(runs.codes[timed], durations[timed], size)
    frame = pd.DataFrame({"observed": observed}, index=list(runs.names))
    frame["time"] = np.where(
        observed > 0, observed / np.maximum(np.bincount(runs.codes[timed], minlength=size), 1), np.nan
    )
    if errors is not None:
        frame["errors"] = np.bincount(runs.codes, errors, size)
    return frame


def caller_times(runs: Runs, durations: Floats) -> dict[tuple[str, str], float]:
    """The mean visit time by the component before, for components that have several."""
    follows = np.ones(len(runs.codes), dtype=bool)
    follows[np.append(0, runs.ends[:-1])] = False
    places = np.flatnonzero(follows & np.isfinite(durations))
    visits = pd.Series(durations[places]).groupby([runs.codes[places - 1], runs.codes[places]]).mean()
    overall = component_estimates(runs, durations, None)["time"].to_numpy()
    return {
        # A visit of no length would be an infinite rate.
        (runs.names[before], runs.names[after]): max(mean, overall[after] / 1_000)
        for (before, after), mean in visits.items()
        if np.isfinite(overall[after]) and not np.isclose(mean, overall[after], rtol=1e-9, atol=0)
    }


def rate_interval(errors: Floats, observed: Floats, level: float) -> tuple[Floats, Floats]:
    """Garwood's exact interval of a Poisson rate."""
    from scipy import special  # slow to import, and needed only with counted errors

    tail = (1 - level) / 2
    low = np.where(errors > 0, special.gammaincinv(np.maximum(errors, 1), tail), 0)
    return low / observed, special.gammaincinv(errors + 1, 1 - tail) / observed
