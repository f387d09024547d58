"""Invented exports in the forms that trackers write. Every expected value is counted from the text."""

import io
import json

import pandas as pd
import pytest

from softrel_engine import InputError, LimitError, read_defects, read_failures

DAYS = ["2024-03-13T09:00:00Z", "2024-03-14T09:00:00Z", "2024-03-15T09:00:00Z"]
END = "2024-03-17T09:00:00Z"


def file(content):
    return io.BytesIO((content if isinstance(content, str) else json.dumps(content)).encode())


def records(created, closed, **fields):
    """Three issues, of which the first is closed after four days."""
    return [
        {
            created: day,
            closed: None if place else END,
            **{key: values[place] for key, values in fields.items()},
        }
        for place, day in enumerate(DAYS)
    ]


def table(header, closed, *still_open):
    rows = [
        closed.format(DAYS[0], END),
        *(row.format(day, END) for row, day in zip(still_open, DAYS[1:], strict=True)),
    ]
    return "\n".join([header, *rows])


GITHUB = records("created_at", "closed_at", number=[1, 2, 3], state=["closed", "open", "open"])
JIRA = [
    {"key": f"A-{place}", "fields": fields | {"status": {"name": "Ours", "statusCategory": {"key": key}}}}
    for place, (fields, key) in enumerate(
        zip(records("created", "resolutiondate"), ["done", "new", "new"], strict=True)
    )
]
for issue in JIRA[1:]:
    issue["fields"]["status"]["name"] = "Theirs"
AZURE = [
    {"id": place, "fields": {key: value for key, value in fields.items() if value}}
    for place, fields in enumerate(records("System.CreatedDate", "Microsoft.VSTS.Common.ClosedDate"))
]
EXPORTS = {
    "github rest": GITHUB,
    "github search": {"total_count": 3, "items": GITHUB},
    "github slurped pages": [GITHUB[:2], GITHUB[2:]],
    "github overlapping pages": json.dumps(GITHUB[:2]) + json.dumps(GITHUB[1:]),
    "github with a pull request": [*GITHUB, GITHUB[0] | {"number": 9, "pull_request": {}}],
    "github graphql": {"data": {"repository": {"issues": {"nodes": records("createdAt", "closedAt")}}}},
    "jira rest": {"startAt": 0, "total": 3, "issues": JIRA},
    "azure json": {"count": 3, "value": AZURE},
    "gitlab json": records("created_at", "closed_at", iid=[1, 2, 3], state=["closed", "opened", "opened"]),
    "bugzilla json": {
        "bugs": records("creation_time", "cf_last_resolved", status=["VERIFIED", "NEW", "NEW"])
    },
    "redmine json": {"issues": records("created_on", "closed_on"), "total_count": 3},
    "gitlab csv": table(
        "Issue ID,State,Created At (UTC),Closed At (UTC)", "1,Closed,{},{}", "2,Open,{},", "3,Open,{},"
    ),
    "bugzilla csv": table(
        "Bug ID,Status,Resolution,Changed,Opened",
        "1,RESOLVED,FIXED,{1},{0}",
        "2,NEW, ---,{1},{0}",
        "3,REOPENED, ---,{1},{0}",
    ),
    "redmine csv": table(
        "#,Tracker,Status,Created,Closed", "1,Bug,Closed,{},{}", "2,Bug,New,{},", "3,Bug,Feedback,{},{}"
    ),
    "azure csv": table(
        "ID,State,Created Date,Resolved Date,Closed Date", "1,Closed,{},,{}", "2,Active,{},{},", "3,New,{},,"
    ),
    "mantis csv": table(
        "Id,Date Submitted,Updated,Status,Fixed in Version",
        "1,{},{},closed,",
        "2,{},{},new,",
        "3,{},{},assigned,",
    ),
    "german": table(
        "Schlüssel;Status;Erstellt;Erledigt", "A;Fertig;{};{}", "B;Offen;{};", "C;In Arbeit;{};{}"
    ),
    "french": table(
        "Clé;État;Création;Résolution;Résolue", "A;Fini;{};Corrigé;{}", "B;Ouvert;{};;", "C;Ouvert;{};;"
    ),
    "russian": table("Статус,Создано,Дата решения", "Готово,{},{}", "Открыта,{},", "Открыта,{},"),
    "japanese": table("ステータス,作成日,解決日", "完了,{},{}", "未着手,{},", "進行中,{},{}"),
    "joined pages": table("Key,Created,Resolved", "A,{},{}", "Key,Created,Resolved\nB,{},", "C,{},"),
    "other dates": table(
        "Custom field (Expected close),Due Date,Reopened,CreationDate,ResolutionDate",
        "{1},{1},{1},{0},{1}",
        "{1},{1},{1},{0},",
        "{1},{1},{1},{0},",
    ),
}
RELEASES = """Key,Issue Type,Priority,Status,Resolution,Created,Resolved,Fix Version/s,Fix Version/s,Labels
A-1,Bug,Blocker,Done,Fixed,2024-03-01 09:00,2024-03-02 09:00,1.0,2.0,"ui, api"
A-2,Bug,Critical,Open,,2024-03-03 09:00,,2.0,,api
A-3,Bug,Minor,Open,,2024-03-04 09:00,,2.0,,
A-4,Story,Blocker,Open,,2024-03-05 09:00,,2.0,,ui
A-5,Bug,Blocker,Done,Duplicate,2024-03-06 09:00,2024-03-07 09:00,2.0,,
A-6,Bug,Blocker,Done,Won't Fix,2024-03-08 09:00,2024-03-09 09:00,1.0,,
A-7,Story,Minor,Open,,2024-03-11 09:00,,,,
"""
BLOCKERS = {"Issue Type": "Bug", "Priority": ["Blocker", "Critical"], "Fix Version/s": 2.0}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_tracker_gives_the_same_history(name):
    defects = read_defects(file(EXPORTS[name]))
    assert (defects.issues.created - defects.issues.created[0]).tolist() == [0, 1, 2]
    assert (defects.issues.closed[0] - defects.issues.created[0], defects.backlog) == (4, 2)
    assert read_failures(file(EXPORTS[name])).gaps.tolist() == [1, 1]


