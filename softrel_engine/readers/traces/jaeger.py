"""The JSON that Jaeger's page and query API give."""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic

import msgspec

from softrel_engine.readers.traces.conventions import SIGNS, kind_of, service_name
from softrel_engine.readers.traces.identifiers import keys_of
from softrel_engine.readers.traces.linking import Listed, ends_after, numbered
from softrel_engine.readers.traces.span_json import (
    Record,
    Scalar,
    Span,
    Time,
    documents,
    fitting,
    flattened,
    times,
)


class _Tag(Record):
    key: str | None = None
    value: Scalar | list[Scalar] = None


class _Process(Record):
    service_name: str | None = None
    tags: list[_Tag] | None = None

    def name(self) -> str:
        namespace = next((tag.value for tag in self.tags or () if tag.key == "service.namespace"), None)
        return service_name(self.service_name, namespace)


class _Reference(Record):
    ref_type: str | None = None
    trace: str | None = msgspec.field(default=None, name="traceID")
    span: str | None = msgspec.field(default=None, name="spanID")


class _Span(Record):
    trace: str | None = msgspec.field(default=None, name="traceID")
    span: str | None = msgspec.field(default=None, name="spanID")
    parent: str | None = msgspec.field(default=None, name="parentSpanID")
    process_id: str | None = msgspec.field(default=None, name="processID")
    process: _Process | None = None
    operation_name: str | None = None
    references: list[_Reference] | None = None
    start_time: Time = None
    duration: Time = None
    tags: list[_Tag] | None = None


class _Trace(Record, Generic[Span]):
    spans: list[Span] | None = None
    processes: dict[str, _Process] | None = None


class _Document(_Trace[Span], Generic[Span]):
    data: list[_Trace[Span]] | None = None
    result: _Trace[Span] | None = None


def read_jaeger(data: bytes, text: Callable[[], str], listed: Listed) -> None:
    spans: list[_Span] = []
    services: list[str] = []
    for document in flattened(documents(data, _shape, _Span, text)):
        for trace in document.data or [document.result or document]:
            names = {key: process.name() for key, process in (trace.processes or {}).items()}
            found = fitting(trace.spans, _Span, listed.guesses)
            spans += found
            services += [
                s.process.name() if s.process else service_name(names.get(s.process_id)) for s in found
            ]
    signs, kinds = [0] * len(spans), [0] * len(spans)
    sign, kind = cache(lambda key, value: SIGNS[key](value)), cache(kind_of)
    for place, span in enumerate(spans):
        for tag in span.tags or ():
            if tag.key in SIGNS:
                signs[place] |= sign(tag.key, str(tag.value))
            elif tag.key == "span.kind":
                kinds[place] = kind(str(tag.value))
    links = [_link(span) for span in spans]
    starts = times([span.start_time for span in spans], 1_000)
    listed.add(
        trace=keys_of([span.trace for span in spans]),
        span=keys_of([span.span for span in spans]),
        parent=keys_of([parent for parent, _ in links]),
        service=numbered(services, listed.services),
        operation=numbered([span.operation_name or "" for span in spans], listed.operations),
        start=starts,
        end=ends_after(starts, times([span.duration for span in spans], 1_000)),
        signs=signs,
        kind=kinds,
        follows=[follows for _, follows in links],
    )


def _shape(span: Any) -> Any:
    return _Document[span] | list[_Document[span]]


def _link(span: _Span) -> tuple[str | None, bool]:
    """The parent, and whether the span only follows from it. A link to another trace is no parent."""
    followed = None
    for link in span.references or ():
        if link.trace in (span.trace, None) or _bare(link.trace) == _bare(span.trace):
            if link.ref_type != "FOLLOWS_FROM":
                return link.span, False
            followed = followed or link.span
    if _bare(span.parent) not in ("", _bare(followed)):
        return span.parent, False
    return followed, followed is not None


def _bare(identifier: str | None) -> str:
    return (identifier or "").lower().lstrip("0")
