"""A real browser for tests: the chromium on PATH, driven by playwright."""

import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


@pytest.fixture(scope="module")
def browser():
    """A playwright Browser; open a tab with browser.new_page().

    It lasts for one module, as playwright's event loop would break a later asyncio.run.
    """
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        pytest.skip("install chromium, so that it is on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="install playwright")
    with api.sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=list(_OFFLINE))
        yield launched
        launched.close()
