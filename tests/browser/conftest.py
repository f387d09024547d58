import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM_FLAGS, Visitor, chromium_path, running_server


@pytest.fixture(scope="session")
def browser():
    chromium = chromium_path()
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(browser):
    with running_server() as url:
        yield url


@pytest.fixture
def cold_server(browser):
    with running_server() as url:
        yield url


@pytest.fixture
def new_visitor(browser):
    contexts = []

    def arrive(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | options))
        return Visitor(contexts[-1].new_page())

    yield arrive
    for context in contexts:
        context.close()


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()
