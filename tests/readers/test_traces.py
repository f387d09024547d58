import io
import json

import numpy as np
import pytest

from softrel_engine import InputError, read_traces
from softrel_engine.readers.matrix.transitions import read_transitions

RUNS = [["NA", "007", "NA"], ["NA", "db"]]


def read(text, **choices):
    return read_traces(io.BytesIO(text.encode()), choices=choices)


@pytest.mark.parametrize(
    "text",
    [
        "NA 007 NA \r\nNA db\r\n",
        "NA,007,NA\nNA,db,\n",
        '"NA";"007";"NA"\n\n"NA";"db"\n',
        "# two runs\nNA -> 007 -> NA\nNA -> db\n",
        "trace\nNA 007 NA\nNA db\n",
        "run,component\n1,NA\n2,NA\n1,007\n2,db\n1,NA\n",
        "Log of May\n\nTime;Activity;Case ID\n2,5;NA;a\n0,5;NA;a\n1,5;007;a\n3;NA;b\n4;db;b\n",
        "r1,NA,2024-01-01 10:00\nr1,007,2024-01-01 10:01\nr1,NA,2024-01-01 10:02\nr2,NA,2024-01-01 "
        "10:00\nr2,db,2024-01-01 10:05\n",
    ],
)
def test_every_layout_of_the_same_runs(text):
    assert list(read(text)) == RUNS


@pytest.mark.parametrize("text", ["a b a c", "a\nb\na\nc\n", "state\na\nb\na\nc\n"])
def test_one_unbroken_sequence(text):
    assert (list(read(text)), read(text).unbroken) == ([list("abac")], True)


def test_a_log_s_times_give_visit_times():
    traces = read("run,component,time (ms)\n1,a,0\n1,b,4\n1,a,5\n2,a,9\n")
    np.testing.assert_array_equal(traces.durations, [4, 1, np.nan, np.nan])
    assert traces.unit == "millisecond"


# Invented: id, parent, service, start and end in milliseconds, error.
SPANS = [
    ("a1", "", "web", 0, 100, True),
    ("b2", "a1", "db", 10, 50, True),
    ("c3", "A1", "cache", 30, 70, False),
]
EPOCH = 1_700_000_000_000


def otlp(spans):
    return {
        "resourceSpans": [
            {
                "resource": {"attributes": [{"key": "service.name", "value": {"stringValue": service}}]},
                "scopeSpans": [
                    {
                        "spans": [
                            {
                                "traceId": "ff",
                                "spanId": own,
                                "parentSpanId": parent,
                                "name": "get",
                                "status": {"code": 2 * failed},
                            }
                            | {
                                "startTimeUnixNano": str((EPOCH + start) * 10**6),
                                "endTimeUnixNano": (EPOCH + end) * 10**6,
                            }
                        ]
                    }
                ],
            }
            for own, parent, service, start, end, failed in spans
        ]
    }


def jaeger(spans):
    rows = [
        {"traceID": "ff", "spanID": own, "operationName": "get", "processID": service}
        | {"references": [{"refType": "CHILD_OF", "traceID": "ff", "spanID": parent}] if parent else []}
        | {"startTime": (EPOCH + start) * 1000, "duration": (end - start) * 1000}
        | {"tags": [{"key": "error", "type": "bool", "value": failed}]}
        for own, parent, service, start, end, failed in spans
    ]
    return {"data": [{"spans": rows, "processes": {span[2]: {"serviceName": span[2]} for span in spans}}]}


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(otlp(SPANS)),
        "\n".join(json.dumps(otlp([span])) for span in SPANS[::-1]),
        json.dumps(jaeger(SPANS)),
    ],
    ids=["otlp", "lines", "jaeger"],
)
def test_spans_give_the_active_component_its_self_time_and_the_error_s_origin(text):
    traces = read(text)
    assert list(traces) == [["web", "db", "web", "cache", "web"]]
    assert traces.durations.tolist() == [10, 40, 0, 40, 30]
    assert traces.errors.tolist() == [0, 1, 0, 0, 0]
    assert traces.caveat.startswith("1 of 3 spans overlapped")
    assert read(text, group="operation", errors="all").errors.sum() == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"version": 1}', "no spans"),
        ("[" * 500, "nested"),
        ("run,component\n1,a\n,b\n", "row 3"),
        ("from,a,b\na,0.5,0.5\nb,1,0\n", "matrix"),
    ],
)
def test_a_fault_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "after,next,p\na > b,a,0.25\na > b,b,0.75\nb > b,a,1\n",
        "before,last,next,count\na,b,a,1\na,b,b,3\nb,b,a,9\n",
        "context,a,b\na->b,0.25,0.75\nb->b,1,\n",
    ],
)
def test_every_layout_of_a_second_order_table(text):
    rows, _ = read_transitions(io.BytesIO(text.encode()))
    assert rows == [(("a", "b"), "a", 0.25), (("a", "b"), "b", 0.75), (("b", "b"), "a", 1)]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("hdfs_train.txt", (4855, 95_125, 14)),
        ("roadtraffic100traces.csv", (100, 390, 10)),
        ("rain.txt", (1, 1096, 3)),
    ],
)
def test_real_files(shared_data, name, sizes):
    traces = read_traces(shared_data / "traces" / name)
    assert (len(traces), sum(map(len, traces)), len(traces.names)) == sizes


def test_a_real_opentelemetry_export(shared_data):
    traces = read_traces(shared_data / "traces" / "hotrod_otlp.json")
    assert (len(traces), len(traces.names), traces.errors.sum()) == (1, 6, 3)
    assert "of 40 spans overlapped" in traces.caveat


def test_names_with_spaces_one_a_line_are_a_doubt_that_can_be_settled():
    text = "Create fine\nSend fine\nPayment\nCreate fine\n"
    assert "Line ends only" in " ".join(read(text).reading.notes)
    assert list(read(text, layout="unbroken", separator="line")) == [text.splitlines()]
