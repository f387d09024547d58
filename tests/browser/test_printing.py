"""Reports as Chromium prints them."""

import io
from dataclasses import replace
from unicodedata import normalize

import pandas as pd
import pytest
from pypdf import PdfReader

from softrel_engine.analyses.result import Note, Section, Table
from softrel_engine.examples import example
from softrel_engine.presentation.report import report_html


def printed(visitor, folder, scenario, result):
    """The text of the pages on each size of paper, without spaces."""
    (folder / "report.html").write_text(
        report_html(scenario, replace(result, sections=tuple(result.ready_sections[:1])))
    )
    visitor.page.goto((folder / "report.html").as_uri())
    for paper in ("A4", "Letter"):
        pages = PdfReader(io.BytesIO(visitor.page.pdf(format=paper))).pages
        yield [squeezed(page.extract_text()) for page in pages[:8]]


def squeezed(text):
    return "".join(normalize("NFKC", text).split())


@pytest.mark.parametrize("name", ["web-shop", "shop-requests", "ntds", "release-tracker", "safety-by-k"])
def test_the_first_page_holds_the_whole_answer(visitor, tmp_path, name):
    result = example(name).analyse()
    chart = result.ready_sections[0].charts[0]
    for first, second, *_ in printed(visitor, tmp_path, example(name), result):
        for text in (result.summary, chart.y_title, result.record, *(note.text for note in result.notes)):
            assert squeezed(text) in first
        assert second.startswith("Appendix")
        assert second != "Appendix"


def test_long_names_and_many_caveats_go_on_in_the_appendix(new_visitor, tmp_path):
    names = [f"{number}-{'W' * 150}" for number in range(30)]
    scenario = example("web-shop").from_values(
        {
            "title": "W" * 200,
            "description": "A long story. " * 140,
            "matrix_kind": "rates",
            "components": [{"name": name, "primary_rate": 0.01} for name in names],
            "transfers": [
                {"source": names[place - 1], "target": name, "value": 1} for place, name in enumerate(names)
            ],
        }
    )
    notes = [Note(f"Remark {number}. {'Mind this. ' * 20}") for number in range(10)]
    notes += [Note(f"Danger {number}. {'Mind that. ' * 20}", "warning") for number in range(20)]
    result = replace(scenario.analyse(), notes=tuple(notes))
    phone = new_visitor(viewport={"width": 390, "height": 800})
    for first, *rest in printed(phone, tmp_path, scenario, result):
        assert rest[0].startswith("AppendixContinuedfromthefirstpage")
        assert squeezed(result.record) in first
        assert "Danger0." in first
        assert f"including{20 - first.count('Danger')}warnings" in first
        assert all((first + "".join(rest)).count(squeezed(note.text)) == 1 for note in notes)


def test_a_long_table_is_cut_on_paper_and_says_so(visitor, tmp_path):
    scenario = example("safety-by-k")
    frame = pd.DataFrame({"Key": [f"BUG-{number}." for number in range(1, 101)], "Age": 1})
    result = replace(scenario.analyse(), sections=(Section("Bugs", tables=(Table("bugs", "Bugs", frame),)),))
    for pages in printed(visitor, tmp_path, scenario, result):
        assert "".join(pages).count("BUG-") == 40
        assert "Thefirst40of100rows" in "".join(pages)
    on_screen = visitor.page.locator("body").inner_text()
    assert on_screen.count("BUG-") == 100
    assert "of 100 rows" not in on_screen
