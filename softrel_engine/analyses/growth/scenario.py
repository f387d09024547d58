"""The inputs of a growth analysis: failure data to fit, or a model's parameters to explore."""

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from softrel_engine import limits
from softrel_engine.analyses.scenario import NOT_NEGATIVE, POSITIVE, Record, entry
from softrel_engine.analyses.tracked import TrackedScenario
from softrel_engine.fitting.growth.registry import SHAPES
from softrel_engine.fitting.growth.shapes import MarkovShape
from softrel_engine.units import AnyUnit

MODES = {"fit": "Fit to failure data", "explore": "Explore by parameters"}
MARKOV_MODELS = {name: shape.title for name, shape in SHAPES.items() if isinstance(shape, MarkovShape)}
EXPLORED_MODELS = MARKOV_MODELS | {"mttf-growth": "Geometric, as MTTF growth", "custom": "A list of rates"}
FITTED_MODELS = {"best": "No single model"} | {name: shape.title for name, shape in SHAPES.items()}
DATA_KINDS = {"gaps": "Gaps between failures", "counts": "Failures per interval"}
# The first parameter sets the scale, which the input space may set in its place.
PARAMETERS = {
    "jelinski-moranda": ("phi", "faults"),
    "power-dfi": ("phi", "faults", "alpha"),
    "exponential-dfi": ("phi", "faults", "beta"),
    "geometric": ("initial_rate", "ratio"),
    "mttf-growth": ("initial_mttf", "mttf_growth"),
    "custom": (),
}
INPUT_SPACE = ("input_rate", "all_inputs", "failing_inputs")
_OF_MODELS = {name for names in PARAMETERS.values() for name in names}
_EXPLORING = {"model", "test_time", "rates", "remove", "from_inputs", *INPUT_SPACE, *_OF_MODELS}
_FITTING = {
    *("horizon", "target", "fitted_model", "data_kind", "tail", "data_until", "gaps", "intervals"),
    *("start_date", "efforts", "planned_effort", "where", "cautions"),
}

if TYPE_CHECKING:
    FittedModel = str
    ExploredModel = str
else:
    FittedModel = Literal[*FITTED_MODELS]
    ExploredModel = Literal[*EXPLORED_MODELS]


class Gap(Record):
    gap: float = entry(..., "Gap", "The time since the failure before.", unit="{time_units}", **NOT_NEGATIVE)


class Interval(Record):
    length: float = entry(..., "Length", "How long the interval lasts.", unit="{time_units}", **NOT_NEGATIVE)
    failures: int = entry(..., "Failures", "How many failures it holds.", ge=0, le=10**12)


class PlannedEffort(Record):
    name: str = entry(..., "Kind of effort", "A column of the file.")
    amount: float | None = entry(
        None, "Planned for each interval", "Empty for as much as lately.", **NOT_NEGATIVE
    )


class FaultRate(Record):
    rate: float = entry(
        ...,
        "Rate",
        "While this is the next fault to be found.",
        symbol="λ",
        unit="per {time_unit}",
        **NOT_NEGATIVE,
    )


