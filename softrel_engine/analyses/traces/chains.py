"""The chain of a scenario's runs, counts or table, at the order in use."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from softrel_engine import limits
from softrel_engine.analyses.result import Measure
from softrel_engine.analyses.scenario import FieldError
from softrel_engine.analyses.traces.orders import OrderChoice, choose_order
from softrel_engine.analyses.traces.packing import unpacked, unpacked_paths
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.errors import InputError, LimitError
from softrel_engine.fitting.order import Scores
from softrel_engine.fitting.requests import plain
from softrel_engine.models.traces.chain import HighOrderChain
from softrel_engine.readers.matrix.transitions import split_context


class Chains(NamedTuple):
    chain: HighOrderChain
    first: HighOrderChain  # of first order
    choice: OrderChoice | None  # None if a table states the order


def chains_of(scenario: TracesScenario) -> Chains:
    if scenario.source == "table":
        return _from_table(scenario)
    highest = max(scenario.max_order, scenario.order or 1)
    fit: Callable[[int], HighOrderChain]
    if scenario.paths:
        paths = unpacked_paths(scenario)
        if (scenario.order or 1) > paths.order:
            raise FieldError(
                "order",
                f"Order: the runs were counted up to order {paths.order}. Enter that or less, or choose a "
                "higher one in the reading of the file.",
            )
        scores, count = plain.scores_of(paths, min(highest, paths.order)), int(paths.requests().sum())
        choice, fit = choose_order(scenario, scores, count), partial(plain.chain_of, paths)
    else:
        runs = unpacked(scenario)
        scores = Scores(
            runs, max(min(highest, len(runs.codes) - 1), 1) if runs.unbroken else highest, held_out=True
        )
        choice = choose_order(scenario, scores, None if runs.unbroken else len(runs))
        fit = partial(HighOrderChain.fit, runs, unbroken=runs.unbroken)
    chain = fit(choice.used)
    if (states := len(chain.expansion.start)) > limits.STATES:
        raise LimitError(
            f"Order {choice.used} has {states:,} contexts, and the limit is {limits.STATES:,}. Enter a "
            "lower order."
        )
    return Chains(chain, chain if choice.used == 1 else fit(1), choice)


def order_figure(chain: HighOrderChain, choice: OrderChoice | None) -> Measure:
    how = "as the table states"
    if choice:
        how = (
            "as recommended" if choice.used == choice.recommended else f"{choice.recommended} is recommended"
        )
    return Measure(
        "order", "Order", chain.order, help="How many components back the next one depends on.", detail=how
    )


def _from_table(scenario: TracesScenario) -> Chains:
    try:
        chain = HighOrderChain.from_table(
            (split_context(row.context), row.target, row.probability) for row in scenario.transitions
        )
    except LimitError:
        raise
    except InputError as error:
        raise FieldError("transitions", str(error)) from None
    return Chains(chain, chain if chain.order == 1 else chain.first_order(), None)
