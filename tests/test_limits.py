"""Past a limit the refusal comes at once: all cases together run under a cap on memory and processor time."""

import base64
import io
import os
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import pytest

MEMORY, SECONDS = 1_500 * 2**20, 40


def workbook_of_zeros():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(bytes(2**20))
    return buffer.getvalue()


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
        "workbook": read(engine.read_matrix, workbook_of_zeros),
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
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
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
