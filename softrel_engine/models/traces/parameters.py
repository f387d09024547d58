"""Failure rates and visit times, given by name, as arrays over the states of an expansion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, UndefinedError, listed, quoted
from softrel_engine.models.checks import LARGEST, as_between, as_numbers
from softrel_engine.models.traces.expansion import START, Expansion

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Parameters:
    chain: Expansion
    component_rates: Floats  # 0 for a component with a curve
    curves: Mapping[int, Curve]
    times: Floats  # by state

    @property
    def rates(self) -> Floats:
        """The constant failure rate of each state."""
        return self.component_rates[self.chain.owners]

    def require_constant(self) -> None:
        if self.curves:
            raise UndefinedError(
                f"The exact method is defined for constant failure rates, and the rate varies with time for "
                f"{listed([self.chain.names[code] for code in self.curves])}. Use the published formulas."
            )


def parameters_of(chain: Expansion, failure_rates: Any, visit_times: Any) -> Parameters:
    rates, curves = np.zeros(len(chain.names)), {}
    for code, (name, value) in enumerate(_by_name(failure_rates, chain.names, "failure rates").items()):
        if callable(value):
            curves[code] = _checked(value, name)
        else:
            rates[code] = as_between(value, f"failure rate of {quoted(name)}", 0, LARGEST)
    given = _by_name(visit_times, chain.names, "visit times")
    means = np.array(
        [as_between(value, f"visit time of {quoted(name)}", 1e-100, LARGEST) for name, value in given.items()]
    )
    times = means[chain.owners]
    by_path = {key: value for key, value in _items(visit_times) if isinstance(key, tuple) and len(key) > 1}
    if by_path and chain.contexts.shape[1] > 1:
        for state, path in enumerate(chain.paths()):
            path = (START, *path)[-chain.contexts.shape[1] :]
            if ending := next((path[cut:] for cut in range(len(path) - 1) if path[cut:] in by_path), None):
                times[state] = as_between(
                    by_path[ending], f"visit time of {quoted(' > '.join(ending))}", 1e-100, LARGEST
                )
    return Parameters(chain, rates, curves, times)


def _items(values: Any) -> list[tuple[Any, Any]]:
    return list(values.items()) if hasattr(values, "items") else []


def _by_name(values: Any, names: tuple[str, ...], what: str) -> dict[str, Any]:
    if not hasattr(values, "items"):
        return dict.fromkeys(names, values)
    given = {str(key): value for key, value in _items(values)}
    if missing := [name for name in names if name not in given]:
        raise InputError(f"The {what} have no value for {listed(missing)}. Give one for every component.")
    return {name: given[name] for name in names}


def _checked(curve: Callable[[Any], Any], name: str) -> Curve:
    def rates(times: Floats) -> Floats:
        values = as_numbers(
            [curve(time) for time in times.tolist()], f"failure rate of {quoted(name)}"
        ).ravel()
        if not ((values >= 0) & (values <= LARGEST)).all():
            raise InputError(
                f"The failure rate of {quoted(name)} is negative or not finite at some time. Correct its "
                "curve."
            )
        return values

    return rates
