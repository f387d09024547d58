"""A scenario keeps its JSON, and never hands it on to a changed copy."""

import copy
import json
import pickle

import pytest

from softrel_engine.examples import example
from softrel_engine.presentation.link import to_token


def test_the_digest_and_the_link_share_one_dump(monkeypatch):
    scenario, dumps = example("web-shop").model_copy(), []
    dump = type(scenario).model_dump_json
    monkeypatch.setattr(
        type(scenario), "model_dump_json", lambda self, **how: dumps.append(how) or dump(self, **how)
    )
    scenario.digest(), to_token(scenario), scenario.digest()
    assert len(dumps) == 1


@pytest.mark.parametrize("deep", [False, True])
def test_a_changed_copy_has_json_of_its_own(deep):
    scenario = example("web-shop")
    before = scenario.digest()
    changed = scenario.model_copy(update={"horizon": 5.0}, deep=deep)
    assert json.loads(changed.to_json())["horizon"] == 5
    assert changed.digest() != before == scenario.digest()


def test_the_kept_json_is_no_part_of_the_value():
    scenario = example("web-shop")
    scenario.to_json()
    for twin in copy.deepcopy(scenario), pickle.loads(pickle.dumps(scenario)):
        assert (twin, hash(twin), twin.digest()) == (scenario, hash(scenario), scenario.digest())