def test_pages_in_several_files_are_one_export():
    first = "Key,Created,Resolved,Labels\nA,2024-03-01,,x\nB,2024-03-02,,y"
    second = "Key,Labels,Labels,Created,Resolved\nB,y,,2024-03-02,2024-03-04\nC,z,y,2024-03-03,"
    defects = read_defects([file(first), file(second)], where={"Labels": "y"})
    assert (list(defects.issues.keys), defects.backlog) == (["B", "C"], 1)


@pytest.mark.parametrize(
    ("where", "keys"),
    [
        (BLOCKERS, "125"),
        ({"issue type": "bug", "fix versions": "1.0"}, "16"),
        ({"Labels": "api"}, "12"),
        ({"Fix Version/s": ""}, "7"),
        ({"Key": ["A-3", "A-4"]}, "34"),
    ],
)
def test_filters_combine_over_columns(where, keys):
    defects = read_defects(file(RELEASES), where=where)
    assert "".join(key[-1] for key in defects.issues.keys) == keys
    assert str(defects.last_date) == "2024-03-11"


def test_a_data_frame_is_filtered_as_its_file_is():
    frame = pd.read_csv(file(RELEASES), parse_dates=["Created", "Resolved"])
    assert read_defects(frame, where={"Fix Version/s": "2.0", "Issue Type": "Bug"}).detected == 3


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"Priorty": "Minor"}, "no column “Priorty”.*Did you mean “Priority”"),
        ({"Priority": "Blokker"}, "Did you mean “Blocker”"),
        ({"Priority": "Critical", "Issue Type": "Story"}, "No issue has.*Widen"),
        ({"Priority": []}, "no values"),
        ("Priority=Minor", "as a mapping"),
    ],
)
def test_a_filter_that_fits_nothing_is_refused(where, message):
    with pytest.raises(InputError, match=message):
        read_defects(file(RELEASES), where=where)


