"""Reading a large, invented Jira export, beside pandas doing the least that any reader must."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import duration, heading, row, side_by_side
from softrel_engine import read_defects

ISSUES = 100_000
_DATES = {"Jira's": "%d/%b/%y %I:%M %p", "ISO": "%Y-%m-%d %H:%M:%S"}


def export(form: str) -> bytes:
    rng = np.random.default_rng(1)
    created = pd.Timestamp("2019-01-01") + pd.to_timedelta(rng.integers(2_500_000, size=ISSUES), unit="min")
    resolved = created + pd.to_timedelta(rng.integers(1, 100_000, size=ISSUES), unit="min")
    done = rng.random(ISSUES) < 0.9
    trace = '\n\nError: "id" is null\n\tat shop.Cart.add(Cart.java:42)\n\tat shop.Web.post(Web.java:7)'
    frame = pd.DataFrame(
        {
            "Summary": [f"Cart fails, case {number}" for number in range(ISSUES)],
            "Issue key": [f"SHOP-{number}" for number in range(ISSUES)],
            "Issue Type": rng.choice(["Bug", "Task"], ISSUES),
            "Status": np.where(done, "Done", "Open"),
            "Priority": rng.choice(["Blocker", "Major", "Minor"], ISSUES),
            "Resolution": np.where(done, "Fixed", ""),
            "Created": created.strftime(form),
            "Resolved": np.where(done, resolved.strftime(form), ""),
            "Description": [f"Add item {number}, then pay.{trace}" for number in range(ISSUES)],
        }
    )
    return str(frame.to_csv(index=False, lineterminator="\r\n")).encode()


def with_pandas(form: str) -> Callable[[], Any]:
    data = export(form)

    def work() -> int:
        frame = pd.read_csv(io.BytesIO(data))
        created, _ = (pd.to_datetime(frame[name], format=form) for name in ("Created", "Resolved"))
        return len(created)

    return work


def with_softrel(form: str) -> Callable[[], Any]:
    data = export(form)
    return lambda: read_defects(io.BytesIO(data)).detected


def main() -> None:
    heading("Dates", "Issues read", "`read_csv` and `to_datetime`", "`read_defects`", "Ratio")
    for name, form in _DATES.items():
        theirs, ours = side_by_side([partial(with_pandas, form), partial(with_softrel, form)])
        ratio = f"{ours.seconds / theirs.seconds:.1f}"
        row(name, f"{ours.answer:,}", duration(theirs.seconds), duration(ours.seconds), ratio)


if __name__ == "__main__":
    main()
