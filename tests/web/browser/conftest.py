"""A real server and a real browser. Every page is watched for console errors, tracebacks and outside requests."""

import pytest
from driver import CHROMIUMS, App, launch_chromium, running_server


@pytest.fixture(scope="package")
def browser(program):
    """Not for the whole session: Playwright keeps an event loop running, which other tests cannot share."""
    with launch_chromium(program(*CHROMIUMS), "--disable-gpu") as launched:
        yield launched


@pytest.fixture(scope="package")
def server():
    with running_server() as running:
        yield running


@pytest.fixture(scope="package")
def warm_apps():
    """The pages that earlier tests have emptied. Loading Streamlit costs more than most tests do."""
    return []


@pytest.fixture
def open_app(browser, server, warm_apps, request):
    """Opens a link as a new visitor, in a warm page if there is one.

    A test that is about loading, or that changes the browser, gives a `context` of Playwright's options, which may be
    empty. It then gets a page of its own, as it does with the `address` of another server.
    """
    apps, shared, failures_before = [], [], request.session.testsfailed

    def opened(path="", address=None, context=None, size=(1366, 768), color_scheme="light", **parameters):
        is_shared = address is None and context is None and not shared
        is_warm = is_shared and bool(warm_apps)
        app = warm_apps.pop() if is_warm else App(browser, address or server.address, **(context or {}))
        apps.append(app)
        if is_shared:
            shared.append(app)
        app.page.set_viewport_size({"width": size[0], "height": size[1]})
        app.page.emulate_media(color_scheme=color_scheme)
        if is_warm:
            return app.start_session(path, **parameters)
        if is_shared:
            app.allow_sessions_at_any_path()
        return app.open(path, **parameters)

    yield opened
    faults = []
    for app in apps:
        faults += app.faults + app.page.get_by_test_id("stException").all_inner_texts()
        app.faults.clear()
        if app in shared and request.session.testsfailed == failures_before and app.end_session():
            warm_apps.append(app)
        else:
            app.page.context.close()
    assert not faults


@pytest.fixture
def blank_app(browser):
    """For files, which need no server."""
    app = App(browser, "file:")
    yield app
    app.page.context.close()
    assert not app.faults