def test_counts_per_period_cannot_be_filtered():
    for reader in (read_defects, read_failures):
        with pytest.raises(InputError, match="row for each issue"):
            reader(file("week,detected,corrected\n1,5,1\n2,3,3"), where={"week": 1})


def test_the_released_choice_of_one_column_still_filters():
    assert read_defects(file(RELEASES), choices={"filter": "3", "keep": "Minor\nCritical"}).detected == 3


def test_duplicates_stood_in_the_backlog_but_were_no_faults():
    defects = read_defects(file(RELEASES), where={"Issue Type": "Bug"})
    assert (defects.detected, defects.corrected, defects.fixed) == (5, 3, 1)
    assert defects.reading.notes == (
        "Closed as no fault: 1 issue (1 “Duplicate”).",
        "Closed without a fix: 1 issue (1 “Won't Fix”).",
    )
    failures = read_failures(file(RELEASES), where={"Issue Type": "Bug"})
    assert (failures.gaps.tolist(), failures.tail) == ([2, 1, 4], 3)
    assert read_failures(file(RELEASES), where={"Issue Type": "Bug"}, choices={"no_fault": "yes"}).total == 4


def test_github_gives_its_reasons_in_a_field_or_a_label():
    closed = {"createdAt": DAYS[0], "closedAt": END}
    issues = [
        closed | {"stateReason": "NOT_PLANNED"},
        closed | {"stateReason": "COMPLETED", "labels": [{"name": "ui"}, {"name": "duplicate"}]},
        closed | {"stateReason": "COMPLETED"},
    ]
    assert read_defects(file(issues)).issues.outcomes.tolist() == [2, 3, 1]


def test_a_team_s_own_status_goes_by_its_issues_and_can_be_corrected():
    rows = [
        ("Parked", ""),
        ("Parked", ""),
        ("Parked", END),
        ("Shipped", END),
        ("Shipped", END),
        ("Shipped", ""),
    ]
    text = "Status,Created,Resolved\n" + "\n".join(f"{status},{DAYS[0]},{end}" for status, end in rows)
    assert read_defects(file(text)).issues.outcomes.tolist() == [0, 0, 0, 1, 1, 1]
    assert read_defects(file(text), choices={"closed": "Parked\nShipped"}).backlog == 0


@pytest.mark.parametrize(
    ("content", "where", "caution"),
    [
        (RELEASES, None, "not only “Bug”"),
        (
            RELEASES,
            {"Issue Type": "Bug", "Priority": ["Minor", "Trivial"]},
            "No issue has Priority “Trivial”",
        ),
        (RELEASES, {"Issue Type": "Bug", "Status": "Open"}, "hides part of the history"),
        ({"total": 90, "issues": JIRA}, None, "3 of the 90"),
        ("Created,Resolved\n" + f"{DAYS[0]},{END}\n" * 20, None, "No issue in the export is open"),
        (
            f"Created,Resolved,Fix Version\n{DAYS[0]},{END},2\n{DAYS[1]},,",
            {"Fix Version": 2},
            "set on closing",
        ),
        (EXPORTS["mantis csv"], None, "last change"),
    ],
)
def test_an_export_that_would_mislead_gets_a_caution(content, where, caution):
    (said,) = read_defects(file(content), where=where).reading.cautions
    assert caution in said


def test_numbers_beside_the_dates_are_not_read_as_failures():
    text = "Key,Created,Time Spent,Version\nA,2024-03-01,3600,1.1\nB,2024-03-04,60,1.2\nC,2024-03-09,5,2.0"
    data = read_failures(file(text))
    assert (data.gaps.tolist(), data.unit) == ([3, 5], "day")


def test_a_long_list_of_empty_issues_is_refused_by_its_length():
    with pytest.raises(LimitError, match="limit of 200,000"):
        read_defects(file([GITHUB[0] | {str(field): 1 for field in range(200)}, *[{}] * 200_000]))
