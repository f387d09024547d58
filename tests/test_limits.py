"""Past a limit the refusal comes at once: all cases together run under a cap on memory and processor time."""

import base64
import gzip
import io
import json
import os
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import pytest

MEMORY, SECONDS = 1_500 * 2**20, 40


def zipped(name, piece, times, before=b"", after=b"", beside=None):
    """A zip file in which `name` repeats a piece, beside the other files of an archive."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        if beside:
            with zipfile.ZipFile(io.BytesIO(beside)) as others:
                for other in set(others.namelist()) - {name}:
                    archive.writestr(other, others.read(other))
        with archive.open(name, "w") as part:
            for content in (before, *[piece] * times, after):
                part.write(content)
    return buffer.getvalue()


def sheet(piece, times, before=b"", after=b""):
    from tests.readers.workbooks import workbook

    before, after = b"<worksheet><sheetData>" + before, after + b"</sheetData></worksheet>"
    return zipped("xl/worksheets/sheet1.xml", piece, times, before, after, workbook(S=[[1]]))


def one_issue_and(times, entry=b"{}"):
    issue = {"created_at": "2024-01-01", "closed_at": None} | {f"field {n}": n for n in range(200)}
    return b"[" + json.dumps(issue).encode() + (b"," + entry) * times + b"]"


@pytest.mark.parametrize("entry", [b"{}", b'{"id":1}'])
def test_entries_that_are_no_issues_are_refused_before_they_become_rows(entry):
    from softrel_engine import InputError, analyse

    with pytest.raises(InputError, match="199,000 have no date of creation"):
        analyse(io.BytesIO(one_issue_and(199_000, entry)))


def test_a_zip_that_understates_its_size_is_not_unpacked():
    from softrel_engine import InputError, read_failures

    data = zipped("a.csv", b"1\n" * 2**19, 60)
    with pytest.raises(InputError, match="damaged"):
        read_failures(io.BytesIO(data.replace(struct.pack("<I", 60 * 2**20), struct.pack("<I", 100))))


@pytest.mark.parametrize("header", [b"", b"gap\n"])
def test_the_limit_on_failure_rows_is_exact(header):
    from softrel_engine import LimitError, read_failures

    assert read_failures(io.BytesIO(header + b"1.5\n" * 200_000)).total == 200_000
    with pytest.raises(LimitError, match="200,000"):
        read_failures(io.BytesIO(header + b"1.5\n" * 200_001))


def cases():
    import numpy as np
    from scipy import sparse

    import softrel_engine as engine
    from softrel_engine.analyses.families import load_scenario
    from softrel_engine.analyses.sweep import knobs, sweep
    from softrel_engine.examples import example
    from softrel_engine.presentation.link import from_token

    def read(reader, content):
        return lambda: reader(io.BytesIO(content()))

    shop, ring = example("web-shop"), sparse.eye_array(5_000, k=1) * 1e9
    return {
        "upload": read(engine.read_failures, lambda: b"1\n" * 30_000_000),
        "workbook": read(engine.read_matrix, lambda: zipped("xl/a.xml", bytes(2**20), 101)),
        "empty cells": read(engine.read_matrix, lambda: sheet(b"<c/>" * 100_000, 200, b"<row>", b"</row>")),
        "sheet": read(
            engine.read_failures, lambda: sheet(b"<row>%b</row>" % (b"<c><v>1</v></c>" * 10), 100_001)
        ),
        "sheet of no evident kind": read(
            engine.analyse, lambda: sheet(b"<row>%b</row>" % (b"<c><v>1</v></c>" * 10), 100_001)
        ),
        "empty issues": read(engine.analyse, lambda: one_issue_and(1_000_000)),
        "open tags": read(engine.read_matrix, lambda: sheet(b"<a>" * 100_000, 90)),
        "far cells": read(engine.read_matrix, lambda: sheet(b'<row><c r="XFD1"><v>1</v></c></row>', 900)),
        "gzip": read(engine.read_failures, lambda: gzip.compress(bytes(2**20)) * 5_000),
        "zip": read(engine.read_failures, lambda: zipped("a.csv", bytes(2**20), 51)),
        "gzip in zip": read(engine.read_failures, lambda: zipped("a.gz", gzip.compress(bytes(2**20)), 5_000)),
        "JSON lists": read(engine.read_defects, lambda: b"[" + b"[]," * 17_000_000 + b"[]]"),
        "JSON values": read(engine.read_defects, lambda: b'{"a":[' + b'"ab",' * 10_000_000 + b"1]}"),
        "market": read(
            engine.read_matrix, lambda: b"%%MatrixMarket matrix array real general\n999999999 999999999\n"
        ),
        "prism": read(engine.read_matrix, lambda: b"# Transitions (CTMC)\n5 99999999999\n0 1 1\n"),
        "columns": read(engine.read_matrix, lambda: b"1," * 20_000_000),
        "failure rows": read(engine.read_failures, lambda: b"1\n" * 20_000_000),
        "tracker rows": read(
            engine.read_defects, lambda: b"created,resolved\n" + b"2024-01-01,\n" * 4_000_000
        ),
        "events in a line": read(engine.read_traces, lambda: b"a " * 20_000_000),
        "events in lines": read(engine.read_traces, lambda: (b"a b " * 50 + b"\n") * 200_000),
        "nested traces": read(engine.read_traces, lambda: b"[" * 10_000_000),
        "nested scenario": lambda: load_scenario(b'{"a":' * 1_000_000),
        "link": lambda: from_token("1." + base64.urlsafe_b64encode(zlib.compress(bytes(5_000_000))).decode()),
        "components": lambda: engine.ArchitectureModel(sparse.coo_array((10**6, 10**6))),
        "stiff and large": lambda: engine.ArchitectureModel(ring, primary_rates=1).count_distribution([1e3]),
        "counts": lambda: engine.ArchitectureModel([[0]], primary_rates=1).count_distribution([1e12]),
        "faults": lambda: engine.JelinskiMoranda(10**12, 1),
        "corrections": lambda: engine.SafetyModel(1e9, 0.9999999, 1, 1, 1).safety([1e9]),
        "errors": lambda: engine.DebuggingModel([], 1, backlog=10**12),
        "phases": lambda: engine.DebuggingModel(np.ones(5_000), 1, detection_cv=0.1).time_to_fix(1, 0.5),
        "order": lambda: engine.order_scores(["ab", "ba"], 10**9),
        "sweep": lambda: sweep(shop, knobs(shop, ["horizon"])[0], 1, 2, 10**9),
    }


def test_every_limit_refuses_under_a_cap_on_memory_and_time():
    pytest.importorskip("resource")
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(Path(__file__).parents[1])}
    run = subprocess.run(
        [sys.executable, Path(__file__)], env=environment, capture_output=True, text=True, check=False
    )
    assert run.stdout.splitlines() == list(cases()), run.stderr[-2_000:]


if __name__ == "__main__":
    import resource

    from softrel_engine import LimitError

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    for name, case in cases().items():
        with pytest.raises(LimitError, match="limit"):
            case()
        print(name, flush=True)
