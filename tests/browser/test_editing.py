import pytest
from playwright.sync_api import expect

from softrel_engine.analyses.families import load_scenario
from softrel_engine.examples import example, example_names


def panel_of(visitor):
    return visitor.main.locator("[class*=st-key-tables-] details").first


def test_the_tables_open_once_for_a_log_without_failure_figures(visitor, server, tmp_path):
    (tmp_path / "runs.txt").write_text("web db web\nweb cache\n" * 20)
    visitor.open(f"{server}/traces")
    expect(panel_of(visitor)).not_to_have_attribute("open", "")
    visitor.upload("Traces or log", tmp_path / "runs.txt")
    expect(panel_of(visitor)).to_have_attribute("open", "")
    visitor.type("Default failure rate", "0.001")
    expect(panel_of(visitor)).to_have_attribute("open", "")
    visitor.type("Default failure rate", "0")
    visitor.main.get_by_text("Edit the components", exact=True).click()
    visitor.settle()
    for text in ("-1", "2"):
        visitor.type("Default visit time", text)
        expect(panel_of(visitor)).not_to_have_attribute("open", "")


MATRIX = f"from,web,api,db\nweb,0,{1 / 3},{2 / 3}\napi,{1 / 7},{2 / 7},{4 / 7}\ndb,1,0,0\n"


@pytest.fixture
def analyst(visitor, server, tmp_path):
    (tmp_path / "calls.csv").write_text(MATRIX)
    visitor.open(f"{server}/architecture").upload("Transition matrix", tmp_path / "calls.csv")
    visitor.type("Default failure rate", "0.002")
    if panel_of(visitor).get_attribute("open") is None:
        visitor.click("Edit the components")
    return visitor


def scenario_of(visitor):
    return load_scenario(visitor.save("Scenario").read_bytes())


def values_of(visitor):
    return {(row.source, row.target): row.value for row in scenario_of(visitor).transfers}


def press(visitor, label):
    visitor.page.get_by_role("button", name=label).click()
    visitor.settle()


def test_a_typed_probability_is_kept_and_the_rest_of_its_row_rescaled(analyst):
    before, figures = values_of(analyst), analyst.figures()
    expect(analyst.main.locator("td", has_text="0.1429")).to_have_count(1)
    analyst.edit_cell(table=1, row=1, column=2, text="0.4")
    expect(analyst.main).to_contain_text("Row “api” sums to 1.257, not 1")
    expect(analyst.main.locator("td", has_text="⚠ 1.257")).to_have_count(1)
    expect(analyst.main).to_contain_text("Out of date")
    assert analyst.figures() == figures
    press(analyst, "Rescale the row")
    expect(analyst.main).not_to_contain_text("Out of date")
    others = {("api", "api"): pytest.approx(0.2, abs=1e-15), ("api", "db"): pytest.approx(0.4, abs=1e-15)}
    assert values_of(analyst) == before | others | {("api", "web"): 0.4}
    press(analyst, "Undo")
    expect(analyst.main).to_contain_text("keeps what you typed for “web”")
    press(analyst, "Undo")
    assert values_of(analyst) == before


def test_one_table_after_another_is_edited_and_untouched_cells_stay_exact(analyst):
    before = values_of(analyst)
    analyst.edit_cell(table=0, row=2, column=0, text="store")
    analyst.edit_cell(table=1, row=2, column=2, text="0.5")
    analyst.edit_cell(table=1, row=2, column=3, text="0.5")
    analyst.edit_cell(table=0, row=0, column=1, text="3")
    analyst.click("List, with failures")
    analyst.edit_cell(table=1, row=0, column=3, text="1e-9")
    scenario = scenario_of(analyst)
    assert (scenario.components[0].visit_time, scenario.transfers[0].primary) == (3, 1e-9)
    renamed = {tuple(name.replace("db", "store") for name in pair): value for pair, value in before.items()}
    assert values_of(analyst) == renamed | {("store", "web"): 0.5, ("store", "api"): 0.5}


def test_results_out_of_date_can_only_be_read_and_never_stand_under_another_file(visitor, server, tmp_path):
    visitor.open(f"{server}/growth")
    figures = visitor.figures()
    visitor.type("Forecast period", "soon")
    expect(visitor.main).to_contain_text("Out of date")
    expect(visitor.charts.first).to_contain_text("Out of date")
    assert visitor.figures()[:3] == figures[:3]
    for label in ("CSV", "Share", "Download", "Pin as baseline"):
        expect(visitor.main.get_by_role("button", name=label)).to_have_count(0)
    visitor.click("Present")
    assert not visitor.figures()
    visitor.click("Present")
    (tmp_path / "unclear.csv").write_text("5\n7\n4\n6\n3\n2\n4\n1\n0\n2\n")
    visitor.upload("Failure data", tmp_path / "unclear.csv")
    assert not visitor.figures()
    expect(visitor.charts).to_have_count(0)


def test_undo_takes_back_one_change_at_a_time(visitor, server, tmp_path):
    (tmp_path / "calls.csv").write_text("from,to,value\na,b,2\nb,a,6\n")
    visitor.open(f"{server}/architecture")
    expect(visitor.page.get_by_role("button", name="Undo")).to_be_disabled()
    addresses = [visitor.page.url]
    for change in (
        lambda: visitor.type("Period", "100"),
        lambda: visitor.upload("Transition matrix", tmp_path / "calls.csv"),
        lambda: visitor.choose("The numbers are", "Rates"),
        lambda: visitor.choose("Example", example(example_names("architecture")[1]).title),
    ):
        change()
        addresses.append(visitor.page.url)
    assert len(set(addresses)) == 5
    for address in reversed(addresses[:-1]):
        press(visitor, "Undo")
        assert visitor.page.url == address
    press(visitor, "Redo")
    expect(visitor.field("Period")).to_have_value("100")
    visitor.type("Period", "200")
    expect(visitor.page.get_by_role("button", name="Redo")).to_be_disabled()
