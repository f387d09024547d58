from playwright.sync_api import expect


def test_a_real_log_goes_to_reliability_curves_and_on_to_a_counting_distribution(
    visitor, server, shared_data
):
    visitor.open(f"{server}/traces").upload("Traces or log", shared_data / "traces" / "hdfs_train.txt")
    expect(visitor.main).to_contain_text("4,855 runs")
    assert visitor.csv("reliability")["Order 1, exact"].is_monotonic_decreasing
    visitor.type("Order", "2")
    visitor.click("Count failures with this chain")
    expect(visitor.main.locator("h1")).to_have_text("Architecture")
    visitor.settle()
    assert abs(visitor.csv("distribution")["Probability"].sum() - 1) < 1e-9
    assert "11/9" in list(visitor.csv("ranking")["Source"])
