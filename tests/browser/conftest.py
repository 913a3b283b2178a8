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


@pytest.fixture(scope="session")
def chromium():
    return needs.program("chromium", "chromium", "chromium-browser", "google-chrome")


# Playwright runs an event loop, under which Django refuses to query, so it must not outlive a module.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """Modules share it, since a start takes seconds. One that needs a new installation uses `unused_server`."""
    with serving(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture(scope="module")
def unused_server(chromium, tmp_path_factory):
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


@pytest.fixture(scope="session")
def sessions():
    return {}


@pytest.fixture(scope="module")
def session(browser, server, sessions):
    if server not in sessions:
        page = browser.new_page()
        create_account(page, server)
        sessions[server] = page.context.storage_state()
        page.close()
    return sessions[server]


@pytest.fixture
def page(new_page, session):
    return new_page(storage_state=session)


@pytest.fixture
def sheet(page):
    return Sheet(page)
