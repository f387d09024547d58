"""The call graph and its expansion, as drawings and as the input of the architecture page."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.result import GRAPH_NODES, Graph, Section, Table
from softrel_engine.analyses.traces.building import Setting, is_typed
from softrel_engine.analyses.traces.chains import Chains
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.analyses.wording import rounded
from softrel_engine.arrays import Floats
from softrel_engine.errors import UndefinedError
from softrel_engine.models.traces.chain import HighOrderChain
from softrel_engine.models.traces.parameters import parameters_of
from softrel_engine.units import length_in

TO_ARCHITECTURE = "Count failures with this chain on Architecture"
_FAILURES_IN_PERIOD = 10
_MOST_VISITS_IN_PERIOD = 1e5


def state_labels(chain: HighOrderChain) -> list[str]:
    """Calling paths, such as checkout/payment. Names with a slash of their own could make two alike."""
    labels, uses = [], Counter[str]()
    for path in chain.expansion.paths():
        uses[label := "/".join(path)] += 1
        labels.append(label if uses[label] == 1 else f"{label} ({uses[label]})")
    return labels


def paths_section(chains: Chains) -> Section:
    drawings = [chain_graph("call-graph", "Call graph", chains.first)]
    if chains.chain.order > 1:
        drawings.append(
            chain_graph("expanded-graph", f"Expanded to order {chains.chain.order}", chains.chain)
        )
    return Section("The paths", tuple(drawings), wide=len(chains.chain.expansion.start) > 12)


def chain_graph(key: str, title: str, chain: HighOrderChain) -> Graph:
    labels, cells = np.array(state_labels(chain), dtype=object), chain.expansion.moves.tocoo()
    busiest = np.argsort(-_weights(chain), kind="stable")
    frame = pd.DataFrame(
        {
            "State": np.concatenate([labels[busiest], labels[cells.row]]),
            "Leads to": np.concatenate([np.full(len(labels), "", dtype=object), labels[cells.col]]),
            "Probability": np.concatenate([np.full(len(labels), np.nan), cells.data]),
        }
    )
    caption = (
        "Thicker arrows are likelier, and dotted ones return to the start."
        if chain.order == 1
        else "Each state is a component with the path that led to it."
    )
    if len(labels) > GRAPH_NODES:
        caption += f" Drawn: the {GRAPH_NODES} most visited of {len(labels):,}."
    roots = tuple(labels[np.flatnonzero(chain.expansion.start)][:3])
    return Graph(Table(key, title, frame, caption), "State", "Leads to", "Probability", roots=roots)


def as_architecture(
    scenario: TracesScenario, chain: HighOrderChain, setting: Setting
) -> ArchitectureScenario:
    """Runs follow one another without a pause, and a failure breaks its run."""
    expansion, labels = chain.expansion, state_labels(chain)
    first_rates = {name: rate(0) if callable(rate) else rate for name, rate in setting.rates.items()}
    states, weights = parameters_of(expansion, first_rates, setting.times), _weights(chain)
    restarts = sparse.csr_array(expansion.ends[:, None]) @ sparse.csr_array(expansion.start[None])
    cells = (expansion.moves + restarts).tocoo()
    # A period that holds a few failures, as far as a large chain can be followed quickly.
    exposure = float(weights @ (states.rates * states.times))
    visits = _FAILURES_IN_PERIOD / exposure if exposure else 1_000
    visits = visits if len(labels) <= 300 else min(visits, _MOST_VISITS_IN_PERIOD)
    period = visits * float(weights @ states.times)
    hour = length_in("hour", scenario.time_unit)
    unit, scale = ("hour", hour) if 1 < hour < period else (scenario.time_unit, 1.0)
    rates = (
        "Rates that vary with time are held at their first value." if setting.method == "published" else ""
    )
    defaulted = set(chain.names) - {
        row.name for row in scenario.components if is_typed(row) or row.errors is not None
    }
    components: list[dict[str, Any]] = [
        {
            "name": label,
            "visit_time": time,
            "start": start,
            "primary_rate": None if expansion.names[owner] in defaulted else rate * scale,
        }
        for label, time, start, rate, owner in zip(
            labels, states.times, expansion.start, states.rates, expansion.owners, strict=True
        )
    ]
    return ArchitectureScenario.from_values(
        {
            "title": scenario.title,
            "description": (
                f"A chain of order {chain.order} from the Traces page, with runs back to back. {rates}"
            ).strip(),
            "horizon": rounded(period / scale, 1),
            "time_unit": unit,
            "visit_unit": scenario.time_unit,
            "default_failure_rate": scenario.default_failure_rate * scale,
            "components": components,
            "transfers": [
                {"source": labels[i], "target": labels[j], "value": p}
                for i, j, p in zip(cells.row, cells.col, cells.data.tolist(), strict=True)
            ],
        }
    )


def _weights(chain: HighOrderChain) -> Floats:
    """Each state's share of the visits; of the start, where runs never end."""
    try:
        visits = chain.state_visits
    except UndefinedError:
        visits = chain.expansion.start + 1e-9
    return visits / visits.sum()
