"""Every tracker's export of one history gives the counts and dates from which it was written."""

import gzip
import io
import json

import pandas as pd
import pytest

from softrel_engine import read_defects, read_failures
from softrel_engine.analyses.opening import kinds_of
from tests.readers.exports import EXPORTS, ISSUES, github


def counts(source):
    found = read_defects(source)
    return found.detected, found.backlog, found.fixed


def text(*lines):
    return io.BytesIO("\n".join(lines).encode())


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_recognised_and_counted(name):
    export = EXPORTS[name]
    assert kinds_of(io.BytesIO(export(ISSUES))) == ("tracker",)
    assert counts(io.BytesIO(gzip.compress(export(ISSUES)))) == (12, 4, 6)
    assert counts(io.BytesIO(export(ISSUES[:1]))) == (1, 0, 1)
    # Mantis writes no time of day.
    written = [
        i.created.date() if name.startswith("Mantis") and "REST" not in name else i.created for i in ISSUES
    ]
    days = [pd.Timestamp(each).timestamp() / 86_400 for each in written]
    assert read_defects(io.BytesIO(export(ISSUES))).issues.created == pytest.approx(days, rel=1e-12)
    assert read_failures(io.BytesIO(export(ISSUES))).total == 9  # less two duplicates and the first


@pytest.mark.parametrize("name", [name for name in EXPORTS if name.endswith("REST")])
def test_flattened_json_is_read_like_the_json(name):
    found = json.loads(EXPORTS[name](ISSUES))
    records = found if isinstance(found, list) else next(v for v in found.values() if isinstance(v, list))
    assert counts(pd.json_normalize(records)) == (12, 4, 6)


@pytest.mark.parametrize("frame_of", [pd.DataFrame, pd.json_normalize])
def test_a_frame_of_github_issues_loses_its_pull_requests(frame_of):
    records = [github(issue) | {"milestone": None} for issue in ISSUES]
    records[1]["pull_request"] = {"url": "https://example.org/2"}
    found = read_defects(frame_of(records), where={"labels": "bug"})
    assert (found.detected, found.backlog) == (11, 3)


def test_a_date_that_every_issue_has_closes_none():
    rows = [f"{said},2024-01-13,2024-02-13" for said in ("NEW,", "READY,", "SHIPPED,ERRATA")]
    assert counts(text("Status,Resolution,Created,Resolved", *rows)) == (3, 2, 1)


def test_an_empty_column_does_not_hide_the_resolved_dates():
    rows = ["2024-01-13,,2024-02-13,a", "2024-01-14,null,,b"]
    assert counts(text("Created,Resolver,Resolution date,Title", *rows)) == (2, 1, 1)


def test_a_status_that_nothing_explains_is_pointed_out():
    rows = [f"{status},2024-01-13,2024-02-13" for status in ("Open", "Done", "Deployed")]
    found = read_defects(text("Status,Created,Updated", *rows))
    assert any("“Deployed”, so it counts as open" in caution for caution in found.reading.cautions)


def test_the_spanish_word_for_a_date_closes_nothing():
    rows = ["2024-01-13,2024-01-20,2024-02-13", "2024-01-14,2024-01-20,"]
    assert counts(text("Fecha de creación,Fecha de inicio,Fecha de cierre", *rows)) == (2, 1, 1)
