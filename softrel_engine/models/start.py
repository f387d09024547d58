"""Where runs start, if nobody has said."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

_MOST_ROOTS = 200  # each costs a search of the graph


def is_named_start(name: str) -> bool:
    return name.strip(" ()[]<>_").casefold() == "start"


def likeliest_start(names: Sequence[str], links: Iterable[tuple[str, str]]) -> str:
    """Of the components with a way out: one named Start, or else the first that reaches the most others."""
    index = {name: position for position, name in enumerate(names)}
    pairs = [
        (index.setdefault(source, len(index)), index.setdefault(target, len(index)))
        for source, target in links
        if source != target
    ]
    if not pairs:
        return names[0]
    known, (sources, targets) = list(index), np.array(pairs, dtype=np.int32).T
    callers = np.unique(sources)
    if named := [known[caller] for caller in callers if is_named_start(known[caller])]:
        return named[0]
    graph = sparse.csr_array((np.ones(len(pairs)), (sources, targets)), shape=(len(known),) * 2)
    groups = csgraph.connected_components(graph, connection="strong")[1]
    entered = groups[targets[groups[sources] != groups[targets]]]
    roots = callers[~np.isin(groups[callers], entered)][:_MOST_ROOTS]
    return known[max(roots, key=lambda root: len(csgraph.breadth_first_order(graph, root, True, False)))]