class GrowthScenario(TrackedScenario):
    family: Literal["growth"] = "growth"
    mode: Literal["fit", "explore"] = entry(
        "fit", "Task", "Start from failure data, or from a model you know."
    )
    time_unit: AnyUnit = entry("day", "Time unit", "Of all times and rates. Changing it converts no number.")
    level: float = entry(
        0.9, "Confidence", "How sure the intervals and bounds are to hold.", unit="%", gt=0.5, le=0.999
    )
    mission: float = entry(
        1, "Mission", "How long a run must last without failure.", unit="{time_units}", **POSITIVE
    )

    horizon: float = entry(
        30, "Forecast period", "Counted from the end of the data.", unit="{time_units}", **POSITIVE
    )
    target: float = entry(
        0.9,
        "Target reliability",
        "The chance of a mission without failure at which to stop.",
        unit="%",
        ge=0.01,
        le=0.999999999,
    )
    fitted_model: FittedModel = entry(
        "best",
        "Model",
        "Choose one to take the whole answer from it.",
        values_since={name: shape.since for name, shape in SHAPES.items()},
    )
    data_kind: Literal["gaps", "counts"] = entry("gaps", "The data are", "Each kind has its own table.")
    tail: float = entry(
        0,
        "Time since the last failure",
        "Failure-free testing counts as evidence.",
        unit="{time_units}",
        **NOT_NEGATIVE,
    )
    data_until: float | None = entry(
        None,
        "Use the data up to",
        "To see what was known earlier. Empty for all.",
        unit="{time_units}",
        **POSITIVE,
    )
    gaps: tuple[Gap, ...] = entry((), "Gaps between failures", max_length=limits.FAILURE_ROWS)
    intervals: tuple[Interval, ...] = entry((), "Failures per interval", max_length=limits.FAILURE_ROWS)
    start_date: datetime.date | None = entry(None, "First day", "Puts the charts on the calendar.", since=2)
    efforts: dict[str, tuple[Annotated[float, Field(**NOT_NEGATIVE)], ...]] | None = entry(
        None, "Test effort in each interval", since=2, max_length=8
    )
    planned_effort: tuple[PlannedEffort, ...] = entry((), "Planned effort", since=2, max_length=8)

    fix_cost: float | None = entry(
        None, "Cost of a fix in test", "In any one currency.", since=2, **NOT_NEGATIVE
    )
    field_cost: float | None = entry(
        None, "Cost of a failure in the field", "Its fix and its damage together.", since=2, **NOT_NEGATIVE
    )
    testing_cost: float | None = entry(
        None,
        "Cost of testing",
        "The delay of the release included.",
        unit="per {time_unit}",
        since=2,
        **POSITIVE,
    )

    model: ExploredModel = entry(
        "jelinski-moranda", "Model", "How the failure rate falls as faults are removed."
    )
    test_time: float = entry(
        100, "Testing time", "How long testing lasts.", symbol="t", unit="{time_units}", **NOT_NEGATIVE
    )
    faults: int = entry(100, "Faults", "How many there are at the start.", symbol="N", ge=1, le=limits.FAULTS)
    phi: float = entry(
        0.02, "Rate constant", "Scales every failure rate.", symbol="φ", unit="per {time_unit}", **POSITIVE
    )
    alpha: float = entry(
        1.5, "Power", "Above 1, the first faults found are the largest.", symbol="α", ge=0, le=100
    )
    beta: float = entry(
        0.03, "Exponent", "The larger, the faster the rate falls at first.", symbol="β", ge=1e-30, le=100
    )
    initial_rate: float = entry(
        2, "First failure rate", "Before any fix.", symbol="D", unit="per {time_unit}", **POSITIVE
    )
    ratio: float = entry(
        0.95, "Ratio", "Each fix multiplies the failure rate by this.", symbol="k", gt=0, le=1
    )
    initial_mttf: float = entry(
        0.5, "First MTTF", "The mean time to the first failure.", unit="{time_units}", **POSITIVE
    )
    mttf_growth: float = entry(
        1.05, "Growth of the MTTF", "Each fix multiplies the MTTF by this.", symbol="R", ge=1, le=1e6
    )
    rates: tuple[FaultRate, ...] = entry((), "Failure rates", max_length=limits.FAULTS)
    remove: int | None = entry(
        None,
        "Faults to remove",
        "For the time to remove them. Empty for all, or those expected.",
        symbol="n",
        ge=1,
        le=limits.FAULTS,
    )
    from_inputs: bool = entry(
        False,
        "First rate from the input space",
        "The shock model: the rates are scaled to start at ω M* / M.",
    )
    input_rate: float = entry(
        1000, "Inputs", "How often an input arrives.", symbol="ω", unit="per {time_unit}", **POSITIVE
    )
    all_inputs: float = entry(
        1e9, "Possible inputs", "The size of the input space.", symbol="M", ge=1, le=1e100
    )
    failing_inputs: float = entry(
        2e6, "Failing inputs", "How many of them cause a failure.", symbol="M*", ge=1, le=1e100
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> set[str]:
        if values["mode"] == "fit":
            other_kind = {"intervals"} if values["data_kind"] == "gaps" else {"gaps", "tail"}
            return _EXPLORING | other_kind | (set() if values["efforts"] else {"planned_effort"})
        used = {*PARAMETERS[values["model"]][values["from_inputs"] :]}
        used |= {*INPUT_SPACE} if values["from_inputs"] else set()
        used |= {"rates"} if values["model"] == "custom" else set()
        return _FITTING | ({"rates", *INPUT_SPACE, *_OF_MODELS} - used)
