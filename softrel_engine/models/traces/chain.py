"""A high-order Markov chain of a program's runs, and the reliability that it implies."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, UndefinedError, listed
from softrel_engine.markov.long_run import LongRun
from softrel_engine.markov.rates import Rates
from softrel_engine.markov.survival import Survival
from softrel_engine.models.architecture.arguments import component_names, per_component, per_pair
from softrel_engine.models.architecture.rounding import rescaled
from softrel_engine.models.checks import as_flag, as_option, as_times
from softrel_engine.models.traces import discrete
from softrel_engine.models.traces.continuous import Course
from softrel_engine.models.traces.expansion import (
    START,
    Expansion,
    Row,
    expand_runs,
    expand_table,
    first_order,
)
from softrel_engine.models.traces.parameters import parameters_of
from softrel_engine.models.traces.runs import Runs, as_order
from softrel_engine.progress import Progress

Method = Literal["exact", "published"]


class HighOrderChain:
    """A chain in which the next component depends on the last few. Build one with `fit` or a `from_` method.

    `failure_rates` and `visit_times` are mappings by component name, or one number for all. A rate may be
    a function of time. A visit time may also be keyed by a context, as in `("cart", "payment")`. `method` is
    "exact", or "published" for the paper's formulas, which are lower bounds on reliability.

    Attributes:
        names: the components.
        order: how many of the last components the next one depends on.
        notes: what was adjusted in reading the inputs.

    Example:
        >>> chain = HighOrderChain.fit(["abc", "ac"], order=1)
        >>> chain.expected_visits().to_dict()
        {'a': 1.0, 'b': 0.5, 'c': 1.0}
        >>> round(chain.run_reliability({"a": 0, "b": 0.1, "c": 0}, visit_times=1), 4)
        0.9524
    """

    def __init__(
        self, expansion: Expansion, notes: Iterable[str] = (), names: Sequence[str] | None = None
    ) -> None:
        if not isinstance(expansion, Expansion):
            raise InputError(
                "A HighOrderChain is not built directly. Call HighOrderChain.fit(runs, order) or "
                "HighOrderChain.from_matrix(matrix)."
            )
        self.expansion, self.notes = expansion, tuple(notes)
        self.names = tuple(expansion.names if names is None else names)
        self.order = int(expansion.contexts.shape[1])

    def __repr__(self) -> str:
        contexts = len(self.expansion.start)
        return f"<HighOrderChain of order {self.order} over {listed(self.names)}; contexts: {contexts:,}>"

    @classmethod
    def fit(cls, runs: Iterable[Sequence[object]], order: int, *, unbroken: bool = False) -> Self:
        """The chain of that `order` that fits the `runs` best. If `unbroken`, they never really end."""
        return cls(expand_runs(Runs.of(runs), as_order(order), unbroken=as_flag(unbroken, "unbroken")))

    @classmethod
    def from_matrix(cls, matrix: Any, initial: Any = None, names: Iterable[object] | None = None) -> Self:
        """A first-order chain from transition probabilities.

        `initial` says where runs start, by default in the first component. One with no way out is absorbing.
        """
        labels = component_names(matrix, names, "transition probabilities")
        cells, notes = per_pair(matrix, labels, "transition probabilities").tocoo(), list[str]()
        start = (
            np.eye(1, len(labels))[0]
            if initial is None
            else per_component(initial, labels, "start probabilities")
        )
        start = rescaled(start, "start probabilities", notes)
        rows: list[Row] = [((START,), name, chance) for name, chance in zip(labels, start, strict=True)]
        rows += [
            ((labels[i],), labels[j], p) for i, j, p in zip(cells.row, cells.col, cells.data, strict=True)
        ]
        return cls(expand_table(rows, notes), notes, labels)

    @classmethod
    def from_table(cls, rows: Iterable[Row]) -> Self:
        """From rows of a context, the next component and its probability; "(start)" and "(end)" are marks."""
        notes: list[str] = []
        return cls(expand_table(_as_rows(rows), notes), notes)

    def first_order(self) -> "HighOrderChain":
        """The chain that sees the same transitions and forgets their history."""
        chain = self.expansion
        try:
            weights = self.state_visits
        except UndefinedError:
            weights = LongRun(Rates.of(chain.moves)).distribution(chain.start)
        return HighOrderChain(first_order(chain, weights), (), self.names)

    def expected_visits(self) -> pd.Series:
        """The expected visits to each component in one run."""
        return self._by_name(self.expansion.by_component(self.state_visits), "visits")

    def run_reliability(self, failure_rates: Any, visit_times: Any, method: Method = "exact") -> float:
        """The probability that one run ends without a failure."""
        if not _is_exact(method):
            return float(np.exp(-self._exposures(failure_rates, visit_times).sum()))
        return self._outcomes(failure_rates, visit_times)[0]

    def run_failures(self, failure_rates: Any, visit_times: Any, method: Method = "exact") -> pd.Series:
        """The probability that a run fails, split by component. It keeps its digits when tiny."""
        if _is_exact(method):
            failed = self._outcomes(failure_rates, visit_times)[1]
            return self._by_name(self.expansion.by_component(failed), "failing")
        exposures = self._exposures(failure_rates, visit_times)
        total = exposures.sum()
        return self._by_name(exposures * (-np.expm1(-total) / total if total else 0), "failing")

    def active_times(self, visit_times: Any) -> pd.Series:
        """The expected time in each component during one run."""
        spent = self.state_visits * parameters_of(self.expansion, 0, visit_times).times
        return self._by_name(self.expansion.by_component(spent), "time")

    def component_reliabilities(self, failure_rates: Any, visit_times: Any) -> pd.Series:
        """Each component's reliability by the paper. Their product is that of a run, as published."""
        return np.exp(-self._by_name(self._exposures(failure_rates, visit_times), "reliability"))

    def occupancy(
        self, times: ArrayLike, visit_times: Any, *, progress: Progress | None = None
    ) -> pd.DataFrame:
        """The probability that each component is active at t. The rest of a row is the run having ended."""
        course, moments = self._course(0, visit_times), as_times(times)
        active = course.by_component(course.states(moments, progress).probabilities)
        return pd.DataFrame(active, moments, self.expansion.names).reindex(columns=self.names, fill_value=0.0)

    def survival(
        self,
        times: ArrayLike,
        failure_rates: Any,
        visit_times: Any,
        method: Method = "exact",
        *,
        progress: Progress | None = None,
    ) -> Survival:
        """The log of `reliability`, and `failure_rate`, from one solve."""
        course = self._course(failure_rates, visit_times)
        return (course.exact if _is_exact(method) else course.published)(as_times(times), progress)

    def reliability(
        self,
        times: ArrayLike,
        failure_rates: Any,
        visit_times: Any,
        method: Method = "exact",
        *,
        progress: Progress | None = None,
    ) -> Floats:
        """P(no failure by t), in continuous time. The published formula is a lower bound."""
        return np.exp(
            self.survival(times, failure_rates, visit_times, method, progress=progress).log_probability
        )

    def failure_rate(
        self, times: ArrayLike, failure_rates: Any, visit_times: Any, method: Method = "exact"
    ) -> Floats:
        """The hazard at t, given no failure so far. As published, the rates weighed by `occupancy`."""
        return self.survival(times, failure_rates, visit_times, method).hazard

    def expected_failures(self, time: float, failure_rates: Any, visit_times: Any) -> pd.Series:
        """The expected failures in each component up to `time`, if failures did not stop the run."""
        exposures = self._course(failure_rates, visit_times).exposures(as_times([time]))
        return self._by_name(exposures, "failures")

    def mttf(self, failure_rates: Any, visit_times: Any, method: Method = "exact") -> float:
        """The mean time to failure. It is infinite if a run can end without a failure."""
        course = self._course(failure_rates, visit_times)
        return course.exact_mttf() if _is_exact(method) else course.published_mttf()

    @cached_property
    def state_visits(self) -> Floats:
        """The expected visits to each state of `expansion` in one run."""
        return discrete.state_visits(self.expansion)

    def _course(self, failure_rates: Any, visit_times: Any) -> Course:
        return Course(parameters_of(self.expansion, failure_rates, visit_times))

    def _exposures(self, failure_rates: Any, visit_times: Any) -> Floats:
        return discrete.component_exposures(
            parameters_of(self.expansion, failure_rates, visit_times), self.state_visits
        )

    def _outcomes(self, failure_rates: Any, visit_times: Any) -> tuple[float, Floats]:
        parameters = parameters_of(self.expansion, failure_rates, visit_times)
        parameters.require_constant()
        _ = self.state_visits  # refuses a chain whose runs may never end
        return discrete.outcomes(self.expansion, parameters.rates * parameters.times)

    def _by_name(self, values: Floats, name: str) -> pd.Series:
        series = pd.Series(values, pd.Index(self.expansion.names, name="component"), name=name)
        return series if self.names == self.expansion.names else series.reindex(self.names, fill_value=0.0)


def _is_exact(method: str) -> bool:
    return as_option(method, "method", ("exact", "published")) == "exact"


def _as_rows(rows: Iterable[Row]) -> list[Row]:
    try:
        return [
            ((context,) if isinstance(context, str) else tuple(map(str, context)), str(target), float(chance))
            for context, target, chance in rows
        ]
    except (TypeError, ValueError):
        raise InputError(
            'Pass a list of rows like (("cart", "payment"), "receipt", 0.9): a context, the next '
            "component and its probability."
        ) from None
