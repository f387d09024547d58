import doctest
import inspect

import pytest

import softrel_engine
from docs import generate_api as reference

each_public_name = pytest.mark.parametrize("thing", reference.documented(), ids=lambda thing: thing.__name__)


def test_the_reference_is_current():
    is_current = reference.PAGE.read_text(encoding="utf-8") == reference.page()
    assert is_current, f"docs/api.md is out of date. Run: {reference.COMMAND}"


def test_every_exported_name_has_its_heading():
    page = reference.page()
    assert [name for name in softrel_engine.__all__ if f"\n### {name}\n" not in page] == []


@each_public_name
def test_its_example_runs_with_the_exported_names_alone(thing):
    exported = {name: getattr(softrel_engine, name) for name in softrel_engine.__all__}
    text = reference.sections(thing).get("Example", "")
    example = doctest.DocTestParser().get_doctest(text, exported, thing.__name__, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(example)
    assert attempted, "Give its docstring an “Example:”."
    assert not failed


@each_public_name
def test_its_parameters_and_members_are_described(thing):
    # The constructor of HighOrderChain is not for users, who build one with its class methods.
    is_called = thing.__name__ in set(softrel_engine.__all__) - {"HighOrderChain"}
    if is_called and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        listed = reference.entries(reference.sections(thing).get("Args", ""))
        described = {name for names in listed for name in names.split(", ")}
        assert described == set(inspect.signature(thing).parameters), "List them under “Args:”."
    assert [name for name, member in reference.members(thing).items() if not member.__doc__] == []
