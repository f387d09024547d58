import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.browser.driver import ROOT, running_server


def test_the_wheel_serves_the_dashboard_outside_the_checkout(visitor, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert [name for name in wheel.namelist() if ".streamlit" in name] == [
            "softrel_engine/_app/.streamlit/config.toml"
        ]
        wheel.extractall(tmp_path / "site")
    (tmp_path / "elsewhere").mkdir()
    start = f"import sys; sys.path.insert(0, {str(tmp_path / 'site')!r})"
    start += "; from softrel_engine.cli import main; main()"
    with running_server([sys.executable, "-c", start], cwd=tmp_path / "elsewhere") as url:
        visitor.open(f"{url}/architecture")
        expect(visitor.charts.first).to_be_visible()
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("50MB")  # the packaged configuration
