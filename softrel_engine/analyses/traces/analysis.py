"""Requests with outcomes get their share of successes. Other runs need failure figures first."""

from softrel_engine.analyses.result import Result
from softrel_engine.analyses.traces.building import has_failure_figures
from softrel_engine.analyses.traces.rated import rated
from softrel_engine.analyses.traces.requests.answer import requests_answer
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.analyses.traces.unrated import unrated
from softrel_engine.progress import Progress


def analyse(scenario: TracesScenario, progress: Progress | None = None) -> Result:
    if scenario.source == "runs" and scenario.paths and scenario.paths.has_outcomes:
        return requests_answer(scenario)
    return rated(scenario, progress) if has_failure_figures(scenario) else unrated(scenario)
