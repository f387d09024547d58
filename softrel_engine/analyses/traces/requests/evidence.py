"""What requests that all succeeded can show, and how many more it would take."""

import numpy as np
import pandas as pd

from softrel_engine.analyses.result import Chart, Section, Series, Style, Table
from softrel_engine.analyses.traces.requests.question import Question
from softrel_engine.analyses.wording import probability
from softrel_engine.fitting.requests.shares import Sample

_REQUESTS, _SHARE = "Requests without a failure", "Share that may fail"


def section(question: Question) -> Section | None:
    if question.sample.failed:
        return None

    def most_failing(requests: float) -> float:
        return Sample(requests, 0, question.oversampling).failing(question.level)[2]

    seen, allowed = question.sample.requests, 1 - question.target
    enough = Sample(1, 0, question.oversampling).requests_needed(question.target, question.level) or seen
    counts = np.unique(
        [seen, *np.geomspace(max(min(seen, enough) / 3, 1), 3 * max(seen, enough), 40).round()]
    )
    frame = pd.DataFrame({_REQUESTS: counts, _SHARE: [most_failing(count) for count in counts]})
    frame["These traces"] = frame[_SHARE].where(counts == seen)
    frame["The target allows"] = allowed
    caption = (
        f"With {probability(question.level)} confidence, no more than this share fails. The target is met "
        "below the dashed line."
    )
    styles: dict[str, Style] = dict.fromkeys(frame.columns[1:], "percent")
    table = Table("evidence", "What requests without a failure can show", frame, caption, styles)
    series = Series(_SHARE), Series("These traces", "points"), Series("The target allows", "dash", muted=True)
    chart = Chart(table, _REQUESTS, series, _SHARE, log_x=True, log_y=True)
    return Section("How many requests it takes", (chart,), wide=True)
