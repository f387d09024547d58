"""The commands and the code in the guides, run as they are printed, on invented files."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from softrel_engine.cli import main


def blocks(guide, language):
    text = (Path(__file__).parents[1] / "docs" / guide).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands(guide):
    return [shlex.split(block.replace("\\\n", " "))[1:] for block in blocks(guide, "sh")]


ON_THE_FORECAST, ON_THE_COUNT, ON_FAILURES = commands("release-gate.md")


def write_files(*, is_ready):
    """An issue a day, and tasks stay open. Unless ready, so do blockers, and failures keep coming."""
    days = np.arange(180)
    kinds, priorities = (
        np.resize(["Bug", "Bug", "Task"], 180),
        np.resize(["Blocker", "Critical", "Minor", "Minor"], 180),
    )
    created = pd.Timestamp("2027-01-01") + pd.to_timedelta(days, "D")
    is_closed = (kinds == "Bug") & (is_ready | (priorities != "Blocker"))
    resolved = (created + pd.Timedelta(days=1)).where(is_closed)
    issues = {"Issue Type": kinds, "Priority": priorities, "Created": created, "Resolved": resolved}
    pd.DataFrame(issues).to_csv("jira.csv", index=False)
    counts = [30, 22, 17, 11, 9, 5, 4, 2, 2, 1, 0, 1, 0, 0, 0, 0] if is_ready else [9, 11, 8, 12] * 4
    pd.DataFrame({"week": range(1, 17), "failures": counts}).to_csv("failures.csv", index=False)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("is_ready", [True, False])
@pytest.mark.parametrize(
    "gate", [ON_THE_FORECAST, ON_THE_COUNT, ON_FAILURES], ids=["chance", "count", "growth"]
)
def test_a_gate_opens_only_for_a_release_that_is_ready(gate, is_ready, capsys):
    write_files(is_ready=is_ready)
    assert main(gate) == (0 if is_ready else 1)
    printed = capsys.readouterr()
    assert json.loads(printed.out)["figures"]
    assert printed.err.count("is not met") == (0 if is_ready else gate.count("--require"))
    assert Path("gate/report.html").exists() == ("--out" in gate)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("jira.csv", "none.csv"), ("Type=Bug", "Type=Bugg"), ("chance", "chanse")],
)
def test_a_mistyped_gate_does_not_open(right, wrong, capsys):
    write_files(is_ready=True)
    assert main([word.replace(right, wrong) for word in ON_THE_FORECAST]) == 2
    assert wrong.rpartition("=")[2] in capsys.readouterr().err


def test_one_misspelt_value_among_several_stops_the_gate(capsys):
    write_files(is_ready=True)
    assert main([word.replace("Critical", "Critcal") for word in ON_THE_FORECAST]) == 2
    assert "Did you mean “Critical”" in capsys.readouterr().err


def test_a_figure_that_the_data_cannot_give_fails_the_gate(capsys):
    write_files(is_ready=False)
    assert main([word.replace("chance>=90%", "finish<=1000") for word in ON_THE_FORECAST]) == 1
    assert "no such figure" in capsys.readouterr().err


def test_python_and_the_shell_give_the_same_answer(capsys):
    write_files(is_ready=True)
    names = {}
    for code in blocks("python-and-shell.md", "python")[:2]:  # the third needs a cluster
        exec(code, names)
    assert names["later"].scenario.horizon == 28
    capsys.readouterr()
    assert main(*commands("python-and-shell.md")) == 0
    assert json.loads(capsys.readouterr().out)["summary"] == names["answer"].summary
