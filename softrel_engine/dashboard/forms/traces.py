"""The form of /traces."""

from softrel_engine.analyses.traces import files, scenario
from softrel_engine.dashboard.form import Form


def draw_form(form: Form) -> None:
    form.choice("source", scenario.SOURCES)
    from_runs = form["source"] == "runs"
    form.upload(files.TRACES if from_runs else files.TABLE)
    if from_runs:
        form.number("order", "recommended")
    with form.folded("Failure rates and visit times", expanded=any(map(form.has_upload, files.FILES))):
        form.number("default_failure_rate")
        form.number("default_visit_time")
        form.upload(files.COMPONENTS)
    with form.folded("More options"):
        form.number("horizon", "automatic")
        if from_runs:
            form.number("max_order")
        form.choice("time_unit")
        form.choice("curve", scenario.CURVES)
        form.switch("use_context_times")
    with form.tables(
        "Edit the components" if from_runs else "Edit the transitions and components"
    ) as is_open:
        if is_open:
            if not from_runs:
                form.table(
                    "transitions", "A longer context overrules a shorter one. The longest sets the order."
                )
            form.table("components", "A failure rate counts only while its component is active.")
            form.table("context_times", "Where a visit's length depends on the path that led to it.")
