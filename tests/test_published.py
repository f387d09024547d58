import re

import numpy as np
import pytest

from softrel_engine import analyse
from softrel_engine.analyses.papers import LINKS
from softrel_engine.examples import example, example_cards
from softrel_engine.presentation.report import report_html


@pytest.mark.parametrize("name", ["cheung", "ntds"])
def test_an_example_shows_the_published_values_beside_its_own(name):
    table = analyse(example(name)).tables["published"]
    np.testing.assert_allclose(table["SoftRel"], table["Published"], rtol=1e-3)


@pytest.mark.parametrize("key", ["published-1", "published-2"])
def test_bubnovs_tables_agree_within_three_hours(key):
    hours = analyse(example("coxian-tables")).tables[key].iloc[:, 2:].to_numpy()
    np.testing.assert_allclose(hours[1::2], hours[::2], atol=3)


@pytest.mark.parametrize(
    "card",
    [c for c in example_cards() if re.search(r"Figure|Table|Example", c.description)],
    ids=lambda card: card.name,
)
def test_a_papers_example_links_the_paper(card):
    answer = analyse(example(card.name))
    (paper,) = {section.paper for section in answer.result.ready_sections} - {""}
    assert f'href="{LINKS[paper]}"' in report_html(answer.scenario, answer.result)


def test_a_changed_example_is_not_set_beside_the_paper():
    assert "published" not in analyse(example("ntds"), data_until=200).tables


@pytest.mark.parametrize(
    "name", ["release", "release-tracker", "shop-traces", "shop-requests", "system-test", "measured-shop"]
)
def test_other_data_get_no_word_of_a_paper_and_no_parts_of_days(name):
    answer = analyse(example(name))
    words = re.sub(
        r"<script.*?</script>|<style.*?</style>", "", report_html(answer.scenario, answer.result), flags=re.S
    )
    assert not re.findall(r"[Pp]aper's|as published|\d,\d{3} milliseconds", words)
    assert not re.findall(r"\d\.\d+ days", answer.summary)
