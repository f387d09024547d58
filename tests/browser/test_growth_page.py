from playwright.sync_api import expect

from softrel_engine import FailureData, forecast_failures


def test_an_uploaded_file_gives_the_engine_s_forecast(visitor, server, tmp_path):
    gaps = [2, 1, 4, 3, 9, 6, 14, 0, 30, 21, 48, 62]
    (tmp_path / "gaps.csv").write_text("time between failures (hours)\n" + "\n".join(map(str, gaps)))
    visitor.open(f"{server}/growth").upload("Failure data", tmp_path / "gaps.csv")
    forecast = forecast_failures(FailureData(gaps), 40)
    expect(visitor.main).to_contain_text(
        f"next 40 hours will bring {forecast.low} to {forecast.high} failures"
    )
    expect(visitor.main).to_contain_text("Keep testing")
    assert visitor.csv("forecast")["High"].iloc[-1] == len(gaps) + forecast.high
    visitor.click("How well each model predicted")
    assert "KS distance" in visitor.csv("model-checks")


def test_a_workbook_offers_its_sheets(visitor, server, shared_data):
    visitor.open(f"{server}/growth").upload("Failure data", shared_data / "failures" / "model_data.xlsx")
    assert not visitor.figures()
    visitor.choose("Sheet", "CSR1")
    expect(visitor.main).to_contain_text("397 failures")
    visitor.choose("Task", "Explore")
    expect(visitor.main).to_contain_text("Expected faults found")
