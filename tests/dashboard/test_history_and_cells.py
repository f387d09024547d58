import pytest

from softrel_engine.dashboard import history, table_editor
from softrel_engine.dashboard.draft import Draft, Upload
from softrel_engine.examples import example, example_names


@pytest.fixture
def draft():
    scenario = example(example_names("architecture")[0])
    return Draft(type(scenario), scenario.model_dump())


def test_the_history_is_bounded_and_shares_its_tables(draft):
    past = history.History()
    for horizon in range(200):
        draft.enter("horizon", horizon)
        past.record(draft)
        past.record(draft)
    assert [state.values["horizon"] for state in past.states] == list(range(199 - history.MOST_STEPS, 200))
    assert all(state.values["transfers"] is draft.values["transfers"] for state in past.states)


def test_large_files_shorten_the_history_but_leave_one_step(draft, monkeypatch):
    monkeypatch.setattr(history, "MOST_BYTES", 10)
    past = history.History()
    for name in "abcd":
        draft.uploads["matrix"] = Upload(((name, bytes(11)),))
        past.record(draft)
    assert past.move(-1).uploads["matrix"].name == "c"
    assert not past.can_move(-1)


def test_an_edit_shares_the_other_rows(draft):
    first, *others = draft.values["transfers"]
    table_editor.take(draft, "transfers", [first | {"value": "1e-9"}, *others])
    assert draft.values["transfers"][0]["value"] == 1e-9
    assert all(now is then for now, then in zip(draft.values["transfers"][1:], others, strict=True))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.10346573646899966, "0.1035"),
        (0.123456, "0.123456"),
        (1 - 1e-9 / 3, "0.999999999667"),
        (1e-9 / 3, "3.333e-10"),
        (1e6 / 3, "333333.3"),
        (123456789012.0, "123456789012"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_a_cell_is_readable_and_keeps_its_nines(value, text):
    assert table_editor.shown_cell(value) == text
