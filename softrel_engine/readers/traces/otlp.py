"""OpenTelemetry's OTLP JSON and JSON Lines, also as Tempo and Jaeger's version 3 API wrap it."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Generic

import msgspec
import numpy as np

from softrel_engine.readers.traces.conventions import SIGNS, kind_of, service_name, status_sign
from softrel_engine.readers.traces.identifiers import keys_of
from softrel_engine.readers.traces.linking import Listed, numbered
from softrel_engine.readers.traces.span_json import Record, Span, Time, documents, fitting, flattened, times

_PROTOBUF_SPELLING = re.compile(
    rb'"(?:(?:resource|scope|instrumentation_library)_spans|(?:trace|span|parent_span)_id'
    rb'|(?:start|end)_time_unix_nano)"(?=\s*:)'
)
_NULL = msgspec.Raw(b"null")


class _Attribute(Record):
    key: str | None = None
    value: msgspec.Raw = _NULL


class _Status(Record):
    code: int | str | None = None


class _Span(Record):
    trace_id: str | None = None
    span_id: str | None = None
    parent_span_id: str | None = None
    name: str | None = None
    kind: int | str | None = None
    start_time_unix_nano: Time = 0
    end_time_unix_nano: Time = None
    status: _Status | None = None
    attributes: list[_Attribute] | None = None


class _Resource(Record):
    attributes: list[_Attribute] | None = None


class _Scope(Record, Generic[Span]):
    spans: list[Span] | None = None


class _Group(Record, Generic[Span]):
    resource: _Resource | None = None
    scope_spans: list[_Scope[Span]] | None = None
    instrumentation_library_spans: list[_Scope[Span]] | None = None


class _Export(Record, Generic[Span]):
    resource_spans: list[_Group[Span]] | None = None
    batches: list[_Group[Span]] | None = None


class _Document(_Export[Span], Generic[Span]):
    trace: _Export[Span] | None = None
    result: _Export[Span] | None = None


def read_otlp(data: bytes, text: Callable[[], str], listed: Listed) -> None:
    if re.search(rb'"(?:resource_spans|scope_spans|span_id)"\s*:', data[:200_000]):
        data = _PROTOBUF_SPELLING.sub(lambda key: re.sub(rb"_(.)", lambda m: m[1].upper(), key[0]), data)
    spans: list[_Span] = []
    services: list[int] = []
    value_of = cache(_value)
    for group in _groups(documents(data, _shape, _Span, text)):
        said = {
            item.key: value_of(bytes(item.value))
            for item in (group.resource and group.resource.attributes) or ()
            if item.key in ("service.name", "service.namespace")
        }
        for scope in group.scope_spans or group.instrumentation_library_spans or ():
            if found := fitting(scope.spans, _Span, listed.guesses):
                service = service_name(said.get("service.name"), said.get("service.namespace"))
                spans += found
                services += [listed.services[service]] * len(found)
    status, kind = cache(status_sign), cache(kind_of)
    sign = cache(lambda key, raw: SIGNS[key](value_of(raw)))
    signs = [status(span.status.code) if span.status else 0 for span in spans]
    for place, span in enumerate(spans):
        for item in span.attributes or ():
            if item.key in SIGNS:
                signs[place] |= sign(item.key, bytes(item.value))
    listed.add(
        trace=keys_of([span.trace_id for span in spans]),
        span=keys_of([span.span_id for span in spans]),
        parent=keys_of([span.parent_span_id for span in spans]),
        service=services,
        operation=numbered([span.name or "" for span in spans], listed.operations),
        start=times([span.start_time_unix_nano for span in spans], 1),
        end=times([span.end_time_unix_nano for span in spans], 1),
        signs=signs,
        kind=np.fromiter(map(kind, [span.kind for span in spans]), np.int8),
    )


def _shape(span: Any) -> Any:
    return _Document[span] | list[_Document[span]]


def _groups(values: list[Any]) -> Iterator[_Group]:
    for document in flattened(values):
        export = document.trace or document.result or document
        yield from export.resource_spans or export.batches or ()


def _value(raw: bytes) -> object:
    """An attribute's value stands under the name of its type."""
    try:
        value = msgspec.json.decode(raw.decode(errors="replace"))
    except (msgspec.DecodeError, RecursionError):
        return None
    while isinstance(value, dict):
        value = next(iter(value.values()), None)
    return value
