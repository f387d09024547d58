"""Nested spans become runs in which one component is active at a time.

Control is with a span until it calls a child, and comes back when the child ends. Children that overlap
are taken one after the other, in the order in which they start.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from softrel_engine.errors import InputError, quoted
from softrel_engine.readers.reading import Guesses, counted
from softrel_engine.readers.traces.found import Traces
from softrel_engine.readers.traces.span_columns import ROOT, Spans

_GROUPS = {"service": "Services", "operation": "Operations"}
_ERRORS = {"origin": "Where it began", "all": "In every span that shows it"}


class Span(NamedTuple):
    trace: str
    id: str
    parent: str
    service: str
    operation: str
    start: int
    end: int
    failed: bool


def _one_by_one(batches: Iterable[Spans]) -> Iterator[Span]:
    for number, batch in enumerate(batches):
        for place, parent in enumerate(batch.parents):
            yield Span(
                f"{number}.{batch.traces[place]}",
                str(place),
                "" if parent == ROOT else str(parent),
                batch.service_names[batch.services[place]],
                batch.operation_names[batch.operations[place]],
                int(batch.starts[place]),
                int(batch.ends[place]),
                batch.failed is not None and bool(batch.failed[place]),
            )


@dataclass
class _Visits:
    names: list[str] = field(default_factory=list)
    nanoseconds: list[int] = field(default_factory=list)
    errors: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=lambda: [0])

    def add(self, name: str, nanoseconds: int, errors: int) -> None:
        """A call within one component continues its visit."""
        if len(self.names) > self.ends[-1] and self.names[-1] == name:
            self.nanoseconds[-1] += nanoseconds
            self.errors[-1] += errors
        else:
            self.names.append(name)
            self.nanoseconds.append(nanoseconds)
            self.errors.append(errors)


def runs_of(batches: Iterable[Spans], guesses: Guesses) -> Traces:
    spans = list(_one_by_one(batches))
    by_service = guesses.choose("group", "Components are", _GROUPS, "service") == "service"
    every_error = guesses.choose("errors", "An error counts", _ERRORS, "origin") == "all"
    traces: dict[str, dict[str, Span]] = defaultdict(dict)
    for span in sorted(spans, key=lambda span: (span.start, -span.end)):
        traces[span.trace].setdefault(span.id, span)
    visits, concurrent, orphans = _Visits(), 0, 0

    def name_of(span: Span) -> str:
        return span.service if by_service else f"{span.service}: {span.operation}"

    for identifier, members in traces.items():
        children: dict[str, list[Span]] = defaultdict(list)
        for span in members.values():
            orphans += bool(span.parent) and span.parent not in members
            children[span.parent if span.parent in members and span.parent else "\0"].append(span)
        concurrent += sum(_overlapping(siblings) for siblings in children.values())
        if _walk(children, name_of, every_error, visits) < len(members):
            raise InputError(
                f"In trace {quoted(identifier)}, spans are each other's parents. Export it again."
            )
        visits.ends.append(len(visits.names))
    distinct = sum(map(len, traces.values()))
    if distinct < len(spans):
        guesses.note(f"Left out as repeats: {counted(len(spans) - distinct, 'span')}.")
    if orphans:
        guesses.note(f"Taken as outermost, since their parent is missing: {counted(orphans, 'span')}.")
    caveat = (
        f"{concurrent:,} of {counted(distinct, 'span')} overlapped an earlier call of the same caller. Such "
        "calls are taken one after the other, each with its own time, so a run lasts longer here than on "
        "the clock."
        if concurrent
        else f"None of the {counted(distinct, 'span')} overlapped another call of the same caller."
    )
    codes, names = pd.factorize(np.array(visits.names, dtype=object))
    durations, errors = np.array(visits.nanoseconds, dtype=float) / 1e6, np.array(visits.errors, dtype=float)
    return Traces(
        tuple(names), codes, np.array(visits.ends[1:]), False, durations, "millisecond", errors, caveat
    )


def _overlapping(siblings: list[Span]) -> int:
    busy_until, found = 0, 0
    for span in siblings:
        found += span.start < busy_until
        busy_until = max(busy_until, span.end)
    return found


def _walk(
    children: dict[str, list[Span]], name_of: Callable[[Span], str], every_error: bool, visits: _Visits
) -> int:
    """Adds the visits of one trace, without recursion, and returns how many spans they cover."""

    def inside(span: Span) -> Iterator[Span]:
        clock, calls = span.start, children.get(span.id, ())
        for call in calls:
            visits.add(name_of(span), max(min(call.start, span.end) - clock, 0), 0)
            yield call
            clock = max(clock, call.end)
        own_error = span.failed and (every_error or not any(call.failed for call in calls))
        visits.add(name_of(span), max(span.end - clock, 0), int(own_error))

    stack, covered = [iter(children["\0"])], 0
    while stack:
        if (call := next(stack[-1], None)) is None:
            stack.pop()
        else:
            stack.append(inside(call))
            covered += 1
    return covered
