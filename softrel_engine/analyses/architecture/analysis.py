"""The architecture analysis: the answer first, then the sections behind it."""

import math
from functools import partial

from softrel_engine.analyses.architecture import ranking, spread
from softrel_engine.analyses.architecture.building import build_model, input_notes
from softrel_engine.analyses.architecture.counts import Counts, failure_counts
from softrel_engine.analyses.architecture.method import METHOD
from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.result import LaterSection, Measure, Note, Result, Section
from softrel_engine.analyses.wording import counted, number, probability
from softrel_engine.errors import UndefinedError
from softrel_engine.models.architecture import ArchitectureModel
from softrel_engine.progress import Progress, portion


def analyse(scenario: ArchitectureScenario, progress: Progress | None = None) -> Result:
    model = build_model(scenario)
    notes = [*input_notes(scenario), *map(Note, model.notes)]
    try:
        model.long_run_rate()
    except UndefinedError as reason:
        notes.append(Note(str(reason), "warning"))
    counts = failure_counts(scenario, model, portion(progress, 0, 0.7))
    shares = ranking.ranked_shares(scenario, model, portion(progress, 0.7, 0.8))
    sections: list[Section | LaterSection] = [
        counts.section,
        ranking.sources_section(scenario, shares),
        spread.spread_section(scenario, model, portion(progress, 0.8, 1)),
    ]
    if not shares.empty:
        sections.append(LaterSection(ranking.GAINS_TITLE, partial(ranking.gains_section, scenario, model)))
    sections += [
        LaterSection(spread.HAZARD_TITLE, partial(spread.hazard_section, scenario, model)),
        LaterSection(spread.STEADY_TITLE, partial(spread.steady_section, scenario, model)),
    ]
    return Result(
        summary=f"{_summary(scenario, counts)} {ranking.leader_sentence(shares)}".strip(),
        headlines=_headlines(scenario, model, counts),
        notes=(*counts.notes, *notes),
        sections=tuple(sections),
        method=METHOD,
    )


def _summary(scenario: ArchitectureScenario, counts: Counts) -> str:
    period = counted(scenario.horizon, scenario.time_unit)
    when = f"in {period}" if scenario.steady_start else f"in the first {period.removeprefix('1 ')}"
    if scenario.horizon == 0:
        return "The period is 0, so no failure has happened yet."
    if counts.expected == 0:
        return "This system never fails: no run reaches a component or transfer with a failure rate."
    most = f"at most {'' if counts.exact else 'about '}{counted(counts.at_most, 'failure')}"
    amount = {0: "is no failure", 1: f"is {most}"}.get(int(counts.at_most), f"are {most}")
    sentence = f"With {probability(scenario.level)} probability there {amount} {when}."
    if counts.over_budget is not None:
        chance = probability(counts.over_budget) if counts.over_budget >= 1e-9 else "below 1 in a billion"
        hedge = "" if counts.exact else "roughly "
        sentence += f" The chance of {scenario.failure_budget:,} or more is {hedge}{chance}."
    return sentence


def _headlines(
    scenario: ArchitectureScenario, model: ArchitectureModel, counts: Counts
) -> tuple[Measure, ...]:
    mttf = model.mttf()
    reliability = float(model.reliability([scenario.horizon])[0])
    return (
        Measure(
            "expected_failures", "Expected failures", counts.expected, help="The average over the period."
        ),
        Measure(
            "failures_at_most",
            f"At most, {probability(scenario.level)} sure",
            counts.at_most,
            help="The count stays at or below this with that probability.",
            text="" if counts.exact else f"about {number(counts.at_most)}",
        ),
        Measure(
            "reliability",
            "Chance of no failure",
            reliability,
            style="probability",
            help="The reliability over the whole period.",
            text="almost 0" if reliability < 1e-9 else "",
        ),
        Measure(
            "mttf",
            "Mean time to failure",
            mttf,
            f"{scenario.time_unit}s",
            help="The mean time to the first failure (MTTF). It is infinite if the system may never fail.",
            text="Infinite" if math.isinf(mttf) else "",
        ),
    )
