"""A real server and a real browser. Every page is watched for console errors, tracebacks and outside requests."""

import pytest
from driver import CHROMIUMS, App, launch_chromium, running_server


@pytest.fixture(scope="module")
def browser(program):
    """Not for the whole session: Playwright keeps an event loop running, which other test files cannot share."""
    with launch_chromium(program(*CHROMIUMS)) as launched:
        yield launched


@pytest.fixture(scope="session")
def server():
    with running_server() as running:
        yield running


@pytest.fixture
def open_app(browser, server):
    apps = []

    def opened(path="", address=None, context=None, **parameters):
        apps.append(App(browser, address or server.address, **(context or {})))
        return apps[-1].open(path, **parameters)

    yield opened
    for app in apps:
        faults = app.faults + app.page.get_by_test_id("stException").all_inner_texts()
        app.page.context.close()
        assert not faults
