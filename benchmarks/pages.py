"""The dashboard beside a Streamlit page with one chart: analysis, redrawing, and a cold start."""

import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright
from streamlit.testing.v1 import AppTest

import softrel_engine.dashboard  # noqa: F401  # its thread setting, before NumPy loads
from benchmarks.harness import duration, heading, row
from softrel_engine.examples import example, example_names
from tests.browser import driver

ONE_CHART = Path(__file__).with_name("one_chart_app.py")
# A field whose change alters the page's first chart, and its first value.
FIELDS = {
    "architecture": ("Period", 700),
    "traces": ("Draw curves up to", 20),
    "growth": ("Forecast period", 51),
    "debugging": ("Errors to come", 21),
    "safety": ("Mission", 501),
}
_REDRAWN = """field => {
    const first = () => document.querySelector('.js-plotly-plot');
    const drawn = () => JSON.stringify(first()?._fullData?.map(trace => [trace.x, trace.y]));
    const before = drawn();
    window.redrawn = 0;
    field.addEventListener('keydown', () => {
        const began = performance.now();
        const painted = () => { window.redrawn = performance.now() - began; };
        const look = () => drawn() && drawn() !== before ? requestAnimationFrame(painted) : setTimeout(look);
        look();
    }, {once: true});
}"""


@contextmanager
def serving(page: str | None, *settings: str) -> Iterator[str]:
    """The address of a page on a new server; without one, of the yardstick."""
    if page:
        with driver.running_server() as url:
            yield f"{url}/{page}"
        return
    port = driver.free_port()
    options = [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true", *settings]
    process = subprocess.Popen(
        [sys.executable, "-m", "streamlit", "run", str(ONE_CHART), *options],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        driver.wait_until_up(f"http://127.0.0.1:{port}", process)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def redraw_seconds(page: Page, label: str, first: int) -> float:
    """From Enter in a field to the first chart's new curve. Every value is new, so no result is cached."""
    visitor, times = driver.Visitor(page), []
    if not visitor.field(label).is_visible():
        visitor.click("More options")
    for value in range(first, first + 11):
        visitor.settle()
        field = visitor.field(label)
        field.fill(str(value))
        field.evaluate(_REDRAWN)
        field.press("Enter")
        times.append(page.wait_for_function("window.redrawn", polling=100).json_value() / 1000)
    return statistics.median(times)


def in_browser(browser: Browser, family: str | None, *settings: str) -> tuple[float, float]:
    """The best of three cold starts, from launching the server to a drawn chart, and the time to redraw."""
    colds, redraw = [], 0.0
    for attempt in range(3):
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        began = time.perf_counter()
        with serving(family, *settings) as url:
            page.goto(url)
            page.wait_for_selector(".js-plotly-plot .trace", state="attached")
            colds.append(time.perf_counter() - began)
            if attempt == 0:
                redraw = redraw_seconds(page, *FIELDS[family or "architecture"])
        page.close()
    return min(colds), redraw


def analyses(redraw: float) -> None:
    app = AppTest.from_file(str(ONE_CHART)).run(timeout=60)
    rerun = min(timeit.repeat(app.run, number=1, repeat=30))
    print(f"\nThe one-chart page's script reruns in {duration(rerun)}, without a browser.")
    heading("Example, uncached", "Analysis", "Over that script", "Over its rerun in Chromium")
    for name in example_names():
        seconds = min(timeit.repeat(example(name).analyse, number=1, repeat=9))
        row(f"`{name}`", duration(seconds), f"{seconds / rerun:.1f}", f"{seconds / redraw:.2f}")


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=driver.chromium_path(), args=driver.CHROMIUM_FLAGS
        )
        # Started from the checkout, the yardstick takes SoftRel's settings; one of them is put back.
        plain_cold, plain_redraw = in_browser(browser, None, "--runner.postScriptGC=true")
        tuned_cold, tuned_redraw = in_browser(browser, None)
        heading("Page", "Redraw", "Over one chart (target 2.5)", "Cold start", "Over one chart (target 1.5)")
        row("One chart", duration(plain_redraw), "", duration(plain_cold), "")
        row(
            "One chart, with SoftRel's garbage collection",
            duration(tuned_redraw),
            f"{tuned_redraw / plain_redraw:.2f}",
            duration(tuned_cold),
            f"{tuned_cold / plain_cold:.2f}",
        )
        for family in sys.argv[1:] or FIELDS:
            cold, redraw = in_browser(browser, family)
            row(
                f"`/{family}`",
                duration(redraw),
                f"{redraw / plain_redraw:.2f}",
                duration(cold),
                f"{cold / plain_cold:.2f}",
            )
    analyses(plain_redraw)


if __name__ == "__main__":
    main()
