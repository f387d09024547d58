from playwright.sync_api import expect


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
