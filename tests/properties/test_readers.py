"""Mutated bytes give every reader a result or an InputError, and nothing else."""

import base64
import datetime
import io
import json
import zlib
from contextlib import suppress
from functools import cache
from importlib import import_module

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softrel_engine import InputError
from softrel_engine.analyses.families import load_scenario
from softrel_engine.analyses.importing import FileInput
from softrel_engine.examples import example, example_names
from softrel_engine.presentation.link import from_token, to_token

FILES = {
    f"{family}-{file.key}": (family, file)
    for family in ("architecture", "traces", "growth", "debugging")
    for file in vars(import_module(f"softrel_engine.analyses.{family}.files")).values()
    if isinstance(file, FileInput)
}
SPAN = {"traceId": "1", "spanId": "2", "startTimeUnixNano": "5", "endTimeUnixNano": "9"}
JAEGER = {"traceID": "1", "spanID": "2", "startTime": 5, "duration": 4, "process": {"serviceName": "a"}}
SAMPLES = {
    "architecture-matrix": [
        "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1.5\n2 1 3\n",
        "# Transitions (CTMC)\n2 2\n0 1 1\n1 0 2\n",
    ],
    "traces-traces": [
        "a b c\na c\n",
        "run,component,time (s)\n1,web,0\n1,api,0.2\n2,web,5\n",
        'Runs\n\n"","V1","V2"\n"1","a","b"\n"2","a",NA\n',
        '[["a","b"],["a"]]',
        "run,step,component,duration (us)\n1,2,b,5\n1,1,a,7\n",
        "case;activity;timestamp\n1;a;2024-01-13 10:00\n1;b;2024-01-13 11:00\n",
        json.dumps({"resourceSpans": [{"scopeSpans": [{"spans": [SPAN]}]}]}),
        json.dumps({"data": [{"spans": [JAEGER]}]}),
    ],
    "traces-transitions": ["after,a,b,Total\n(start),5,0,5\na,1,3,4\na > b,3,0,3\n"],
    "growth-failures": [
        "date\n13/01/2024 10:00\n14/01/2024 9:00 PM\n2 Feb 2024\n",
        "time,fault,indicator\n3,0,1\n4,0,1\n9,0,0\n",
        "week,1,2,3\nfailures,7,4,2\n",
        "date;failures\n20240101;5\n20240108;3\nTotal;8\n",
    ],
    "debugging-tracker": [
        "Type,Created,Resolved\nBug,2024-01-01,2024-01-03\nTask,2024-01-02,\nBug,2024-01-05,2024-01-09\n",
        '[{"createdAt":"2024-01-01T10:00:00Z","closedAt":null},{"createdAt":"2024-01-03T11:00:00Z"}]',
    ],
}
PIECES = [*',;\t \n\r"#%-.>/:0[]{}é²', "", "NA", "nan", "1e308", "1e-320", "-1", "9" * 25, "Total", "\0"]
PIECES += ["0001-01-01", "9999-12-31 24:00", "(start)", "(end)", "null", "\n\n"]
PIECE = st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=2)


@st.composite
def mutated(draw, content):
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(content)))
        length = draw(st.sampled_from([0, 1, 1, 2, 3, 10, len(content)]))
        content = content[:start] + draw(PIECE) + content[start + length :]
    return content


@cache
def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["created", "resolved", "gap"],
        [datetime.date(2024, 1, 1), None, 3],
        ["2024-01-05", "=A2", 5],
    ):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


@cache
def samples(key):
    return [text.encode() for text in (FILES[key][1].template, *SAMPLES.get(key, ()))]


@cache
def values_of(key):
    """An example's fields, with the components that the templates name."""
    family, file = FILES[key]
    values = example(example_names(family)[0]).model_dump()
    if file.by_name:
        first = next(other for owner, other in FILES.values() if owner == family)
        values |= first.read(io.BytesIO(first.template.encode()), {}, values).values
    return values


@pytest.mark.parametrize("key", FILES)
@given(data=st.data())
def test_a_mutated_file_with_any_answers_is_imported_or_refused(key, data):
    own, foreign = samples(key), [workbook(), *(sample for other in FILES for sample in samples(other))]
    content = data.draw(st.sampled_from(data.draw(st.sampled_from([own, own, foreign]))).flatmap(mutated))
    answers = {}
    for _ in range(3):
        try:
            reading = FILES[key][1].read(io.BytesIO(content), answers, values_of(key)).reading
        except InputError as error:
            reading = getattr(error, "reading", None)
        if not reading or not (choices := [choice for choice in reading.choices if choice.options]):
            break
        choice = data.draw(st.sampled_from([c for c in choices if c.value is None] or choices))
        answers[choice.key] = data.draw(st.sampled_from(list(choice.options)))


@given(st.sampled_from(example_names()), st.data())
def test_a_mutated_scenario_or_link_is_opened_or_refused(name, data):
    content = data.draw(mutated(example(name).to_file()))
    with suppress(InputError):
        load_scenario(content)
    with suppress(InputError):
        from_token("1." + base64.urlsafe_b64encode(zlib.compress(content)).decode())
    with suppress(InputError):
        from_token(data.draw(mutated(to_token(example(name)).encode())).decode("latin-1"))
