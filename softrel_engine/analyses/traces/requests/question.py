"""The requests of a scenario, and what is asked of them."""

from functools import cached_property

import numpy as np

from softrel_engine.analyses.traces.packing import unpacked_paths
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.fitting.requests.counts import FAILED, FATAL
from softrel_engine.fitting.requests.fixes import RequestChain
from softrel_engine.fitting.requests.shares import Sample

_TARGET, _LEVEL = 0.999, 0.9
MOST_FIXES = 20


class Question:
    def __init__(self, scenario: TracesScenario) -> None:
        self.scenario, self.paths = scenario, unpacked_paths(scenario)
        self.target, self.level = scenario.target or _TARGET, scenario.level or _LEVEL
        self.oversampling = scenario.oversampling or 1
        self.by_entry = [
            Sample(ok + failed, failed, self.oversampling) for ok, failed in self.paths.requests().tolist()
        ]
        ok, failed = self.paths.requests().sum(axis=0).tolist()
        self.sample = Sample(ok + failed, failed, self.oversampling)
        self.failures = self.paths.visits(FATAL)[:, FAILED]
        self.culprits: list[int] = [
            c for c in np.argsort(-self.failures, kind="stable").tolist() if self.failures[c]
        ]
        """The components that fail requests, the worst first."""

    @cached_property
    def chain(self) -> RequestChain:
        return RequestChain(self.paths, self.oversampling)

    @cached_property
    def fewest_fixes(self) -> tuple[int, ...] | None:
        return self.chain.fewest_fixes(self.culprits[:MOST_FIXES], 1 - self.target)
