from playwright.sync_api import expect

from softrel_engine import analyse
from tests import shop


def test_several_files_of_spans_add_up_and_meet_a_target(visitor, server, tmp_path):
    paths = [tmp_path / f"{seed}.csv" for seed in (1, 2)]
    for seed, path in enumerate(paths):
        shop.spans(300, seed).to_csv(path, index=False)
    visitor.open(f"{server}/traces").upload("Traces or log", paths)
    expect(visitor.main).to_contain_text("600 requests")
    visitor.type("Target", "70%")
    visitor.type("Traffic", "10")
    expected = analyse(*paths, target=0.7, traffic=10)
    expect(visitor.main.locator("h3").first).to_have_text(expected.summary)
    assert visitor.figure("Target of 70%") == "Met"
    assert list(visitor.csv("fixes")["Component"]) == list(expected.tables["fixes"]["Component"])


def test_a_real_log_goes_to_reliability_curves_and_on_to_a_counting_distribution(
    visitor, server, shared_data
):
    visitor.open(f"{server}/traces").upload("Traces or log", shared_data / "traces" / "hdfs_train.txt")
    expect(visitor.main).to_contain_text("4,855 runs")
    assert visitor.figure("Reliability") == "Not known"
    visitor.type("Default failure rate", "0.001")
    assert visitor.csv("reliability")["Order 1, exact"].is_monotonic_decreasing
    visitor.click("More options")
    visitor.type("Order", "2")
    visitor.click("Count failures with this chain")
    expect(visitor.main.locator("h1")).to_have_text("Architecture")
    visitor.settle()
    assert abs(visitor.csv("distribution")["Probability"].sum() - 1) < 1e-9
    assert "11/9" in list(visitor.csv("ranking")["Source"])


def test_names_stay_text_in_the_page_its_charts_its_csv_and_the_report(new_visitor, server, tmp_path):
    name = "<a href='http://example.invalid'>**x**</a></script>![i](http://example.invalid/i)"
    (tmp_path / "runs.tsv").write_text(f"{name}\t=SUM(A1)\t{name}\n{name}\t-5\n" * 20)
    visitor = new_visitor().open(f"{server}/traces")
    visitor.upload("Traces or log", tmp_path / "runs.tsv")
    visitor.type("Default failure rate", "0.001")
    assert list(visitor.csv("ranking")["Component"]) == [name, "'=SUM(A1)", "'-5"]
    assert (visitor.csv("orders")["Log-likelihood"] < 0).all()
    reader = new_visitor(offline=True)
    (tmp_path / "report.html").write_bytes(visitor.save("Report").read_bytes())
    reader.page.goto((tmp_path / "report.html").as_uri())
    for each in (visitor, reader):
        expect(each.page.locator("body")).to_contain_text(f"comes from “{name[:59]}…”")
        expect(each.page.locator(".ytick").filter(has_text="<a href=")).to_have_count(1)
        assert each.page.locator("a[href*=invalid], svg a, img[src*=invalid]").count() == 0
        assert not [url for url in each.requests if "example.invalid" in url]
