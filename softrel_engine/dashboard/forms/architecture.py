"""The form of /architecture."""

from softrel_engine.analyses.architecture import files
from softrel_engine.dashboard.form import Form


def draw_form(form: Form) -> None:
    form.upload(files.MATRIX)
    form.number("horizon")
    form.number("level")
    with form.folded("Units and defaults", expanded=form.has_upload(files.MATRIX)):
        form.number("default_failure_rate")
        form.number("default_visit_time")
        form.choice("time_unit")
        form.choice("visit_unit")
    with form.folded("Upload failure rates and restarts"):
        for file in files.FILES[1:]:
            form.upload(file)
    with form.folded("More options"):
        form.number("distribution_time", "end of the period")
        form.number("failure_budget")
        form.number("window_gap")
        form.switch("steady_start")
        form.switch("simulate")
    with form.tables("Edit the components, transfers and restarts") as is_open:
        if is_open:
            form.table(
                "components",
                "A failure rate counts only while its component is active. Write small ones as 1e-9.",
                names_used_in=("transfers", "restarts"),
            )
            if not form.has_upload(files.MATRIX):  # an upload's reading has this control
                form.choice("matrix_kind")
            form.table(
                "transfers", "Where control goes next, and the probability that the handover itself fails."
            )
            form.table(
                "restarts", "Where a run resumes after a primary failure. By default it starts afresh."
            )
