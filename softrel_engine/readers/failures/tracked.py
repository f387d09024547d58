"""A tracker's issues as failures, by their dates of creation."""

import numpy as np

from softrel_engine.errors import InputError
from softrel_engine.readers.failures.found import FailureFile
from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.tables.dates import DAY, as_date
from softrel_engine.readers.trackers.closings import Outcome
from softrel_engine.readers.trackers.issues import Issues

_ORIGINS = {"start": "Starts the clock", "failure": "Is a failure at time 0"}


def failures_of(issues: Issues, guesses: Guesses) -> FailureFile:
    days, no_fault = issues.created, issues.outcomes == Outcome.NO_FAULT
    if no_fault.any() and not guesses.confirm("no_fault", "Count duplicates and invalid reports", False):
        guesses.note(f"Left out, since they were no fault: {counted(int(no_fault.sum()), 'issue')}.")
        days = days[~no_fault]
    if len(days) < 2:
        raise InputError("Fewer than two of the issues are faults. Widen the filter, or export more.")
    days = np.sort(days)
    first = as_date(days[0] * DAY)
    if guesses.choose("origin", "The first issue", _ORIGINS, "start") == "start":
        guesses.note(f"The first issue, of {first}, starts the clock and is not counted as a failure.")
    else:
        days = np.append(days[0], days)
    data = FailureFile(np.diff(days), issues.last_created - days[-1])
    data.unit, data.where, data.start_date = "day", issues.where, first
    data.reading = guesses.reading(
        f"Issues by their dates of creation: {counted(data.total, 'failure')} from {first} to "
        f"{as_date(issues.last_created * DAY)}."
    )
    return data
