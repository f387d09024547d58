"""One pass over the whole product, which `make test-oldest` runs with the oldest libraries allowed."""

import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from streamlit.testing.v1 import AppTest

from softrel_engine.analyses.families import FAMILIES
from softrel_engine.cli import main
from softrel_engine.examples import example, example_names

ROOT = Path(__file__).parents[2]
REQUIRED = [line.partition("#")[0].strip() for line in (ROOT / "requirements.txt").read_text().splitlines()]


@pytest.mark.parametrize("line", [line for line in REQUIRED if line])
def test_each_library_is_at_its_lower_bound(line):
    required = Requirement(line)
    (bound,) = (each.version for each in required.specifier if each.operator == ">=")
    assert Version(version(required.name)) == Version(bound)


@pytest.mark.parametrize("name", example_names())
def test_every_example_runs_to_its_figures_and_its_report(name, tmp_path, capsys):
    assert main(["example", name]) == 0
    (tmp_path / "s.json").write_text(capsys.readouterr().out)
    assert main(["run", str(tmp_path / "s.json"), "--out", str(tmp_path / "out")]) == 0
    assert any(figure["value"] for figure in json.loads(capsys.readouterr().out)["figures"].values())
    assert "plotly" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "family", [each for each in FAMILIES.values() if each.files], ids=lambda each: each.name
)
def test_each_page_s_template_is_answered(family, tmp_path, capsys):
    (tmp_path / "data.csv").write_text(family.files[0].template, encoding="utf-8")
    assert main(["analyse", str(tmp_path / "data.csv"), "--as", family.name]) == 0
    assert json.loads(capsys.readouterr().out)["figures"]


def test_the_command_starts_in_a_process_of_its_own():
    command = [sys.executable, "-m", "softrel_engine.cli", "analyse", "--as", "safety"]
    assert "safety" in json.loads(subprocess.check_output(command, cwd=ROOT))["figures"]


def test_the_home_page_opens():
    page = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    assert not page.exception
    assert page.get("file_uploader")


@pytest.mark.parametrize("family", FAMILIES)
def test_each_page_opens_on_the_answer_to_its_first_example(family):
    page = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    page.switch_page(f"pages/{family}.py").run()
    assert not page.exception
    assert not page.error
    assert page.get("plotly_chart")
    assert len(page.metric) >= len(example(example_names(family)[0]).analyse().headlines)
