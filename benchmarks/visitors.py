"""Twenty visitors in Chromium at once, on one server on loopback. Exits 1 if any of them meets an error."""

import asyncio
import statistics
import sys
import time
from itertools import count

import psutil
from playwright.async_api import Browser, Page, async_playwright
from playwright.async_api import TimeoutError as PlaywrightTimeout

from benchmarks.browsing import FIELDS
from benchmarks.harness import duration, heading, row
from softrel_engine.examples import example
from softrel_engine.presentation.link import to_token
from tests.browser import driver

VISITORS = 20
ROUNDS = 4
_PATIENCE = 90_000
_SUMMARY = "[data-testid=stMain] h3"
_IDLE = "[data-test-script-state=notRunning]"
_values = {family: count() for family in FIELDS}


async def arrive(browser: Browser, url: str) -> Page:
    page = await browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(_PATIENCE)
    await page.goto(url)
    return page


async def change(page: Page, family: str) -> float:
    """Enters a value that nobody has used, and returns the seconds until the page has finished."""
    label, first = FIELDS[family]
    field, before = page.get_by_role("textbox", name=label).first, page.url
    if not await field.is_visible():
        await page.get_by_text("More options").click()
    await field.fill(str(first + next(_values[family])))
    began = time.perf_counter()
    await field.press("Enter")
    try:
        await page.wait_for_function("before => location.href !== before", arg=before, polling=50)
    except PlaywrightTimeout:
        sys.exit(f"/{family} did not take {await field.input_value()}: {await page.inner_text('body')}")
    await page.wait_for_selector(_IDLE, state="attached")
    return time.perf_counter() - began


async def faults(pages: list[Page]) -> int:
    shown = "[data-testid=stException], [data-testid=stAlertContentError]"
    return sum(
        [await page.locator(shown).count() + (not await page.locator(_SUMMARY).count()) for page in pages]
    )


async def crowd(url: str, server: psutil.Process) -> int:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=driver.chromium_path(), args=driver.CHROMIUM_FLAGS
        )
        families = [list(FIELDS)[index % len(FIELDS)] for index in range(VISITORS)]
        pages = await asyncio.gather(*(arrive(browser, f"{url}/{family}") for family in families))
        await asyncio.gather(*(page.get_by_text("Method, assumptions").wait_for() for page in pages))
        heading("Round", "Median wait", "Longest wait", "Server memory")
        errors = 0
        for number in range(1, ROUNDS + 1):
            waits = await asyncio.gather(*map(change, pages, families))
            errors += await faults(pages)
            row(
                number,
                duration(statistics.median(waits)),
                duration(max(waits)),
                f"{server.memory_info().rss / 2**20:.0f} MB",
            )

        alone = statistics.median([await change(pages[0], families[0]) for _ in range(5)])
        large = {"errors": 2_000, "cv": 2, "detection_source": "constant", "detection_rate": 0.5}
        heavy = await arrive(
            browser, f"{url}/debugging?s={to_token(example('release').model_copy(update=large))}"
        )
        await heavy.get_by_test_id("stProgress").wait_for()
        beside = statistics.median([await change(pages[0], families[0]) for _ in range(5)])
        still_busy = await heavy.get_by_test_id("stProgress").is_visible()
        print(
            f"\nErrors: {errors}. One change takes {duration(alone)}, and {duration(beside)} beside a heavy "
            "scenario."
        )
        return int(errors > 0 or not still_busy)


def main() -> int:
    with driver.running_server() as url:
        server = next(child for child in psutil.Process().children() if "--port" in child.cmdline())
        return asyncio.run(asyncio.wait_for(crowd(url, server), timeout=540))


if __name__ == "__main__":
    sys.exit(main())
