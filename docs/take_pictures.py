"""Takes the picture of each guide from the running dashboard."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from softrel_engine.examples import example
from tests.browser import driver

EXAMPLES = ("release-tracker", "system-test", "shop-requests", "measured-shop", "safety-by-theta")


def main() -> None:
    folder = Path(__file__).parent / "images"
    folder.mkdir(exist_ok=True)
    with (
        driver.running_server() as url,
        sync_playwright() as playwright,
        playwright.chromium.launch(
            executable_path=driver.chromium_path(), args=driver.CHROMIUM_FLAGS
        ) as browser,
    ):
        for scenario in map(example, EXAMPLES):
            visitor = driver.Visitor(browser.new_page(viewport={"width": 1280, "height": 1060}))
            visitor.open(f"{url}/{scenario.family}").choose("Example", scenario.title)
            visitor.page.get_by_role("heading", level=1).click()  # takes the focus off the menu
            visitor.page.mouse.move(0, 0)
            visitor.page.wait_for_timeout(1_000)
            picture = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
            picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(
                folder / f"{scenario.family}.png", optimize=True
            )


if __name__ == "__main__":
    main()
