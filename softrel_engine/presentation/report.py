"""A result as one HTML file that needs no network."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files as package_files

import jinja2
from latex2mathml.converter import convert as latex_to_mathml
from plotly.offline import get_plotlyjs

from softrel_engine.analyses.families import FAMILIES
from softrel_engine.analyses.importing import FileRead
from softrel_engine.analyses.inputs import input_tables
from softrel_engine.analyses.papers import LINKS
from softrel_engine.analyses.result import Graph, Result
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.analyses.wording import difference, shown_value
from softrel_engine.presentation.figures import figure_spec
from softrel_engine.presentation.first_page import first_page, reading_tables
from softrel_engine.presentation.style import CONFIG
from softrel_engine.presentation.tables import to_text

_MOST_ROWS, _PRINTED_ROWS = 200, 40


def report_html(scenario: Scenario, result: Result, files: Sequence[FileRead] = ()) -> str:
    return _template("report").render(
        scenario=scenario,
        family=FAMILIES[scenario.family],
        result=result,
        front=first_page(scenario, result, files),
        inputs=[*reading_tables(files), *input_tables(scenario)],
        plotly=get_plotlyjs(),
    )


def answer_html(result: Result, reading: str) -> str:
    """The sentence, the figures and the notes, as a part of a notebook's page."""
    return _template("answer").render(result=result, reading=reading)


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.globals.update(config=CONFIG, links=LINKS, most_rows=_MOST_ROWS, printed_rows=_PRINTED_ROWS)
    environment.tests["graph"] = lambda chart: isinstance(chart, Graph)
    environment.filters.update(
        shown=shown_value,
        difference=difference,
        spec=figure_spec,
        text=lambda table: to_text(table, _MOST_ROWS),
        mathml=lambda formula: latex_to_mathml(formula, display="block"),
    )
    return environment.from_string(
        (package_files(__package__) / f"{name}.html.j2").read_text(encoding="utf-8")
    )
