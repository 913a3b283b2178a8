import pytest
from playwright.sync_api import expect, sync_playwright

from tests import needs
from tests.browser.sheet import Sheet, create_account
from tests.server import serving

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=20_000)


# Playwright runs an event loop, under which Django refuses to query, so it must not outlive a module.
@pytest.fixture(scope="module")
def browser():
    path = needs.program("chromium", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture
def new_page(browser, server):
    """Opens pages, and fails the test if a script fails or the content security policy blocks anything."""
    contexts, errors = [], []

    def opened(**options):
        size, permissions = {"width": 1366, "height": 768}, ["clipboard-read", "clipboard-write"]
        contexts.append(browser.new_context(base_url=server.url, viewport=size, permissions=permissions, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture(scope="module")
def session(browser, server):
    page = browser.new_page()
    create_account(page, server)
    state = page.context.storage_state()
    page.close()
    return state


@pytest.fixture
def page(new_page, session):
    return new_page(storage_state=session)


@pytest.fixture
def sheet(page):
    return Sheet(page)
