"""The requests' paths as the paper's chain: the call graph, the order, and rates per unit of time."""

from dataclasses import replace

from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.result import Note, Section
from softrel_engine.analyses.traces import building, graphs
from softrel_engine.analyses.traces.chains import chains_of
from softrel_engine.analyses.traces.rated import rated
from softrel_engine.analyses.traces.requests.question import Question
from softrel_engine.analyses.traces.scenario import TracesScenario
from softrel_engine.fitting.requests import plain
from softrel_engine.progress import Progress

ORDER_TITLE = "Which order: AIC and BIC"
RATES_TITLE = "The paper's model: rates per unit of time"
_ESTIMATED = (
    "Components without figures of your own fail on each visit as often as they failed requests in the "
    "traces, with half a failure added over all, so that none is 0. This model knows nothing of retries, and "
    "need not give the share that was observed."
)


def graph_section(question: Question) -> Section:
    graph = graphs.chain_graph("call-graph", "Call graph", plain.chain_of(question.paths, 1))
    caveat = question.scenario.caveat
    return Section("The paths", (graph,), notes=(Note(caveat),) if caveat else (), wide=True)


def order_section(scenario: TracesScenario, progress: Progress | None) -> Section:
    choice = chains_of(scenario).choice
    assert choice is not None
    return replace(choice.section, title=ORDER_TITLE, notes=choice.notes)


def rates_section(question: Question, progress: Progress | None) -> Section:
    result = rated(_with_chances(question), progress)
    first, second, *_ = result.ready_sections
    return Section(
        RATES_TITLE, first.charts, first.tables + second.tables, result.headlines, (Note(_ESTIMATED),)
    )


def as_architecture(question: Question) -> ArchitectureScenario:
    scenario = _with_chances(question)
    chain = chains_of(scenario).chain
    return graphs.as_architecture(scenario, chain, building.setting_of(scenario, chain.names))


def _with_chances(question: Question) -> TracesScenario:
    scenario = question.scenario
    chances = plain.failure_chances(question.paths, question.oversampling).tolist()
    rows = [
        row if building.is_typed(row) else row.model_copy(update={"failure_chance": chance})
        for row, chance in zip(building.component_rows(scenario, question.paths.names), chances, strict=True)
    ]
    return scenario.model_copy(update={"components": tuple(rows)})
