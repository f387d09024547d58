"""The form of /growth."""

from softrel_engine.analyses.growth import scenario
from softrel_engine.analyses.growth.files import FAILURES
from softrel_engine.dashboard.form import Form

# The first parameter sets the scale, which the input space may set in its place.
_PARAMETERS = {
    "jelinski-moranda": ("phi", "faults"),
    "power-dfi": ("phi", "faults", "alpha"),
    "exponential-dfi": ("phi", "faults", "beta"),
    "geometric": ("initial_rate", "ratio"),
    "mttf-growth": ("initial_mttf", "mttf_growth"),
    "custom": (),
}


def draw_form(form: Form) -> None:
    form.choice("mode", scenario.MODES)
    if form["mode"] == "fit":
        _fitting(form)
    else:
        _exploring(form)


def _fitting(form: Form) -> None:
    form.upload(FAILURES)
    form.number("horizon")
    form.number("level")
    form.number("target")
    form.number("mission")
    _costs(form)
    with form.folded("More options"):
        form.choice("fitted_model", scenario.FITTED_MODELS)
        form.choice("time_unit")
        if form["data_kind"] == "gaps":
            form.number("tail")
        form.number("data_until", "all")
        form.date("start_date")
    with form.tables("Edit the failure data" + " and the planned effort" * bool(form["efforts"])) as is_open:
        if is_open and form["efforts"]:
            form.table("planned_effort", "The effort in each coming interval, for a what-if.")
        if is_open:
            form.choice("data_kind", scenario.DATA_KINDS)
            form.table(
                "gaps" if form["data_kind"] == "gaps" else "intervals", "In order. You can paste a column."
            )


def _costs(form: Form) -> None:
    with form.folded("Costs", expanded=form["field_cost"] is not None):
        for name in ("fix_cost", "field_cost", "testing_cost"):
            form.number(name)


def _exploring(form: Form) -> None:
    form.choice("model", scenario.EXPLORED_MODELS)
    for name in _PARAMETERS[form["model"]][form["from_inputs"] :]:
        form.number(name)
    form.number("test_time")
    form.number("mission")
    _costs(form)
    with form.folded("More options"):
        form.number("level")
        form.number("remove", "all")
        form.choice("time_unit")
        form.switch("from_inputs")
        if form["from_inputs"]:
            for name in ("input_rate", "all_inputs", "failing_inputs"):
                form.number(name)
    if form["model"] == "custom":
        with form.tables("Edit the rates") as is_open:
            if is_open:
                form.table(
                    "rates", "One row for each fault, in the order of finding. You can paste a column."
                )
