import json
import re
from contextlib import suppress
from itertools import count

from hypothesis import given
from hypothesis import strategies as st

from softrel_engine import InputError
from softrel_engine.analyses.families import load_scenario
from softrel_engine.analyses.wording import shown_value
from softrel_engine.examples import example, example_names
from softrel_engine.presentation.figures import figure_spec
from softrel_engine.presentation.link import from_token, to_token
from tests.properties.strategies import scenarios

JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(st.characters(), max_size=5)
    | st.just("\ud800"),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "rate", "gap", "x"]), inner)
    ),
    max_leaves=4,
)


@given(scenarios())
def test_every_scenario_round_trips_through_a_file_and_a_link(scenario):
    assert load_scenario(scenario.to_file()) == from_token(to_token(scenario)) == scenario


@given(st.sampled_from(example_names()), st.data())
def test_any_json_in_any_field_gives_a_scenario_that_can_be_saved_or_an_input_error(name, data):
    values = json.loads(example(name).to_json())
    values[data.draw(st.sampled_from(sorted(type(example(name)).model_fields)))] = data.draw(JSON)
    with suppress(InputError):
        scenario = load_scenario(json.dumps(values).encode())
        assert load_scenario(scenario.to_file()) == scenario


class InterruptedByVisitorError(Exception):
    pass


@given(scenarios())
def test_any_accepted_form_gives_a_result_without_nan_or_an_input_error_or_can_be_interrupted(scenario):
    reports = count()

    def progress(share):
        if next(reports) > 200:
            raise InterruptedByVisitorError

    with suppress(InputError, InterruptedByVisitorError):
        result = scenario.analyse(progress)
        assert not re.search(
            r"\b(nan|inf)\b", " ".join([result.summary, *map(shown_value, result.headlines)])
        )
        for section in result.sections:
            json.dumps([figure_spec(chart) for chart in getattr(section, "charts", ())], allow_nan=False)
