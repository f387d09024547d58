import datetime
from typing import get_args

import pytest

from softrel_engine import InputError, analyse
from softrel_engine.analyses.inputs import input_tables
from softrel_engine.examples import example, example_names


def everything(scenario):
    result = scenario.analyse()
    sections = result.all_sections()
    tables = [table for section in sections for table in section.all_tables()]
    figures = repr([result.figures, *(section.figures for section in sections)])
    return result.summary, figures, result.notes, [table.frame.to_csv() for table in tables]


def other_values(field, value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return [option for option in get_args(field.annotation) if option != value]
    return (
        [value * 2, value / 2, 0.75]
        if isinstance(value, int | float) and value
        else [0.75, 3, True, datetime.date(2027, 1, 4)]
    )


@pytest.mark.parametrize("name", example_names())
def test_changing_every_unused_input_changes_nothing(name):
    scenario = changed = example(name)
    unused = scenario.unused(scenario.model_dump())
    for key in sorted(unused):
        for value in other_values(type(scenario).model_fields[key], getattr(scenario, key)):
            try:
                changed = changed.from_values(changed.model_dump() | {key: value})
                break
            except InputError:
                continue
    assert (changed != scenario) == bool(unused)
    assert everything(changed) == everything(scenario)


def settings(scenario):
    return list(input_tables(scenario)[0].frame["Input"])


def test_only_the_inputs_in_use_are_listed():
    assert settings(example("release-tracker")) == [
        "Today",
        "Deadline",
        "Bugs that may be open",
        "Confidence",
    ]
    plan = example("release")
    for law, is_listed in (("cv", False), ("moments", True)):
        listed = settings(plan.from_values(plan.model_dump() | {"law": law}))
        assert ("Second moment (days²)" in listed) == is_listed


def test_an_input_without_effect_is_pointed_out():
    tracker = example("release-tracker")
    note = analyse(tracker, fixers=4, alpha=2, ratio=0.95, target=5).result.notes[0]
    assert "fixers (Fixers), alpha (Power) have no effect" in note.text
    assert note.level == "warning"
    saved = tracker.from_values(tracker.model_dump() | {"fixers": 4})
    assert "fixers (Fixers) has no effect" in analyse(saved).notes[0]
    assert analyse(saved).summary == analyse(tracker).summary


@pytest.mark.parametrize("name", example_names())
def test_no_example_sets_an_input_in_vain(name):
    assert not any("no effect" in note for note in analyse(example(name)).notes)
